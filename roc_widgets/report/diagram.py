"""Boxes of text and the arrows between them, on a page that grows downwards. Lengths are inches."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .characters import one_line, unbroken

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH = 6.5
GAP = 0.2  # Between a box and a line that passes it.

_POINTS = 8.5
_LINE_HEIGHT = 0.155
_PADDING = 0.06
_MARGIN = 0.03  # Keeps the outermost strokes on the page.
_LONGEST_LINE = 300
_STROKE: dict[str, Any] = {"color": "black", "linewidth": 0.8}


class Node(NamedTuple):
    """A box's lines of text, and the boxes that it divides into."""

    lines: Sequence[str]
    children: Sequence["Node"] = ()


def _text_width(text: str) -> float:
    """Return an upper estimate. Wide letters such as Chinese come from other fonts."""
    narrow = sum(letter in " \N{NO-BREAK SPACE}.,:;'()iljtfrI" for letter in text)
    wide = sum(letter in "mwMW%=≥≤<>@" or ord(letter) >= 0x1100 for letter in text)
    capitals = sum(letter.isupper() and letter not in "IMW" for letter in text)
    usual = len(text) - narrow - wide - capitals
    return (0.37 * narrow + wide + 0.72 * capitals + 0.625 * usual) * _POINTS / 72


def _wrapped(text: str, room: float) -> list[str]:
    """Return the text as lines that fit. Only a word that fits on no line is divided."""
    text = one_line(text)
    if len(text) > _LONGEST_LINE:
        text = text[: _LONGEST_LINE - 1] + "…"
    lines: list[str] = []
    for word in unbroken(text).split(" "):
        if lines and _text_width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for letter in word:
            if lines[-1] and _text_width(lines[-1] + letter) > room:
                lines.append("")
            lines[-1] += letter
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]


def _fitted(lines: Sequence[str], width: float) -> list[str]:
    return [part for line in lines if line for part in _wrapped(line, width - 2 * _PADDING)]


def box_height(lines: Sequence[str], width: float) -> float:
    """Return the height that a box of that width needs for these lines."""
    return len(_fitted(lines, width)) * _LINE_HEIGHT + 2 * _PADDING


class Diagram:
    """A figure on which y runs downwards from 0."""

    def __init__(self) -> None:
        from matplotlib.figure import Figure

        self._figure = Figure()
        self._axes = self._figure.add_axes((0, 0, 1, 1))

    def box(
        self,
        lines: Sequence[str],
        centre: float,
        top: float,
        width: float,
        height: float = 0,
        shaded: bool = False,
    ) -> float:
        """Draw a box of at least that height, and return the y of its bottom.

        A shaded box holds a list, and so its lines start at the left.
        """
        from matplotlib.patches import Rectangle

        height = max(height, box_height(lines, width))
        fill = "#f1f2f4" if shaded else "white"
        corner = (centre - width / 2, top)
        self._axes.add_patch(
            Rectangle(corner, width, height, facecolor=fill, edgecolor="black", linewidth=0.8)
        )
        self._axes.text(
            corner[0] + _PADDING if shaded else centre,
            top + height / 2,
            "\n".join(_fitted(lines, width)),
            ha="left" if shaded else "center",
            va="center",
            fontsize=_POINTS,
            linespacing=1.3,
            parse_math=False,
        )
        return top + height

    def arrow(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        style = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, **_STROKE}
        self._axes.annotate("", end, start, arrowprops=style, fontsize=_POINTS)

    def fork(self, start: tuple[float, float], centres: Sequence[float], top: float) -> None:
        """Draw arrows from one point down to the tops of some boxes."""
        x, y = start
        level = top - GAP
        self._axes.plot([x, x], [y, level], **_STROKE)
        self._axes.plot([min(x, *centres), max(x, *centres)], [level, level], **_STROKE)
        for centre in centres:
            self.arrow((centre, level), (centre, top))

    def tree(self, nodes: Sequence[Node], start: tuple[float, float]) -> float:
        """Draw nodes side by side beneath a point, then their children. Return the lowest y."""
        bottom = start[1]
        families = [(start, nodes, WIDTH / 2, WIDTH)]  # From where, who, and their centre and room.
        while families:
            top = bottom + 1.7 * GAP
            placed = []
            for parent, children, middle, room in families:
                share = room / len(children)
                centres = [middle - room / 2 + share * (k + 0.5) for k in range(len(children))]
                self.fork(parent, centres, top)
                placed += [(node, x, share) for node, x in zip(children, centres, strict=True)]
            widths = [min(share - 0.06, 2.4) for _, _, share in placed]
            height = max(map(box_height, (node.lines for node, _, _ in placed), widths))
            for (node, centre, _), width in zip(placed, widths, strict=True):
                bottom = self.box(node.lines, centre, top, width, height)
            families = [
                ((centre, bottom), node.children, centre, share)
                for node, centre, share in placed
                if node.children
            ]
        return bottom

    def finished(self, bottom: float) -> "Figure":
        """Return the figure, cut off beneath that y."""
        self._axes.set(xlim=(-_MARGIN, WIDTH + _MARGIN), ylim=(bottom + _MARGIN, -_MARGIN))
        self._axes.set_axis_off()
        self._figure.set_size_inches(WIDTH + 2 * _MARGIN, bottom + 2 * _MARGIN)
        return self._figure
