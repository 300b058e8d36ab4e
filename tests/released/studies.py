"""Simulated tables that stay the same in every release.

They come from NumPy's RandomState, whose stream is frozen, and not from `roc_widgets.simulate`.
"""

import numpy as np
import pandas as pd
from scipy.stats import norm

import roc_widgets as rw


def table(negatives, positives, aucs=(0.75, 0.7), correlation=0.5, seed=0):
    """Binormal scores in the columns "a", "b" and so on, with the truth in "y"."""
    random = np.random.RandomState(seed)
    truth = np.repeat([0, 1], [negatives, positives])
    shared = random.standard_normal(len(truth))
    columns = {"y": truth}
    for name, auc in zip("abcd", aucs, strict=False):
        own = random.standard_normal(len(truth))
        noise = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own
        for members in (truth == 0, truth == 1):  # So that a small sample has about that AUC.
            noise[members] -= noise[members].mean()
        columns[name] = (noise + truth * np.sqrt(2) * norm.ppf(auc)).round(6)
    return pd.DataFrame(columns)


def study_of(data, **options):
    return rw.Study(data, "y", [name for name in "abcd" if name in data], **options)


def curves_of(data, **options):
    study = study_of(data, **options)
    return [study[name] for name in study.markers]


def rated(data, **categories):
    """Cut each named marker into that many equally filled ratings."""
    cut = {name: pd.qcut(data[name], count, labels=False) + 1 for name, count in categories.items()}
    return data.assign(**cut)


def in_turn(data, count):
    """The labels 0, 1, …, count − 1, dealt to the rows in turn."""
    return np.arange(len(data)) % count


def weighted(data, heaviest):
    """Every other subject has the sampling weight `heaviest`, and the rest 1."""
    return data.assign(w=np.where(in_turn(data, 2), heaviest, 1.0))


def clustered(data, largest):
    """The first `largest` rows of each class are one subject's. Every other row is a subject."""
    place = data.groupby("y").cumcount()
    return data.assign(id=np.where(place < largest, -1 - data.y, data.index))


def read_by(readers, negatives, positives, aucs):
    """A row for each reader and case."""
    cases = table(negatives, positives, aucs)
    random = np.random.RandomState(1)
    readings = []
    for reader in range(readers):
        errors = 0.4 * random.standard_normal((len(cases), 2))
        scores = {"a": cases.a + errors[:, 0], "b": cases.b + errors[:, 1]}
        readings.append(cases.assign(case=cases.index, reader=f"R{reader + 1}", **scores))
    return pd.concat(readings, ignore_index=True).round(6)
