"""The two classes' scores as histograms, back to back, with cutoffs that the user drags."""

from typing import Any

import numpy as np

from ...core.study.curve import Ranking, ranking_of
from ..framework.palette import EXTREME
from ..framework.plot import Axis, Band, Bars, Handles, Labels, Layer, Plot, Rules
from ..framework.topic import Chart
from ..framework.view import View
from . import zones
from .chosen import chosen_row, curve_of_cutoffs, move_cutoff, shows_one_cutoff
from .score_axis import ScoreAxis

# Heights on the chart. The histograms lie from 0 to 1, and meet in the middle.
_MIDDLE, _TALLEST_BAR = 0.5, 0.48
_TOP = 1.2  # Above the histograms stand the names of the zones.
_FLOOR = -0.3  # Beneath them is the spread of the best cutoff.
_LEAST_NAMED_WIDTH = 0.12  # A narrower zone has no room for its name.


def _axis(view: View) -> ScoreAxis:
    return view.once("score axis", ScoreAxis, ranking_of(curve_of_cutoffs(view)))


def _histograms(ranking: Ranking, axis: ScoreAxis, color: str) -> list[Layer]:
    """Return each class's bars and name. A bar's height is its share of its class."""
    with_it, without_it = (
        np.histogram(axis.places, axis.bins, (0, 1), weights=counts)[0] / counts.sum()
        for counts in (ranking.positives, ranking.negatives)
    )
    scale = _TALLEST_BAR / max(with_it.max(), without_it.max())
    edges = np.linspace(0, 1, axis.bins + 1)
    return [
        Bars(edges, scale * with_it, _MIDDLE, color=color, opacity=0.6, label="With the condition"),
        Bars(edges, -scale * without_it, _MIDDLE, opacity=0.6, label="Without it"),
    ]


def _best_cutoffs(axis: ScoreAxis, stability: Any) -> Bars:
    """Return a histogram of where the best cutoff fell in each resample."""
    label = "Best cutoff in resamples"
    if stability is None:
        return Bars(color=EXTREME, opacity=0.55, label=label)
    edges = np.linspace(0, 1, axis.bins + 1)
    counts = np.histogram(axis.places[np.maximum(stability._points, 1) - 1], edges)[0]
    heights = -0.85 * _FLOOR * counts / counts.max()
    return Bars(edges, heights, _FLOOR, color=EXTREME, opacity=0.55, label=label)


def _zone_places(view: View, axis: ScoreAxis) -> list[float]:
    """Return where the rule-in and the rule-out cutoff lie, in the order of their handles."""
    if (result := view["zones"]) is None:
        return []
    places = [place for place in map(axis.place_of, result.cutoffs) if place is not None]
    return places[::-1] if curve_of_cutoffs(view).direction == "higher" else places


def _cutoff_place(view: View, axis: ScoreAxis) -> list[float]:
    place = axis.place_of(chosen_row(view).get("cutoff")) if shows_one_cutoff(view) else None
    return [] if place is None else [place]


def _regions(edges: list[float], names: tuple[str, ...], bottom: float) -> list[Layer]:
    """Return a tint on the second region, and each region's name. They lie between the edges."""
    ends = np.column_stack([edges[:-1], edges[1:]]) if names else np.empty((0, 2))
    is_named = np.abs(ends[:, 1] - ends[:, 0]) >= _LEAST_NAMED_WIDTH
    texts = [name for name, has_room in zip(names, is_named, strict=True) if has_room]
    return [
        Band(ends[1] if names else (), bottom, _TOP, opacity=0.12),
        Labels(ends[is_named].mean(axis=1), [(1 + _TOP) / 2] * len(texts), texts),
    ]


def chart(view: View) -> Plot:
    curve, axis = curve_of_cutoffs(view), _axis(view)
    color = view.selection.colors[view.selection.side(view.settings.cutoff_curve)]
    of_zones, of_cutoff = _zone_places(view, axis), _cutoff_place(view, axis)
    bottom = 0.0 if view.printed else _FLOOR

    negative_end, positive_end = (0.0, 1.0) if curve.direction == "higher" else (1.0, 0.0)
    if len(of_zones) == 2:
        regions = _regions([negative_end, *of_zones[::-1], positive_end], zones.ZONE_NAMES, bottom)
    else:
        names = ("Test negative", "Test positive") if of_cutoff else ()
        regions = _regions([negative_end, *of_cutoff, positive_end], names, bottom)

    layers = [*regions, *view.once("histograms", _histograms, ranking_of(curve), axis, color)]
    if not view.printed:
        layers.append(view.once("spread", _best_cutoffs, axis, view["cutoff_stability"]))
    layers += [
        Rules(x=of_zones, color=EXTREME, width=2),
        Rules(x=of_cutoff, color=EXTREME, width=2, style="dashed" if of_zones else "solid"),
    ]
    places, title = [*of_zones, *of_cutoff], view.name(curve.label) if view.printed else ""
    return Plot(
        Axis(0, 1, title, ticks=list(zip(*axis.ticks(), strict=True)), grid=False),
        Axis(bottom, _TOP, shown=False),
        layers,
        handles=Handles(places, [_MIDDLE] * len(places), along="x"),
        caption=_caption(view, bool(of_zones), bool(of_cutoff)),
        css="roc-scores",
    )


def _caption(view: View, has_zones: bool, has_cutoff: bool) -> str:
    """Return the caption. It is empty without a cutoff, and then no report prints the chart."""
    if not (has_zones or has_cutoff):
        return ""
    said = [
        f"The scores of {view.name(curve_of_cutoffs(view).label)} in subjects with the condition "
        "(upwards) and without it (downwards). A bar's height is its share of its class, and the "
        "end bars include any outliers."
    ]
    if has_zones:
        said.append(
            "The solid lines are the rule-out and rule-in cutoffs; the grey zone is tinted."
        )
        said += ["The dashed line is the single cutoff."] if has_cutoff else []
    else:
        said.append("The line is the cutoff, and the scores that test positive are tinted.")
    return " ".join(said)


def _dragged(view: View, handle: int, x: float, _: float) -> None:
    axis = _axis(view)
    if handle < len(_zone_places(view, axis)):
        zones.move(view, handle, axis.nearest_point(x))
    else:
        move_cutoff(view, axis.nearest_point(x))


CHART = Chart(Plot, chart, (_dragged,))
