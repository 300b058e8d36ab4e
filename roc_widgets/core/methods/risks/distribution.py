"""The predicted risks in order, with the outcomes: their quantiles, and lowess."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...support.arrays import Floats, dot

SPAN = 2 / 3  # The share of the subjects in each of lowess's local lines, as in R.
_MOST_POINTS = 1_000  # Lowess takes more risks than this in as many narrow bins.
_FITS = 101  # Its lines are fitted at so many quantiles, and joined.


@dataclass(frozen=True, eq=False)
class Distribution:
    """Each distinct risk in rising order, with its share of the population and of the events."""

    risks: Floats
    shares: Floats
    events: Floats

    @classmethod
    def of(cls, risks: Floats, shares: Floats, outcomes: Floats) -> "Distribution":
        order = np.argsort(risks)
        risks, shares = risks[order], shares[order]
        starts = np.flatnonzero(np.diff(risks, prepend=-1))
        sums = (np.add.reduceat(values, starts) for values in (shares, shares * outcomes[order]))
        return cls(risks[starts], *sums)

    @cached_property
    def inside(self) -> "Distribution":
        """Without the risks of exactly 0 or 1."""
        kept = (self.risks > 0) & (self.risks < 1)
        return Distribution(self.risks[kept], self.shares[kept], self.events[kept])

    @cached_property
    def _below(self) -> Floats:
        return np.asarray(np.cumsum(self.shares) / self.shares.sum())

    def quantiles(self, levels: ArrayLike) -> Floats:
        """Return the least risks at or below which these shares of the population lie."""
        return np.asarray(self.risks[np.searchsorted(self._below, np.subtract(levels, 1e-9))])

    def _binned(self) -> "Distribution":
        """Return it with neighbouring risks merged, if there are very many."""
        if len(self.risks) <= _MOST_POINTS:
            return self
        starts = np.flatnonzero(np.diff(np.floor(self._below * _MOST_POINTS), prepend=-1))
        parts = self.shares, self.events, self.shares * self.risks
        shares, events, totals = (np.add.reduceat(values, starts) for values in parts)
        return Distribution(totals / shares, shares, events)

    def ici(self) -> float:
        """Return the mean distance between the risks and Cleveland's lowess of the outcomes.

        At each risk, lowess fits a line to the nearest two thirds of the subjects, with the weights
        (1 − (d/h)³)³ for those at the distance d, where h is that of the furthest.
        """
        points = self._binned()
        places = np.unique(points.quantiles(np.linspace(0, 1, _FITS)))
        distances = np.abs(np.interp(self.risks, places, points._lowess(places)) - self.risks)
        return dot(self.shares, distances) / float(self.shares.sum())

    def _lowess(self, places: Floats) -> Floats:
        """Return the height of the local line at each of these risks."""
        x = self.risks - places[:, None]  # By place and point.
        # The nearest subjects lie in a window: that one which reaches least far from the place.
        last = np.searchsorted(self._below, np.append(0, self._below[:-1]) + SPAN - 1e-9)
        first = np.flatnonzero(last < len(last))
        reach = np.maximum(-x[:, first], x[:, last[first]]).min(axis=1, keepdims=True)
        closeness = (1 - np.minimum(np.abs(x) / np.maximum(reach, 1e-100), 1) ** 3) ** 3
        weights, events = closeness * self.shares, closeness * self.events
        totals = np.maximum(weights.sum(axis=1), 1e-300)
        mean_x, mean_y = np.sum(weights * x, axis=1) / totals, events.sum(axis=1) / totals
        centred = x - mean_x[:, None]
        spread = np.sum(weights * centred**2, axis=1)
        slope = np.sum(events * centred, axis=1) / np.where(spread > 1e-24, spread, np.inf)
        return np.asarray(mean_y - slope * mean_x)
