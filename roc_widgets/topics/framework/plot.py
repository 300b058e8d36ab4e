"""One description of a chart, which both the screen and the report can draw.

A topic builds a `Plot` from its results and names that function in its layout:

    Chart(Plot, make)                  # make(view) returns a Plot
    Chart(Plot, make, (dragged,))      # dragged(view, index, x, y) follows a handle or a click

Coordinates are in the units of the axes, and must be finite. Sizes are in pixels of the screen.
The screen keeps one mark for each layer and changes it in place, so a function should return the
same kinds of layer every time, empty where there is nothing to draw. A layer that is the same
object as last time is skipped, so a costly one belongs in `view.once`.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ...core.support.arrays import Floats
from .axis import round_ticks
from .palette import EXTREME, NEUTRAL

LineStyle = Literal["solid", "dashed", "dotted"]


@dataclass(frozen=True)
class Axis:
    """A linear axis from `low` up to `high`.

    It has at most `most_ticks` ticks at round numbers, unless `ticks` gives each one's place and
    text. Those can name rows, or show a logarithmic or reversed scale.
    """

    low: float = 0.0
    high: float = 1.0
    title: str = ""
    _: KW_ONLY
    ticks: Sequence[tuple[float, str]] | None = None
    most_ticks: int = 6
    grid: bool = True
    shown: bool = True

    @property
    def tick_places(self) -> Floats:
        if self.ticks is None:
            return round_ticks(self.low, self.high, self.most_ticks)
        return np.array([place for place, _ in self.ticks], dtype=float)


NO_AXIS = Axis(shown=False)
# For a plot that waits for its result: the screen makes the axis now, and shows it later.
AXIS_TO_COME = Axis(shown=False, grid=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    """What all layers have. A layer with a `label` has an entry in the legend."""

    color: str = NEUTRAL
    label: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Stroke(Layer):
    """A layer of lines."""

    width: float = 2.0
    style: LineStyle = "solid"

    def paths(self, x: Axis, y: Axis) -> tuple[Floats, Floats]:
        """Return the x and y of its points, with a row for each separate line."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Line(Stroke):
    """A line through some points. One that runs along the frame should not be `clipped`."""

    x: ArrayLike = ()
    y: ArrayLike = ()
    clipped: bool = True

    def paths(self, x: Axis, y: Axis) -> tuple[Floats, Floats]:
        return np.atleast_2d(floats(self.x)), np.atleast_2d(floats(self.y))


@dataclass(frozen=True, eq=False)
class Intervals(Stroke):
    """Level lines from `low` to `high` at the heights `at`, or `upright` ones at those x."""

    low: ArrayLike = ()
    high: ArrayLike = ()
    at: ArrayLike = ()
    upright: bool = False

    def paths(self, x: Axis, y: Axis) -> tuple[Floats, Floats]:
        ends = np.column_stack([floats(self.low), floats(self.high)])
        places = np.column_stack([floats(self.at), floats(self.at)])
        return (places, ends) if self.upright else (ends, places)


@dataclass(frozen=True, eq=False, kw_only=True)
class Rules(Stroke):
    """Lines right across the plot: an upright one at each `x`, and a level one at each `y`."""

    x: Sequence[float] = ()
    y: Sequence[float] = ()
    width: float = 1.0

    def paths(self, x: Axis, y: Axis) -> tuple[Floats, Floats]:
        across = [[at, at] for at in self.x] + [[x.low, x.high] for _ in self.y]
        up = [[y.low, y.high] for _ in self.x] + [[at, at] for at in self.y]
        return floats(across).reshape(-1, 2), floats(up).reshape(-1, 2)


@dataclass(frozen=True, eq=False, kw_only=True)
class Fill(Layer):
    """A layer that is a tinted area, with a line of the width `edge` around it."""

    opacity: float = 0.2
    edge: float = 0.0

    def outline(self) -> tuple[Floats, Floats]:
        """Return the x and y of the corners of one polygon."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Polygon(Fill):
    """The area inside some corners."""

    x: ArrayLike = ()
    y: ArrayLike = ()

    def outline(self) -> tuple[Floats, Floats]:
        return floats(self.x), floats(self.y)


@dataclass(frozen=True, eq=False)
class Band(Fill):
    """The area between two lines. Either may be one number, for a level line."""

    x: ArrayLike = ()
    lower: ArrayLike = 0.0
    upper: ArrayLike = 0.0

    def outline(self) -> tuple[Floats, Floats]:
        x, lower, upper = np.broadcast_arrays(floats(self.x), self.lower, self.upper)
        return np.append(x, x[::-1]), floats(np.append(upper, lower[::-1]))


@dataclass(frozen=True, eq=False)
class Bars(Fill):
    """The touching bars of a histogram. There is one more edge than there are heights.

    They stand on `base`, and hang from it where a height is negative.
    """

    edges: ArrayLike = ()
    heights: ArrayLike = ()
    base: float = 0.0

    def outline(self) -> tuple[Floats, Floats]:
        if not np.size(self.heights):
            return floats(()), floats(())
        tops = np.pad(np.repeat(floats(self.heights), 2), 1)
        return np.repeat(floats(self.edges), 2), self.base + tops


@dataclass(frozen=True, eq=False)
class Points(Layer):
    """Markers, each with an area of `size` square pixels."""

    x: ArrayLike = ()
    y: ArrayLike = ()
    marker: Literal["circle", "diamond", "square"] = "circle"
    size: int = 42
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Labels(Layer):
    """Plain texts at some points, moved by `right` and `up` pixels.

    If they are `relative`, x and y are shares of the axes, so that (0, 1) is the top left corner.
    """

    x: ArrayLike = ()
    y: ArrayLike = ()
    texts: Sequence[str] = ()
    align: Literal["start", "middle", "end"] = "middle"
    right: int = 0
    up: int = 0
    relative: bool = False

    def places(self, x: Axis, y: Axis) -> tuple[Floats, Floats]:
        """Return their x and y in the units of the axes."""
        across, up = floats(self.x), floats(self.y)
        if self.relative:
            return x.low + across * (x.high - x.low), y.low + up * (y.high - y.low)
        return across, up


@dataclass(frozen=True, eq=False)
class Handles:
    """Points that the user drags, freely or `along` one axis. They are not printed.

    A handle follows the pointer, and when it is let go it moves to where the Plot has it.
    """

    x: Sequence[float] = ()
    y: Sequence[float] = ()
    color: str = EXTREME
    along: Literal["x", "y"] | None = None


@dataclass(frozen=True, eq=False)
class Plot:
    """Two axes, and layers that are drawn over each other in their order.

    handles : what can be dragged. The axes hold still during a drag.
    clickable : whether a click anywhere is reported, as a drag of handle 0 to that place.
    title : a few words above the plot.
    caption : the sentences beneath it in a report. A Plot without a caption is not printed.
    shape : "wide", "square", a low "strip", or "rows" with a line of text for each y tick.
    css : a class by which style.css may give it another size on the screen.
    """

    x: Axis
    y: Axis
    layers: Sequence[Layer]
    _: KW_ONLY
    handles: Handles | None = None
    clickable: bool = False
    title: str = ""
    caption: str = ""
    shape: Literal["wide", "square", "strip", "rows"] = "wide"
    css: str = ""


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float)
