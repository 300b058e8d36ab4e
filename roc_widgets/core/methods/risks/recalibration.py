"""Logistic regressions of the outcome on a model's own log odds."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from ...study.risks import Population
from ...support.arrays import Bools, Floats
from .distribution import Distribution

_STEPS, _LONGEST_STEP = 40, 3.0  # A step is in units of log odds.
# Where a restricted cubic spline has its knots, as quantiles (Harrell 2015, table 2.3).
_KNOTS = {4: (0.05, 0.35, 0.65, 0.95), 3: (0.1, 0.5, 0.9)}


class Fit(NamedTuple):
    """The coefficients, with their covariance matrix by two methods."""

    coefficients: Floats
    by_likelihood: Floats  # The inverse of the information, for a random sample and a true model.
    by_sandwich: Floats  # From each row's influence, which holds for any design and any model.


def fit(population: Population, columns: Floats, offset: Floats | float, used: Bools) -> Fit | None:
    """Return the fit of logit P(y = 1) = offset + β·x to the `used` rows, by Newton's method.

    `columns` has a row for each coefficient. It is None if there is no maximum, as when the
    columns separate the classes.
    """
    y, shares = population.design.positive, population.shares * used
    beta = np.zeros(len(columns))
    for _ in range(_STEPS):
        fitted = expit(offset + beta @ columns)
        information = columns * (shares * fitted * (1 - fitted)) @ columns.T
        if not np.linalg.eigvalsh(information)[0] > 1e-14:
            return None
        inverse = np.linalg.inv(information)
        step = inverse @ (columns @ (shares * (y - fitted)))
        if np.abs(step).max() < 1e-9:
            influence = inverse @ (columns * (population.row_scale * used * (y - fitted)))
            sandwich = [[population.covariance(x, z) for x in influence] for z in influence]
            return Fit(beta, inverse / sum(population.design.sizes), np.array(sandwich))
        # Far from the maximum a full step can overshoot it.
        typical_move = np.sqrt(shares @ (step @ columns) ** 2)
        beta = beta + step * min(1, _LONGEST_STEP / typical_move)
    return None


def knots_for(risks: Distribution) -> Floats | None:
    """Return four knots in log odds, or three if the risks are too few for that; or else None."""
    for levels in _KNOTS.values():
        if len(knots := np.unique(risks.quantiles(levels))) == len(levels):
            return np.asarray(logit(knots))
    return None


def spline_columns(x: Floats, knots: Floats) -> Floats:
    """Return the basis of a restricted cubic spline: 1, x and a term for each inner knot.

    The spline is cubic between the knots t₁ … t_k, and straight beyond the outer two.
    """
    *early, before_last, last = knots

    def cube(knot: float) -> Floats:
        beyond = np.maximum(x - knot, 0)
        return np.asarray(beyond * beyond * beyond)

    ends, gap = (cube(before_last), cube(last)), last - before_last
    bends = [
        cube(knot) - (ends[0] * (last - knot) - ends[1] * (before_last - knot)) / gap
        for knot in early
    ]
    return np.array([np.ones(len(x)), x, *(bend / (last - knots[0]) ** 2 for bend in bends)])
