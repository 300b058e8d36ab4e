"""The interval for a difference, against bounds that the user can drag."""

from collections.abc import Callable

import bqplot as bq
import numpy as np

from ...topics.framework.axis import round_ticks
from ...topics.framework.charts import Bounded
from ...topics.framework.palette import NEUTRAL
from .marks import (
    Handles,
    draw,
    draw_span,
    figure,
    label,
    line,
    set_limits,
    shape,
    unit_scales,
)


class BoundedFigure:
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

    def show(self, chart: Bounded) -> None:
        at, limits, bounds, color, ends = chart
        low, high = np.nan_to_num(bounds, posinf=1, neginf=-1)
        if not self._handles.dragging:  # The axis must hold still under the pointer.
            self._reach = 1.4 * max(1e-3, *map(abs, [low, high, *limits]))
        reach = self._reach
        set_limits(self._scales["x"], -reach, reach)
        self._axis.tick_values = round_ticks(-reach, reach, 8)
        draw_span(self._zone, low, high)
        self._handles.place([low, high], [0.2, 0.2])
        draw(self._interval, limits, [0.62] * len(limits), color)
        draw(self._estimate, at, [0.62] * len(at), color)
        for mark, x, text in zip(self._ends, (-reach, reach), ends, strict=True):
            draw(mark, [x], [1], text=[text])
