"""An axis for any marker's scores: numbers of any size, detection limits or grades."""

from typing import Any

import numpy as np

from ...core.study.curve import Ranking
from ...core.support.arrays import Floats
from ...core.support.formatting import exact
from ..framework.axis import round_ticks

_MOST_BINS = 40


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

    def place_of(self, cutoff: Any) -> float | None:
        """Return where a cutoff lies, which may be the name of a grade or of a detection limit."""
        scores = self._ranking.scores
        if scores.graded or isinstance(cutoff, str):
            written = exact(cutoff)
            cutoff = next((k for k, name in scores.names.items() if exact(name) == written), None)
        return None if cutoff is None or np.isnan(cutoff) else float(self.place(cutoff))

    def nearest_point(self, place: float) -> int:
        """Return the point of the curve whose cutoff lies nearest to a place on the axis."""
        return 1 + int(np.argmin(np.abs(self.places - place)))
