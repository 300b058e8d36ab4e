"""The ROC figure and the band for a difference, drawn on Matplotlib's axes."""

import unicodedata
from collections.abc import Sequence
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.support import formatting as fmt
from ..core.support.polyline import thinned
from ..topics.framework.axis import FprAxis
from ..topics.framework.charts import Layer, Overlay, Precisions
from ..topics.framework.palette import EXTREME, NEUTRAL, WEIGHT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES: Any = ("-", "--", "-.", ":")
_STEP = 1 / 4000  # Finer than a printer's dot.


def _paler(color: str) -> tuple[float, ...]:
    """A PDF's hatching cannot be transparent."""
    from matplotlib.colors import to_rgb

    return tuple(0.55 + 0.45 * part for part in to_rgb(color))


class Sheet:
    """Axes whose x is the FPR, or the specificity, itself."""

    def __init__(self, ax: "Axes", axis: FprAxis, grey: bool = False) -> None:
        self.ax, self._axis, self._grey = ax, axis, grey
        self._lines: list[Any] = []
        low = axis.log or axis.high < 0.5  # Curves may then keep low for long.
        self._corner: Any = "best" if low else "lower left" if axis.specificity else "lower right"
        if axis.log and axis.specificity:
            back = lambda x: 1 - np.exp(-x)  # noqa: E731
            ax.set_xscale(
                "function", functions=(lambda x: -np.log(np.maximum(1 - x, 1e-300)), back)
            )
        elif axis.log:
            ax.set_xscale("log")
        if not axis.is_plain:
            rates, texts = axis.ticks()
            ax.set_xticks(self._across(rates), texts)
            ax.set_xticks([], minor=True)
        ax.set(xlim=sorted(self._across(axis[:2])), xlabel=axis.title)

    def _across(self, fpr: Any) -> Any:
        rates = np.clip(fpr, self._axis.low, self._axis.high)
        return 1 - rates if self._axis.specificity else rates

    def _ink(self, color: str, grey: str = "0.3") -> str:
        return grey if self._grey else color

    def _trace(self, x: Any, y: Any) -> tuple[Any, Any]:
        x, y = self._axis.cut(np.asarray(x, float), np.asarray(y, float))
        keep = thinned(self._axis.place(x), y, _STEP)
        return self._across(x[keep]), y[keep]

    def _edges(self, band: Any) -> tuple[Any, Any, Any]:
        (x, lower), (_, upper) = (self._axis.cut(band.fpr, y) for y in (band.lower, band.upper))
        keep = thinned(self._axis.place(x), lower + upper, _STEP)
        return self._across(x[keep]), lower[keep], upper[keep]

    def square(self, chance: bool = True) -> None:
        self.ax.set(ylim=(0, 1), ylabel="Sensitivity", box_aspect=1)
        if chance:
            self.ax.plot(*self._trace([0, 1], [0, 1]), color=self._ink(NEUTRAL, "0.6"), lw=0.7)

    def shade(self, fpr: Sequence[float]) -> None:
        ink = self._ink(NEUTRAL, "0.55")
        self.ax.axvspan(*self._across(fpr), color=ink, alpha=0.12, linewidth=0)

    def precisions(self, chart: Precisions, chance: bool = True) -> None:
        """In place of `square` and the layers."""
        ax = self.ax
        ax.set(ylim=(0, 1), xlabel="Recall (sensitivity)", ylabel="Precision (PPV)", box_aspect=1)
        if chance:
            ax.axhline(chart.chance, color=self._ink(NEUTRAL, "0.6"), lw=0.7)
        for index, (line, color) in enumerate(zip(chart.lines, chart.colors, strict=True)):
            self._lines += ax.plot(*line, linewidth=1.6, **self._style(index, color))
        if chart.cutoff:
            ax.plot(*chart.cutoff, "o", color=self._ink(EXTREME, "0"))
        self._corner = "best"

    def _style(self, index: int, color: str) -> Any:
        ink = self._ink(color, ("0", "0.25", "0.45")[min(index // 2, 2)])
        return {"color": ink, "linestyle": _DASHES[index % 4], "clip_on": False}

    def layer(self, layer: Layer, fit_alone: bool) -> None:
        """Every other band is hatched, since two tints would mix."""
        ax, index = self.ax, len(self._lines)
        style = self._style(index, layer.color)
        color = style["color"]
        if layer.band and index % 2:
            hatch: Any = {"hatch": "|||", "facecolor": "none", "edgecolor": _paler(color)}
            drawn = ax.fill_between(*self._edges(layer.band), linewidth=0.5, **hatch)
            getattr(drawn, "set_hatch_linewidth", bool)(0.5)  # Since Matplotlib 3.10.
        elif layer.band:
            ax.fill_between(*self._edges(layer.band), color=color, alpha=0.15, linewidth=0)
        if not (layer.fit and fit_alone):
            points = self._trace(layer.curve.fpr, layer.curve.tpr)
            (line,) = ax.plot(*points, linewidth=0.8 if layer.fit else 1.6, **style)
        if layer.fit:
            (line,) = ax.plot(*self._trace(layer.fit.fpr, layer.fit.tpr), linewidth=1.6, **style)
        self._lines.append(line)

    def overlay(self, overlay: Overlay) -> None:
        if overlay.kind == "range":
            return self.shade(overlay.lines)
        if overlay.kind == "heights":
            self.ax.axhspan(*overlay.lines, color=self._ink(NEUTRAL, "0.55"), alpha=0.12, lw=0)
            return None
        for k, (first, second) in enumerate(overlay.lines):
            if overlay.kind == "others":
                points = self._trace(first.fpr, first.tpr)
                self.ax.plot(*points, color=self._ink(second), linewidth=0.6, alpha=0.45)
            elif overlay.kind in ("weight", "box"):
                ink = self._ink(WEIGHT if overlay.kind == "weight" else EXTREME)
                self.ax.fill(
                    self._across(first), second, facecolor=(ink, 0.2), edgecolor=ink, lw=0.7
                )
            else:
                form = {"handle": "o", "points": ".", "dotted": ":"}.get(overlay.kind, "-")
                ink = self._ink(overlay.colors[k] if overlay.colors else EXTREME, "0")
                self.ax.plot(self._across(first), second, form, color=ink, lw=1.1)
        return None

    def legend(self, entries: list[str], title: str, size: Any = "small") -> None:
        legend = self.ax.legend(
            self._lines,
            ["-"]
            * len(entries),  # The real names follow: Matplotlib drops one that starts with "_".
            title=title or None,
            loc=self._corner,
            fontsize=size,
            title_fontsize=size,
            alignment="left",
            edgecolor="none",
            framealpha=0.85,
        )
        legend.get_title().set_parse_math(False)
        for text, line, entry in zip(legend.get_texts(), self._lines, entries, strict=True):
            text.set(text=entry, parse_math=False, usetex=False)
            line.set_label(entry.replace("$", r"\$"))


def entry(label: str, area: Any, decimals: int) -> str:
    """A curve's line in the legend."""
    if area is None:
        return fill(label, 36)
    # On one line with a name that runs from right to left, an interval's ends would change places.
    backwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in label)
    gap = "\n" if backwards or len(label) > 20 else " "
    return fill(f"{label}:", 36) + gap + fmt.estimate(area.estimate, area.ci, decimals)
