"""The small figures of the lessons and the playground."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...core.support.arrays import Floats
from ...simulation.population import Population
from ...topics.framework.axis import FprAxis
from ...topics.framework.blocks import Cue, Key
from ...topics.framework.palette import EXTREME, NEUTRAL, WEIGHT
from ...topics.framework.plot import (
    Axis,
    Band,
    Intervals,
    Labels,
    Layer,
    Line,
    LineStyle,
    Plot,
    Rules,
)
from ..figures.plot import PlotFigure

TRUTH_COLOR = WEIGHT
TRUE_CURVE = Key("true curve", cues=[Cue(TRUTH_COLOR, "thin")])

_RUG_TOPS, _RUG_HEIGHT = (-0.11, -0.02), 0.08  # Of the ticks for the well, and for the ill.


def square(*layers: Layer) -> Plot:
    """Return these layers on the axes of a ROC curve."""
    across, up = Axis(title=FprAxis().title), Axis(title="Sensitivity")
    chance = Line([0, 1], [0, 1], width=0.7)
    return Plot(across, up, [chance, *layers], shape="square", css="roc-square")


def curve_line(fpr: ArrayLike, tpr: ArrayLike, color: str, style: LineStyle = "solid") -> Line:
    return Line(fpr, tpr, clipped=False, color=color, width=2.5, style=style)


def truth(design: Population) -> Line:
    fpr, tpr = design.points(0)
    return Line(fpr, tpr, color=TRUTH_COLOR, width=1.5)


class Bells:
    """The normal scores of the well and of the ill, with a cutoff or a sample beneath them."""

    def __init__(self, css_class: str, title: str, color: str) -> None:
        self._colors, self._figure = (NEUTRAL, color), PlotFigure()
        heights = Axis(-0.2, 1.15, shown=False)
        self._bells = Plot(Axis(title=title, grid=False), heights, [], css=css_class)
        self._sample: tuple[ArrayLike, ArrayLike] = (), ()
        self.widget = self._figure.widget
        self._draw()

    def show(
        self,
        means: Sequence[float],
        spreads: Sequence[float],
        *,
        shares: Sequence[float] = (1, 1),
        cutoff: float | None = None,
    ) -> None:
        """Each is for the well, then the ill. A bell's area is in proportion to its share."""
        ends = np.array(means)[:, None] + np.outer(spreads, [-3.3, 3.3])
        peaks = np.divide(shares, spreads) / np.divide(shares, spreads).max()
        cutoffs = [] if cutoff is None else [cutoff]
        layers: list[Layer] = []
        for k, (name, color) in enumerate(zip(("the well", "the ill"), self._colors, strict=True)):
            x = np.union1d(np.linspace(ends[k, 0], ends[k, 1], 101), cutoffs)
            y = peaks[k] * np.exp(-(((x - means[k]) / spreads[k]) ** 2) / 2)
            called = x >= (np.inf if cutoff is None else cutoff)
            layers += [
                Band(x, 0, y, color=color, opacity=0.13, edge=1.5),
                Band(x[called], 0, y[called], color=color, opacity=0.45),
                Labels([means[k]], [peaks[k]], [name], "start" if k else "end", up=9, color=color),
            ]
        layers.append(Rules(x=cutoffs, color=EXTREME, width=2))
        across = replace(self._bells.x, low=ends.min(), high=ends.max())
        self._bells = replace(self._bells, x=across, layers=layers)
        self._draw()

    def show_sample(self, well: Floats, ill: Floats) -> None:
        self._sample = well, ill
        self._draw()

    def _draw(self) -> None:
        rugs = []
        for scores, top, color in zip(self._sample, _RUG_TOPS, self._colors, strict=True):
            tops = np.full(np.size(scores), top)
            rugs.append(Intervals(tops - _RUG_HEIGHT, tops, scores, True, color=color, width=0.7))
        self._figure.show(replace(self._bells, layers=[*self._bells.layers, *rugs]))
