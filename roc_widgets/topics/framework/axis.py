"""The FPR axis as it is shown: whole or zoomed, plain or logarithmic, and either way round."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.support.arrays import Floats
from ...core.support.polyline import heights

_BENDS = 200  # On a logarithmic axis, a straight piece of a curve is drawn through these.


def round_ticks(low: float, high: float, most: int = 6) -> Floats:
    unit = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(unit * k for k in (1, 2, 5, 10, 20) if (high - low) / (unit * k) <= most)
    return np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step


class FprAxis(NamedTuple):
    low: float = 0.0
    high: float = 1.0
    log: bool = False
    specificity: bool = False

    @classmethod
    def of(
        cls, limits: tuple[float, float], log: bool, specificity: bool, negatives: int
    ) -> "FprAxis":
        """A logarithmic axis begins below the rate of one negative."""
        low, high = limits
        if log and not low:
            low = 10.0 ** math.floor(math.log10(min(0.99 / negatives, high / 10)))
        return cls(low, high, log, specificity)

    @property
    def title(self) -> str:
        if self.specificity:
            return "Specificity, spaced by log FPR" if self.log else "Specificity"
        return "False positive rate (1 − specificity)" + ", log scale" * self.log

    @property
    def is_plain(self) -> bool:
        return self[:3] == (0, 1, False)

    def place(self, fpr: ArrayLike) -> Floats:
        """From 0 to 1 as the FPR rises. What lies beyond an end is put there."""
        rates = np.clip(fpr, self.low, self.high)
        if self.log:
            return np.asarray(np.log(rates / self.low) / math.log(self.high / self.low))
        return np.asarray((rates - self.low) / (self.high - self.low))

    def across(self, fpr: ArrayLike) -> Floats:
        """From 0 at the left to 1 at the right, whichever way round the axis runs."""
        return 1 - self.place(fpr) if self.specificity else self.place(fpr)

    def rate(self, place: float) -> float:
        if self.log:
            return float(self.low * (self.high / self.low) ** place) if place > 0 else 0.0
        return self.low + place * (self.high - self.low)

    def cut(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The part of a line that is in view, with enough points to bend as the axis does."""
        if self.is_plain:
            return x, y
        start, stop = np.searchsorted(x, self.low, "left"), np.searchsorted(x, self.high, "right")
        added = np.geomspace(self.low, self.high, _BENDS) if self.log else np.array(self[:2], float)
        at, rises = np.searchsorted(x[start:stop], added), heights(x, y, added, "left")
        return np.insert(x[start:stop], at, added), np.insert(y[start:stop], at, rises)

    def ticks(self) -> tuple[Floats, list[str]]:
        """The rates, and what is written at each."""
        rates = round_ticks(self.low, self.high, 5)
        if self.log and self.high > 5 * self.low:
            powers = 10.0 ** np.arange(math.floor(math.log10(self.low)), 1)
            rates = np.outer(powers, [1] if self.high > 150 * self.low else [1, 3]).ravel()
            rates = rates[(rates >= self.low * 0.999) & (rates <= self.high * 1.001)]
        values = 1 - rates if self.specificity else rates
        if self.is_plain:
            return rates, [f"{value:.1f}" for value in values]
        return rates, [np.format_float_positional(v, 9, trim="-") for v in values.round(9)]
