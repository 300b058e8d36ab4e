"""Step 1: the Bayesian bootstrap (Rubin 1981), in which each subject has a random Exp(1) weight.

A whole AUC's distribution under those weights has exact moments, so it needs no random numbers.
Every other measure is drawn.
"""

import math

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtr, ndtri

from ...resampling.draws import draws_of
from ...resampling.moments import Moments, auc_moments, has_exact_moments
from ...resampling.weighted import WHOLE_AREA, CurveMeasure
from ...study.curve import Ranking
from ...support.arrays import Floats
from .limits import Z

LAST_Z = 2.75  # Further out there would be too few draws, so the distances go on in a line.

_NEAR = Z[Z <= LAST_Z]
_BEYOND = Z[Z > LAST_Z] - LAST_Z
_SHARES = ndtr(np.outer([-1, 1], _NEAR))  # Φ(−z) and Φ(z): the probabilities of the quantiles.
_ONE_BEFORE_LAST = int(np.searchsorted(_NEAR, LAST_Z - 1))


def is_exact(ranking: Ranking, measure: CurveMeasure) -> bool:
    """Return whether the bootstrap's quantiles come from exact moments, and need no draws."""
    return measure == WHOLE_AREA and has_exact_moments(ranking)


def bootstrap_distances(
    ranking: Ranking, measure: CurveMeasure, observed: float, entropy: list[int]
) -> Floats:
    """Return D_lower and D_upper at each of Z: shape (2, len(Z)).

    With Q the bootstrap's quantile function, they are observed − Q(Φ(−z)) and Q(Φ(z)) − observed.
    """
    if is_exact(ranking, measure):
        lower, upper = pearson_quantiles(auc_moments(ranking), _SHARES)
    else:
        ordered = draws_of(ranking, measure, entropy)
        positions = _SHARES * (len(ordered) + 1) - 1  # The k-th of B draws is at k/(B + 1).
        lower, upper = np.interp(positions, np.arange(len(ordered)), ordered)
    near = np.array([observed - lower, upper - observed])
    slope = near[:, -1] - near[:, _ONE_BEFORE_LAST]  # Over the last whole unit of z.
    beyond = near[:, -1:] + np.outer(slope, _BEYOND)
    return np.asarray(np.maximum(np.hstack([near, beyond]), 0))


def pearson_quantiles(moments: Moments, shares: Floats) -> Floats:
    """Return the quantiles at the probabilities `shares` of a Pearson curve with these moments.

    The curve starts at 0, or for an AUC above 0.5 ends at 1. It is a scaled beta distribution, of
    the first or the second kind.
    """
    mean, variance, third = moments
    if variance < 1e-24:
        return np.full(shares.shape, mean)
    if mean > 0.5:
        return 1 - pearson_quantiles(Moments(1 - mean, variance, -third), 1 - shares)
    if math.sqrt(variance) < mean / 100:  # The start is too far away to matter.
        return _shifted_gamma_quantiles(moments, shares)
    # A beta(α, β) divided by d has E X^(k+1)/E X^k = (α + k)/(c + d k), where c = d (α + β). The
    # ratios for k = 0, 1 and 2 give three linear equations for α, c and d.
    second = mean**2 + variance
    ratios = np.array([mean, second / mean, (third + 3 * mean * variance + mean**3) / second])
    k = np.arange(3)
    alpha, c, d = np.linalg.lstsq(np.column_stack([-np.ones(3), ratios, k * ratios]), k, 0)[0]
    if alpha > 0 and c > d * alpha > 1e-9 * c:  # Pearson's type I
        return np.asarray(betaincinv(alpha, c / d - alpha, shares) / d)
    if alpha > 0 and c > 0 and d < -1e-9 * c:  # Type VI
        quantiles = betaincinv(alpha, 1 - c / d, shares)
        return np.asarray(quantiles / (1 - quantiles) / -d)
    return _shifted_gamma_quantiles(moments, shares)  # No such curve has these moments.


def _shifted_gamma_quantiles(moments: Moments, shares: Floats) -> Floats:
    """Return the quantiles of Pearson's type III curve, which can have any three moments."""
    mean, variance, third = moments
    skewness = third / variance**1.5
    if abs(skewness) < 1e-4:
        return np.asarray(mean + math.sqrt(variance) * ndtri(shares))
    shape = 4 / skewness**2
    gamma = gammaincinv(shape, shares if skewness > 0 else 1 - shares)
    return np.asarray(mean + math.sqrt(variance) * (gamma - shape) * skewness / 2)
