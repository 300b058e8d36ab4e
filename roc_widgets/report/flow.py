"""The flow of subjects as a diagram, in the manner of STARD."""

from textwrap import fill
from typing import TYPE_CHECKING, Any

from ..topics.common.account import Account, Stage

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH, _LINE, _PADDING, _GAP = 6.8, 0.165, 0.16, 0.24  # In inches.
_LETTERS_PER_INCH = 13


def _wrapped(lines: list[str], width: float) -> str:
    return "\n".join(fill(line[:200], int(width * _LETTERS_PER_INCH)) for line in lines if line)


def _kept(stage: Stage, width: float) -> str:
    return _wrapped([stage.label, f"n = {stage.size:,}", stage.split], width)


def _lost(stage: Stage, width: float) -> str:
    reasons = [f"{gone.size:,} {gone.reason}" for gone in stage.left_out]
    total = sum(gone.size for gone in stage.left_out)
    if len(reasons) == 1:
        reasons = [stage.left_out[0].reason]
    return _wrapped([f"Left out, n = {total:,}", *reasons], width) if reasons else ""


def _height(text: str) -> float:
    return (text.count("\n") + 1) * _LINE + _PADDING if text else 0


def flow_figure(account: Account) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.patches import Rectangle

    figure = Figure()
    ax = figure.add_axes((0, 0, 1, 1))

    def box(text: str, x: float, top: float, width: float, shaded: bool = False) -> None:
        style: Any = {"facecolor": "#f1f2f4" if shaded else "white", "edgecolor": "black"}
        ax.add_patch(
            Rectangle((x - width / 2, top), width, _height(text), zorder=2, lw=0.8, **style)
        )
        place: Any = {"ha": "center", "va": "center", "fontsize": 9, "parse_math": False}
        ax.text(x, top + _height(text) / 2, text, zorder=3, **place)

    def arrow(start: tuple[float, float], end: tuple[float, float]) -> None:
        style = {"arrowstyle": "-|>", "color": "black", "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", end, start, arrowprops=style, zorder=1)

    x, y, width, side = 2.0, 0.05, 2.6, 3.3
    for stage in account.stages:
        if stage is not account.stages[0]:
            lost = _lost(stage, side)
            room = _height(lost) + 2 * _GAP if lost else 1.5 * _GAP
            if lost:
                box(lost, _WIDTH - side / 2 - 0.05, y + _GAP, side, shaded=True)
                arrow((x, y + room / 2), (_WIDTH - side - 0.05, y + room / 2))
            arrow((x, y), (x, y + room))
            y += room
        box(_kept(stage, width), x, y, width)
        y += _height(_kept(stage, width))
    if branches := account.branches:
        step = _WIDTH / len(branches)
        width, places = step - 0.15, [step * (k + 0.5) for k in range(len(branches))]
        ax.plot(
            [x, x],
            [y, y + _GAP],
            [min(x, *places), max(x, *places)],
            [y + _GAP] * 2,
            color="black",
            lw=0.8,
        )
        top = y + 3 * _GAP + max(_height(_lost(branch, width)) for branch in branches)
        for place, branch in zip(places, branches, strict=True):
            arrow((place, y + _GAP), (place, top))
            if lost := _lost(branch, width):
                box(lost, place, y + 1.8 * _GAP, width, shaded=True)
            box(_kept(branch, width), place, top, width)
        y = top + max(_height(_kept(branch, width)) for branch in branches)
    ax.set(xlim=(0, _WIDTH), ylim=(y + 0.05, 0))
    ax.set_axis_off()
    figure.set_size_inches(_WIDTH, y + 0.05)
    return figure
