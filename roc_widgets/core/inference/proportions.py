"""The difference between two rates: its limits at any level, and its p-value."""

import math
import sys
from collections.abc import Callable

import scipy
from scipy.special import bdtr

from .normal import z_pvalue
from .results import Interval

LimitsAt = Callable[[float], tuple[float, float]]  # Of one rate, at a normal deviate.

_LARGEST_Z = 38.0  # The normal tail is below the smallest float beyond this.


def tango_interval(only_a: float, only_b: float, total: float, z: float) -> Interval:
    """Return Tango's (1998) score interval for the difference a − b between paired rates.

    Of `total` subjects, `only_a` count towards the first rate alone, and `only_b` the second alone.
    The limits are the differences δ at which the score statistic is ±z::

        (only_a − only_b − total δ)/sqrt(total (2 q + δ (1 − δ)))

    Here q is the maximum-likelihood estimate of the share `only_b`/`total`, given δ.
    """

    def score_beyond_z(delta: float, sign: float) -> float:
        # q is the larger root of 2 total q² + b q − only_b δ (1 − δ) = 0.
        b = (2 * total - only_a + only_b) * delta - only_a - only_b
        root = math.sqrt(max(b**2 + 8 * total * only_b * delta * (1 - delta), 0))
        twice_q = (root - b) / (2 * total)
        variance = total * (twice_q + delta * (1 - delta))
        return sign * (only_a - only_b - total * delta) - z * math.sqrt(max(variance, 0))

    estimate = (only_a - only_b) / total

    def limit_towards(end: float) -> float:
        if estimate == end:
            return end
        # With no discordant pair the score is 0/0 at the estimate itself, so start beside it.
        start = estimate + end * 1e-14 / total**0.5
        return float(scipy.optimize.brentq(score_beyond_z, start, end, args=(-end,), xtol=1e-14))

    return Interval(limit_towards(-1.0), limit_towards(1.0))


def mid_p(only_a: float, only_b: float) -> float:
    """Return McNemar's two-sided mid-p, from the two counts of discordant pairs.

    For X ~ Binomial(their sum, 1/2) and the smaller count k, it is P(X ≤ k) + P(X ≤ k − 1).
    """
    fewer, total = round(min(only_a, only_b)), round(only_a + only_b)
    if 2 * fewer == total:
        return 1.0
    if total > 10**7:
        return z_pvalue((only_a - only_b) / math.sqrt(total), "two-sided")
    tails = bdtr(fewer, total, 0.5) + (bdtr(fewer - 1, total, 0.5) if fewer else 0)
    return max(float(tails), sys.float_info.min)


def newcombe_difference(
    rates: tuple[float, float], limits: tuple[LimitsAt, LimitsAt], correlation: float, z: float
) -> tuple[Interval, float]:
    """Return the interval of a − b from each rate's own limits (Newcombe 1998), and its p-value.

    The p-value is that of the z at which a limit of the difference reaches 0.
    """
    a, b = rates

    def combined(x: float, y: float) -> float:
        return math.sqrt(max(x**2 + y**2 - 2 * correlation * x * y, 0))

    def interval_at(z: float) -> Interval:
        (a_low, a_high), (b_low, b_high) = (own(z) for own in limits)
        lower = a - b - combined(a - a_low, b_high - b)
        upper = a - b + combined(a_high - a, b - b_low)
        return Interval(lower, upper)

    def distance_from_zero(z: float) -> float:
        """Return how far the nearer limit is from 0. It is negative once the interval holds 0."""
        return interval_at(z).low if a > b else -interval_at(z).high

    interval = interval_at(z)
    if math.isnan(sum(interval) + sum(limits[0](z)) + sum(limits[1](z))):
        return Interval(math.nan, math.nan), math.nan
    if distance_from_zero(1e-6) <= 0:
        return interval, 1.0
    if distance_from_zero(_LARGEST_Z) > 0:
        return interval, z_pvalue(_LARGEST_Z, "two-sided")
    z_at_zero = scipy.optimize.brentq(distance_from_zero, 1e-6, _LARGEST_Z)
    return interval, z_pvalue(z_at_zero, "two-sided")
