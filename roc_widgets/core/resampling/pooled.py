"""Both markers' counts on the pooled scale, for many resamples: one product of matrices."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy

from ..study.design import strata
from ..support.arrays import Ints
from ..support.randomness import coins, draws
from .exchange import Exchange
from .lanes import DEPTH, Lanes, blocks_for, counter, places, put_rows


class Pooled:
    """Draws paired markers' counts after random swaps, or after a bootstrap with swaps.

    Its tables are by (class, DEPTH, blocks, lanes), as `Polygons` takes them.
    """

    def __init__(self, pairs: Exchange, *, keep_ties: bool = False) -> None:
        """Unless it must `keep_ties`, neighbouring levels of one class are joined."""
        self._pairs, low = pairs, pairs.shared
        negatives, positives = pairs.pooled_table.reshape(2, -1)
        # By level: 1 for negatives alone, 2 for positives alone, and 3 for one that stays apart.
        kind = (negatives > 0) + 2 * (positives > 0) | 3 * keep_ties
        # The order of two equal ranks needs a coin only if they hold both classes.
        self.tossed = low = low[kind[low] | kind[low + 1] == 3]
        kind[low] = kind[low + 1] = 3
        level = np.cumsum(np.append(True, (kind[1:] != kind[:-1]) | (kind[1:] == 3)))
        self.n_levels = int(level[-1])
        self._type = counter(int(np.bincount(level, negatives + positives).max()))
        blocks = blocks_for(self.n_levels + 1)
        place = places(level, blocks)
        self._shape = 2, DEPTH, blocks, -1
        self._shared = [np.append(place[k], place[k] + DEPTH * blocks) for k in (low, low + 1)]
        self._cells = [
            place[k] + DEPTH * blocks * pairs.positive for k in (pairs.first, pairs.second)
        ]

        # On a rating scale, like subjects are swapped by one binomial draw.
        self._owners = np.arange(pairs.n_subjects) if pairs.subjects is None else pairs.subjects
        begins = np.append(
            True, np.diff(pairs.first) | np.diff(pairs.second) | np.diff(pairs.positive)
        )
        starts = np.flatnonzero(begins)
        self._alike = starts if pairs.subjects is None and 200 * len(starts) < len(begins) else None
        self.cells = self.n_levels + (pairs.n_subjects if self._alike is None else len(starts)) // 4

    def _matrix(self, cells: Ints, owners: Ints) -> Any:
        """Return the sparse matrix of how many observations each owner has in each cell."""
        shape = 2 * DEPTH * self._shape[2], owners.max() + 1
        return scipy.sparse.csr_array((np.ones(len(cells), self._type), (cells, owners)), shape)

    @cached_property
    def _swapping(self) -> tuple[Any, Lanes, Lanes]:
        """What each swap adds to the first marker's counts, and the two unswapped tables."""
        first, second = (self._matrix(cells, self._owners) for cells in self._cells)
        moves = second - first
        one, other = (m.sum(axis=1).astype(self._type).reshape(-1, 1) for m in (first, second))
        return moves if self._alike is None else moves[:, self._alike], one, other

    def swapped(self, generator: np.random.Generator, size: int) -> tuple[Lanes, Lanes]:
        """Return both markers' tables after random swaps. A coin orders each two equal ranks."""
        swaps: Lanes
        if self._alike is None:
            swaps = coins(generator, self._pairs.n_subjects, size)
        else:
            sizes = np.diff(self._alike, append=self._pairs.n_subjects)
            swaps = generator.binomial(sizes[:, None], 0.5, (len(sizes), size))
        return self.tables(swaps, coins(generator, len(self._shared[0]), size))

    def tables(self, swaps: Lanes, flips: Lanes) -> tuple[Lanes, Lanes]:
        """Return both markers' tables for given coins.

        `swaps` has a row for each subject, or group of like subjects. `flips` has a row for each of
        the `tossed` levels in the first marker, and then in the second.
        """
        (moves, one, other), (low, high) = self._swapping, self._shared
        moved = moves @ swaps.astype(self._type)
        one, other = one + moved, np.subtract(other, moved, out=moved)
        for table, own in zip((one, other), np.split(flips.astype(self._type), 2), strict=True):
            first, second = table.take(low, axis=0), table.take(high, axis=0)
            change = second - first
            change.reshape(2, *own.shape)[:] *= own
            put_rows(table, low, np.add(first, change, out=first))
            put_rows(table, high, np.subtract(second, change, out=second))
        return one.reshape(self._shape), other.reshape(self._shape)

    @cached_property
    def _drawing(self) -> tuple[list[Ints], Any]:
        """The strata of subjects, and for each marker a matrix that turns draws into counts.

        Each subject has two columns there: as it is, and swapped.
        """
        groups = strata(self._owners, self._pairs.positive)
        column = np.argsort(np.concatenate(groups))[self._owners]
        owners = np.append(2 * column, 2 * column + 1)
        return groups, [self._matrix(np.concatenate(self._cells[::k]), owners) for k in (1, -1)]

    def bootstrapped(self, generator: np.random.Generator, size: int) -> tuple[Lanes, Lanes]:
        """Return both markers' tables for subjects drawn with replacement and swapped at random."""
        groups, matrices = self._drawing
        most = self._pairs.n_subjects * int(np.bincount(self._owners).max())
        times = np.empty((2 * self._pairs.n_subjects, size), counter(2 * most))
        start = 0
        for count in map(len, groups):
            part = np.empty((size, 2 * count), times.dtype)
            step = max(2**16 // count, 1)  # Lanes whose tally fits in the cache.
            for lane in range(0, size, step):
                rows = part[lane : lane + step]
                drawn = draws(generator, 2 * count, len(rows), count)
                drawn += 2 * count * np.arange(len(rows))[:, None]
                rows.ravel()[:] = np.bincount(drawn.ravel(), minlength=rows.size)
            times[start : start + 2 * count] = part.T
            start += 2 * count
        one, other = ((matrix @ times).reshape(self._shape) for matrix in matrices)
        return one, other


def by_resample(table: Lanes) -> Ints:
    """Return a folded table's counts by (resample, class, level)."""
    return table.transpose(3, 0, 2, 1).reshape(table.shape[-1], 2, -1).astype(np.intp)
