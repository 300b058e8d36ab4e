"""Bootstrap curves: each class resampled on its own, by subject."""

from functools import cached_property

import numpy as np

from ..study.curve import Ranking
from ..support.arrays import Bools, Floats, Ints, running_total
from .batches import draws, tally


class Bootstrap:
    """Draws a marker's bootstrap curves as counts on its segments, so nothing is sorted again.

    A segment is a run of levels that hold one class only, or one level that holds both. The
    draws depend on the segments' counts alone, and so not on the order of the rows.
    """

    def __init__(self, ranking: Ranking) -> None:
        self._sample = ranking.sample
        kind = (ranking.negatives > 0) + np.int8(2) * (ranking.positives > 0)
        begins = np.append(True, (kind[1:] != kind[:-1]) | (kind[1:] == 3))
        starts = np.flatnonzero(begins)
        self.n_segments = len(starts)
        self.has_diagonals = bool((kind == 3).any())
        negatives, positives = (
            np.diff(passed[starts], append=passed[-1])
            for passed in (ranking.false_positives, ranking.true_positives)
        )
        self.counts: tuple[Floats, Floats] = negatives, positives
        self.fpr, self.tpr = (running_total(c) / c.sum() for c in self.counts)

        self._strata: list[Ints] = []
        self.cells = 2 * self.n_segments
        sample = self._sample
        if sample.clustered and sum(sample.sizes) == ranking.copies * sample.n_subjects:
            self.counts = negatives / ranking.copies, positives / ranking.copies  # Mere copies.
        elif sample.clustered and sample.subjects is not None:
            table = ranking.by_subject
            which, entry = np.nonzero(table.counts)
            segment = (np.cumsum(begins) - 1)[table.level[entry]]
            self._entries = segment + self.n_segments * which
            self._owners, self._sizes = table.subject[entry], table.counts[which, entry]
            self._strata = strata(sample.subjects, sample.positive)
            self.cells = max(self.cells, len(segment))
        self.clustered = bool(self._strata)
        # With few subjects to a segment, drawing subjects is quicker than a multinomial.
        self._by_subject = not self.clustered and sample.n_subjects < 10 * self.n_segments
        if self._by_subject:
            self.cells = max(self.cells, sample.n_subjects)

    @cached_property
    def _members(self) -> list[Ints]:
        return [np.repeat(np.arange(self.n_segments), c.astype(np.intp)) for c in self.counts]

    def curves(self, generator: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """The FPR and TPR at the vertices of `size` bootstrap curves."""
        negatives, positives = (running_total(c) for c in self._draw(generator, size))
        return negatives / negatives[:, -1:], positives / positives[:, -1:]

    def _draw(self, generator: np.random.Generator, size: int) -> list[Ints]:
        sample = self._sample
        if self._strata:
            times = tally(draw_subjects(generator, size, self._strata), sample.n_subjects)
            weights = times[:, self._owners] * self._sizes
            return list(np.hsplit(tally(self._entries, 2 * self.n_segments, weights), 2))
        if self._by_subject:
            return [self._tally(generator, size, members) for members in self._members]
        tables = []
        for counts in self.counts:
            held = np.flatnonzero(counts)
            table = np.zeros((size, self.n_segments), dtype=np.int64)
            table[:, held] = generator.multinomial(
                int(counts.sum()), counts[held] / counts.sum(), size
            )
            tables.append(table)
        return list(tables)

    def _tally(self, generator: np.random.Generator, size: int, members: Ints) -> Ints:
        cells = draws(generator, len(members), size, len(members))
        members.take(cells, out=cells, mode="clip")
        cells += self.n_segments * np.arange(size)[:, None]
        return np.bincount(cells.ravel(), minlength=size * self.n_segments).reshape(size, -1)


def strata(subjects: Ints, positive: Bools) -> list[Ints]:
    """The subjects with negative rows only, with positive rows only, and with both."""
    kind = np.zeros(subjects.max() + 1, dtype=np.intp)
    kind[subjects[~positive]] = 1
    kind[subjects[positive]] |= 2
    return [np.flatnonzero(kind == value) for value in np.unique(kind)]


def draw_subjects(generator: np.random.Generator, size: int, groups: list[Ints]) -> Ints:
    """`size` draws with replacement, each as large as its group, side by side."""
    return np.hstack([g[draws(generator, len(g), size, len(g))] for g in groups])
