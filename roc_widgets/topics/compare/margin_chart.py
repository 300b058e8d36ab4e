"""The difference and its interval, between bounds that can be dragged."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.methods.margins import MarginResult
from ...core.support import formatting as fmt
from ..framework.palette import EXTREME, NEUTRAL, SHOWN
from ..framework.plot import NO_AXIS, Axis, Band, Handles, Labels, Layer, Line, Plot, Points, Rules
from ..framework.view import View
from .margin_findings import wants_equivalence

_STEP = 0.001
_INTERVAL_HEIGHT, _HANDLE_HEIGHT = 0.62, 0.2


def bounds_plot(
    test: MarginResult | None,
    bounds: Sequence[float],
    names: Sequence[str],
    established: bool,
) -> Plot:
    """Return the test's two-sided interval against its bounds. `names` are A's and B's.

    Equivalence has two bounds. Non-inferiority has the lower alone, and all above it is shaded.
    """
    ends = np.nan_to_num(bounds, posinf=1, neginf=-1).tolist()
    estimate = [test.estimate] if test else []
    limits = list(test.ci) if test and not math.isnan(test.se) else []
    color = SHOWN if established else EXTREME
    widest = 1.4 * max(1e-3, *(abs(x) for x in [*ends, *estimate, *limits] if math.isfinite(x)))
    limits = [min(limit, widest) for limit in limits]  # A one-sided interval runs to the edge.
    a, b = names
    layers: list[Layer] = [
        Band(ends if ends[1:] else [*ends, 2], 0, 1, opacity=0.13, edge=1),
        Rules(x=[0], style="dashed"),
        Line(limits, [_INTERVAL_HEIGHT] * len(limits), color=color, width=3),
        Points(estimate, [_INTERVAL_HEIGHT] * len(estimate), "diamond", 110, color=color),
        Labels([0], [1], [f"{b[:24]} is better"], align="start", up=9, relative=True),
        Labels([1], [1], [f"{a[:24]} is better"], align="end", up=9, relative=True),
    ]
    claim = (
        "Equivalence is established if it lies within the shading."
        if ends[1:]
        else "Non-inferiority is established if its lower limit lies within the shading."
    )
    caption = test and f"The difference, {a} − {b}, with its {fmt.percent(test.confidence)} CI."
    return Plot(
        Axis(-widest, widest, most_ticks=8, grid=False),
        NO_AXIS,
        layers,
        handles=Handles(ends, [_HANDLE_HEIGHT] * len(ends), NEUTRAL, along="x"),
        caption=f"{caption} {claim}" if caption else "",
        shape="strip",
        css="roc-margin-figure",
    )


def margin_chart(view: View) -> Plot:
    """Return the chart of the claim that was asked for."""
    names, bounds = [view.name(curve.label) for curve in view.curves], view.settings.bounds
    both = wants_equivalence(view)
    claim = view["equivalence" if both else "noninferiority"]
    established = bool(claim and claim.established)
    shown = bounds if both else bounds[:1]
    return view.once("bounds", bounds_plot, view["equivalence"], shown, names, established)


def bound_dragged(view: View, end: int, x: float, y: float) -> None:
    """A bound stays on its own side of 0. Unequal bounds would ask for equivalence."""
    low, high = view.settings.bounds
    if end:
        high = max(round(x, 3), _STEP)
    else:
        low = min(round(x, 3), -_STEP)
        high = high if wants_equivalence(view) else -low
    view.settings.bounds = low, high
