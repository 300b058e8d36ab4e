"""Testing that several contrasts of some estimates are all 0."""

import math
import sys
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, fdtrc

from ..support.arrays import Floats
from .small_sample.method import Measured, SmallSample, correlations
from .small_sample.mover import mover_of_contrast

# The denominator's degrees of freedom for each subject of the smaller class. They can be so many
# because each curve's own limits already allow for most of the small sample's effect.
_DF_PER_SUBJECT = 3


def chi_square(basis: Floats, values: Floats, covariance: Floats) -> tuple[float, int]:
    """Return Wald's statistic (Lθ)ᵀ (L S Lᵀ)⁻ (Lθ), and its degrees of freedom.

    The rows of `basis` are the contrasts L, `values` are the estimates θ, and `covariance` is S.
    The statistic is NaN if a contrast has no variance and yet is not 0.
    """
    if np.isnan(covariance).any():
        return math.nan, len(basis)
    # Along the eigenvectors of L S Lᵀ the contrasts are uncorrelated, so their z² add up.
    variances, axes = np.linalg.eigh(basis @ covariance @ basis.T)
    components = axes.T @ basis @ values
    varies = variances > max(1e-12 * covariance.diagonal().max(), 1e-30)
    df = int(varies.sum())
    if (np.abs(components[~varies]) > 1e-9).any():
        return math.nan, df
    return float(np.sum(components[varies] ** 2 / variances[varies])), df


def chi_square_pvalue(statistic: float, df: int) -> float:
    """Return the upper tail of the χ² distribution, which is never rounded to 0."""
    return max(float(chdtrc(max(df, 1), statistic)), sys.float_info.min)


def hotelling_pvalue(statistic: float, df: int, error_df: float) -> float:
    """Return the p-value of Wald's statistic when it is read as Hotelling's T².

    With p = `df`, and covariances that are estimated on ν = `error_df` degrees of freedom,
    T² (ν − p + 1)/(p ν) has the distribution F(p, ν − p + 1).
    """
    df = max(df, 1)
    denominator_df = max(error_df - df + 1, 0.5)
    f = statistic * denominator_df / (df * error_df)
    return max(float(fdtrc(df, denominator_df, f)), sys.float_info.min)


def wald_pvalue(statistic: float, df: int, error_df: float) -> float:
    """Return the p-value from χ², or for a survey that of the adjusted Wald test."""
    if math.isinf(error_df):
        return chi_square_pvalue(statistic, df)
    return hotelling_pvalue(statistic, df, error_df)


def small_sample_pvalue(
    basis: Floats, parts: Sequence[Measured], df: int, method: SmallSample
) -> float:
    """Return the small-sample p-value for the hypothesis that all the contrasts are 0.

    Wald's statistic is the z² of the most significant combination of the contrasts. Here that
    combination gets its z from the small-sample limits instead. With one contrast, the result is
    that contrast's own p-value. With several, the estimated variances make the largest z² larger
    than χ² allows for, so it is referred to F.
    """
    limits = [method.own_limits(part) for part in parts]
    correlation = correlations(parts)
    values = np.array([own.centre for own in limits])
    # The intervals' widths stand in for the standard errors. Their common factor does not matter.
    widths = np.array([np.ptp(own.interval(0.95)) for own in limits])
    covariance = basis @ (correlation * np.outer(widths, widths)) @ basis.T

    # The most significant combination has the weights Lᵀ (L S Lᵀ)⁻ Lθ.
    weights = basis.T @ np.linalg.pinv(covariance, hermitian=True) @ basis @ values
    weights *= np.abs(basis @ values).max() > 1e-13  # Below this, the contrasts are rounding error.
    contrast = mover_of_contrast(weights / (np.abs(weights).max() or 1), limits, correlation)
    z_squared = contrast.z_against(0) ** 2
    if df < 2:
        return chi_square_pvalue(z_squared, 1)
    subjects = min(min(part.ranking.design.effective_sizes) for part in parts)
    return max(float(fdtrc(df, _DF_PER_SUBJECT * subjects, z_squared / df)), sys.float_info.min)
