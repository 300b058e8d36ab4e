"""Confidence limits at every level at once, so that an interval and its p-value always agree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..support.arrays import Floats
from .results import Interval

# The normal deviates at which the limits are held. Between them, and beyond, a limit is linear.
Z = np.concatenate([np.arange(0, 3, 0.125), np.arange(3, 8.1, 0.5)])

_FAR = 40.0  # The normal tail is below the smallest float there.


@dataclass(frozen=True, eq=False)
class Limits:
    """`reach` is how far the lower and the upper limit lie from `centre`, at each of Z.

    An interval always holds `estimate`. It differs from the centre where it is known to be off,
    as a sensitivity that is read at a tie is.
    """

    estimate: float
    centre: float
    reach: Floats

    @classmethod
    def of_sum(cls, weights: Floats, parts: Sequence["Limits"], correlations: Floats) -> "Limits":
        """A weighted sum's, from the parts' own limits (Zou & Donner 2008)."""
        reach = np.array(
            [p.reach[:: 1 if w > 0 else -1] * w for w, p in zip(weights, parts, strict=True)]
        )
        squares = np.einsum("isz,ij,jsz->sz", reach, correlations, reach)
        estimate, centre = weights @ np.array([(p.estimate, p.centre) for p in parts])
        return cls(float(estimate), float(centre), np.sqrt(np.maximum(squares, 0)))

    def _lines(self) -> tuple[Floats, Floats]:
        """The deviates, and the two reaches as strictly rising functions of them."""
        reach = np.maximum.accumulate(self.reach, axis=1)
        z = np.append(Z, _FAR)
        return z, np.column_stack([reach, reach[:, -1] * _FAR / Z[-1]]) + 1e-13 * z

    def interval(self, confidence: float) -> Interval:
        z, reach = self._lines()
        below, above = (float(np.interp(ndtri((1 + confidence) / 2), z, side)) for side in reach)
        return Interval(
            min(self.centre - below, self.estimate), max(self.centre + above, self.estimate)
        )

    def deviate(self, null: float) -> float:
        """The z at which a limit reaches a value: positive if the estimate is above it."""
        gap = self.centre - null
        if gap * (self.estimate - null) <= 0 or abs(gap) < 1e-13:
            return 0.0
        z, reach = self._lines()
        return float(np.sign(gap) * np.interp(abs(gap), reach[int(gap < 0)], z))


_SEEN = Z[Z <= 2.75]  # Further out there are too few draws.


def reach_of_draws(deviations: Floats) -> Floats:
    """From quantiles of the draws' deviations, continued in a straight line beyond them."""
    ordered = np.sort(deviations)
    places, ranks = ndtr(_SEEN) * (len(ordered) + 1) - 1, np.arange(len(ordered))
    seen = np.array([np.interp(places, ranks, side) for side in (-ordered[::-1], ordered)])
    slope = seen[:, -1:] - seen[:, _SEEN[-1] - 1 == _SEEN]
    beyond = seen[:, -1:] + slope * (Z[len(_SEEN) :] - _SEEN[-1])
    return np.asarray(np.maximum(np.hstack([seen, beyond]), 0))
