"""Any Plot, drawn with Matplotlib."""

import math
from textwrap import fill
from typing import TYPE_CHECKING, Any

from ..topics.framework.palette import NEUTRAL
from ..topics.framework.plot import Axis, Fill, Labels, Layer, Line, Plot, Points, Stroke
from .style import own_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS_PER_PIXEL = 0.7
_MARKERS = {"circle": "o", "diamond": "D", "square": "s"}
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}
_HEIGHTS = {"square": 0.95, "wide": 0.62, "strip": 0.36}  # As shares of the width.
_MOST_ROWS, _TICK_LETTERS = 60, 30


@own_style()
def plot_figure(*plots: Plot, width: float = 5, size: float = 9, grey: bool = False) -> "Figure":
    """Return a figure of `width` inches, with the plots side by side and type of `size` points.

    Plots with the same rows name them once, on the left.
    """
    from matplotlib.figure import Figure

    first, line = plots[0], 1.25 * size / 72
    height = height_of(first, width / len(plots), size)
    if first.shape == "wide" and len(plots) > 1:  # Side by side, it would be too low for its title.
        height = _HEIGHTS["square"] * width / len(plots)
    entries = sum(bool(layer.label) for plot in plots for layer in plot.layers)
    columns = 2 if width / size > 0.5 else 1
    figure = Figure((width, height + line * math.ceil(entries / columns)), layout="constrained")
    keys = []
    for ax, plot in zip(figure.subplots(1, len(plots), squeeze=False)[0], plots, strict=True):
        keys += draw_plot(ax, plot, size=size, grey=grey)
        ax.xaxis.label.set_text(fill(plot.x.title, int(125 * width / len(plots) / size)))
        if plot is not first and plot.shape == "rows" and plot.y == first.y:
            ax.tick_params(labelleft=False)
    wrapped = [(artist, fill(label, 36)) for artist, label in keys]
    add_legend(figure, wrapped, size, loc="outside lower center", ncols=columns)
    return figure


def add_legend(figure: "Figure", keys: list[tuple[Any, str]], size: float, **place: Any) -> None:
    """Add a legend of the keys that `draw_plot` returned, if there are any."""
    if not keys:
        return
    # The real labels are set afterwards, because Matplotlib drops one that starts with "_".
    artists, blanks = [artist for artist, _ in keys], ["-"] * len(keys)
    legend = figure.legend(artists, blanks, fontsize=size - 1, frameon=False, **place)
    for text, (_, label) in zip(legend.get_texts(), keys, strict=True):
        text.set(text=label, parse_math=False)


def height_of(plot: Plot, width: float, size: float) -> float:
    """Return the inches that a plot of this width needs, with type of `size` points."""
    if plot.shape == "rows":
        return 1.25 * size / 72 * (4.5 + 1.4 * min(len(plot.y.tick_places), _MOST_ROWS))
    return _HEIGHTS[plot.shape] * width


def draw_plot(ax: "Axes", plot: Plot, size: float = 9, grey: bool = False) -> list[tuple[Any, str]]:
    """Draw the plot on these axes. Return the artist and the label of each entry of its legend."""
    keys = []
    for order, layer in enumerate(plot.layers):
        artists = _draw_layer(ax, plot, layer, size, grey)
        for artist in artists:
            artist.set_zorder(1 + order / 100)
            # Only text gets room. An empty layer claims the figure's corner, crushing the axes.
            artist.set_in_layout(isinstance(layer, Labels))
        if layer.label and artists:
            keys.append((artists[0], layer.label))
    ax.spines[["top", "right"]].set_visible(plot.shape == "square" and plot.y.shown)
    ax.spines["bottom"].set_visible(plot.x.shown)
    ax.spines["left"].set_visible(plot.y.shown and plot.shape != "rows")
    _draw_axis(ax.xaxis, plot.x, size)
    _draw_axis(ax.yaxis, plot.y, size)
    ax.set(xlim=(plot.x.low, plot.x.high), ylim=(plot.y.low, plot.y.high))
    if plot.shape == "square":
        ax.set_box_aspect(1)
    if plot.shape == "rows":
        ax.tick_params(left=False)
    if plot.title:
        ax.set_title(plot.title, loc="left", size=size, parse_math=False)
    return keys


def _draw_axis(drawn: Any, axis: Axis, size: float) -> None:
    drawn.set_visible(axis.shown)
    drawn.set_label_text(axis.title, size=size, parse_math=False)
    drawn.set_tick_params(labelsize=size - 1)
    if axis.ticks is None:
        drawn.set_ticks(axis.tick_places)
    else:
        texts = [text[:_TICK_LETTERS] for _, text in axis.ticks]
        drawn.set_ticks(axis.tick_places, texts, parse_math=False)


def _draw_layer(ax: "Axes", plot: Plot, layer: Layer, size: float, grey: bool) -> list[Any]:
    """Return the artists that it made."""
    scale = _POINTS_PER_PIXEL * size / 9
    color = ("0.5" if layer.color == NEUTRAL else "0.1") if grey else layer.color
    if isinstance(layer, Stroke):
        x, y = layer.paths(plot.x, plot.y)
        style: Any = {"color": color, "linewidth": scale * layer.width, "linestyle": layer.style}
        clipped = isinstance(layer, Line) and layer.clipped
        return ax.plot(x.T, y.T, clip_on=clipped, **style) if x.size else []
    if isinstance(layer, Fill):
        x, y = layer.outline()
        tint: Any = {"facecolor": (color, layer.opacity), "edgecolor": color}
        return list(ax.fill(x, y, linewidth=scale * layer.edge, **tint)) if x.size else []
    if isinstance(layer, Points):
        look: Any = {"markersize": scale * math.sqrt(layer.size), "alpha": layer.opacity}
        return ax.plot(layer.x, layer.y, _MARKERS[layer.marker], color=color, clip_on=False, **look)
    if isinstance(layer, Labels):
        text: Any = {
            "xytext": (scale * layer.right, scale * layer.up),
            "textcoords": "offset points",
            "horizontalalignment": _ALIGNMENTS[layer.align],
            "verticalalignment": "center",
            "color": (ax.xaxis.label.get_color(), 0.7) if layer.color == NEUTRAL else color,
            "size": size - 1,
            "parse_math": False,
        }
        places = zip(*layer.places(plot.x, plot.y), strict=True)
        return [
            ax.annotate(words, at, **text) for words, at in zip(layer.texts, places, strict=True)
        ]
    raise TypeError(f"There is no printed form of {type(layer).__name__}.")
