"""The map of all windows, and the difference in sensitivity along the FPR axis."""

from collections.abc import Callable

import bqplot as bq
import numpy as np

from ...core.support.arrays import Bools, Floats
from ...topics.charts import Ribbon, Windows
from ...topics.palette import EXTREME, LAYER_OPACITIES, NEUTRAL, WEIGHT
from ..memo import Memo
from .marks import (
    Handles,
    draw,
    draw_span,
    figure,
    line,
    round_ticks,
    set_limits,
    shape,
    unit_scales,
)

_MARGINS = (12, 14, 42, 50)


def _axes(scales: dict[str, bq.LinearScale], x: str, y: str) -> list[bq.Axis]:
    ticks = {"tick_values": np.linspace(0, 1, 6), "tick_format": ".2~f"}
    axes = [
        bq.Axis(scale=scales["x"], label=x, label_offset="34px", **ticks),
        bq.Axis(scale=scales["y"], label=y, label_offset="38px", **ticks),
    ]
    axes[1].orientation = "vertical"
    return axes


def outline(cells: Bools) -> tuple[Floats, Floats]:
    """One polygon for the chosen cells: a bar for each run, joined by lines without area."""
    columns, edges = np.nonzero(np.diff(np.pad(cells, [(0, 0), (1, 1)]), axis=1))
    left, bottom, top = columns[::2] - 0.5, edges[::2] - 0.5, edges[1::2] - 0.5
    x = np.column_stack([left, left, left + 1, left + 1, left, left]).ravel()
    y = np.column_stack([0 * top, top, top, bottom, bottom, 0 * top]).ravel()
    return x / (len(cells) - 1), y / (len(cells) - 1)


class WindowMap:
    """A point (x, y) is the window from FPR x to FPR y."""

    def __init__(self, chosen: Callable[[float, float], None]) -> None:
        self._memo = Memo()
        scales = unit_scales()
        every = shape(scales, NEUTRAL, 0.06, stroke_width=0.7, close_path=True)
        draw(every, [0, 0, 1], [0, 1, 1])
        self._layers = [shape(scales, NEUTRAL, opacity) for opacity in 2 * LAYER_OPACITIES]
        self._handle = Handles(
            scales, EXTREME, lambda _, x, y: chosen(x, y), interactions={"click": "add"}
        )
        marks = [every, *self._layers, self._handle.mark]
        self.widget = figure(
            "roc-map", scales, marks, _axes(scales, "From FPR", "To FPR"), _MARGINS
        )

    def show(self, chart: Windows) -> None:
        low, high = np.clip(np.nan_to_num(chart.chosen), 0, 1)
        self._handle.place([low], [high])
        if self._memo.is_new("layers", chart.layers):
            for mark, (cells, color) in zip(self._layers, chart.layers, strict=True):
                draw(mark, *outline(cells), color)


class RibbonFigure:
    def __init__(self) -> None:
        self._memo = Memo()
        self._scales = scales = unit_scales()
        self._range, self._band = shape(scales, NEUTRAL, 0.1), shape(scales, WEIGHT, 0.18)
        zero, self._line = line(scales, NEUTRAL, stroke_width=1), line(scales, WEIGHT)
        self._regions = [shape(scales, NEUTRAL, 0.9) for _ in range(2)]
        draw(zero, [0, 1], [0, 0])
        self._axes = _axes(scales, "False positive rate", "Sensitivity, A − B")
        marks = [self._range, self._band, zero, self._line, *self._regions]
        self.widget = figure("roc-gap", scales, marks, self._axes, _MARGINS)

    def show(self, chart: Ribbon) -> None:
        low, high = np.clip(np.nan_to_num(chart.chosen), 0, 1)
        draw_span(self._range, low, max(low, high), 2, -2)
        if not self._memo.is_new("band", band := chart.band):
            return
        if band is None:
            for mark in (self._band, self._line, *self._regions):
                draw(mark)
            return
        # The first few negatives leave the band as wide as it can be, which would flatten the rest.
        x, body = band.fpr, np.maximum(band.upper, -band.lower)[band.fpr >= 0.03]
        top = min(1.1 * float(max(body.max(), np.abs(band.estimate).max())), 1)
        set_limits(self._scales["y"], -top, top)
        self._axes[1].tick_values = round_ticks(-top, top)
        draw(self._band, np.append(x, x[::-1]), np.append(band.upper, band.lower[::-1]))
        draw(self._line, x, band.estimate)
        for mark, regions, color in zip(self._regions, band.leads, chart.colors, strict=True):
            heights = np.tile([-top, -0.92 * top, -0.92 * top, -top], len(regions))
            draw(mark, np.repeat(np.ravel(regions), 2), heights, color)
