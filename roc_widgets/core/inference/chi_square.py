"""Testing that several contrasts of some estimates are all 0."""

import math
import sys
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, fdtrc

from ..support.arrays import Floats
from .small_sample.method import Measured, SmallSample, correlations
from .small_sample.mover import mover_of_contrast

_FREEDOM_PER_SUBJECT = 3  # Of the smaller class. Each curve's own limits allow for the rest.


def chi_square(basis: Floats, values: Floats, covariance: Floats) -> tuple[float, int]:
    """Wald's statistic and its degrees of freedom. NaN if a contrast cannot vary and is not 0."""
    if np.isnan(covariance).any():
        return math.nan, len(basis)
    variances, axes = np.linalg.eigh(basis @ covariance @ basis.T)
    along = axes.T @ basis @ values
    varies = variances > max(1e-12 * covariance.diagonal().max(), 1e-30)
    statistic = float(np.sum(along[varies] ** 2 / variances[varies]))
    return math.nan if (np.abs(along[~varies]) > 1e-9).any() else statistic, int(varies.sum())


def chi_square_pvalue(statistic: float, df: int) -> float:
    return max(float(chdtrc(max(df, 1), statistic)), sys.float_info.min)


def hotelling_pvalue(statistic: float, df: int, freedom: float) -> float:
    """For covariances that are themselves estimated, on `freedom` degrees of freedom."""
    df, spare = max(df, 1), max(freedom - max(df, 1) + 1, 0.5)
    return max(float(fdtrc(df, spare, statistic * spare / (df * freedom))), sys.float_info.min)


def small_sample_pvalue(
    basis: Floats, parts: Sequence[Measured], df: int, method: SmallSample
) -> float:
    """From the small-sample z of the contrast that stands out most, which Wald's statistic is too.

    For one contrast that is its own p-value. Several estimated variances make the largest z
    larger than χ² allows for, so its square is referred to F.
    """
    limits, related = [method.own_limits(part) for part in parts], correlations(parts)
    values = np.array([own.centre for own in limits])
    spreads = np.array([np.ptp(own.interval(0.95)) for own in limits])
    covariance = basis @ (related * np.outer(spreads, spreads)) @ basis.T
    weights = basis.T @ np.linalg.pinv(covariance, hermitian=True) @ basis @ values
    weights *= np.abs(basis @ values).max() > 1e-13  # What rounding leaves is no contrast.
    contrast = mover_of_contrast(weights / (np.abs(weights).max() or 1), limits, related)
    square = contrast.z_against(0) ** 2
    if df < 2:
        return chi_square_pvalue(square, 1)
    subjects = min(min(part.ranking.design.effective_sizes) for part in parts)
    return max(float(fdtrc(df, _FREEDOM_PER_SUBJECT * subjects, square / df)), sys.float_info.min)
