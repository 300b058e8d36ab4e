"""Allowances for the variation that resampling a marker's table of scores cannot show.

They are for strata, unequal weights and fitted scores. docs/small-sample.md lists them.
"""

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

_LARGE_STRATUM = 500  # With more negatives than this, a stratum's steps hardly matter.
_NOISE_Z_SQUARED = 8  # The z² against chance that a learner is taken to reach by noise alone.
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
    """Return the allowance for scores that came from models fitted to the other subjects.

    Unlike the other allowances, this one is missing from the standard error too. With folds it is
    sqrt(1 + 8/max(z², 8)), where z is the Mann-Whitney statistic against chance. A combination of
    markers brings its own factor, since its noise is known from its number of coefficients.
    """
    design, combination = ranking.design, ranking.scores.combination
    for_folds = 1.0
    if design.folded and len(parts_of(ranking)) != 1:
        m, n = design.weight_adjusted_sizes
        z_squared = 12 * (ranking.area - 0.5) ** 2 / (1 / m + 1 / n)
        for_folds = math.sqrt(1 + _NOISE_Z_SQUARED / max(z_squared, _NOISE_Z_SQUARED))
    return for_folds * (combination.inflation if combination else 1)


def _inflation_for_few_degrees_of_freedom(ranking: Ranking) -> float:
    """Return the allowance for a variance that rests on a few heavy subjects or small levels.

    It is Student's t on the degrees of freedom that carry the variance, over t on the whole class.
    The largest such ratio counts, up to 2.
    """
    design, parts = ranking.design, parts_of(ranking)
    df_and_sizes = []
    if design.has_unequal_weights:
        squared_weights = design.row_weights**2
        for rows in design.classes:
            squares = squared_weights[rows]
            df = squares.sum() ** 2 / (squares @ squares)  # (Σw²)²/Σw⁴
            df_and_sizes.append((df, len(squares)))
    if parts and not design.folded:
        shares = np.array([part.share for part in parts])
        m = np.array([part.ranking.design.weight_adjusted_sizes[0] for part in parts], dtype=float)
        variances = shares**2 / m
        df = variances.sum() ** 2 / np.sum(variances**2 / np.maximum(m - 1, 1))  # Satterthwaite
        df_and_sizes.append((df, m.sum()))
    ratios = [float(stdtrit(df, 0.975) / stdtrit(size, 0.975)) for df, size in df_and_sizes]
    return min(max([1, *ratios]), 2)


def step_of_strata(ranking: Ranking) -> float:
    """Return the mean step in FPR of the strata's curves, or 0 without strata.

    A stratum with m negatives has steps of 1/m. Averaging the curves does not make them finer.
    """
    parts = parts_of(ranking)
    return sum(part.share / part.ranking.design.weight_adjusted_sizes[0] for part in parts)


def _polygon(fpr: Floats, tpr: Floats) -> Polygons:
    """Return the curve through these points, in the form that a `Measure` takes."""
    return Polygons.of(np.diff([[fpr, tpr]], prepend=0, append=1).clip(0))


@remembered
def _mean_curve(ranking: Ranking) -> Polygons:
    return _polygon(*ranking.points)


def centre_of_strata(ranking: Ranking, measure: Measure) -> tuple[float, float]:
    """Return a measure of the strata's mean curve, and the bias that their steps may give it."""
    value = float(measure(_mean_curve(ranking))[0])
    return value, 0 if measure == WHOLE_AREA else _staircase_bias(ranking, measure)


def _staircase_bias(ranking: Ranking, measure: Measure) -> float:
    """Return the bias that the strata's steps would give a measure of a symmetric binormal curve.

    That curve has the same AUC as this one. It is compared with the staircase that samples of m
    negatives give on average, where m is the size of the mean stratum.
    """
    step = step_of_strata(ranking)
    if step * _LARGE_STRATUM < 1:
        return 0.0
    m = round(1 / step)
    separation = math.sqrt(2) * ndtri(np.clip(ranking.area, 0.005, 0.995))

    # The k-th step is as high as the sensitivity at the k-th highest negative. On the probit scale,
    # that negative's FPR has Blom's mean, and the variance of a beta variable by the delta method.
    k = np.arange(1, m + 1)
    p = k / (m + 1)
    means = ndtri((k - 0.375) / (m + 0.25))
    variances = p * (1 - p) / (m + 2) * 2 * math.pi * np.exp(ndtri(p) ** 2)
    heights = ndtr((separation + means) / np.sqrt(1 + variances))

    staircase = _polygon(np.repeat(np.arange(m + 1) / m, 2)[1:-1], np.repeat(heights, 2))
    smooth = _polygon(ndtr(_DEVIATES - separation / 2), ndtr(_DEVIATES + separation / 2))
    bias = float((measure(staircase) - measure(smooth))[0])
    # Negatives that tie share one step, so a short scale has less of this bias.
    n_steps = sum(
        part.share * np.count_nonzero(part.ranking.negatives) for part in parts_of(ranking)
    )
    return bias * min(n_steps / m, 1)
