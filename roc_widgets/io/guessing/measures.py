"""Rough statistics of a column, which the guesses use as evidence. No result depends on them."""

import numpy as np
import pandas as pd

from ...core.support.arrays import Floats

_ENOUGH = 20_000  # Values of one sample.


def present(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _thinned(values: Floats) -> Floats:
    return values[:: len(values) // _ENOUGH + 1]


def rough_auc(positives: Floats, negatives: Floats) -> tuple[float, float]:
    """The AUC of one sample against another, and its standard error if they are alike."""
    positives, negatives = _thinned(present(positives)), _thinned(present(negatives))
    m, n = len(positives), len(negatives)
    if not (m and n):
        return 0.5, np.inf
    ranks = pd.Series(np.concatenate([positives, negatives])).rank().to_numpy()
    auc = (ranks[:m].mean() - (m + 1) / 2) / n
    return float(auc), float(np.sqrt((m + n + 1) / (12 * m * n)))


def are_probabilities(values: Floats) -> bool:
    values = present(values)
    return bool(len(np.unique(values[:1000])) > 3 and values.min() >= 0 and values.max() <= 1)


def are_whole(values: Floats) -> bool:
    values = present(values)
    return bool(len(values) and np.all(values == np.rint(values)))


def interquartile_range(values: Floats) -> float:
    low, high = np.quantile(present(values), [0.25, 0.75])
    return float(high - low)
