"""The layers of a calibration plot and of decision curves, from their results alone."""

from collections.abc import Sequence

import numpy as np

from ...core.methods.risks.calibration import Calibration
from ...core.methods.risks.net_benefit import NetBenefit
from ...core.support import formatting as fmt
from ..framework.axis import round_ticks
from ..framework.palette import LINE_STYLES, WEIGHT
from ..framework.plot import Axis, Band, Intervals, Layer, Line, Plot, Points, Rules
from .forest import MARKERS

THRESHOLD = "Threshold risk"


def percent_axis(low: float, high: float, title: str) -> Axis:
    places = round_ticks(low, high, 5)
    return Axis(low, high, title, ticks=[(at, fmt.percent(at)) for at in places.round(9).tolist()])


def highest_risk(results: Sequence[Calibration]) -> float:
    """Return where an axis of risks ends: at 1, unless the condition is rare."""
    shown = [
        x
        for r in results
        for x in (*r.risk[-1:], *r.observed[-1:], *r.groups["risk"], *r.groups["upper"])
    ]
    highest = max(shown, default=1.0)
    return next(top for top in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0) if highest <= top or top == 1)


def calibration_plot(
    results: Sequence[Calibration], names: Sequence[str], colors: Sequence[str]
) -> Plot:
    """Return the observed share against the predicted risk. An empty name has no legend entry."""
    top = highest_risk(results)
    layers: list[Layer] = [Line([0, top], [0, top], width=1, label="Ideal" * any(names))]
    each = zip(results, names, colors, LINE_STYLES, MARKERS, strict=False)
    for result, name, color, style, marker in each:
        groups, has_curve = result.groups, bool(len(result.risk))
        limits = groups["lower"], groups["upper"], groups["risk"]
        layers += [
            Band(
                result.risk, result.lower, np.minimum(result.upper, top), color=color, opacity=0.14
            ),
            Intervals(*limits, upright=True, color=color, width=0.8),
            Line(result.risk, result.observed, color=color, style=style, label=name * has_curve),
            Points(
                groups["risk"],
                groups["observed"],
                marker,
                24,
                color=color,
                label=name * (not has_curve),
            ),
        ]
    axes = percent_axis(0, top, "Predicted risk"), percent_axis(0, top, "Observed share")
    return Plot(*axes, layers, shape="square")


def _threshold_axis(result: NetBenefit) -> Axis:
    thresholds = result.to_frame()["threshold"]
    low, high = float(thresholds.min()), float(thresholds.max())
    return percent_axis(low, high, THRESHOLD) if low < high else percent_axis(0, 1, THRESHOLD)


def decision_plot(result: NetBenefit, names: Sequence[str], colors: Sequence[str]) -> Plot:
    """Return each strategy's net benefit, beside treating all and treating nobody."""
    table, is_named = result.to_frame(), any(names)
    x, sides = table["threshold"], "ab"[: len(result.markers)]
    highest = [table[f"net_benefit_{side}_high"].max() for side in sides]
    top = 1.08 * float(np.nanmax([*highest, table["treat_all"].max(), 0.1 * result.prevalence]))
    bottom = -0.15 * top  # Lower than this, a strategy is plainly harmful.
    layers: list[Layer] = [
        Line(x, table["treat_all"], width=1.4, style="dashed", label="Treat all" * is_named),
        Line(x, 0 * x, width=1.4, label="Treat nobody" * is_named),
    ]
    for side, name, color, style in zip(sides, names, colors, LINE_STYLES, strict=False):
        own = f"net_benefit_{side}"
        low, high = (table[f"{own}_{end}"].clip(lower=bottom) for end in ("low", "high"))
        layers += [
            Band(x, low, high, color=color, opacity=0.14),
            Line(x, table[own], color=color, style=style, label=name),
        ]
    return Plot(_threshold_axis(result), Axis(bottom, top, "Net benefit", most_ticks=5), layers)


def gain_plot(result: NetBenefit, title: str) -> Plot:
    """Return the difference in net benefit; or for one model, the interventions that it avoids."""
    table = result.to_frame()
    names = ["difference", "ci_low", "ci_high"]
    if len(result.markers) == 1:
        names = ["avoided_a", "avoided_a_low", "avoided_a_high"]
    value, low, high = (np.nan_to_num(table[name].to_numpy()) for name in names)
    ends = min(low.min(), 0.0), max(high.max(), 0.0)
    padding = 0.08 * (ends[1] - ends[0]) or 0.01
    x = table["threshold"]
    layers = [Band(x, low, high, color=WEIGHT), Rules(y=[0]), Line(x, value, color=WEIGHT)]
    up = Axis(ends[0] - padding, ends[1] + padding, title, most_ticks=5)
    return Plot(_threshold_axis(result), up, layers)
