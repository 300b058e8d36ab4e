"""The cutoffs that the author chose, and what the manuscript says of them."""

from typing import Any

from ...core.methods.cutoffs.lists import is_yes_or_no
from ...core.study.curve import Curve
from ...core.study.strata import at_cutoffs, takes_cutoffs
from ..common.curve_values import shown_curves
from ..framework.view import View

MOST_REPORTED = 20  # Curves in the accuracy table. Of more, it has A, B and those with a cutoff.


def _typed(view: View, place: int) -> list[Any]:
    """The cutoffs that were given for one of the selection's curves, each once."""
    s, selection = view.settings, view.selection
    found = list(
        s.reported_cutoffs.get(selection.keys[place] if s.group is None else s.marker_a, ())
    )
    if place in selection.chosen:
        side = selection.chosen.index(place)
        key = s._curve_key("ab"[side])
        found.append(s.compared_cutoffs[side])
    else:  # It keeps what was typed while it was A or B.
        key = repr(str(selection.keys[place]))
        found.append(s._paired_cutoffs.get(f"compared_cutoffs {key}"))
    found.append(s._chosen_cutoffs.get(key))
    return list(dict.fromkeys(cutoff for cutoff in found if cutoff is not None))


def reported_curves(view: View) -> list[tuple[Curve, list[Any]]]:
    """A, B and then the other curves, each with the cutoffs that were chosen for it.

    A and B are on the subjects that both have. A yes/no test has its one cutoff unasked.
    """
    selection = view.selection
    curves = dict(zip(selection.chosen, shown_curves(view), strict=True))
    few = len(selection.curves) <= MOST_REPORTED
    for place, curve in enumerate(selection.curves):
        if place not in curves and (few or _typed(view, place)):
            curves[place] = curve
    found = []
    for place, curve in curves.items():
        cutoffs = _typed(view, place) if takes_cutoffs(curve) else []
        if not cutoffs and takes_cutoffs(curve) and is_yes_or_no(curve):
            cutoffs = [at_cutoffs(curve).thresholds.item(1)]
        found.append((curve, cutoffs))
    return found


def chosen_cutoffs(view: View) -> list[tuple[Curve, Any]]:
    """Each curve with each of its chosen cutoffs; A's first, and then B's."""
    return [(curve, cutoff) for curve, own in reported_curves(view) for cutoff in own]
