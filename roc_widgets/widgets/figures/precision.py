"""The square figure of precision against recall."""

from collections.abc import Callable

import bqplot as bq
import numpy as np

from ...topics.framework.charts import Precisions
from ...topics.framework.palette import EXTREME, LINE_STYLES, NEUTRAL
from ..memo import Memo
from .marks import ROC_MARGINS, Handles, draw, figure, line, unit_scales


class PrecisionFigure:
    def __init__(self, dragged: Callable[[float, float], None]) -> None:
        self._memo, scales = Memo(), unit_scales()
        self._chance = line(scales, NEUTRAL, stroke_width=1)
        self._curves = [
            line(scales, NEUTRAL, line_style=style, stroke_width=2.5, apply_clip=False)
            for style in LINE_STYLES
        ]
        self._handle = Handles(scales, EXTREME, lambda _, x, y: dragged(x, y))
        ticks = {"tick_values": np.linspace(0, 1, 6), "tick_format": ".1f"}
        axes = [
            bq.Axis(scale=scales["x"], label="Recall (sensitivity)", label_offset="36px", **ticks),
            bq.Axis(scale=scales["y"], label="Precision (PPV)", label_offset="38px", **ticks),
        ]
        axes[1].orientation = "vertical"
        marks = [self._chance, *self._curves, self._handle.mark]
        square = {"min_aspect_ratio": 1, "max_aspect_ratio": 1}
        self.widget = figure("roc-recall", scales, marks, axes, ROC_MARGINS, **square)

    def show(self, chart: Precisions) -> None:
        if self._memo.is_new("lines", chart.lines) | self._memo.changed("colors", chart.colors):
            draw(self._chance, [0, 1], [chart.chance] * 2)
            for side, mark in enumerate(self._curves):
                draw(
                    mark, *((*chart.lines[side], chart.colors[side]) if chart.lines[side:] else ())
                )
        at = chart.cutoff or ()
        self._handle.place(at[:1], at[1:])
