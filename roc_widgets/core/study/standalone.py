"""A marker that one reader scored, such as an algorithm, beside markers that several did."""

from collections.abc import Hashable, Iterable, Mapping
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ..support.arrays import Ints
from .cells.columns import column, is_missing, read_identifiers
from .cells.meaning import Meaning
from .curve import Curve, Ranking, ranking_of


def _readings(cases: Ints, readers: Ints) -> Ints:
    """One number for each case, or each of a subject's several, whoever read it."""
    turn = pd.Series(cases).groupby([cases, readers]).cumcount().to_numpy()
    return np.unique(cases * (turn.max() + 1) + turn, return_inverse=True)[1]


def beside_every_reader(
    data: pd.DataFrame, markers: Iterable[Hashable], roles: Mapping[str, Hashable], meaning: Meaning
) -> pd.DataFrame:
    """The table with such a marker's scores on every reader's row, and without rows of its own."""
    if "reader" not in roles or len(names := list(markers)) < 2:
        return data
    keys = [column(data, roles[role]) for role in ("subject", "truth", "reader")]
    subjects, truths, readers = (read_identifiers(k.mask(is_missing(k)))[0] + 1 for k in keys)
    scored = {name: ~is_missing(meaning.cleaned(data, name)[0]) & (subjects > 0) for name in names}
    sizes = {name: len(np.unique(readers[rows])) for name, rows in scored.items()}
    lone = [name for name in names if sizes[name] == 1]
    if not lone or max(sizes.values()) < 2:
        return data
    reading, data = _readings(subjects * (truths.max() + 1) + truths, readers), data.copy()
    for name in lone:
        source = np.full(reading.max() + 1, -1)
        source[reading[scored[name]]] = np.flatnonzero(scored[name])
        data[name] = data[name].array.take(source[reading], allow_fill=True)
    panel = readers[np.logical_or.reduce([scored[name] for name in names if name not in lone])]
    own = readers[np.logical_or.reduce([scored[name] for name in lone])]
    return data[~np.isin(readers, np.setdiff1d(own, panel))]


_known: WeakKeyDictionary[Ranking, bool] = WeakKeyDictionary()


def is_standalone(curve: Curve) -> bool:
    """Whether each case has the same score under every one of several readers."""
    ranking = ranking_of(curve)
    design = ranking.design
    if design.subjects is None or design.readers is None or len(design.reader_names) < 2:
        return False
    if ranking not in _known:
        reading = _readings(2 * design.subjects + design.positive, design.readers)
        last = np.empty(reading.max() + 1, np.intp)
        last[reading] = ranking.level
        _known[ranking] = len(last) < len(reading) and bool((last[reading] == ranking.level).all())
    return _known[ranking]
