"""Bootstrap curves: each class resampled on its own, by subject."""

from functools import cached_property
from typing import Any

import numpy as np

from ..study.curve import Ranking
from ..support.arrays import Floats, Ints, running_total
from ..support.polyline import along_rows
from ..support.randomness import draws, tally
from .batches import Batch
from .bisection import Bisection
from .pseudo_observations import segments

_FEW_SEGMENTS = 120


class Bootstrap:
    """Draws a marker's bootstrap curves as counts on its segments, so nothing is sorted again.

    The draws depend on the segments' counts alone, and so not on the order of the rows.
    """

    def __init__(self, ranking: Ranking) -> None:
        self._design = design = ranking.design
        negatives, positives = segments(ranking)
        self.n_segments = len(negatives)
        self.has_diagonals = bool(((negatives > 0) & (positives > 0)).any())
        self.counts: tuple[Floats, Floats] = negatives, positives
        self.fpr, self.tpr = (running_total(c) / c.sum() for c in self.counts)
        self.cells = 2 * self.n_segments

        # Subjects whose rows are all copies of one row are resampled as if each had that one row.
        copies = ranking.copies if design.clustered else 1
        are_copies = design.clustered and sum(design.sizes) == copies * design.n_subjects
        self.clustered = design.clustered and not are_copies
        self.is_simple = ranking.is_simple and not self.clustered
        self.n_negative = design.sizes[0] // copies
        self._gammas: list[tuple[Floats, Floats]] = []
        if are_copies:
            self.counts = negatives / copies, positives / copies
        if self.clustered:
            self._prepare_clusters(ranking)
        elif design.has_unequal_weights:
            self._prepare_weights(ranking)
        # With few subjects to a segment, drawing subjects is quicker than a multinomial.
        self._by_subject = not self.clustered and design.n_subjects < 10 * self.n_segments
        if self._by_subject:
            self.cells = max(self.cells, design.n_subjects)

    def _prepare_clusters(self, ranking: Ranking) -> None:
        """List each subject's rows in each class and segment, to be counted when it is drawn."""
        table = ranking.by_subject
        row_class, entry = np.nonzero(table.counts)
        segment = (np.cumsum(ranking.segment_begins) - 1)[table.level[entry]]
        self._entries = segment + self.n_segments * row_class
        self._owners, self._sizes = table.subject[entry], table.counts[row_class, entry]
        self.cells = max(self.cells, len(segment))

    def _prepare_weights(self, ranking: Ranking) -> None:
        """Give each segment's total weight a gamma distribution, as `BayesianBootstrap` does.

        Its mean is Σw and its variance Σw², so its scale is Σw²/Σw.
        """
        design = ranking.design
        segment = (np.cumsum(ranking.segment_begins) - 1)[ranking.level]
        squares = design.row_weights**2
        for rows, totals in zip(design.classes, self.counts, strict=True):
            variances = np.bincount(segment[rows], squares[rows], self.n_segments)
            scales = np.where(totals > 0, variances / np.maximum(totals, 1e-300), 1)
            self._gammas.append((totals / scales, scales))

    @cached_property
    def _members(self) -> list[Ints]:
        """For each class, the segment of each of its subjects."""
        return [np.repeat(np.arange(self.n_segments), c.astype(np.intp)) for c in self.counts]

    def curves(self, generator: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """Return the FPR and the TPR of `size` bootstrap curves, by (curve, vertex)."""
        negatives, positives = (running_total(c) for c in self._draw(generator, size))
        return negatives / negatives[:, -1:], positives / positives[:, -1:]

    def gap_draws(self, slope: float, sides: tuple[bool, bool]) -> tuple[Batch, int]:
        """Return a function that draws a batch of largest gaps, and its `cells`.

        `sides` says whether gaps below the observed curve count, and whether those above it do.
        """
        if not (self.clustered or self._gammas) and self.n_segments > _FEW_SEGMENTS:
            halves = Bisection(*self.counts, slope)
            return lambda generator, _, size: halves.draw(generator, size, sides), halves.cells

        def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
            found = np.array(largest_gaps(self, *self.curves(generator, size), slope))
            return np.asarray(found[list(sides)].max(axis=0))

        return batch, self.cells

    def _draw(self, generator: np.random.Generator, size: int) -> list[Any]:
        """Return the negatives' and the positives' counts, each by (resample, segment)."""
        if self._gammas:
            return [generator.gamma(*own, (size, self.n_segments)) for own in self._gammas]
        if self.clustered:
            times = self._design.draw(generator, size)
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
        """Draw one class's subjects with replacement, and return their counts by segment."""
        cells = draws(generator, len(members), size, len(members))
        members.take(cells, out=cells, mode="clip")
        cells += self.n_segments * np.arange(size)[:, None]
        return np.bincount(cells.ravel(), minlength=size * self.n_segments).reshape(size, -1)


def largest_gaps(
    bootstrap: Bootstrap, fpr: Floats, tpr: Floats, slope: float
) -> tuple[Floats, Floats]:
    """Return each bootstrap curve's largest gap below the observed one, and above it.

    Gaps are taken along lines of slope −s, as in Campbell (1994). t = TPR + s FPR is constant along
    such a line and rises along every curve, so a gap is a difference in FPR at equal t.
    """
    t, observed_t = tpr + slope * fpr, bootstrap.tpr + slope * bootstrap.fpr
    gaps = fpr - np.interp(t, observed_t, bootstrap.fpr)
    # Along a flat or upright segment the gap moves one way, so only diagonals can peak at a
    # vertex of the observed curve alone.
    if bootstrap.has_diagonals:
        gaps = np.hstack([gaps, along_rows(observed_t, t, fpr) - bootstrap.fpr])
    return gaps.max(axis=1), -gaps.min(axis=1)
