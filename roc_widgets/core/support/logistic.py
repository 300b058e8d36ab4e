"""Logistic regression by Newton's method, with Firth's penalty where the classes separate."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_expit

from .arrays import Bools, Floats

_STEPS = 25  # A maximum is reached in half as many. Without one, the steps never shrink.


class Logistic(NamedTuple):
    coefficients: Floats  # The intercept comes first.
    log_likelihood: float  # With any penalty.
    converged: bool


def fit_logistic(
    x: Floats, y: Bools, weights: Floats, *, firth: bool = False, free: int | None = None
) -> Logistic:
    """Only the first `free` columns of x get a coefficient, though all count in the penalty."""
    means, spreads = x.mean(axis=0), x.std(axis=0)
    spreads[spreads == 0] = 1
    z = np.column_stack([np.ones(len(x)), (x - means) / spreads])
    used, ridge = slice(None if free is None else free + 1), 1e-13 * np.eye(z.shape[1])

    def at(beta: Floats) -> tuple[float, Floats, Floats]:
        """The objective, its gradient and the information."""
        odds = z @ beta
        p, q = expit(odds), expit(-odds)
        information = z.T * (weights * p * q) @ z + ridge
        value, pull = weights @ log_expit(np.where(y, odds, -odds)), weights * np.where(y, q, -p)
        if firth:  # Firth 1993
            value += np.linalg.slogdet(information)[1] / 2
            pull += weights * p * q * np.sum(z @ np.linalg.inv(information) * z, axis=1) * (0.5 - p)
        return float(value), pull @ z, information

    beta, converged = np.zeros(z.shape[1]), False
    value, gradient, information = at(beta)
    for _ in range(_STEPS * (8 if firth else 1)):
        step = np.zeros(len(beta))
        step[used] = np.linalg.lstsq(information[used, used], gradient[used], rcond=1e-15)[0]
        if converged := bool(np.abs(step).max() < (1e-6 if firth else 1e-9)):
            break
        for _ in range(30):
            if (tried := at(beta + step))[0] >= value - 1e-12 * abs(value):
                break
            step /= 2
        beta, (value, gradient, information) = beta + step, tried
    slopes = beta[1:] / spreads
    return Logistic(np.append(beta[0] - means @ slopes, slopes), value, converged)
