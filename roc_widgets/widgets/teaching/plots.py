"""The small figures of the lessons and the playground."""

from collections.abc import Sequence
from typing import Any

import bqplot as bq
import numpy as np
from numpy.typing import ArrayLike

from ...core.support.arrays import Floats
from ...simulation.population import Population
from ...topics.framework.axis import round_ticks
from ...topics.framework.blocks import Cue, Key
from ...topics.framework.palette import EXTREME, NEUTRAL, WEIGHT
from ..figures.marks import (
    ROC_MARGINS,
    draw,
    draw_lines,
    figure,
    label,
    line,
    set_limits,
    shape,
    unit_scales,
)

Limits = tuple[float, float]
TRUTH_COLOR = WEIGHT
TRUE_CURVE = Key("true curve", cues=[Cue(TRUTH_COLOR, "thin")])


class Plot:
    """Axes, and marks that lie over each other in the order in which they are made."""

    def __init__(
        self, css_class: str, x: str, y: str = "", *, xs: Limits = (0, 1), ys: Limits = (0, 1)
    ) -> None:
        """An axis without a title is not drawn."""
        self._scales, self._axes = unit_scales(), {}
        for name, title, offset in (("x", x, "34px"), ("y", y, "38px")):
            if title:
                self._axes[name] = bq.Axis(
                    scale=self._scales[name], label=title, label_offset=offset, tick_format=".3~f"
                )
        if y:
            self._axes["y"].orientation = "vertical"
        else:
            self._axes["x"].grid_lines = "none"
        self.limit("x", *xs)
        self.limit("y", *ys)
        top, right, bottom, left = ROC_MARGINS
        margins = top, right, bottom if x else top, left if y else right
        self.widget = figure(css_class, self._scales, [], list(self._axes.values()), margins)

    def limit(self, name: str, low: float, high: float) -> None:
        set_limits(self._scales[name], low, high)
        if name in self._axes:
            self._axes[name].tick_values = round_ticks(low, high, 6)

    def _add(self, mark: bq.Mark) -> Any:
        self.widget.marks = [*self.widget.marks, mark]
        return mark

    def line(self, color: str, x: ArrayLike = (), y: ArrayLike = (), **options: Any) -> bq.Lines:
        draw(mark := line(self._scales, color, **options), x, y)
        return self._add(mark)

    def shape(self, color: str, opacity: float, **options: Any) -> bq.Lines:
        return self._add(shape(self._scales, color, opacity, **options))

    def dots(self, color: str, size: int, **options: Any) -> bq.Scatter:
        options = {"default_size": size, "apply_clip": False} | options
        return self._add(bq.Scatter(x=[], y=[], scales=self._scales, colors=[color], **options))

    def label(self, color: str, **options: Any) -> bq.Label:
        return self._add(label(self._scales, color, **options))


def square() -> Plot:
    """The axes of a ROC curve."""
    plot = Plot("roc-square", "False positive rate (1 − specificity)", "Sensitivity")
    plot.line(NEUTRAL, [0, 1], [0, 1], stroke_width=0.7)
    return plot


def truth(plot: Plot, design: Population) -> None:
    plot.line(TRUTH_COLOR, *design.points(0), stroke_width=1.5)


def draw_under(mark: bq.Lines, x: Floats, y: Floats) -> None:
    """The area between a line and 0."""
    draw(mark, np.pad(x, 1, "edge") if len(x) else x, np.pad(y, 1) if len(x) else y)


def draw_between(mark: bq.Lines, x: Floats, lower: Floats, upper: Floats) -> None:
    draw(mark, np.append(x, x[::-1]), np.append(upper, lower[::-1]))


class Bells:
    """The normal scores of the well and of the ill, with a cutoff or a sample beneath them."""

    def __init__(self, css_class: str, title: str, color: str) -> None:
        self._plot = plot = Plot(css_class, title, ys=(-0.2, 1.15))
        self.widget, self._colors = plot.widget, (NEUTRAL, color)
        self._bells = [plot.shape(own, 0.13, stroke_width=1.5) for own in self._colors]
        self._called = [plot.shape(own, 0.45) for own in self._colors]
        self._rugs = [plot.line(own, stroke_width=0.7) for own in self._colors]
        self._names = [
            plot.label(own, align=align, y_offset=-9, font_weight="bold")
            for own, align in zip(self._colors, ("end", "start"), strict=True)
        ]
        self._cutoff = plot.line(EXTREME, stroke_width=2)

    def show(
        self,
        means: Sequence[float],
        spreads: Sequence[float],
        *,
        shares: Sequence[float] = (1, 1),
        cutoff: float | None = None,
    ) -> None:
        """Each is for the well, then the ill. A bell's area is in proportion to its share."""
        reach = np.array(means)[:, None] + np.outer(spreads, [-3.3, 3.3])
        self._plot.limit("x", reach.min(), reach.max())
        peaks = np.divide(shares, spreads) / np.divide(shares, spreads).max()
        for k, name in enumerate(("the well", "the ill")):
            x = np.union1d(
                np.linspace(reach[k, 0], reach[k, 1], 101), [] if cutoff is None else [cutoff]
            )
            y = peaks[k] * np.exp(-(((x - means[k]) / spreads[k]) ** 2) / 2)
            draw_under(self._bells[k], x, y)
            draw(self._names[k], [means[k]], [peaks[k]], text=[name])
            if cutoff is not None:
                draw_under(self._called[k], x[x >= cutoff], y[x >= cutoff])
                draw(self._cutoff, [cutoff] * 2, [-0.2, 1.15])

    def show_sample(self, well: Floats, ill: Floats) -> None:
        rows = zip(self._rugs, (well, ill), (-0.11, -0.02), self._colors, strict=True)
        for mark, scores, top, color in rows:
            draw_lines(mark, [([x, x], [top - 0.08, top]) for x in scores], [color])
