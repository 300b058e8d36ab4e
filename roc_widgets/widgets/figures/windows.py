"""The map of all windows."""

from collections.abc import Callable

import bqplot as bq
import numpy as np

from ...core.support.arrays import Bools, Floats
from ...topics.framework.charts import Windows
from ...topics.framework.palette import EXTREME, LAYER_OPACITIES, NEUTRAL
from ..memo import Memo
from .marks import (
    Handles,
    draw,
    figure,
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
