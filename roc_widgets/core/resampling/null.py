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
    """`curves(generator, size)` gives both markers'. The rest is for `batches`."""

    curves: Callable[[np.random.Generator, int], list[Polygons]]
    cells: int
    unit: int = 1


def _relabelled(a: Ranking, b: Ranking, exchange: Exchanged, method: str) -> NullDraws:
    samples = Relabelling(a, b, exchange, method)
    cells = samples.n_rows + samples.n_levels
    return NullDraws(lambda *asked: list(map(Polygons.of, samples.tables(*asked))), cells)


def _paired(pairs: Exchange, draw: Callable[..., Any], cells: int) -> NullDraws:
    unit, most = fewest_lanes(cells), len(pairs.positive)
    return NullDraws(
        lambda *asked: [Polygons(x, y, most) for x, y in draw(*asked)], cells // 4 + 1, unit
    )


def permuted(a: Ranking, b: Ranking, exchange: Exchanged, method: str) -> NullDraws:
    """Swaps within paired subjects; independent ones change samples."""
    if a.design != b.design:
        return _relabelled(a, b, exchange, method)
    pairs = Exchange.of(a, b, exchange, method, break_ties=exchange == "ranks")
    pooled = Pooled(pairs)
    return _paired(pairs, pooled.swapped, pooled.cells)


def bootstrapped(a: Ranking, b: Ranking, method: str) -> NullDraws:
    """As `permuted` for ranks, but paired subjects are first drawn with replacement."""
    if a.design != b.design:
        return _relabelled(a, b, "ranks", method)
    pairs = Exchange.of(a, b, "ranks", method, break_ties=False)
    return _paired(pairs, Pooled(pairs).bootstrapped, len(pairs.positive))
