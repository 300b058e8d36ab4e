"""The charts of the question Risks. Each has the threshold on it, to be dragged."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.study.curve import design_of
from ...core.study.risks import risks_of
from ...core.study.strata import at_cutoffs
from ...core.support.errors import DataError
from ..common.risk_charts import (
    calibration_plot,
    decision_plot,
    gain_plot,
    highest_risk,
    percent_axis,
)
from ..framework.blocks import Cue, Key
from ..framework.charts import Overlay
from ..framework.palette import EXTREME
from ..framework.plot import Axis, Bars, Handles, Labels, Layer, Plot, Rules
from ..framework.topic import Chart
from ..framework.view import View
from .models import CALIBRATIONS, Strategy, calibrated, models, strategies

_BINS = 40


def _names(view: View, shown: list[Strategy]) -> list[str]:
    """On the screen, the ROC figure's legend names the colours."""
    return [own.name * view.printed for own in shown]


def calibration(view: View) -> Plot | None:
    if not (found := calibrated(view)):
        return None
    shown, results = [own for own, _ in found], [result for _, result in found]
    return calibration_plot(results, _names(view, shown), [own.color for own in shown])


def decision(view: View) -> Plot | None:
    if (result := view["decision_curve"]) is None:
        return None
    shown = strategies(view)
    return decision_plot(result, _names(view, shown), [own.color for own in shown])


def gain(view: View) -> Plot | None:
    if (result := view["decision_curve"]) is None:
        return None
    titles = ("Avoided per 100", "Net benefit, A − B")
    if view.printed:
        titles = ("Interventions avoided per 100", "Difference in net benefit")
    return gain_plot(result, titles[len(result.markers) == 2])


def risks_by_row(model: Strategy) -> Any:
    return risks_of(at_cutoffs(model.curve), model.scale)[0]  # type: ignore[arg-type]


def distribution(view: View) -> Plot | None:
    """Return each model's risks: upwards with the condition, and downwards without it."""
    if not (found := calibrated(view)):
        return None
    top = highest_risk([result for _, result in found])
    edges, heights = np.linspace(0, top, _BINS + 1), []
    for model, _ in found:
        design, risks = design_of(model.curve), np.minimum(risks_by_row(model), top)
        weights = design.row_weights
        without, with_it = (
            np.histogram(risks[rows], _BINS, (0, top), weights=weights[rows])[0]
            / weights[rows].sum()
            for rows in design.classes
        )
        heights.append((with_it, -without))
    room = 0.12 * np.ptp(heights)  # For the labels.
    highest, lowest = np.max(heights) + room, np.min(heights) - room
    layers: list[Layer] = []
    for place, ((model, _), (up, down)) in enumerate(zip(found, heights, strict=True)):
        look: Any = {"color": model.color, "opacity": 0.12 if place else 0.4, "edge": 1.2 * place}
        layers += [
            Bars(edges, up, label=model.name * view.printed, **look),
            Bars(edges, down, **look),
        ]
    texts = [f"With {view.condition}", f"Without {view.condition}"]
    lowest = min(lowest, -0.3 * highest)
    layers += [
        Rules(y=[0]),
        Labels([1, 1], [0.94, 0.06], texts, align="end", right=-4, relative=True),
    ]
    return Plot(percent_axis(0, top, "Predicted risk"), Axis(lowest, highest, shown=False), layers)


def set_threshold(view: View, risk: float) -> None:
    """Take a risk to whole percents, or to two digits if it is small."""
    decimals = 2 if risk >= 0.05 else 1 - math.floor(math.log10(max(risk, 1e-4)))
    view.settings.threshold = min(max(round(risk, decimals), 1e-4), 0.99)


def with_threshold(make: Callable[[View], Plot | None]) -> Chart:
    """Return the live chart. Only its threshold is drawn again when that moves."""

    def live(view: View) -> Plot | None:
        inputs = (
            view.present(*CALIBRATIONS, "decision_curve"),
            view.selection.colors,
            view.condition,
        )
        if (plot := view.once(make.__name__, lambda *_: make(view), *inputs)) is None:
            return None
        at = [min(max(float(np.nan_to_num(view.settings.threshold)), plot.x.low), plot.x.high)]
        is_in_view = at == [view.settings.threshold]
        rule = Rules(x=at * is_in_view, color=EXTREME, width=1.5)
        handles = Handles(at, [plot.y.high], along="x")
        layers = [*plot.layers, rule]
        return replace(plot, layers=layers, handles=handles, shape="wide", css="roc-risk-chart")

    return Chart(Plot, live, (lambda view, _, x, y: set_threshold(view, x),), only="screen")


def overlays(view: View) -> Iterator[Overlay]:
    """Yield each strategy's point on the ROC figure, and the line of A's net benefit."""
    if (result := view["net_benefit"]) is None:
        return
    row, shown = result.to_frame().iloc[0], strategies(view)
    points = [
        ([1 - row[f"specificity_{k}"]], [row[f"sensitivity_{k}"]]) for k in "ab"[: len(shown)]
    ]
    (fpr,), (tpr,) = points[0]
    odds, t = result.prevalence / (1 - result.prevalence), row["threshold"]
    slope = t / (1 - t) / odds
    ends = np.clip(fpr + (np.array([0, 1]) - tpr) / slope, 0, 1)
    across = np.linspace(ends[0], ends[1], 40)  # On a logarithmic axis it bends.
    line = across, tpr + slope * (across - fpr)
    yield Overlay("isoline", [line], Key("equal net benefit", cues=[Cue(EXTREME, "thin")]))
    name = f"{shown[0].name} at the threshold"
    yield Overlay("handle", points[:1], Key(name, cues=[Cue(EXTREME, "dot")]))
    if other := shown[1:]:
        key = Key(f"{other[0].name} there", cues=[Cue(other[0].color, "dot")])
        yield Overlay("points", points[1:], key, [other[0].color])


def handle_dragged(view: View, fpr: float, tpr: float, _: int = 0) -> None:
    """Set the threshold to the risk at the nearest point of the first model's curve."""
    model = models(view)[0]
    curve = at_cutoffs(model.curve)
    level = int(np.argmin((curve.fpr[1:] - fpr) ** 2 + (curve.tpr[1:] - tpr) ** 2))
    try:
        set_threshold(view, float(risks_by_row(model)[np.argmax(curve._ranking.level == level)]))
    except DataError:  # The panel says why these are no risks.
        return
