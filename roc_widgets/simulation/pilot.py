"""The binormal curves that a pilot study suggests, as a start for planning the next one."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ndtri

from ..core.methods.area import auc, compare_auc
from ..core.methods.cutoffs.table import best_cutoffs
from ..core.methods.parametric import binormal_fit
from ..core.study.curve import Curve, design_of
from ..core.support.errors import DataError, quietly

MOST_CORRELATION = 0.95


class Pilot(NamedTuple):
    """What a pilot shows. A value is None where its design or its data do not give one.

    `sensitivity` and `specificity` are the first curve's, at the cutoff with the best Youden index.
    """

    aucs: list[float]
    spreads: list[float | None]
    prevalence: float
    paired: bool
    correlation: float | None
    sensitivity: float | None
    specificity: float | None
    has_independent_rows: bool

    @classmethod
    def of(cls, curves: list[Curve]) -> "Pilot":
        """Return the estimates from one curve or two."""
        design = design_of(curves[0])
        with quietly():
            spreads = [_spread(curve) for curve in curves]
            singles = [auc(curve, inference="asymptotic") for curve in curves]
            aucs, paired, correlation = [one.estimate for one in singles], True, None
            if len(curves) == 2:
                both = compare_auc(*curves, inference="asymptotic")
                aucs, paired = list(both.estimates), both.paired
                se_a, se_b = (one.se for one in singles)
                if paired and se_a > 0 and se_b > 0 and both.se >= 0:
                    between_aucs = (se_a**2 + se_b**2 - both.se**2) / (2 * se_a * se_b)
                    correlation = score_correlation(between_aucs, aucs, spreads, design.prevalence)
            rates = _best_rates(curves[0])
        is_plain = design.has_independent_rows and not (
            design.folded or design.censoring or design.is_weighted_sample
        )
        return cls(aucs, spreads, design.prevalence, paired, correlation, *rates, is_plain)


def _spread(curve: Curve) -> float | None:
    """Return the positives' standard deviation over the negatives', from a binormal fit."""
    with suppress(DataError):
        return 1 / binormal_fit(curve, method="ml").b
    return None


def _best_rates(curve: Curve) -> tuple[float | None, float | None]:
    with suppress(DataError):
        best = best_cutoffs(curve).to_frame().iloc[0]
        return float(best["sensitivity"]), float(best["specificity"])
    return None, None


def score_correlation(
    between_aucs: float, aucs: list[float], spreads: list[float | None], prevalence: float
) -> float:
    """Return the correlation of binormal scores that gives their two AUCs this correlation.

    A placement value is Φ of a normal score, so the covariance of two is a bivariate normal
    probability less the product of the AUCs.
    """
    deviates = ndtri(np.clip(aucs, 0.01, 0.99))
    sigma = np.array([spread or 1.0 for spread in spreads])
    # The part of each marker's separation that varies with a positive, and with a negative.
    of_positive, of_negative = sigma / np.hypot(1, sigma), 1 / np.hypot(1, sigma)

    def covariance(i: int, j: int, correlation: float) -> float:
        h, k = deviates[i], deviates[j]
        positives = _normal_excess(h, k, correlation * of_positive[i] * of_positive[j])
        negatives = _normal_excess(h, k, correlation * of_negative[i] * of_negative[j])
        return positives / prevalence + negatives / (1 - prevalence)

    scale = np.sqrt(covariance(0, 0, 1) * covariance(1, 1, 1))

    def excess(correlation: float) -> float:
        return float(covariance(0, 1, correlation) / scale - between_aucs)

    if excess(MOST_CORRELATION) <= 0:
        return MOST_CORRELATION
    if excess(-MOST_CORRELATION) >= 0:
        return -MOST_CORRELATION
    return float(brentq(excess, -MOST_CORRELATION, MOST_CORRELATION))


def _normal_excess(h: float, k: float, correlation: float) -> float:
    """Return Φ₂(h, k) − Φ(h) Φ(k), the integral of the bivariate density over its correlation."""

    def density(r: float) -> float:
        exponent = -(h**2 - 2 * r * h * k + k**2) / (2 * (1 - r**2))
        return float(np.exp(exponent) / (2 * np.pi * np.sqrt(1 - r**2)))

    return float(quad(density, 0, correlation)[0])
