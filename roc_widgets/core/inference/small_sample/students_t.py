"""Limits from Student's t, for an estimate that is not resampled, such as a binormal AUC."""

import math

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri, stdtrit

from ...models.estimate import Estimate
from .limits import Limits, Z


def degrees_of_freedom(estimate: Estimate) -> float:
    """Satterthwaite's, from each class's share of the variance."""
    by_class = [
        (design.covariance(own, own), max(size - 1, 1))
        for design, values in estimate.influence.items()
        for own, size in zip(
            (values * ~design.positive, values * design.positive),
            design.effective_sizes,
            strict=True,
        )
    ]
    variances, dfs = np.array(by_class).T
    shares = variances / (variances.sum() or 1)
    return float(1 / np.sum(shares**2 / dfs)) if shares.any() else float(dfs.min())


def probit_limits(estimate: Estimate, largest: float) -> Limits:
    """Symmetric on the probit scale of an estimate from 0 to `largest`, if that is finite."""
    value, se = estimate.value, estimate.se
    t = -stdtrit(degrees_of_freedom(estimate), ndtr(-Z))
    if math.isinf(largest):
        return Limits(value, value, t * se, t * se)
    probit = float(ndtri(np.clip(value / largest, 1e-12, 1 - 1e-12)))
    density = math.exp(-(probit**2) / 2) / math.sqrt(2 * math.pi)
    probit_se = se / largest / density
    below = ndtr(probit) - ndtr(probit - t * probit_se)
    above = ndtr(probit + t * probit_se) - ndtr(probit)
    return Limits(value, value, largest * below, largest * above)


def logit_limits(value: float, se: float, df: float, largest: float) -> Limits:
    """Symmetric on the logit scale of a value from 0 to `largest`."""
    t = -stdtrit(df, ndtr(-Z))
    share = min(max(value / largest, 1e-12), 1 - 1e-12)
    logit_se = se / largest / (share * (1 - share))
    below = share - expit(logit(share) - t * logit_se)
    above = expit(logit(share) + t * logit_se) - share
    return Limits(value, value, largest * np.abs(below), largest * np.abs(above))
