"""One or two Plots as a picture for a slide, in large type."""

import math
from collections.abc import Sequence
from dataclasses import replace
from textwrap import fill
from typing import TYPE_CHECKING, Any

from ..topics.framework.plot import Plot
from .printed_plot import add_legend, draw_plot
from .style import own_style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS, _CAPTION_LETTERS = 15, 90
# In inches.
_WIDTH, _MARGIN, _LINE = 11, 0.15, 0.3
_HEIGHTS = {"square": 5.4, "wide": 5, "rows": 5, "strip": 3}
_SQUARES_SHARE = 0.53  # Of the width, where one square plot has its legend beside it.
_COLUMNS_UNDER_A_WIDE_PLOT = 3


@own_style()
def slide_figure(plots: Sequence[Plot], caption: str = "") -> "Figure":
    """Return the plots side by side under the caption, each with its own legend."""
    from matplotlib.figure import Figure

    if plots[1:]:  # They share one height.
        plots = [replace(plot, shape="square") for plot in plots]
    is_one_square = [plot.shape for plot in plots] == ["square"]
    columns = 1 if plots[0].shape == "square" else _COLUMNS_UNDER_A_WIDE_PLOT
    entries = max(sum(bool(layer.label) for layer in plot.layers) for plot in plots)
    beneath = 0 if is_one_square else _LINE * math.ceil(entries / columns) + _MARGIN
    caption = fill(caption, _CAPTION_LETTERS)
    height = _HEIGHTS[plots[0].shape] + beneath + _LINE * len(caption.splitlines())
    bottom, right = beneath / height, _SQUARES_SHARE if is_one_square else 1

    figure = Figure((_WIDTH, height))
    room: Any = {"rect": (0, bottom, right, 1 - bottom), "h_pad": _MARGIN, "w_pad": _MARGIN}
    figure.set_layout_engine("constrained", **room)
    if caption:
        figure.suptitle(caption, fontsize=_POINTS, parse_math=False)
    axes = figure.subplots(1, len(plots), squeeze=False)[0]
    for k, (ax, plot) in enumerate(zip(axes, plots, strict=True)):
        keys = draw_plot(ax, plot, size=_POINTS)
        ax.set_box_aspect(None)  # With it, the layout can push the axis titles into the legends.
        place: dict[str, Any]
        if is_one_square:
            place = {"loc": "center left", "bbox_to_anchor": (right, 0.5)}
        else:
            place = {"loc": "upper center", "bbox_to_anchor": ((k + 0.55) / len(plots), bottom)}
        add_legend(figure, keys, _POINTS, ncols=columns, borderaxespad=0, **place)
    return figure
