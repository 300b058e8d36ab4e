"""A legend that covers nothing: in a free corner of the axes, or else outside them."""

import unicodedata
from collections.abc import Sequence
from textwrap import fill
from typing import TYPE_CHECKING, Any, NamedTuple

from .fonts import cover
from .layout import Size, add_room_beneath

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.legend import Legend

_LETTERS = 46  # On a line, unless there is less room.
_CORNERS: Any = ("lower right", "lower left", "upper left", "upper right")
_CLEARANCE = 0.03  # In inches, around a legend inside the axes.
_SLACK = 1.05  # Text takes a little more or less room in each format and at each resolution.


class Entry(NamedTuple):
    """A mark, what it is, and perhaps some numbers, which are never split over two lines."""

    artist: Any
    name: str
    numbers: str = ""

    def text(self, letters: int = _LETTERS) -> str:
        if not self.numbers:
            return fill(self.name, letters)
        # Beside a name that runs from right to left, an interval's ends would change places.
        backwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in self.name)
        fits = len(self.name) + len(self.numbers) + 2 <= letters and not backwards
        return fill(f"{self.name}:", letters) + (" " if fits else "\n") + self.numbers


def draw_legend(
    ax: "Axes", entries: Sequence[Entry], title: str, size: Any, letters: int = _LETTERS, **how: Any
) -> "Legend":
    """Give the axes a legend, in place of any other. `how` are Matplotlib's options."""
    look: Any = {"frameon": False, "handlelength": 2.4, "labelspacing": 0.35} | how
    legend = ax.legend(
        [entry.artist for entry in entries],
        ["-"] * len(entries),  # The real names follow: Matplotlib drops one that starts with "_".
        title="\n".join(fill(line, letters + 6) for line in title.splitlines()) or None,
        fontsize=size,
        title_fontsize=size,
        alignment="left",
        **look,
    )
    legend.get_title().set(parse_math=False, usetex=False)
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        text.set(text=entry.text(letters), parse_math=False, usetex=False)
    cover(ax.figure)  # type: ignore[arg-type]
    return legend


def move_to_free_corner(ax: "Axes", legend: "Legend", marks: Sequence[Any]) -> bool:
    """Put the legend where it touches none of the marks. Return whether there is such a corner."""
    inside, clearance = ax.get_window_extent(), _CLEARANCE * ax.figure.dpi
    for corner in _CORNERS:
        legend.set_loc(corner)
        box = legend.get_window_extent().padded(clearance)
        fits = max(box.width / inside.width, box.height / inside.height) < 0.97
        if fits and not any(_touches(mark, box) for mark in marks):
            return True
    return False


def _touches(mark: Any, box: Any) -> bool:
    from matplotlib.lines import Line2D

    paths = mark.get_paths() if hasattr(mark, "get_paths") else [mark.get_path()]
    on_page = map(mark.get_transform().transform_path, paths)
    return any(path.intersects_bbox(box, filled=not isinstance(mark, Line2D)) for path in on_page)


def place_legend(
    ax: "Axes", entries: Sequence[Entry], title: str, marks: Sequence[Any], size: Size
) -> None:
    """Give an exported figure its legend: inside, beneath the axes, or on a slide beside them."""
    if size.is_slide:
        _beside(ax, entries, title, size)
        return
    legend = draw_legend(ax, entries, title, size.points - 1, loc=_CORNERS[0])
    if not move_to_free_corner(ax, legend, marks):
        _beneath(ax, entries, title, size)


def _inches(legend: "Legend") -> tuple[float, float]:
    box, dpi = legend.get_window_extent(), legend.figure.dpi
    return _SLACK * box.width / dpi, _SLACK * box.height / dpi


def _beneath(ax: "Axes", entries: Sequence[Entry], title: str, size: Size) -> None:
    """Use two columns if they fit, and otherwise one with lines as long as fit."""
    figure: Any = ax.figure
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 0.2}
    for columns, letters in ((2, _LETTERS), (1, 60), (1, _LETTERS), (1, 34), (1, 24), (1, 14)):
        how: Any = {"ncols": columns, "bbox_transform": figure.transFigure, **place}
        width, height = _inches(draw_legend(ax, entries, title, size.points - 1, letters, **how))
        if width <= size.width:
            break
    add_room_beneath(figure, height + 0.3 * size.line)


def _beside(ax: "Axes", entries: Sequence[Entry], title: str, size: Size) -> None:
    """Use the largest type that fits."""
    figure: Any = ax.figure
    square = ax.get_position()
    room = (0.97 - square.x1) * size.width, (square.y1 - 0.02) * figure.get_figheight()
    how: Any = {"loc": "upper left", "bbox_to_anchor": (1.04, 1), "borderaxespad": 0}
    for points in range(size.points - 1, 6, -1):
        letters = int(72 * room[0] / (0.56 * points)) - 6
        width, height = _inches(draw_legend(ax, entries, title, points, letters, **how))
        if width <= room[0] and height <= room[1]:
            break
