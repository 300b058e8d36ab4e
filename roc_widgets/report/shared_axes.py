"""Drawing on Axes that belong to the user: their colours, and one legend for every call."""

import math
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..topics.framework.palette import MARKER_COLORS
from .legend import Entry, draw_legend, move_to_free_corner

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.legend import Legend

_ATTRIBUTE = "_roc_widgets_drawn"
_SIDE = 5  # Of a new figure, in inches.
_MOST_IN_A_COLUMN = 24
_MOST_COVERED = 0.42  # The share of the axes' area that a legend inside may take.
_LEAST_POINTS, _LEAST_IN_FULL = 5, 7  # The smallest type, and the smallest that has intervals.


@dataclass
class Listed:
    """A curve's entry in the legend."""

    line: Any
    name: str
    estimate: str
    interval: str
    size: int  # Its subjects.
    measure: str  # What the numbers are, such as "AUC (95% CI)".
    positive_means: str


@dataclass
class Drawn:
    """What earlier calls have put on some Axes."""

    is_own_figure: bool = False
    has_grown: bool = False
    curves: list[Listed] = field(default_factory=list)
    keys: list[Entry] = field(default_factory=list)  # Of the cutoffs.
    chance: Any = None


def new_axes() -> "Axes":
    """Return the Axes of a new figure, which may grow to make room for its legend."""
    from matplotlib import pyplot

    ax = pyplot.subplots(figsize=(_SIDE, _SIDE), layout="constrained")[1]
    setattr(ax, _ATTRIBUTE, Drawn(is_own_figure=True))
    return ax


def drawn_on(ax: "Axes") -> Drawn:
    """Return what is on the Axes now. Lines that were removed or cleared are forgotten."""
    drawn: Drawn = vars(ax).setdefault(_ATTRIBUTE, Drawn())
    lines = list(ax.lines)
    drawn.curves = [curve for curve in drawn.curves if curve.line in lines]
    drawn.keys = [key for key in drawn.keys if key.artist in lines]
    drawn.chance = drawn.chance if drawn.chance in lines else None
    return drawn


def next_color(ax: "Axes") -> Any:
    """Take the next colour of the Axes' cycle. Ours stand in for Matplotlib's default ones."""
    from matplotlib import rcParamsDefault
    from matplotlib.colors import to_hex

    cycle: Any = ax._get_lines  # type: ignore[attr-defined]
    defaults = [to_hex(color) for color in rcParamsDefault["axes.prop_cycle"].by_key()["color"]]
    ahead = deepcopy(cycle)
    coming = [to_hex(ahead.get_next_color()) for _ in defaults]
    color = cycle.get_next_color()
    if coming[0] in defaults:
        place = defaults.index(coming[0])
        if coming == defaults[place:] + defaults[:place] and place < len(MARKER_COLORS):
            return MARKER_COLORS[place]
    return color


def add_legend(ax: "Axes", drawn: Drawn) -> None:
    """Give the Axes one legend for all that is on them, in the fullest form that fits."""
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties

    marks = [curve.line for curve in drawn.curves]
    title, entries = _entries(ax, drawn, brief=False)
    for entry in entries:
        entry.artist.set_label(_as_label(entry, drawn))
    size = FontProperties(size="small").get_size_in_points()
    look = {"frameon": True, "edgecolor": "none", "framealpha": 0.85, "loc": "lower right"}
    look["facecolor"] = rcParams["axes.facecolor"] if ax.get_frame_on() else "inherit"
    if drawn.has_grown:
        _resize(ax.figure, _SIDE)
    ax.apply_aspect()
    legend = draw_legend(ax, entries, title, size, **look)  # type: ignore[arg-type]
    if _fits(ax, legend):
        if not move_to_free_corner(ax, legend, marks):
            legend.set_loc("best")
    elif drawn.is_own_figure:
        _beside(ax, entries, title, size)
        drawn.has_grown = True
    else:
        _squeezed(ax, drawn, size, look)


def _as_label(entry: Entry, drawn: Drawn) -> str:
    """Return the label that a later `ax.legend()` shows. The user's own artists keep theirs."""
    is_ours = entry in drawn.keys or any(entry.artist is curve.line for curve in drawn.curves)
    return entry.text().replace("$", r"\$") if is_ours else entry.name


def _entries(ax: "Axes", drawn: Drawn, *, brief: bool) -> tuple[str, list[Entry]]:
    """Return the legend's title and entries. A brief one has no intervals and no sizes."""
    curves = drawn.curves
    measures = list(dict.fromkeys(curve.measure for curve in curves))
    sizes = {curve.size for curve in curves}
    entries = []
    for curve in curves:
        numbers = [curve.measure.partition(" (")[0]] * bool(measures[1:]) + [curve.estimate]
        numbers += [] if brief else [curve.interval]
        text = " ".join(filter(None, numbers))
        size = f", n = {curve.size:,}" * (len(sizes) > 1 and not brief)
        entries.append(Entry(curve.line, curve.name, text + size))
    entries += drawn.keys
    ours = [entry.artist for entry in entries]
    theirs = zip(*ax.get_legend_handles_labels(), strict=True)
    entries += [Entry(artist, label) for artist, label in theirs if artist not in ours]
    if brief:
        return "" if measures[1:] else measures[0].partition(" (")[0], entries
    positive = list(dict.fromkeys(curve.positive_means for curve in curves))
    title = f"Positive: {', '.join(positive)}\n" * (len(positive) < 4) + "; ".join(measures)
    return title + (f", n = {min(sizes):,}" if len(sizes) == 1 else ""), entries


def _fits(ax: "Axes", legend: "Legend", most: float = _MOST_COVERED) -> bool:
    inside, box = ax.get_window_extent(), legend.get_window_extent()
    across, up = box.width / inside.width, box.height / inside.height
    return bool(max(across, up) < 0.96 and across * up < most)


def _beside(ax: "Axes", entries: list[Entry], title: str, size: float) -> None:
    """Widen the figure, and put the legend to the right of the square."""
    figure: Any = ax.figure
    place = {"loc": "upper right", "bbox_to_anchor": (1, 1), "bbox_transform": figure.transFigure}
    columns = math.ceil(len(entries) / _MOST_IN_A_COLUMN)
    legend = draw_legend(ax, entries, title, size, ncols=columns, **place)
    legend.set_in_layout(False)
    # A notebook crops a figure to what is in its layout, so a blank mark holds the legend's room.
    if not figure.texts:
        figure.text(1, 0.5, " ", horizontalalignment="right")
    box = legend.get_window_extent()
    side = max(_SIDE, box.height / figure.dpi + 0.3)
    _resize(figure, side, 1.05 * box.width / figure.dpi + 0.1)


def _resize(figure: Any, side: float, beside: float = 0) -> None:
    """Make the figure a square for the Axes, with some inches beside it."""
    figure.set_size_inches(side + beside, side)
    if hasattr(engine := figure.get_layout_engine(), "set"):
        engine.set(rect=(0, 0, side / (side + beside), 1))


def _squeezed(ax: "Axes", drawn: Drawn, size: float, look: dict[str, Any]) -> None:
    """Keep the legend inside Axes that cannot grow: in smaller type, and with fewer words."""
    tight: Any = look | {"borderpad": 0.25, "borderaxespad": 0.3, "columnspacing": 0.8}
    tight |= {"handlelength": 1.8, "handletextpad": 0.4, "labelspacing": 0.15}
    full, brief = (_entries(ax, drawn, brief=is_brief) for is_brief in (False, True))
    sizes = [*range(int(size), _LEAST_POINTS, -1), _LEAST_POINTS]
    forms = [(full, points, 1, _MOST_COVERED) for points in sizes if points >= _LEAST_IN_FULL]
    forms += [(brief, points, columns, _MOST_COVERED) for points in sizes for columns in (1, 2)]
    forms += [(brief, _LEAST_POINTS, columns, 1.0) for columns in (1, 2, 3)]
    for (title, entries), points, columns, most in forms:
        legend = draw_legend(ax, entries, title, points, ncols=columns, **tight)
        if _fits(ax, legend, most):
            break
    legend.set_in_layout(False)  # It must never squeeze the Axes themselves.
