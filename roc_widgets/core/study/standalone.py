"""A marker that one reader scored, such as an algorithm, beside markers that several did."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import pandas as pd

from ..support.arrays import Ints
from ..support.memo import remembered
from .cells.columns import column, is_missing, read_identifiers
from .cells.meaning import Meaning
from .curve import Curve, Ranking, ranking_of


def _readings(cases: Ints, readers: Ints) -> Ints:
    """Return a number for each row that is the same for every reader's reading of one case.

    If a reader rated a subject several times, as for several lesions, those are told apart by their
    order.
    """
    turn = pd.Series(cases).groupby([cases, readers]).cumcount().to_numpy()
    return np.unique(cases * (turn.max() + 1) + turn, return_inverse=True)[1]


def beside_every_reader(
    data: pd.DataFrame, markers: Iterable[Hashable], roles: Mapping[str, Hashable], meaning: Meaning
) -> pd.DataFrame:
    """Return the table with a standalone marker's scores copied to every reader's row.

    That marker's own rows are removed. A table with no such marker comes back as the same object.
    """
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


def is_standalone(curve: Curve) -> bool:
    """Return whether each case has the same score under every one of several readers."""
    return _is_same_for_every_reader(ranking_of(curve))


@remembered
def _is_same_for_every_reader(ranking: Ranking) -> bool:
    """Return `is_standalone` for a curve's ranking, which remembers the answer."""
    design = ranking.design
    if design.subjects is None or design.readers is None or len(design.reader_names) < 2:
        return False
    case = _readings(2 * design.subjects + design.positive, design.readers)
    level_by_case = np.empty(case.max() + 1, np.intp)
    level_by_case[case] = ranking.level  # Of a case's readings, the last one stays.
    is_read_again = len(level_by_case) < len(case)
    return is_read_again and bool((level_by_case[case] == ranking.level).all())
