"""Limits from Student's t, for an estimate that is not resampled, such as a binormal AUC."""

import math

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri, stdtrit

from ...models.estimate import Estimate
from .limits import Limits, Z


def degrees_of_freedom(estimate: Estimate) -> float:
    """Return Satterthwaite's degrees of freedom, 1/Σ (share²/df).

    The sum is over the classes of each sample. Each has its share of the estimate's variance, and
    one degree of freedom less than its effective size.
    """
    by_class = []
    for design, influence in estimate.influence.items():
        classes = ~design.positive, design.positive
        for in_class, size in zip(classes, design.effective_sizes, strict=True):
            own = influence * in_class
            by_class.append((design.covariance(own, own), max(size - 1, 1)))
    variances, dfs = np.array(by_class).T
    shares = variances / (variances.sum() or 1)
    return float(1 / np.sum(shares**2 / dfs)) if shares.any() else float(dfs.min())


def probit_limits(estimate: Estimate, largest: float) -> Limits:
    """Return limits from Student's t that are symmetric on the probit of estimate/`largest`.

    If `largest` is infinite, they are symmetric on the estimate's own scale.
    """
    value, se = estimate.value, estimate.se
    t = -stdtrit(degrees_of_freedom(estimate), ndtr(-Z))
    if math.isinf(largest):
        return Limits(value, value, t * se, t * se)
    probit = float(ndtri(np.clip(value / largest, 1e-12, 1 - 1e-12)))
    density = math.exp(-(probit**2) / 2) / math.sqrt(2 * math.pi)
    probit_se = se / largest / density  # By the delta method.
    below = ndtr(probit) - ndtr(probit - t * probit_se)
    above = ndtr(probit + t * probit_se) - ndtr(probit)
    return Limits(value, value, largest * below, largest * above)


def logit_limits(value: float, se: float, df: float, largest: float) -> Limits:
    """Return limits from Student's t that are symmetric on the logit of value/`largest`."""
    t = -stdtrit(df, ndtr(-Z))
    share = min(max(value / largest, 1e-12), 1 - 1e-12)
    logit_se = se / largest / (share * (1 - share))
    below = share - expit(logit(share) - t * logit_se)
    above = expit(logit(share) + t * logit_se) - share
    return Limits(value, value, largest * np.abs(below), largest * np.abs(above))
