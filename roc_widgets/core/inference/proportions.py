"""The difference between two rates: its limits at any level, and its p-value."""

import math
import sys
from collections.abc import Callable

import scipy
from scipy.special import bdtr

from .normal import z_pvalue
from .results import Interval

LimitsAt = Callable[[float], tuple[float, float]]  # Of one rate, at a normal deviate.

_FAR = 38.0


def tango_interval(first: float, second: float, total: float, z: float) -> Interval:
    """For paired rates, from how many only the first or only the second has (Tango 1998)."""

    def excess(gap: float, side: float) -> float:
        b = (2 * total - first + second) * gap - first - second
        root = math.sqrt(max(b**2 + 8 * total * second * gap * (1 - gap), 0))
        variance = total * ((root - b) / (2 * total) + gap * (1 - gap))
        return side * (first - second - total * gap) - z * math.sqrt(max(variance, 0))

    estimate = (first - second) / total
    # With no discordant pair the score is 0/0 at the estimate itself.
    low, high = (
        end
        if estimate == end
        else scipy.optimize.brentq(
            excess, estimate + end * 1e-14 / total**0.5, end, args=(-end,), xtol=1e-14
        )
        for end in (-1.0, 1.0)
    )
    return Interval(float(low), float(high))


def mid_p(first: float, second: float) -> float:
    """McNemar's exact p-value, less half the chance of the observed split on each side."""
    fewer, total = round(min(first, second)), round(first + second)
    if 2 * fewer == total:
        return 1.0
    if total > 10**7:
        return z_pvalue((first - second) / math.sqrt(total), "two-sided")
    tails = bdtr(fewer, total, 0.5) + (bdtr(fewer - 1, total, 0.5) if fewer else 0)
    return max(float(tails), sys.float_info.min)


def newcombe_difference(
    rates: tuple[float, float], limits: tuple[LimitsAt, LimitsAt], correlation: float, z: float
) -> tuple[Interval, float]:
    """From each rate's own limits (Newcombe 1998). The p-value is where a limit reaches 0."""
    a, b = rates

    def interval(z: float) -> Interval:
        (a_low, a_high), (b_low, b_high) = (own(z) for own in limits)
        down, up = (
            math.sqrt(max(x**2 + y**2 - 2 * correlation * x * y, 0))
            for x, y in ((a - a_low, b_high - b), (a_high - a, b - b_low))
        )
        return Interval(a - b - down, a - b + up)

    def nearer(z: float) -> float:
        return interval(z).low if a > b else -interval(z).high

    if math.isnan(sum(found := interval(z)) + sum(limits[0](z)) + sum(limits[1](z))):
        return Interval(math.nan, math.nan), math.nan
    if nearer(1e-6) <= 0:
        return found, 1.0
    deviate = _FAR if nearer(_FAR) > 0 else scipy.optimize.brentq(nearer, 1e-6, _FAR)
    return found, z_pvalue(deviate, "two-sided")
