"""Simulated studies. No patient is behind any of their numbers."""

import numpy as np
import pandas as pd

from ..core.arrays import Floats
from ..core.study import Study


def _correlated_normals(seed: int, size: int, markers: int, correlation: float) -> Floats:
    # RandomState, because NumPy promises that its stream never changes.
    draws = np.random.RandomState(seed).standard_normal((size, markers + 1))
    scores: Floats = np.sqrt(correlation) * draws[:, :1] + np.sqrt(1 - correlation) * draws[:, 1:]
    return scores


def crossing() -> Study:
    """Simulated: two markers whose curves cross, with equal areas, in 150 + 150 subjects.

    Negatives are standard normal on both markers. Positives have a standard deviation of 1 on
    "narrow" and of 2.5 on "wide", so "wide" is better at high specificity and worse at high
    sensitivity. Within a class the markers have a correlation of 0.5. Each marker's positives are
    shifted so that the sample's own area is 0.75.
    """
    size, area = 150, 0.75
    negatives, positives = np.vsplit(_correlated_normals(1996, 2 * size, 2, 0.5), 2)
    positives = positives * [1.0, 2.5]
    shortfalls = (negatives[:, None] - positives[None]).reshape(-1, 2)
    positives += np.quantile(shortfalls, area, axis=0)
    table = pd.DataFrame(np.vstack([negatives, positives]).round(6), columns=["narrow", "wide"])
    table.insert(0, "disease", np.repeat([0, 1], size))
    return Study(table, "disease", ["narrow", "wide"], name="Crossing curves (simulated)")
