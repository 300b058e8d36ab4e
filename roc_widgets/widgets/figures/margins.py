"""The interval for a difference, against bounds that the user can drag."""

import math
from collections.abc import Callable

import bqplot as bq
import numpy as np

from ...core.methods.margins import MarginResult
from ...topics.palette import EXTREME, NEUTRAL, SHOWN
from .marks import (
    Handles,
    draw,
    draw_span,
    figure,
    label,
    line,
    round_ticks,
    set_limits,
    shape,
    unit_scales,
)


class MarginFigure:
    def __init__(self, dragged: Callable[[int, float], None]) -> None:
        self._scales = scales = unit_scales()
        self._reach = 1.0
        self._zone = shape(scales, NEUTRAL, 0.13, stroke_width=1)
        zero = line(scales, NEUTRAL, stroke_width=1, line_style="dashed")
        draw(zero, [0, 0], [0, 1])
        self._interval = line(scales, NEUTRAL, stroke_width=3)
        self._estimate = bq.Scatter(x=[], y=[], scales=scales, marker="diamond", default_size=110)
        self._ends = [label(scales, NEUTRAL, y_offset=-9, align=a) for a in ("start", "end")]
        self._handles = Handles(
            scales,
            NEUTRAL,
            lambda end, x, _: dragged(end, min(max(x, -self._reach), self._reach)),
            restrict_x=True,
        )
        self._axis = bq.Axis(scale=scales["x"], grid_lines="none", tick_format=".3~r")
        marks = [self._zone, zero, self._interval, self._estimate, *self._ends, self._handles.mark]
        self.widget = figure("roc-margin-figure", scales, marks, [self._axis], (20, 16, 24, 16))

    def show(self, result: MarginResult | None, bounds: tuple[float, float]) -> None:
        low, high = np.nan_to_num(bounds, posinf=1, neginf=-1)
        known = result is not None and not math.isnan(result.se)
        limits = list(result.ci) if result and known else []
        if not self._handles.dragging:  # The axis must hold still under the pointer.
            self._reach = 1.4 * max(1e-3, *map(abs, [low, high, *limits]))
        reach = self._reach
        set_limits(self._scales["x"], -reach, reach)
        self._axis.tick_values = round_ticks(-reach, reach, 8)
        draw_span(self._zone, low, high)
        self._handles.place([low, high], [0.2, 0.2])
        color = SHOWN if result and result.established else EXTREME
        draw(self._interval, limits, [0.62] * len(limits), color)
        at = [result.estimate] if result else []
        draw(self._estimate, at, [0.62] * len(at), color)
        names = result.markers[::-1] if result else ("B", "A")
        for mark, x, name in zip(self._ends, (-reach, reach), names, strict=True):
            draw(mark, [x], [1], text=[f"{name[:24]} is better"])
