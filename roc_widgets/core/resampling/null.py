"""The curves of two markers as they would be if they were equal, for any design."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..study.curve import Ranking
from .exchange import Exchange, Exchanged
from .lanes import fewest_lanes
from .polygons import Polygons
from .pooled import Pooled
from .relabelling import Relabelling


class NullDraws(NamedTuple):
    """A way to draw under the null hypothesis.

    `curves(generator, size)` returns both markers' curves. `cells` and `unit` are for `batches`.
    """

    curves: Callable[[np.random.Generator, int], list[Polygons]]
    cells: int
    unit: int = 1


def _relabelled(a: Ranking, b: Ranking, exchange: Exchanged, method: str) -> NullDraws:
    """Return the draws of independent curves, in which subjects change samples at random."""
    samples = Relabelling(a, b, exchange, method)
    cells = samples.n_rows + samples.n_levels

    def curves(generator: np.random.Generator, size: int) -> list[Polygons]:
        return [Polygons.of(table) for table in samples.tables(generator, size)]

    return NullDraws(curves, cells)


def _paired(pairs: Exchange, draw: Callable[..., Any], cells: int) -> NullDraws:
    """Return the draws of paired curves, where `draw` gives both markers' folded counts."""
    n_rows = len(pairs.positive)

    def curves(generator: np.random.Generator, size: int) -> list[Polygons]:
        tables = draw(generator, size)
        return [Polygons(negatives, positives, n_rows) for negatives, positives in tables]

    return NullDraws(curves, cells // 4 + 1, fewest_lanes(cells))


def permuted(a: Ranking, b: Ranking, exchange: Exchanged, method: str) -> NullDraws:
    """Return permutations, which swap a subject's two scores, or move subjects between samples."""
    if a.design != b.design:
        return _relabelled(a, b, exchange, method)
    pairs = Exchange.of(a, b, exchange, method, break_ties=exchange == "ranks")
    pooled = Pooled(pairs)
    return _paired(pairs, pooled.swapped, pooled.cells)


def bootstrapped(a: Ranking, b: Ranking, method: str) -> NullDraws:
    """Return draws as `permuted` does for ranks, but of paired subjects taken with replacement."""
    if a.design != b.design:
        return _relabelled(a, b, "ranks", method)
    pairs = Exchange.of(a, b, "ranks", method, break_ties=False)
    return _paired(pairs, Pooled(pairs).bootstrapped, len(pairs.positive))
