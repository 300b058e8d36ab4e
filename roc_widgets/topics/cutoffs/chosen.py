"""The curve whose cutoffs are shown, its chosen cutoff, and moving that along the curve."""

from typing import Any

import numpy as np

from ...core.methods.cutoffs.rounding import rounded_cutoff
from ...core.study.curve import Curve
from ...core.study.strata import at_cutoffs
from ..common.curve_values import shown_curves
from ..common.rates import point_of
from ..framework.view import View
from ..settings.shared import SharedSettings


def chosen_curve(view: View) -> Curve:
    """Return A or B, whichever has its cutoffs shown, on the subjects that the figure has."""
    return shown_curves(view)[view.selection.side(view.settings.cutoff_curve)]


def shown_sides(view: View) -> list[tuple[str, Curve]]:
    """Return ("a", A) and ("b", B), on the subjects that the figure has."""
    return list(zip("ab", shown_curves(view), strict=False))


def curve_of_cutoffs(view: View) -> Curve:
    """Return that curve with a point for each cutoff, which the mean of some folds has not."""
    return at_cutoffs(chosen_curve(view))


def rate_options(s: SharedSettings) -> dict[str, Any]:
    """Return the options of `cutoff_table` that the settings give."""
    costs = {"cost_ratio": s.cost_ratio} if s.costs is None else {"costs": dict(s.costs)}
    return {"prevalence": s.prevalence, "confidence": s.confidence, **costs}


def shows_one_cutoff(view: View) -> bool:
    """Return whether a single cutoff shows. Beside the zones, only one that the user chose does."""
    return view.settings.zones is None or view.settings.cutoff is not None


def chosen_row(view: View) -> dict[str, Any]:
    """Return the chosen cutoff's row of the table. It is empty if there is none."""
    if view["cutoff"] is None:
        return {}
    row: dict[str, Any] = view.once(
        "row", lambda outcome: outcome.value.to_dict("records")[0], view.outcome("cutoff")
    )
    return row


def chosen_point(view: View) -> int:
    """Return the point of the curve at the chosen cutoff, or 0 if there is none."""
    row = chosen_row(view)
    return point_of(curve_of_cutoffs(view), row["cutoff"]) if row else 0


def cutoff_at(curve: Curve, point: int) -> Any:
    """Return the cutoff of a point, without needless digits. It calls somebody positive."""
    point = min(max(point, 1), len(curve.thresholds) - 1)
    return rounded_cutoff(curve, curve.thresholds.item(point))


def nearest_point(curve: Curve, fpr: float, tpr: float) -> int:
    """Return the point of the curve that is nearest to a place on the ROC figure."""
    return 1 + int(np.argmin((curve.fpr[1:] - fpr) ** 2 + (curve.tpr[1:] - tpr) ** 2))


def move_cutoff(view: View, point: int) -> None:
    view.settings.cutoff = cutoff_at(curve_of_cutoffs(view), point)
