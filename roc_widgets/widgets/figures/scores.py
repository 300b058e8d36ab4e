"""The two classes' scores as histograms, back to back, with a cutoff that the user drags."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.study.curve import Curve, Ranking, ranking_of
from ...core.support.arrays import Floats
from ...core.support.formatting import exact
from ...topics.framework.axis import round_ticks
from ...topics.framework.charts import Distributions
from ...topics.framework.palette import EXTREME, NEUTRAL
from ..memo import Memo
from .marks import Handles, draw, draw_span, figure, label, line, set_limits, shape, unit_scales

_MOST_BINS = 40
_FLOOR = -0.3  # Beneath the scores is the spread of the best cutoff.


class ScoreAxis:
    """Places a marker's scores from 0 to 1. Infinite scores and far outliers go in the end bins."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking
        finite = np.isfinite(ranking.values)
        values = np.sort(ranking.values[finite]) if finite.any() else np.zeros(1)
        quartiles = np.quantile(values / 4, [0.25, 0.75], method="nearest") * 4
        self._log = (
            len(values) > _MOST_BINS and values[0] > 0 and values[-1] / 8 > values[len(values) // 2]
        )
        self._unit = float(np.abs(values).max()) or 1.0
        scaled, (first, third) = self._scaled(values), self._scaled(quartiles)
        low, high = (
            max(scaled[0], first - 4 * (third - first)),
            min(scaled[-1], third + 4 * (third - first)),
        )
        bins = int(np.clip(2 * np.sqrt(sum(ranking.design.sizes)), 8, _MOST_BINS))
        step = float(np.diff(scaled).min()) if len(scaled) > 1 else 1.0
        if high - low <= step * _MOST_BINS * 1.001:  # A rating scale: a bin for each grade.
            bins = round((high - low) / step) + 1 if step else 1
        pad = (high - low) / (bins - 1) / 2 if bins > 1 else 0.5
        self._low, self._high, self.bins = low - pad, high + pad, bins
        self.places = self.place(ranking.values)

    def _scaled(self, values: Any) -> Floats:
        values = np.asarray(values, dtype=float)
        return np.asarray(
            np.log10(np.maximum(values, 1e-300)) if self._log else values / self._unit
        )

    def place(self, values: Any) -> Floats:
        return np.asarray((self._scaled(values) - self._low) / (self._high - self._low)).clip(0, 1)

    def ticks(self) -> tuple[Floats, list[str]]:
        scores = self._ranking.scores
        if scores.graded:
            values = self._ranking.values[:: -(-len(self.places) // 7)]
            return self.place(values), [exact(scores.names[value])[:14] for value in values]
        if self._log:
            powers = 10.0 ** np.arange(np.floor(self._low), min(self._high, 307))
            values = np.outer(powers, [1, 2, 5] if len(powers) < 4 else [1]).ravel()
            values = values[(self.place(values) > 0) & (self.place(values) < 1)]
            values = values[:: len(values) // 9 + 1]
        else:
            values = round_ticks(self._low * self._unit, self._high * self._unit, 7)
        return self.place(values), [f"{value + 0:,.8g}".replace("-", "−") for value in values]


class ScoresFigure:
    def __init__(self, moved_to: Callable[[int], None]) -> None:
        """`moved_to` gets the point of the curve whose cutoff is nearest to the pointer."""
        self._memo = Memo()
        scales = unit_scales()
        set_limits(scales["y"], _FLOOR, 1)
        self._spread = shape(scales, EXTREME, 0.55)
        self._called = shape(scales, NEUTRAL, 0.12)
        self._bars = [shape(scales, NEUTRAL, 0.6) for _ in range(2)]
        self._line = line(scales, EXTREME, stroke_width=2)
        self._names = label(scales, NEUTRAL, align="end", x_offset=-6)
        draw(
            self._names,
            [0] * 3,
            [0.75, 0.25, _FLOOR / 2],
            text=["Positives", "Negatives", "Best cutoffs"],
        )
        self._ticks = label(scales, NEUTRAL, align="middle", y_offset=11, default_size=11)
        self._handle = Handles(
            scales,
            EXTREME,
            lambda _, x, __: moved_to(1 + int(np.argmin(np.abs(self._axis.places - x)))),
            restrict_x=True,
        )
        marks = [
            self._called,
            *self._bars,
            self._spread,
            self._line,
            self._names,
            self._ticks,
            self._handle.mark,
        ]
        self.widget = figure("roc-scores", scales, marks, [], (4, 16, 22, 74))

    def show(self, chart: Distributions) -> None:
        if self._memo.changed("scores", chart.curve, chart.color):
            self._show_scores(chart.curve, chart.color)
        if self._memo.is_new("spread", chart.spread):
            self._show_spread(chart.spread)
        self._show_cutoff(chart.cutoff)

    def _show_spread(self, points: Any) -> None:
        """Where the best cutoff fell in each resample."""
        if points is None:
            return draw(self._spread)
        edges = np.linspace(0, 1, self._axis.bins + 1)
        counts = np.histogram(self._axis.places[np.maximum(points, 1) - 1], edges)[0]
        heights = np.pad(np.repeat(counts, 2), 1) / counts.max()
        return draw(self._spread, np.repeat(edges, 2), _FLOOR * (1 - 0.85 * heights))

    def _show_scores(self, curve: Curve, color: str) -> None:
        self._ranking = ranking = ranking_of(curve)
        self._axis = axis = ScoreAxis(ranking)
        shares = [
            np.histogram(axis.places, axis.bins, (0, 1), weights=counts)[0] / counts.sum()
            for counts in (ranking.positives, ranking.negatives)
        ]
        x = np.repeat(np.linspace(0, 1, axis.bins + 1), 2)
        for mark, share, sign, fill in zip(
            self._bars, shares, (1, -1), (color, NEUTRAL), strict=True
        ):
            heights = np.pad(np.repeat(share, 2), 1) / np.max(shares)
            draw(mark, x, 0.5 + sign * 0.48 * heights, fill)
        places, names = axis.ticks()
        draw(self._ticks, places, np.full(len(names), _FLOOR), text=names)

    def _show_cutoff(self, cutoff: Any) -> None:
        ranking = self._ranking
        if ranking.scores.graded or isinstance(cutoff, str):
            cutoff = next((k for k, name in ranking.scores.names.items() if name == cutoff), None)
        if cutoff is None or np.isnan(cutoff):
            draw(self._called)
            draw(self._line)
            self._handle.place([], [])
            return
        at = float(self._axis.place(cutoff))
        draw_span(self._called, at, float(ranking.sign > 0))
        draw(self._line, [at, at], [_FLOOR, 1])
        self._handle.place([at], [0.5])
