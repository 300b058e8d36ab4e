"""The steps put together: the limits of one curve's estimate, and of a difference."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from weakref import WeakKeyDictionary

import numpy as np

from ...models.estimate import Estimate
from ...resampling.allowances import inflation, inflation_for_the_fit
from ...resampling.pseudo_observations import smooth_maximum
from ...resampling.weighted import CurveMeasure, Precision
from ...study.curve import Ranking
from ...study.strata import parts_of
from ...support.arrays import Floats
from ..steps import Step
from .bayesian_bootstrap import bootstrap_distances
from .limits import Limits, Z
from .mover import mover, shrinkage
from .pseudo_observations import pseudo_observation_distances
from .students_t import probit_limits
from .variance_inflation import inflated, widened_for_the_design


@dataclass(frozen=True, eq=False)
class Measured:
    """One curve's estimate, with what its small-sample limits need.

    Attributes
    ----------
    ranking : Ranking
        The curve's table of counts.
    estimate : Estimate
        The value, with its influence values.
    largest : float
        Its largest possible value, the least being 0. It is infinite if there are no such bounds.
    measure : callable or None
        Takes the same measure of a resampled curve. It is None for a binormal curve.
    smoothed : callable or None
        For a sensitivity at one point, gives the mean sensitivity around that point. Correlations
        between curves are taken from it, since they are much the same there and vary less.
    """

    ranking: Ranking
    estimate: Estimate
    largest: float = 1.0
    measure: CurveMeasure | None = None
    smoothed: Callable[[], Estimate] | None = None


def resampled_limits(part: Measured, entropy: list[int]) -> Limits:
    """Return an empirical curve's limits, by steps 1 to 3 of docs/small-sample.md."""
    ranking, measure, estimate = part.ranking, part.measure, part.estimate.value
    assert measure is not None
    observed, by_negatives, by_positives = pseudo_observation_distances(ranking, measure)
    by_bootstrap = bootstrap_distances(ranking, measure, observed, entropy)
    distances = smooth_maximum(by_bootstrap, by_negatives, by_positives)  # (D⁴ + N⁴ + P⁴)^¼
    # Below z = 1/2 the distances shrink to 0, so that p = 1 only for an estimate at the null value.
    below, above = distances * np.minimum(2 * Z, 1)
    # A sensitivity at an observed cutoff, and the step sum of precision, are biased estimates of
    # the curve's own value. Their limits are centred on the value that is resampled instead.
    is_biased = part.smoothed is not None or isinstance(measure, Precision)
    limits = Limits(estimate, observed if is_biased else estimate, below, above)
    limits = widened_for_the_design(limits, ranking, measure)
    return replace(limits, centre=min(max(limits.centre, 0), part.largest))


def correlations(parts: Sequence[Measured]) -> Floats:
    """Return the estimates' correlation matrix. For empirical curves it is shrunk towards 0."""
    estimates = [part.smoothed() if part.smoothed else part.estimate for part in parts]
    errors, matrix = [estimate.se for estimate in estimates], np.eye(len(parts))
    for i, j in combinations(range(len(parts)), 2):
        if errors[i] * errors[j] > 0:
            r = np.clip(estimates[i].covariance(estimates[j]) / (errors[i] * errors[j]), -1, 1)
            kept = shrinkage(parts[i].ranking.design) if parts[i].measure else 1
            matrix[i, j] = matrix[j, i] = r * kept
    return matrix


class SmallSample:
    """The method for one call. It remembers each curve's limits, which every pair then shares."""

    def __init__(self, entropy: list[int] | None) -> None:
        """`entropy` seeds the draws. With None, every curve takes Student's t."""
        self._entropy = entropy
        self._known: WeakKeyDictionary[Measured, Limits] = WeakKeyDictionary()

    def own_limits(self, part: Measured) -> Limits:
        """Return one curve's limits: from the bootstrap if it can, or else from Student's t."""
        if part not in self._known:
            if self._entropy is not None and part.measure:
                self._known[part] = resampled_limits(part, self._entropy)
            else:
                limits = probit_limits(part.estimate, part.largest)
                self._known[part] = inflated(limits, inflation_for_the_fit(part.ranking))
        return self._known[part]

    def limits(self, parts: Sequence[Measured]) -> Limits:
        """Return the limits of one estimate, or for two those of the first less the second."""
        if len(parts) == 1:
            return self.own_limits(parts[0])
        a, b = map(self.own_limits, parts)
        return mover(a, b, correlations(parts)[0, 1])

    def allowance(self, part: Measured) -> float:
        """Return the factor by which a curve's limits are widened."""
        return (inflation if self._resamples(part) else inflation_for_the_fit)(part.ranking)

    def steps(self, parts: Sequence[Measured]) -> tuple[Step, ...]:
        """Return the steps that these curves' limits go through, for a methods paragraph."""
        resamples = self._resamples(parts[0])
        widened = [part.ranking for part in parts if self.allowance(part) > 1]
        are_paired = len({part.ranking.design for part in parts}) < len(parts)
        is_taken = {
            Step.BOOTSTRAP: resamples,
            Step.STUDENTS_T: not resamples,
            Step.FOR_WEIGHTS: resamples
            and any(ranking.design.has_unequal_weights for ranking in widened),
            Step.FOR_STRATA: resamples and any(map(parts_of, widened)),
            Step.FOR_THE_FIT: any(inflation_for_the_fit(ranking) > 1 for ranking in widened),
            Step.MOVER: len(parts) > 1,
            Step.SHRUNK_CORRELATION: are_paired and parts[0].measure is not None,
        }
        return tuple(step for step, taken in is_taken.items() if taken)

    def _resamples(self, part: Measured) -> bool:
        return self._entropy is not None and part.measure is not None
