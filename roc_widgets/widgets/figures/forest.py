"""A forest plot: estimates with their intervals, a row for each name."""

import bqplot as bq
import numpy as np

from ...topics.framework.axis import round_ticks
from ...topics.framework.charts import Forest
from ...topics.framework.palette import NEUTRAL
from .marks import draw, draw_lines, figure, label, line, set_limits, unit_scales

_ROW_HEIGHT = 22


class ForestFigure:
    def __init__(self) -> None:
        self._scales = scales = unit_scales()
        self._reference = line(scales, NEUTRAL, stroke_width=1)
        self._intervals = [line(scales, NEUTRAL, stroke_width=1.6) for _ in range(2)]
        self._points = [
            bq.Scatter(x=[], y=[], scales=scales, default_size=42, marker=marker)
            for marker in ("circle", "diamond")
        ]
        self._names = label(scales, NEUTRAL, align="end", x_offset=-6)
        self._heading = label(scales, NEUTRAL, align="start", y_offset=-9)
        self._axis = bq.Axis(scale=scales["x"], tick_format=".3~r")
        marks = [self._reference, *self._intervals, *self._points, self._names, self._heading]
        self.widget = figure("roc-forest", scales, marks, [self._axis], (20, 14, 24, 74))

    def show(self, chart: Forest) -> None:
        title, names, series, reference, _ = chart
        values = np.concatenate([reference, *(found.ravel() for found, _ in series)])
        values = values[np.isfinite(values)] if np.isfinite(values).any() else np.array([0, 1])
        pad = 0.06 * np.ptp(values) or 0.05
        low, high = values.min() - pad, values.max() + pad
        set_limits(self._scales["x"], low, high)
        self._axis.tick_values = round_ticks(low, high, 5)
        self.widget.layout.height = f"{44 + _ROW_HEIGHT * min(max(len(names), 2), 60)}px"
        step = 1 / max(len(names), 1)
        rows = 1 - (np.arange(len(names)) + 0.5) * step
        for index, points in enumerate(self._points):
            found, color = series[index] if index < len(series) else (np.empty((0, 3)), NEUTRAL)
            y = rows[: len(found)] + ((len(series) - 1) / 2 - index) * 0.32 * step
            known = np.isfinite(found)
            spans = [(found[i, 1:], [y[i]] * 2) for i in np.flatnonzero(known.all(axis=1))]
            draw_lines(self._intervals[index], spans, [color])
            draw(points, found[known[:, 0], 0], y[known[:, 0]], color)
        draw_lines(self._reference, [([x, x], [0, 1]) for x in reference], [NEUTRAL])
        draw(self._names, [low] * len(names), rows, text=[name[:11] for name in names])
        draw(self._heading, [low], [1], text=[title])
