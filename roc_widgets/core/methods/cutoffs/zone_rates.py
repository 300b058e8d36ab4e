"""One zone of scores against the rest: its share, likelihood ratio and probability, with limits."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy

from ...study.cells.scores import Scores
from ...study.curve import Ranking
from ...study.two_by_two import FN, FP, TN, TP, Limits, TwoByTwo

_POSITIVES, _NEGATIVES = (TP, FN), (FP, TN)


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


UNDEFINED = Estimate(math.nan, math.nan, math.nan)


class Zone:
    """The levels of a ranking from `start` up to `stop`, read as a yes/no test.

    A subject in the zone tests positive. The 2 × 2 table of that test then gives the zone's
    intervals in every design, exactly as `cutoff_table` has them for a cutoff.
    """

    def __init__(self, ranking: Ranking, start: int, stop: int, z: float) -> None:
        self._design, self._z = ranking.design, z
        self._is_inside = (ranking.level >= start) & (ranking.level < stop)
        negatives, positives = (
            np.array([counts[start:stop].sum(), counts[:start].sum() + counts[stop:].sum()])
            for counts in (ranking.negatives, ranking.positives)
        )
        as_test = Ranking(
            design=ranking.design,
            scores=Scores(self._is_inside.astype(float)),
            direction="higher",
            level=(~self._is_inside).astype(np.intp),
            values=np.array([1.0, 0.0]),
            negatives=negatives,
            positives=positives,
        )
        self._cells = TwoByTwo(as_test, np.array([1]))
        self.n_positive, self.n_negative = (float(self._cells.counts[k][0]) for k in (TP, FP))

    @property
    def is_empty(self) -> bool:
        return self.n_positive + self.n_negative == 0

    @property
    def fewest(self) -> float:
        """The subjects of the rarer class, inside the zone or outside it."""
        return float(self._cells.fewest[0])

    def likelihood_ratio(self) -> Estimate:
        """Return its share of the positives over its share of the negatives.

        The limits are by the log method (Simel et al. 1991). That has none where the zone lacks a
        class, so there they are Koopman's (1984).
        """
        if self.is_empty:
            return UNDEFINED
        value, limits = self._cells.log_ratio([[TP], _NEGATIVES], [[FP], _POSITIVES], self._z)
        positives, negatives = self._cells.proportion(TP, FN), self._cells.proportion(FP, TN)
        (p1, n1), (p0, n0) = (map(_only, rate) for rate in (positives, negatives))
        if p1 == 0:
            return Estimate(0.0, 0.0, _koopman_limit_above_zero(n1, p0, n0, self._z))
        if p0 == 0:
            return Estimate(math.inf, 1 / _koopman_limit_above_zero(n0, p1, n1, self._z), math.inf)
        return _estimate(value, limits)

    def probability(self, prevalence: float | None) -> Estimate:
        """Return the chance that a subject in the zone has the condition."""
        if self.is_empty:
            return UNDEFINED
        if prevalence is None:
            return self._proportion(TP, FP)
        prior_odds = prevalence / (1 - prevalence)
        return Estimate(*(1 - 1 / (1 + prior_odds * ratio) for ratio in self.likelihood_ratio()))

    def share(self, prevalence: float | None) -> Estimate:
        """Return the share of all subjects that falls in the zone."""
        return self._share_of_sample() if prevalence is None else self._share_at(prevalence)

    def _proportion(self, cell: int, other: int) -> Estimate:
        value, _ = self._cells.proportion(cell, other)
        return _estimate(value, self._cells.wilson(cell, other, self._z))

    def _share_of_sample(self) -> Estimate:
        """Wilson's interval, on as many independent trials as the design's variance is worth."""
        value, (_, one_error_up) = self._cells.log_ratio([[TP, FP]], [[TP, FP, FN, TN]], z=1)
        share = _only(value)
        if 0 < share < 1:
            se_of_log = math.log(_only(one_error_up) / share)
            trials = (1 - share) / (share * se_of_log**2)
        else:  # The data show no variance, so each subject counts once.
            trials = min(sum(self._design.effective_sizes), self._design.n_subjects)
        return _wilson(share, trials, self._z)

    def _share_at(self, prevalence: float) -> Estimate:
        """A weighted sum of the classes' shares, with limits from theirs (Zou et al. 2009)."""
        positives, negatives = self._proportion(TP, FN), self._proportion(FP, TN)
        share = prevalence * positives.value + (1 - prevalence) * negatives.value
        r = self._correlation(positives.value, negatives.value)

        def distance_to(limit_of_positives: float, limit_of_negatives: float) -> float:
            x = prevalence * (limit_of_positives - positives.value)
            y = (1 - prevalence) * (limit_of_negatives - negatives.value)
            return math.sqrt(max(x**2 + y**2 + 2 * r * x * y, 0))

        low = share - distance_to(positives.low, negatives.low)
        high = share + distance_to(positives.high, negatives.high)
        return Estimate(share, max(low, 0.0), min(high, 1.0))

    def _correlation(self, of_positives: float, of_negatives: float) -> float:
        """Of the two classes' shares. It is 0 unless some subjects have rows of both classes."""
        design = self._design
        x = np.where(design.positive, self._is_inside - of_positives, 0.0)
        y = np.where(design.positive, 0.0, self._is_inside - of_negatives)
        variances = design.covariance(x, x) * design.covariance(y, y)
        return min(design.covariance(x, y) / math.sqrt(variances), 1.0) if variances > 0 else 0.0


def _only(values: Any) -> float:
    return float(values[0])


def _estimate(value: Any, limits: Limits) -> Estimate:
    return Estimate(_only(value), _only(limits[0]), _only(limits[1]))


def _wilson(share: float, trials: float, z: float) -> Estimate:
    centre = (share + z**2 / (2 * trials)) / (1 + z**2 / trials)
    half_width = z * math.sqrt(share * (1 - share) / trials + z**2 / (4 * trials**2))
    half_width /= 1 + z**2 / trials
    low = 0.0 if share == 0 else centre - half_width
    return Estimate(share, low, 1.0 if share == 1 else centre + half_width)


def _koopman_limit_above_zero(n1: float, p0: float, n0: float, z: float) -> float:
    """Return the upper score limit of p1/p0, where none of n1 trials was a success.

    It is the ratio at which Pearson's χ², about the rates that are most likely under that ratio,
    reaches z² (Koopman 1984).
    """
    x0 = p0 * n0

    def excess(log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        # The most likely p0 is the smaller root of a p² − b p + x0.
        a, b = (n0 + n1) * ratio, (n1 + x0) * ratio + n0
        fitted_p0 = 2 * x0 / (b + math.sqrt(max(b**2 - 4 * a * x0, 0)))
        fitted_p1 = ratio * fitted_p0
        variance = fitted_p1 * (1 - fitted_p1) / n1 + ratio**2 * fitted_p0 * (1 - fitted_p0) / n0
        return ratio * p0 - z * math.sqrt(max(variance, 0))

    return math.exp(scipy.optimize.brentq(excess, -100, 100, xtol=1e-13))
