"""The difference and its interval, between bounds that can be dragged."""

import math

from ..framework.charts import Bounded
from ..framework.palette import EXTREME, SHOWN
from ..framework.view import View

_STEP = 0.001


def margin_chart(view: View) -> Bounded:
    test = view["equivalence"]
    ends = [f"{name[:24]} is better" for name in (test.markers[::-1] if test else "BA")]
    limits = list(test.ci) if test and not math.isnan(test.se) else []
    color = SHOWN if test and test.established else EXTREME
    return Bounded([test.estimate] if test else [], limits, view.settings.bounds, color, ends)


def bound_dragged(view: View, end: int, value: float) -> None:
    """A bound stays on its own side of 0."""
    (low, high), value = view.settings.bounds, round(value, 3)
    view.settings.bounds = (low, max(value, _STEP)) if end else (min(value, -_STEP), high)
