"""Permuting two independent samples (Venkatraman & Begg 1996, section 5; Venkatraman 2000)."""

import numpy as np

from ..study.curve import Ranking
from ..study.design import strata
from ..support.arrays import Floats, Ints
from ..support.errors import DataError
from ..support.randomness import tally
from .exchange import Exchanged, common_scale

_MOST_SIZE_RATIO = 1.5  # Between the typical clusters of the two samples.
_LEAST_MOVABLE = 0.8  # The share of a sample's subjects whose stratum the other sample has too.


class Relabelling:
    """Both samples on one scale, and the tables that random sample labels give.

    A score's place on that scale is the midpoint of its step in z = κ TPR + (1 - κ) FPR, where
    κ is the pooled share of positives. Labels move within a class, and by whole subjects.
    """

    def __init__(self, a: Ranking, b: Ranking, exchange: Exchanged, method: str) -> None:
        rows = [ranking.design.observations(method) for ranking in (a, b)]
        self.n_rows = len(rows[0]) + len(rows[1])
        self.kappa = (a.design.sizes[1] + b.design.sizes[1]) / self.n_rows
        keys = [self._midpoints(r) for r in (a, b)] if exchange == "ranks" else common_scale(a, b)
        pooled = np.unique(np.concatenate(keys))
        self.n_levels = len(pooled)
        parts: list[tuple[Ints, Ints]] = []
        for ranking, key, own in zip((a, b), keys, rows, strict=True):
            design = ranking.design
            cells = np.searchsorted(pooled, key)[ranking.level] + len(pooled) * design.positive
            if design.subjects is None or not design.clustered:
                parts.append((np.sort(cells[own]), np.arange(len(own))))
            else:
                order = own[np.lexsort((design.subjects[own], cells[own]))]
                parts.append((cells[order], design.subjects[order]))
        # An order that depends on the data alone, so that a seed gives one result.
        (first, subjects), (second, others) = sorted(
            parts, key=lambda part: (len(part[0]), part[0].tobytes(), part[1].tobytes())
        )
        n_first = int(subjects.max()) + 1
        self._cells = np.append(first, second)
        self._subjects = np.append(subjects, others + n_first)
        self._n_subjects = int(self._subjects.max()) + 1
        groups = strata(self._subjects, self._cells >= self.n_levels)
        # Each stratum's subjects, and how many of them the first sample has.
        self._strata = [(group, np.count_nonzero(group < n_first)) for group in groups]
        self._in_first = self._subjects < n_first
        self._check_exchangeable(n_first, method)
        self._pooled = np.bincount(self._cells, minlength=2 * self.n_levels)

    def _check_exchangeable(self, n_first: int, method: str) -> None:
        """Refuse samples whose clusters are too unlike for subjects to change between them."""
        sizes = np.split(np.bincount(self._subjects).astype(float), [n_first])
        typical = [np.average(size, weights=size) for size in sizes]
        shared = [(k, len(group) - k) for group, k in self._strata if 0 < k < len(group)]
        movable = np.array([(0, 0), *shared]).sum(axis=0) / [len(size) for size in sizes]
        if max(typical) > _MOST_SIZE_RATIO * min(typical) or movable.min() < _LEAST_MOVABLE:
            raise DataError(
                f"{method} moves whole subjects between the samples, but their clusters differ in "
                "size or in holding both classes. Compare areas or Wieand windows instead."
            )

    def _midpoints(self, ranking: Ranking) -> Floats:
        """Return each level's place on the common scale: the midpoint of its step in z."""
        m, n = ranking.design.sizes
        z = self.kappa * ranking.true_positives / n + (1 - self.kappa) * ranking.false_positives / m
        return np.asarray((z[:-1] + z[1:]) / 2).round(13)  # Equal places must tie.

    def _first_sample(self, generator: np.random.Generator, size: int) -> Ints:
        """Return the subjects whom each permutation puts in the first sample."""
        return np.hstack(
            [
                generator.permuted(np.tile(group, (size, 1)), axis=1)[:, :count]
                for group, count in self._strata
            ]
        )

    def tables(self, generator: np.random.Generator, size: int) -> tuple[Ints, Ints]:
        """Return both samples' counts after a permutation, by (permutation, class, level)."""
        chosen = self._first_sample(generator, size)
        if self._n_subjects == self.n_rows:
            one = tally(self._cells[chosen], 2 * self.n_levels)
        else:
            taken = tally(chosen, self._n_subjects)[:, self._subjects]
            one = tally(self._cells, 2 * self.n_levels, taken)
        shape = (size, 2, self.n_levels)
        return one.reshape(shape), (self._pooled - one).reshape(shape)

    def untied_tables(self, generator: np.random.Generator, size: int) -> list[tuple[Ints, Ints]]:
        """Return both samples' tables before each permutation, and then both after it.

        The ties are broken at random, afresh for each permutation, so each row is its own level.
        """
        positive, levels = np.divmod(self._cells, self.n_levels)
        keys = levels + generator.random((size, self.n_rows))
        z = np.empty(keys.shape)
        for rows in (np.flatnonzero(self._in_first), np.flatnonzero(~self._in_first)):
            step_by_class = np.array([1 - self.kappa, self.kappa]) / np.bincount(positive[rows])
            ordered = rows[np.argsort(keys[:, rows], axis=1)]
            steps = step_by_class[positive[ordered]]
            np.put_along_axis(z, ordered, np.cumsum(steps, axis=1) - steps / 2, axis=1)
        z += 1e-12 * generator.random(z.shape)  # A coin orders equal places in the two samples.
        cells = np.argsort(np.argsort(z, axis=1), axis=1) + self.n_rows * positive
        moved = tally(self._first_sample(generator, size), self._n_subjects)[:, self._subjects]

        def table(members: Ints) -> Ints:
            counts = np.zeros((size, 2 * self.n_rows), dtype=np.intp)
            np.put_along_axis(counts, cells, members, axis=1)
            return counts.reshape(size, 2, self.n_rows)

        return [(table(k), table(1 - k)) for k in (self._in_first[None].astype(np.intp), moved)]
