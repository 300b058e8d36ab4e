"""Probabilities that rounding has tied at 0 or 1, set apart again in the model's own order.

A confident model gives many subjects a probability of exactly 1, although its log odds tell them
apart. Those ties would lower its AUC. Here each tied probability moves to a neighbouring float, so
the scores are still probabilities, and the column alone holds the exact ranking. A table that is
saved, or given to a new Study, therefore gives the same results.
"""

from collections.abc import Iterable

import numpy as np

from ...support.arrays import Floats, Ints

_SATURATED = 1e-6  # Probabilities this near 0 or 1 may tie through rounding or clipping alone.

# By how much of itself a probability may be out of order, through a model's rounding errors.
_ROUNDING_IN_FLOAT64 = 1e-10
_ROUNDING_IN_FLOAT32 = 1e-5


def best_tie_breaker(probabilities: Floats, candidates: Iterable[Floats]) -> Floats | None:
    """Return the candidate that tells most subjects apart near 0 and 1; of several, the first.

    It must order the subjects as the probabilities do, but for rounding. The result is None if no
    such candidate tells more of them apart than the probabilities do.
    """
    saturated = np.minimum(probabilities, 1 - probabilities) <= _SATURATED
    best, most = None, len(np.unique(probabilities[saturated]))
    if most == np.count_nonzero(saturated):
        return None
    for candidate in candidates:
        distinct = len(np.unique(candidate[saturated]))
        if distinct > most and orders_alike(probabilities, candidate):
            best, most = candidate, distinct
    return best


def orders_alike(probabilities: Floats, scores: Floats) -> bool:
    """Return whether the probabilities rise with the scores, but for rounding."""
    if np.isnan(scores).any() or not np.all((probabilities >= 0) & (probabilities <= 1)):
        return False
    single = probabilities.dtype == np.float32
    tolerance = _ROUNDING_IN_FLOAT32 if single else _ROUNDING_IN_FLOAT64
    rising = probabilities[np.lexsort((probabilities, scores))].astype(float)
    highest_so_far = np.maximum.accumulate(rising)
    allowed = tolerance * highest_so_far + np.finfo(probabilities.dtype).tiny
    return bool(np.all(highest_so_far - rising <= allowed))


def set_apart(probabilities: Floats, tie_breaker: Floats) -> Floats:
    """Return the probabilities in float64, each moved just enough to rank as the tie-breaker does.

    Those up to a half move up, and the others down, so none leaves the range from 0 to 1. A step is
    at most 1.1e-16.
    """
    pairs = np.column_stack([tie_breaker, probabilities]).astype(float) + 0.0  # Never -0.0.
    levels, level_of_row = np.unique(pairs, axis=0, return_inverse=True)
    # Read as integers, the bits of floats from 0 upwards count those floats one by one.
    counted: Ints = np.ascontiguousarray(levels[:, 1]).view(np.int64)
    n_lower = np.count_nonzero(np.maximum.accumulate(levels[:, 1]) <= 0.5)
    counted[:n_lower] = _raised_to_rise(counted[:n_lower])
    counted = -_raised_to_rise(-counted[::-1])[::-1]
    return np.asarray(counted.view(np.float64)[level_of_row.ravel()])


def _raised_to_rise(integers: Ints) -> Ints:
    """Return each integer, or one more than the result before it if that is larger."""
    steps = np.arange(len(integers))
    return np.asarray(np.maximum.accumulate(integers - steps) + steps)
