"""Any Plot as a bqplot figure."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np

from ...topics.framework import plot as neutral
from ...topics.framework.blocks import Cue, Key
from ...topics.framework.plot import Axis, Fill, Labels, Layer, Line, Plot, Points, Stroke
from .. import markup
from ..controls import html
from ..memo import Memo
from .marks import (
    ROC_MARGINS,
    Handles,
    draw,
    figure,
    label,
    line,
    set_limits,
    set_tick_texts,
    shape,
    unit_scales,
)

_ROW_HEIGHT, _MOST_ROWS = 22, 60
_ROW_NAME_LETTERS, _LETTER_WIDTH, _LEAST_NAME_WIDTH = 21, 6.4, 78
_FAINTEST_CUE = 0.35
_SIDES = ("top", "right", "bottom", "left")

Moved = Callable[[int, float, float], None]


class PlotFigure:
    """A figure whose marks are made when a layer first needs them, and then changed in place.

    `moved` gets the index of the handle that is dragged, and its x and y within the axes.
    """

    def __init__(self, moved: Moved = lambda *_: None) -> None:
        self._moved, self._memo = moved, Memo()
        self._scales = unit_scales()
        self._axes: dict[str, bq.Axis] = {}
        self._marks: dict[tuple[type, int], bq.Mark] = {}  # By kind of layer, and which of those.
        self._handles: Handles | None = None
        self._limits = Axis(), Axis()
        self.widget = figure("roc-chart", self._scales, [], [], ROC_MARGINS)
        self.legend: w.HTML | None = None  # It is made once a layer has a label.

    def show(self, plot: Plot | None) -> None:
        """Draw the plot in place of the last one. None leaves the figure blank."""
        if not self._memo.is_new("plot", plot):
            return
        if plot is None:
            plot = Plot(neutral.NO_AXIS, neutral.NO_AXIS, [])
        else:
            self._show_frame(plot)
        if not (self._handles and self._handles.dragging):
            self._limits = plot.x, plot.y
            self._show_axis("x", plot.x)
            self._show_axis("y", plot.y)
        marks = self._show_layers([*plot.layers, *_title(plot)])
        self._show_handles(plot)
        self._arrange(marks)
        self._show_legend(plot)

    def _show_frame(self, plot: Plot) -> None:
        """Give the figure its size, and margins that hold the axes' texts."""
        margins = _margins(plot)
        rows = min(max(len(plot.y.tick_places), 2), _MOST_ROWS) if plot.shape == "rows" else 0
        if not self._memo.changed("frame", margins, rows, plot.shape, plot.css):
            return
        self.widget.fig_margin = dict(zip(_SIDES, margins, strict=True))
        for name in filter(None, (f"roc-{plot.shape}-chart", plot.css)):
            self.widget.add_class(name)
        if rows:
            self.widget.layout.height = f"{margins[0] + margins[2] + _ROW_HEIGHT * rows}px"

    def _show_axis(self, name: str, axis: Axis) -> None:
        if not self._memo.changed(name, axis):
            return
        set_limits(self._scales[name], axis.low, axis.high)
        if (axis.shown or axis is neutral.AXIS_TO_COME) and name not in self._axes:
            self._axes[name] = bq.Axis(scale=self._scales[name])
            self._axes[name].orientation = "horizontal" if name == "x" else "vertical"
        if (drawn := self._axes.get(name)) is None:
            return
        with drawn.hold_sync():
            drawn.visible, drawn.label = axis.shown, axis.title
            drawn.label_offset = "36px" if name == "x" else f"{38 + _room_for_thousands(axis)}px"
            drawn.grid_lines = "solid" if axis.grid else "none"
            drawn.tick_format = ".1f" if (axis.low, axis.high) == (0, 1) else ",.3~r"
            if axis.ticks is None:
                drawn.tick_labels, drawn.tick_values = {}, axis.tick_places
        if axis.ticks is not None:
            texts = [_row_name(text) if name == "y" else text for _, text in axis.ticks]
            set_tick_texts(drawn, axis.tick_places, texts)
        self.widget.axes = list(self._axes.values())

    def _show_layers(self, layers: list[Layer]) -> list[bq.Mark]:
        """Bring each layer's mark up to date and clear the others. Return those that are used."""
        counts: Counter[type] = Counter()
        used = {}
        for layer in layers:
            key = type(layer), counts[type(layer)]
            counts[type(layer)] += 1
            if key not in self._marks:
                self._marks[key] = self._new_mark(layer)
            used[key] = self._marks[key]
            if self._memo.changed(id(used[key]), layer, self._limits):
                _draw_layer(used[key], layer, *self._limits)
        for key, mark in self._marks.items():
            if key not in used and self._memo.changed(id(mark), None):
                draw(mark)
        return list(used.values())

    def _new_mark(self, layer: Layer) -> bq.Mark:
        if isinstance(layer, Stroke):
            return line(self._scales, layer.color)
        if isinstance(layer, Fill):
            return shape(self._scales, layer.color, layer.opacity, close_path=True)
        if isinstance(layer, Labels):
            return label(self._scales, layer.color)
        return bq.Scatter(x=[], y=[], scales=self._scales, apply_clip=False)

    def _show_handles(self, plot: Plot) -> None:
        handles = plot.handles or neutral.Handles()
        if self._handles is None:
            if plot.handles is None and not plot.clickable:
                return
            options: dict[str, Any] = {"interactions": {"click": "add"}} if plot.clickable else {}
            self._handles = Handles(self._scales, handles.color, self._dragged, **options)
        mark = self._handles.mark
        mark.restrict_x, mark.restrict_y = handles.along == "x", handles.along == "y"
        if plot.clickable and not len(handles.x):
            # bqplot reports a click by adding a point, which it does only beside another one.
            mark.opacities = [0.0]
            self._handles.place([plot.x.low], [plot.y.low - 9 * (plot.y.high - plot.y.low)])
        else:
            mark.opacities = [1.0]
            self._handles.place(handles.x, handles.y, handles.color)

    def _dragged(self, index: int, x: float, y: float) -> None:
        across, up = self._limits
        self._moved(index, min(max(x, across.low), across.high), min(max(y, up.low), up.high))

    def _arrange(self, used: list[bq.Mark]) -> None:
        """Put the marks in the order of their layers, with the handles on top."""
        on_top = [self._handles.mark] if self._handles else []
        wanted = [*used, *on_top]
        if [mark for mark in self.widget.marks if mark in wanted] != wanted:
            spare = [mark for mark in self._marks.values() if mark not in used]
            self.widget.marks = [*used, *spare, *on_top]

    def _show_legend(self, plot: Plot) -> None:
        keys = [Key(layer.label, cues=[_cue(layer)]) for layer in plot.layers if layer.label]
        if keys and self.legend is None:
            self.legend = html("roc-legend")
        if self.legend is not None:
            self.legend.value = "".join(map(markup.block, keys))


def _margins(plot: Plot) -> tuple[int, int, int, int]:
    """Return the top, right, bottom and left margins: the ROC figure's, if both axes are titled."""
    top, right, bottom, left = ROC_MARGINS
    if not plot.x.title:
        top, right, bottom = 20, 16, 24
    if plot.shape == "rows" or (plot.y.ticks and not plot.y.title):
        longest = max((len(_row_name(text)) for _, text in plot.y.ticks or ()), default=0)
        left = max(_LEAST_NAME_WIDTH, round(_LETTER_WIDTH * longest) + 8)
    elif not plot.y.shown:
        left = right
    else:
        left += _room_for_thousands(plot.y)
    return top, right, bottom, left


def _room_for_thousands(axis: Axis) -> int:
    """Return the extra pixels that an upright axis needs for numbers such as 2,000."""
    return 14 if axis.ticks is None and axis.high >= 1_000 else 0


def _title(plot: Plot) -> list[Layer]:
    if not plot.title:
        return []
    return [Labels([0], [1], [plot.title], align="start", up=9, relative=True)]


def _row_name(text: str) -> str:
    """A long name loses its middle, since names often differ only at their ends."""
    half = _ROW_NAME_LETTERS // 2
    return text if len(text) <= _ROW_NAME_LETTERS else f"{text[:half]}…{text[-half:]}"


def _cue(layer: Layer) -> Cue:
    if isinstance(layer, neutral.Intervals) and layer.upright and layer.width < 1:
        return Cue(layer.color, "hatch")
    if isinstance(layer, Stroke):
        is_thin = layer.style == "solid" and layer.width <= 1.5
        return Cue(layer.color, "thin" if is_thin else layer.style)
    if isinstance(layer, Points) and layer.marker != "circle":
        return Cue(layer.color, f"{layer.marker}-dot")
    if isinstance(layer, Fill):
        return Cue(layer.color, "block", max(layer.opacity, _FAINTEST_CUE))
    return Cue(layer.color, "dot")


def _draw_layer(mark: bq.Mark, layer: Layer, x_axis: Axis, y_axis: Axis) -> None:
    if isinstance(layer, Stroke):
        x, y = layer.paths(x_axis, y_axis)
        if len(x) <= 1:
            x, y = np.ravel(x), np.ravel(y)
        clipped = isinstance(layer, Line) and layer.clipped
        style = {"stroke_width": layer.width, "line_style": layer.style, "apply_clip": clipped}
        draw(mark, x, y, layer.color, **style)
    elif isinstance(layer, Fill):
        tint: dict[str, Any] = {"fill_opacities": [layer.opacity], "stroke_width": layer.edge}
        draw(mark, *layer.outline(), layer.color, **tint)
    elif isinstance(layer, Points):
        look = {"marker": layer.marker, "default_size": layer.size, "opacities": [layer.opacity]}
        draw(mark, layer.x, layer.y, layer.color, **look)
    elif isinstance(layer, Labels):
        place = {"align": layer.align, "x_offset": layer.right, "y_offset": -layer.up}
        draw(mark, *layer.places(x_axis, y_axis), layer.color, text=list(layer.texts), **place)
