"""Venkatraman and Begg's test with the ties broken afresh in every permutation.

On a short scale, one misplaced subject enlarges its block of ties, so one rating gets different
mid-ranks on the two markers. Swapping then splits the block, and the permuted statistic E* is too
small beside the observed E. Here both come from the same untied ranks.
"""

import numpy as np

from ..support.arrays import Bools, Floats, Ints
from ..support.randomness import coins
from .exchange import Exchange


def _ranks(keys: Floats) -> Ints:
    """Return the ranks along each row, from 0."""
    return np.argsort(np.argsort(keys, axis=1), axis=1)


def _paired_statistic(first: Floats | Ints, second: Floats | Ints, positive: Bools) -> Floats:
    """Return E = 2 Σ |C_a(k) − C_b(k)| for each row of untied scores.

    C(k) is the number of positives among a marker's first k ranks.
    """
    one, other = (np.cumsum(positive[np.argsort(keys, axis=1)], axis=1) for keys in (first, second))
    return np.asarray(2.0 * np.abs(one - other).sum(axis=1))


def paired_excess(pairs: Exchange, generator: np.random.Generator, size: int) -> Floats:
    """Return E* − E for each of `size` permutations, each with its own order of the ties."""
    shape = size, len(pairs.positive)
    order = generator.random(shape)  # One order of the subjects, shared by both markers.
    first, second = _ranks(pairs.first + order), _ranks(pairs.second + order)
    swapped = pairs.by_row(coins(generator, size, pairs.n_subjects))
    coin = generator.random(shape)  # It orders two subjects whom the swaps give one rank.
    one, other = np.where(swapped, second, first) + coin, np.where(swapped, first, second) + coin
    observed = _paired_statistic(first, second, pairs.positive)
    return _paired_statistic(one, other, pairs.positive) - observed
