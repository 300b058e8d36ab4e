"""The size of an exported ROC figure and of its type, and where its axes stand."""

from textwrap import fill
from typing import TYPE_CHECKING, NamedTuple

from ..topics.settings.export import SLIDE_WIDTH

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MM_PER_INCH = 25.4
_SLIDE_SHAPE = 0.53  # Its height over its width, which leaves room on a 16:9 slide.
_STRIP_HEIGHT = 0.36  # As a share of the square's side.


class Size(NamedTuple):
    width: float  # In inches.
    points: int  # Of the type on the axes. The ticks and the legend are a point smaller.
    is_slide: bool = False

    @classmethod
    def of(cls, millimetres: float) -> "Size":
        width = millimetres / _MM_PER_INCH
        if millimetres >= SLIDE_WIDTH:
            return cls(width, 16, True)
        return cls(width, 6 if width < 2.5 else 8 if width < 4.2 else 9 if width < 6 else 10)

    @property
    def line(self) -> float:
        """The height of a line of type, in inches."""
        return 1.25 * self.points / 72


def frame(size: Size, title: str, with_strip: bool) -> tuple["Figure", list["Axes"]]:
    """Return a figure of exactly that width, with a square and perhaps a strip beneath it.

    The square fills the width, but on a slide it leaves the right side for the legend.
    """
    from matplotlib.figure import Figure

    line = size.line
    title = fill(title, int(120 * (size.width - 0.8) / size.points))
    left, bottom = (4.3 if with_strip else 3.4) * line, 2.9 * line
    top = (0.6 + 1.2 * len(title.splitlines())) * line
    share, gap = (_STRIP_HEIGHT, 0.8 * line) if with_strip else (0.0, 0.0)
    side = size.width - left - 1.1 * line
    if size.is_slide:
        side = max((_SLIDE_SHAPE * size.width - bottom - gap - top) / (1 + share), 3.6)
    height = bottom + share * side + gap + side + top
    # At fewer dots to the inch, the legend would be measured coarsely.
    figure = Figure((size.width, height), dpi=200)

    def add(y: float, tall: float) -> "Axes":
        return figure.add_axes((left / size.width, y / height, side / size.width, tall / height))

    axes = [add(bottom + share * side + gap, side), *([add(bottom, share * side)] if share else [])]
    place = "left" if size.is_slide else "center"
    axes[0].set_title(title, loc=place, size=size.points + 1, parse_math=False)  # type: ignore[arg-type]
    return figure, axes


def add_room_beneath(figure: "Figure", inches: float) -> None:
    """Make the figure taller, and leave its axes as large as they were and as far from the top."""
    width, height = figure.get_size_inches()
    taller = height + inches
    for ax in figure.axes:
        x, y, wide, tall = ax.get_position(original=True).bounds
        ax.set_position((x, (y * height + inches) / taller, wide, tall * height / taller))
    figure.set_size_inches(width, taller)
