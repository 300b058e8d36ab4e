"""The histogram of a test's null distribution, which fills while the test runs."""

import math

import bqplot as bq
import ipywidgets as w
import numpy as np

from ...core.support.arrays import Floats
from ...topics.framework.axis import round_ticks
from ...topics.framework.charts import Histogram, Share
from ...topics.framework.palette import EXTREME, NEUTRAL
from ..memo import Memo
from .marks import (
    draw,
    draw_histogram,
    figure,
    label,
    line,
    set_limits,
    shape,
    unit_scales,
)

_BINS = 48


class ProgressBar:
    def __init__(self) -> None:
        self.widget = w.FloatProgress(max=1, tooltip="Progress").add_class("roc-progress")

    def show(self, share: Share | None) -> None:
        self.widget.value = share.done if share else 0
        self.widget.layout.visibility = None if share else "hidden"


class HistogramFigure:
    """The resampled statistics, in colour beyond the observed one."""

    def __init__(self) -> None:
        self._memo = Memo()
        self._scales = scales = unit_scales()
        self._edges: Floats | None = None
        self.bars, self.tail = shape(scales, NEUTRAL, 0.45), shape(scales, EXTREME, 0.45)
        self.observed = line(scales, EXTREME, apply_clip=False)
        self._label = label(scales, EXTREME, y_offset=-8)
        self._axis = bq.Axis(scale=scales["x"], grid_lines="none", tick_format=",.3~r")
        marks = [self.bars, self.tail, self.observed, self._label]
        self.widget = figure("roc-null", scales, marks, [self._axis], (18, 16, 24, 10))

    def show(self, chart: Histogram | None) -> None:
        if not self._memo.is_new("chart", chart):
            return
        if chart is None:
            for mark in (self.bars, self.tail, self.observed):
                draw(mark)
            draw(self._label, text=[])
            self._axis.visible = False
            return
        null, observed, total, run, _ = chart
        if self._memo.is_new("run", run) or self._edges is None or len(null) < 200:
            self._edges = _bin_edges(observed, null[:5000])
        edges = self._edges
        counts, _ = np.histogram(np.minimum(null, edges[-1]), len(edges) - 1, (edges[0], edges[-1]))
        peak = counts.max() * total / len(null)  # Where the tallest bar is heading.
        set_limits(self._scales["x"], edges[0], edges[-1])
        self._axis.tick_values, self._axis.visible = round_ticks(0, edges[-1]), True
        draw_histogram(self.bars, np.minimum(edges, observed), counts / peak)
        draw_histogram(self.tail, np.maximum(edges, observed), counts / peak)
        draw(self.observed, [observed, observed], [0, 1])
        place = observed / edges[-1]
        align = "start" if place < 0.15 else "end" if place > 0.85 else "middle"
        draw(self._label, [observed], [1], text=["observed"], align=align)


def _bin_edges(observed: float, null: Floats) -> Floats:
    top = 1.05 * max(observed, float(null.max())) or 1.0
    width, start = top / _BINS, 0.0
    # Statistics on a lattice need whole steps to a bin, or the bars alternate in height.
    steps = np.diff(np.unique(null.round(9)))
    if len(steps) and steps.min() > width / 20:
        step = float(steps.min())
        width, start = step * math.ceil(width / step), -step / 2
    return start + width * np.arange(math.ceil((top - start) / width) + 1)
