"""The marks of the ROC figure, drawn on Matplotlib's axes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.support.polyline import thinned
from ..topics.framework.axis import FprAxis
from ..topics.framework.charts import Layer, Overlay, Precisions
from ..topics.framework.palette import EXTREME, NEUTRAL, WEIGHT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# One for each curve that can be printed, so that none depends on its colour.
_DASHES: Any = (
    *("-", "--", "-.", ":"),
    *((0, (7, 1.5)), (0, (4, 1, 1, 1, 1, 1)), (0, (2, 1)), (0, (1, 3))),
)
_CUTOFF_SYMBOLS = "osD^vPX*"
_FORMS = {"handle": "o", "points": ".", "dotted": ":"}
_STEP = 1 / 4000  # Finer than a printer's dot.


class Sheet:
    """Axes whose x is the FPR, or the specificity, itself.

    Each method returns the artist that stands for its marks in a legend. `marks` gathers all that
    a legend must not cover. `scale` multiplies the width of lines, for large type.
    """

    def __init__(self, ax: "Axes", axis: FprAxis, grey: bool = False, scale: float = 1) -> None:
        self.ax, self._axis, self._grey, self._scale = ax, axis, grey, scale
        self.curves: list[Any] = []
        self.marks: list[Any] = []
        self.earlier = self.cutoffs = 0  # The curves and the cutoffs that are on the axes already.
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

    def _line(self, *points: Any, width: float, **style: Any) -> Any:
        (line,) = self.ax.plot(*points, linewidth=self._scale * width, **style)
        line.set_markersize(self._scale * 5.5)
        self.marks.append(line)
        return line

    def _style(self, color: str) -> Any:
        """Return the colour and the dashes of the next curve."""
        index = self.earlier + len(self.curves)
        ink = self._ink(color, ("0", "0.25", "0.45")[min(index // 2, 2)])
        return {"color": ink, "linestyle": _DASHES[index % len(_DASHES)], "clip_on": False}

    def square(self, y_title: str = "Sensitivity") -> None:
        self.ax.set(ylim=(0, 1), ylabel=y_title, box_aspect=1)

    def chance(self, x: Sequence[float] = (0, 1), y: Sequence[float] = (0, 1)) -> Any:
        return self._line(*self._trace(x, y), color=self._ink(NEUTRAL, "0.6"), width=0.7)

    def precisions(self, chart: Precisions) -> None:
        """Draw the curves of precision against recall, in place of `square` and the layers."""
        self.square("Precision (PPV)")
        self.ax.set_xlabel("Recall (sensitivity)")
        for line, color in zip(chart.lines, chart.colors, strict=True):
            self.curves.append(self._line(*line, width=1.6, **self._style(color)))

    def layer(self, layer: Layer, fit_alone: bool) -> Any:
        """Draw a curve with its band and its fit. Return the band's artist, if it has one."""
        style = self._style(layer.color)
        band = self._band(layer.band, style) if layer.band else None
        if not (layer.fit and fit_alone):
            points = self._trace(layer.curve.fpr, layer.curve.tpr)
            line = self._line(*points, width=0.8 if layer.fit else 1.6, **style)
        if layer.fit:
            line = self._line(*self._trace(layer.fit.fpr, layer.fit.tpr), width=1.6, **style)
        self.curves.append(line)
        return band

    def _band(self, band: Any, style: Any) -> Any:
        """A light tint with a fine edge. Two greys would merge, so there B's is an outline."""
        color = style["color"]
        look: Any = {"facecolor": (color, 0.11), "edgecolor": (color, 0.35), "linewidth": 0.4}
        if self._grey and self.curves:
            look = {"facecolor": "none", "edgecolor": "0.35", "linewidth": 0.6}
            look["linestyle"] = style["linestyle"]
        elif self._grey:
            look["linewidth"] = 0
        self.marks.append(self.ax.fill_between(*self._edges(band), **look))
        return self.marks[-1]

    def overlay(self, overlay: Overlay) -> Any:
        """Return None if it has nothing to draw."""
        shade: Any = {"color": self._ink(NEUTRAL, "0.55"), "alpha": 0.12, "linewidth": 0}
        if overlay.kind == "range":
            left, right = self._across(overlay.lines)
            return self.ax.axvspan(left, right, **shade)
        if overlay.kind == "heights":
            return self.ax.axhspan(*overlay.lines, **shade)
        drawn = [self._part(overlay, index) for index in range(len(overlay.lines))]
        return drawn[0] if drawn else None

    def _part(self, overlay: Overlay, index: int) -> Any:
        if overlay.kind == "others":
            curve, color = overlay.lines[index]
            points = self._trace(curve.fpr, curve.tpr)
            return self._line(*points, color=self._ink(color), width=0.6, alpha=0.45)
        fpr, tpr = overlay.lines[index]
        x = self._across(fpr)
        if overlay.kind in ("weight", "box"):
            ink = self._ink(WEIGHT if overlay.kind == "weight" else EXTREME)
            self.marks += self.ax.fill(x, tpr, facecolor=(ink, 0.15), edgecolor=ink, lw=0.7)
            return self.marks[-1]
        ink = self._ink(overlay.colors[index] if overlay.colors else EXTREME, "0")
        if overlay.kind == "cutoff":
            symbol = _CUTOFF_SYMBOLS[self.cutoffs % len(_CUTOFF_SYMBOLS)]
            self.cutoffs += 1
            look: Any = {
                "markeredgecolor": self.ax.xaxis.label.get_color(),
                "markeredgewidth": 0.6,
                "zorder": 4,
            }
            return self._line(x, tpr, symbol, color=ink, width=0, clip_on=False, **look)
        form, clipped = _FORMS.get(overlay.kind, "-"), overlay.kind != "handle"
        return self._line(x, tpr, form, color=ink, width=1.1, zorder=3, clip_on=clipped)
