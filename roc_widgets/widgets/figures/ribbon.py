"""The difference in sensitivity along the FPR axis, with the regions where it is not 0."""

from collections.abc import Callable

import bqplot as bq
import numpy as np

from ...topics.framework.axis import FprAxis, round_ticks
from ...topics.framework.charts import Ribbon
from ...topics.framework.palette import NEUTRAL, WEIGHT
from ..memo import Memo
from .marks import (
    ROC_MARGINS,
    FprTicks,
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


class RibbonFigure:
    def __init__(self, clicked: Callable[[float], None]) -> None:
        self._memo, self._axis = Memo(), FprAxis()
        self._scales = scales = unit_scales()
        self._range, self._band = shape(scales, NEUTRAL, 0.1), shape(scales, WEIGHT, 0.22)
        zero, self._line = line(scales, NEUTRAL, stroke_width=1), line(scales, WEIGHT)
        self._regions = [shape(scales, NEUTRAL, 0.2) for _ in range(2)]
        self._bars = [shape(scales, NEUTRAL, 0.9) for _ in range(2)]
        self._names = label(scales, NEUTRAL, align="end", x_offset=-4)
        draw(zero, [0, 1], [0, 0])
        self._clicks = Handles(
            scales,
            NEUTRAL,
            lambda _, x, __: clicked(self._axis.rate(x)),
            interactions={"click": "add"},
            opacities=[0.0],
        )
        self._ticks = FprTicks(scales["x"])
        self._heights = bq.Axis(scale=scales["y"], label="Sensitivity, A − B", label_offset="38px")
        self._heights.orientation, self._heights.tick_format = "vertical", ".2~f"
        marks = [self._range, *self._regions, self._band, zero, self._line, *self._bars]
        marks += [self._names, self._clicks.mark]
        axes = [self._ticks.axis, self._heights]
        self.widget = figure(
            "roc-gap", scales, marks, axes, (4, ROC_MARGINS[1], 46, ROC_MARGINS[3])
        )
        self._clicks.place([0], [-2])  # bqplot adds a point only beside another.

    def show(self, chart: Ribbon) -> None:
        self._axis = axis = chart.axis
        low, high = axis.place(np.nan_to_num(chart.chosen))
        draw_span(self._range, low, max(low, high), 2, -2)
        if not self._memo.changed("band", band := chart.band, *chart[2:]):
            return
        self._ticks.show(axis)
        top = chart.reach if band else 0.5
        set_limits(self._scales["y"], -top, top)
        self._heights.tick_values = round_ticks(-top, top, 4)
        names = [f"{name[:24]} higher" for name in chart.names]
        draw(self._names, [not axis.specificity] * 2, [0.78 * top, -0.78 * top], text=names)
        if band is None:
            for mark in (self._band, self._line, *self._regions, *self._bars):
                draw(mark)
            return
        x, middle, lower, upper = chart.in_view()
        x = axis.place(x)
        draw(self._band, np.append(x, x[::-1]), np.append(upper, lower[::-1]))
        draw(self._line, x, middle)
        for side, (regions, color) in enumerate(zip(band.leads, chart.colors, strict=True)):
            ends, edge = np.repeat(axis.place(np.ravel(regions)), 2), top * (1, -1)[side]
            for mark, depth in ((self._regions[side], 0), (self._bars[side], 0.93)):
                draw(mark, ends, edge * np.tile([1, depth, depth, 1], len(regions)), color)
