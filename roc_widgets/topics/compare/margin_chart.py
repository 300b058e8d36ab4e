"""The difference and its interval, between bounds that can be dragged."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.methods.margins import MarginResult
from ...core.support import formatting as fmt
from ..framework.palette import EXTREME, NEUTRAL, SHOWN
from ..framework.plot import NO_AXIS, Axis, Band, Handles, Labels, Layer, Line, Plot, Points, Rules
from ..framework.view import View

_STEP = 0.001
_INTERVAL_HEIGHT, _HANDLE_HEIGHT = 0.62, 0.2


def bounds_plot(
    test: MarginResult | None, bounds: tuple[float, float], names: Sequence[str]
) -> Plot:
    """Return the interval of an equivalence test against its bounds. `names` are A's and B's."""
    low, high = np.nan_to_num(bounds, posinf=1, neginf=-1)
    estimate = [test.estimate] if test else []
    limits = list(test.ci) if test and not math.isnan(test.se) else []
    color = SHOWN if test and test.established else EXTREME
    widest = 1.4 * max(1e-3, *map(abs, [low, high, *limits]))
    a, b = names
    layers: list[Layer] = [
        Band([low, high], 0, 1, opacity=0.13, edge=1),
        Rules(x=[0], style="dashed"),
        Line(limits, [_INTERVAL_HEIGHT] * len(limits), color=color, width=3),
        Points(estimate, [_INTERVAL_HEIGHT] * len(estimate), "diamond", 110, color=color),
        Labels([0], [1], [f"{b[:24]} is better"], align="start", up=9, relative=True),
        Labels([1], [1], [f"{a[:24]} is better"], align="end", up=9, relative=True),
    ]
    caption = test and (
        f"The difference, {a} − {b}, with its {fmt.percent(test.confidence)} interval. The shading "
        "lies between the bounds."
    )
    return Plot(
        Axis(-widest, widest, most_ticks=8, grid=False),
        NO_AXIS,
        layers,
        handles=Handles([low, high], [_HANDLE_HEIGHT] * 2, NEUTRAL, along="x"),
        caption=caption or "",
        shape="strip",
        css="roc-margin-figure",
    )


def margin_chart(view: View) -> Plot:
    names = [view.name(curve.label) for curve in view.curves]
    return bounds_plot(view["equivalence"], view.settings.bounds, names)


def bound_dragged(view: View, end: int, x: float, y: float) -> None:
    """A bound stays on its own side of 0."""
    (low, high), value = view.settings.bounds, round(x, 3)
    view.settings.bounds = (low, max(value, _STEP)) if end else (min(value, -_STEP), high)
