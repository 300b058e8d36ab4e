"""A planned study's power, or the width of its interval, against its size."""

import numpy as np

from ...simulation.plan_curve import PlanCurve
from ..framework.palette import EXTREME, WEIGHT
from ..framework.plot import Axis, Line, Plot, Points

PERCENTS = [(step / 5, f"{20 * step}%") for step in range(6)]


def size_plot(
    curve: PlanCurve, size: int, largest: int, name: str, curve_name: str = "By the formula"
) -> Plot:
    """Return the curve up to the size `largest`, with a point at `size` that has this name."""
    sizes = np.linspace(np.sqrt(largest) / 40, np.sqrt(largest), 120) ** 2
    achieved = float(curve.achieved_by(size))
    if curve.measure == "Power":
        up = Axis(0, 1, curve.measure, ticks=PERCENTS)
    else:
        up = Axis(0, 4 * float(curve.achieved_by(largest)), curve.measure)
    layers = [
        Line(sizes, curve.achieved_by(sizes), color=WEIGHT, width=2.5, label=curve_name),
        Line([size, size, 0], [0, achieved, achieved], color=EXTREME, width=1, style="dashed"),
        Points([size], [achieved], size=90, color=EXTREME, label=f"{name}: {size:,}"),
    ]
    return Plot(Axis(0, largest, curve.unit, most_ticks=5), up, layers, shape="square")


def plan_plot(curve: PlanCurve, name: str = "The plan", at_least: int = 0) -> Plot:
    """Return the curve up to about twice the planned size. That end moves only in steps."""
    reach = max(1.6 * curve.planned, at_least)
    decade = 10 ** int(np.log10(reach))
    largest = next(k * decade for k in (1, 2, 4, 6, 10) if k * decade >= reach)
    return size_plot(curve, curve.planned, largest, name)
