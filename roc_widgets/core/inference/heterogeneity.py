"""Cochran's test that several groups of one study have the same true value."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..models.estimate import Estimate
from ..study.design import Design
from .chi_square import chi_square, wald_pvalue


def cochrans_q(estimates: Sequence[Estimate], whole: Design) -> tuple[float, int, float]:
    """Return Q, its degrees of freedom and its p-value, for estimates on parts of a design.

    Q is Wald's statistic for all the differences between the estimates. If the parts are
    independent, that is Σ w (θ − θ̄)² with the weights w = 1/se².
    """
    if len(estimates) < 2:
        return math.nan, 0, math.nan
    covariance = np.diag([estimate.se**2 for estimate in estimates])
    if not whole.has_independent_parts:
        on_all_rows = [
            whole.embedded(part, values)
            for own in estimates
            for part, values in own.influence.items()
        ]
        for (i, x), (j, y) in combinations(enumerate(on_all_rows), 2):
            covariance[i, j] = covariance[j, i] = whole.covariance(x, y)
    differences = np.diff(np.eye(len(estimates)), axis=0)
    q, df = chi_square(differences, np.array([own.value for own in estimates]), covariance)
    return q, df, wald_pvalue(q, df, whole.df)
