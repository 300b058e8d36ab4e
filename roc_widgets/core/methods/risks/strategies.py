"""The net benefit of one strategy over another, at many thresholds at once.

A strategy is given as each row's reach: at how many of the rising thresholds it is treated.
"""

from typing import NamedTuple

import numpy as np

from ...study.risks import Population
from ...support.arrays import Floats, Ints


class Gain(NamedTuple):
    """By threshold. `treated` is by class too: the share of it that the first treats more."""

    value: Floats
    se: Floats
    treated: Floats
    discordant: Floats  # By class, the rows that just one of the two treats.


def gain(population: Population, thresholds: Floats, first: Ints, second: Ints | int) -> Gain:
    """Return the first strategy's net benefit less the second's, with its standard error.

    A treated positive is worth 1, and a treated negative −t/(1 − t) at the threshold t.
    """
    design, size = population.design, len(thresholds)
    worth = np.array([-thresholds / (1 - thresholds), np.ones(size)])  # By class.
    class_shares = np.array([[1 - population.prevalence], [population.prevalence]])
    sizes = np.array(design.sizes, dtype=float)[:, None]
    least = np.minimum(first, second)

    def only(reach: Ints | int, weights: Floats) -> Floats:
        """By class and threshold, the weight of the rows that this strategy alone treats."""
        if not np.any(reach):  # It treats nobody.
            return np.zeros((2, size))
        reaches = np.broadcast_to(reach, least.shape)
        ending = [
            np.bincount(reaches[rows], weights[rows], size + 1)
            - np.bincount(least[rows], weights[rows], size + 1)
            for rows in design.classes
        ]
        return _without_rounding_error(np.cumsum(np.array(ending)[:, :0:-1], axis=1)[:, ::-1])

    more, fewer = only(first, design.row_weights), only(second, design.row_weights)
    treated = (more - fewer) / sizes
    value = np.sum(class_shares * treated * worth, axis=0)
    if not design.has_independent_rows:
        return Gain(value, _se_by_subject(population, worth, first, second), treated, more + fewer)

    # Within a class, a row's contribution is +worth, −worth or 0, so its squares need only counts.
    squares = design.squared_weights
    up, down = (
        (only(first, squares), only(second, squares))
        if design.has_unequal_weights
        else (more, fewer)
    )
    totals = np.array([[squares[rows].sum()] for rows in design.classes])
    rest = _without_rounding_error(totals - up - down)
    if population.known_prevalence is None:
        centre, n = value, np.full((2, 1), design.n_subjects)
    else:
        centre, n = treated * worth, np.array(design.subject_sizes)[:, None]
    deviations = up * (worth - centre) ** 2 + down * (worth + centre) ** 2 + rest * centre**2
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = np.sum(n / (n - 1) * (class_shares / sizes) ** 2 * deviations, axis=0)
    return Gain(value, np.sqrt(variance.clip(0)), treated, more + fewer)


def _without_rounding_error(weights: Floats) -> Floats:
    """Return sums of weights with 0 for what cancelling left over. A row weighs 1 on average."""
    return np.where(weights > 1e-9, weights, 0)


def _se_by_subject(
    population: Population, worth: Floats, first: Ints, second: Ints | int
) -> Floats:
    """Return the standard errors from each row's contribution, which holds for any design."""
    errors = []
    for place, (of_negative, of_positive) in enumerate(worth.T):
        treated = (first > place).astype(float) - (np.asarray(second) > place)
        values = treated * np.where(population.design.positive, of_positive, of_negative)
        errors.append(population.se(population.mean(values).influence))
    return np.array(errors)
