"""Plain twins of the methods for weights, folds, adjustment and precision, from the definitions."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit


def wins(y, scores):
    """By (negative, positive): 1 if the positive is the higher, and 1/2 for a tie."""
    y, scores = np.asarray(y, dtype=bool), np.asarray(scores, dtype=float)
    return (np.sign(scores[y] - scores[~y][:, None]) + 1) / 2


def area(y, scores, weights=None):
    y = np.asarray(y, dtype=bool)
    w = np.ones(len(y)) if weights is None else np.asarray(weights, dtype=float)
    return w[~y] @ wins(y, scores) @ w[y] / (w[~y].sum() * w[y].sum())


def delong_variance(pairs):
    return sum(pairs.mean(axis=k).var(ddof=1) / pairs.shape[1 - k] for k in (0, 1))


def linearised_error(estimate, y, weights=None):
    """From the numerical derivative of `estimate(weights)` by each row's log weight."""
    y = np.asarray(y, dtype=bool)
    w = np.ones(len(y)) if weights is None else np.asarray(weights, dtype=float)
    steps = 1e-5 * np.eye(len(y))
    slopes = np.array([estimate(w * (1 + h)) - estimate(w * (1 - h)) for h in steps]) / 2e-5
    return sum(len(own) * own.var(ddof=1) for own in (slopes[y], slopes[~y])) ** 0.5


def step_sum(y, scores, weights, prevalence):
    """Average precision: the positives' mean of the precision at their own score."""
    y, scores, w = np.asarray(y, dtype=bool), np.asarray(scores), np.asarray(weights)
    tpr, fpr = ((scores[k] >= scores[y][:, None]) @ w[k] / w[k].sum() for k in (y, ~y))
    return np.average(prevalence * tpr / (prevalence * tpr + (1 - prevalence) * fpr), weights=w[y])


def logistic(x, y):
    """The coefficients, intercept first, and the log likelihood."""
    z, y = np.column_stack([np.ones(len(y)), x]), np.asarray(y)

    def loss(beta):
        return -log_expit((2 * y - 1) * (z @ beta)).sum(), (expit(z @ beta) - y) @ z

    found = minimize(loss, np.zeros(z.shape[1]), jac=True, tol=1e-10)
    return found.x, -found.fun
