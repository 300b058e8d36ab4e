"""The area between a line and 0, in one colour above and another below."""

import bqplot as bq
import numpy as np

from ...topics.framework.axis import round_ticks
from ...topics.framework.charts import SignedArea
from ...topics.framework.palette import NEUTRAL
from ..memo import Memo
from .marks import draw, figure, label, line, set_limits, shape, unit_scales

_COLUMNS = 500


class SignedAreaFigure:
    def __init__(self) -> None:
        self._memo = Memo()
        self._scales = scales = unit_scales()
        self._sides = [shape(scales, NEUTRAL, 0.5) for _ in "ab"]
        self._zero = line(scales, NEUTRAL, stroke_width=1)
        self._caption = label(scales, NEUTRAL, y_offset=-8, align="start")
        self._axes = [
            bq.Axis(scale=scales[name], grid_lines="none", tick_format=",.3~r") for name in "xy"
        ]
        self._axes[1].orientation = "vertical"
        marks = [*self._sides, self._zero, self._caption]
        self.widget = figure("roc-errors", scales, marks, self._axes, (18, 16, 24, 46))

    def show(self, chart: SignedArea | None) -> None:
        if not self._memo.is_new("chart", chart):
            return
        for axis in self._axes:
            axis.visible = chart is not None
        if chart is None:
            for mark in (*self._sides, self._zero):
                draw(mark)
            draw(self._caption, text=[])
            return
        x, y, colors, caption = chart
        top = float(np.abs(y).max()) or 1.0
        set_limits(self._scales["x"], 0, x[-1])
        set_limits(self._scales["y"], -top, top)
        self._axes[0].tick_values = round_ticks(0, x[-1], 5)
        self._axes[1].tick_values = round_ticks(-top, top, 4)
        starts = np.arange(0, len(x), -(-len(x) // _COLUMNS))
        for mark, extreme, color in zip(self._sides, (np.minimum, np.maximum), colors, strict=True):
            heights = extreme(extreme.reduceat(y, starts), 0)
            draw(mark, np.append(x[starts], x[-1]), np.append(heights, 0), color)
        draw(self._zero, [0, x[-1]], [0, 0])
        draw(self._caption, [0], [top], text=[caption])
