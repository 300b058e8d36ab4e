"""What resampling a marker's table cannot show, for strata, unequal weights or a combination."""

import math

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from ..models.empirical import mean_sensitivity, weighted_sensitivity
from ..models.weights import Window
from ..study.curve import Ranking
from ..study.strata import parts_of
from ..support.arrays import Floats
from ..support.memo import remembered
from .polygons import Polygons
from .weighted import WHOLE_AREA, Measure

NOTABLE = 1.05  # A larger inflation gets a note.

_MANY = 500  # Negatives in a stratum, whose steps then hardly matter.
_NOISE = 8  # The z² against chance that a learner's noise is taken to be worth.
_WHOLE = Window(0, 1)
_DEVIATES = np.linspace(-7, 7, 561)


@remembered
def inflation(ranking: Ranking) -> float:
    """Return the factor by which the spread of a curve's resamples is too small: 1 or more."""
    return (
        _inflation_for_strata(ranking)
        * inflation_for_the_fit(ranking)
        * _inflation_for_few_degrees_of_freedom(ranking)
    )


def _inflation_for_strata(ranking: Ranking) -> float:
    """Return the AUC's standard error over that of the one ranking which is resampled.

    That ranking hides the strata, and the fit of any covariates. The ratio is kept from 1 to 3.
    """
    if not parts_of(ranking):
        return 1.0
    stratified_se = weighted_sensitivity(ranking, _WHOLE).se
    resampled_se = mean_sensitivity(ranking, _WHOLE).se
    return min(max(stratified_se / resampled_se, 1), 3) if resampled_se > 0 else 1


def inflation_for_the_fit(ranking: Ranking) -> float:
    """The part that a standard error lacks too: that of scores fitted to the other subjects."""
    combination, found = ranking.scores.combination, 1.0
    if ranking.design.folded and len(parts_of(ranking)) != 1:
        # As for a combination, but the learner's noise is unknown.
        signal = (
            12
            * (ranking.area - 0.5) ** 2
            / sum(1 / k for k in ranking.design.weight_adjusted_sizes)
        )
        found = math.sqrt(1 + _NOISE / max(signal, _NOISE))
    return found * (combination.inflation if combination else 1)


def _inflation_for_few_degrees_of_freedom(ranking: Ranking) -> float:
    """Student's t for the few subjects who carry most of a class's variance, over that for all."""
    design, parts, freedoms = ranking.design, parts_of(ranking), []
    if design.has_unequal_weights:
        squares = design.row_weights**2
        for own in (squares[rows] for rows in design.classes):
            freedoms.append((own.sum() ** 2 / (own @ own), len(own)))
    if parts and not design.folded:
        shares, m = np.array(
            [(part.share, part.ranking.design.weight_adjusted_sizes[0]) for part in parts]
        ).T
        own = shares**2 / m
        freedoms.append((own.sum() ** 2 / np.sum(own**2 / np.maximum(m - 1, 1)), m.sum()))
    ratios = [float(stdtrit(few, 0.975) / stdtrit(all_, 0.975)) for few, all_ in freedoms]
    return min(max([1, *ratios]), 2)


def step_of_strata(ranking: Ranking) -> float:
    """The mean FPR step of its strata's staircases, which averaging them does not make finer."""
    return sum(
        part.share / part.ranking.design.weight_adjusted_sizes[0] for part in parts_of(ranking)
    )


def _polygon(fpr: Floats, tpr: Floats) -> Polygons:
    return Polygons.of(np.diff([[fpr, tpr]], prepend=0, append=1).clip(0))


@remembered
def _mean_curve(ranking: Ranking) -> Polygons:
    return _polygon(*ranking.points)


def centre_of_strata(ranking: Ranking, measure: Measure) -> tuple[float, float]:
    """Return a measure of the strata's mean curve, and the bias that their steps may give it."""
    value = float(measure(_mean_curve(ranking))[0])
    return value, 0 if measure == WHOLE_AREA else _staircase_bias(ranking, measure)


def _staircase_bias(ranking: Ranking, measure: Measure) -> float:
    """What the mean of such staircases adds to a measure of a symmetric binormal curve.

    The k-th of m steps lies at the FPR of the k-th highest negative, which has a beta distribution.
    """
    step = step_of_strata(ranking)
    if step * _MANY < 1:
        return 0.0
    m, shift = round(1 / step), math.sqrt(2) * ndtri(np.clip(ranking.area, 0.005, 0.995))
    k = np.arange(1, m + 1)
    p = k / (m + 1)
    variances = p * (1 - p) / (m + 2) * 2 * math.pi * np.exp(ndtri(p) ** 2)
    heights = ndtr((shift + ndtri((k - 0.375) / (m + 0.25))) / np.sqrt(1 + variances))
    stairs = _polygon(np.repeat(np.arange(m + 1) / m, 2)[1:-1], np.repeat(heights, 2))
    smooth = _polygon(ndtr(_DEVIATES - shift / 2), ndtr(_DEVIATES + shift / 2))
    # On a short scale, a stratum's negatives tie, and their steps merge into its slopes.
    steps = sum(p.share * np.count_nonzero(p.ranking.negatives) for p in parts_of(ranking)) / m
    return float((measure(stairs) - measure(smooth))[0]) * min(steps, 1)
