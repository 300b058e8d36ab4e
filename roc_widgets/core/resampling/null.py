"""Tables of two markers as they would be if their curves were equal, for any design."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..study.curve import Ranking
from ..support.arrays import Ints
from .exchange import Exchange, Exchanged
from .rank_swaps import RankSwaps
from .relabelling import Relabelling


class NullDraws(NamedTuple):
    """`tables(generator, size)` gives both markers' counts, by (resample, class, level)."""

    tables: Callable[[np.random.Generator, int], tuple[Ints, Ints]]
    cells: int
    untied: Exchange | None = None  # The pairs, where RankSwaps is a quicker way.


def permuted(a: Ranking, b: Ranking, exchange: Exchanged, method: str) -> NullDraws:
    """Swaps within paired subjects; independent ones change samples."""
    if a.design != b.design:
        samples = Relabelling(a, b, exchange, method)
        return NullDraws(samples.tables, samples.n_rows + 4 * samples.n_levels)
    pairs = Exchange.of(a, b, exchange, method, break_ties=exchange == "ranks")
    return NullDraws(pairs.random_tables, pairs.work, pairs if RankSwaps.suit(pairs) else None)


def bootstrapped(a: Ranking, b: Ranking, method: str) -> NullDraws:
    """As `permuted` for ranks, but paired subjects are first drawn with replacement."""
    if a.design != b.design:
        samples = Relabelling(a, b, "ranks", method)
        return NullDraws(samples.tables, samples.n_rows + samples.n_levels)
    pairs = Exchange.of(a, b, "ranks", method, break_ties=False)
    return NullDraws(pairs.bootstrap_tables, len(pairs.positive) + pairs.n_levels)
