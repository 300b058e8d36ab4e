"""Confidence limits at every level at once, so that an interval and its p-value always agree."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ...support.arrays import Floats
from ..results import Interval

# The normal deviates z at which the limits are held. Between them, and beyond, a limit is linear.
Z = np.concatenate([np.arange(0, 3, 0.125), np.arange(3, 8.1, 0.5)])

_LARGEST_Z = 40.0  # The normal tail is below the smallest float there.


@dataclass(frozen=True, eq=False)
class Limits:
    """At each of Z, the lower limit is `centre - below` and the upper one `centre + above`.

    An interval always holds `estimate`. That differs from the centre where it is known to be
    biased, as a sensitivity that is read at a tie is.
    """

    estimate: float
    centre: float
    below: Floats
    above: Floats

    def interval(self, confidence: float) -> Interval:
        """Return the two-sided interval at a level."""
        z = ndtri((1 + confidence) / 2)
        low = self.centre - float(np.interp(z, _DEVIATES, _rising(self.below)))
        high = self.centre + float(np.interp(z, _DEVIATES, _rising(self.above)))
        return Interval(min(low, self.estimate), max(high, self.estimate))

    def z_against(self, null: float) -> float:
        """Return the z at which a limit reaches a null value: positive for an estimate above it."""
        difference = self.centre - null
        if difference * (self.estimate - null) <= 0 or abs(difference) < 1e-13:
            return 0.0
        distances = self.below if difference > 0 else self.above
        return float(
            np.sign(difference) * np.interp(abs(difference), _rising(distances), _DEVIATES)
        )


_DEVIATES = np.append(Z, _LARGEST_Z)


def _rising(distances: Floats) -> Floats:
    """Return the distances at each of `_DEVIATES`, rising strictly so that they can be inverted."""
    rising = np.maximum.accumulate(distances)
    return np.asarray(np.append(rising, rising[-1] * _LARGEST_Z / Z[-1]) + 1e-13 * _DEVIATES)
