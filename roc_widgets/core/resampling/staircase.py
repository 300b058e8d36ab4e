"""Campbell's bootstrap distances for a large curve without diagonals, by table look-ups.

Such a curve alternates between a run of positives and a run of negatives. A bootstrap curve is
farthest below it at the end of a run of negatives, and farthest above at the start of one.
"""

import math

import numpy as np
from scipy.special import pdtr

from ..support.arrays import Floats, Ints, running_total
from ..support.randomness import draws, random_bytes

_LONGEST_TABLED = 32
_TABLE_SIZE = 2**16


class RunCounts:
    """Draws how many of a class's resampled subjects fall in each of its runs.

    Independent Poisson counts are multinomial given their total. So draw them a little short,
    from tables, and add the few subjects that are missing one by one.
    """

    def __init__(self, runs: Ints) -> None:
        self._total, self._size = int(runs.sum()), len(runs)
        self._members = np.repeat(np.arange(len(runs)), runs)
        rate = max(1 - 2.5 / math.sqrt(self._total), 0)
        self._long = np.flatnonzero(runs > _LONGEST_TABLED)
        self._long_means = rate * runs[self._long]
        lengths, rows = np.unique(np.where(runs > _LONGEST_TABLED, 0, runs), return_inverse=True)
        values = np.arange(128, dtype=np.uint8)
        shares = np.diff(np.rint(_TABLE_SIZE * pdtr(values, rate * lengths[:, None])), prepend=0)
        self._table = np.repeat(np.tile(values, len(lengths)), shares.astype(np.intp).ravel())
        self._rows = rows * _TABLE_SIZE

    def draw(self, generator: np.random.Generator, size: int) -> Ints:
        places = random_bytes(generator, size, 2 * self._size).view("<u2") + self._rows
        counts = self._table.take(places).astype(np.int32)
        if len(self._long):
            counts[:, self._long] = generator.poisson(self._long_means, (size, len(self._long)))
        missing = self._total - counts.sum(axis=1, dtype=np.int32)
        counts[missing < 0] = 0  # Too many: start that resample again from nobody.
        missing[missing < 0] = self._total
        added = self._members.take(draws(generator, self._total, int(missing.sum())))
        np.add.at(
            counts.ravel(), added + np.repeat(self._size * np.arange(size), missing), np.int32(1)
        )
        return np.asarray(counts)


class Staircase:
    """Lengths are in units of one positive, so that t = TP + FP/height along a curve."""

    @staticmethod
    def suits(negatives: Floats, positives: Floats, slope: float) -> bool:
        m, n = negatives.sum(), positives.sum()
        small_table = n * (1 + slope) < 50 * len(negatives)
        return bool(
            min(m, n) >= 200
            and m < 50 * len(negatives)
            and small_table
            and not negatives @ positives
        )

    def __init__(self, negatives: Floats, positives: Floats, slope: float) -> None:
        """From each segment's counts."""
        ends = np.flatnonzero(negatives)
        passed = np.append(np.cumsum(positives)[ends], positives.sum())
        runs = negatives[ends], np.diff(passed, prepend=0)  # The positives come first, and last.
        self._runs = [RunCounts(counts.astype(np.intp)) for counts in runs]
        self.cells = len(ends)
        self._m = float(negatives.sum())
        self._height = self._m / (slope * passed[-1])
        # A cell of t that is one unit wide meets at most one run of negatives. There the
        # observed FP is t less a constant, clipped to that run's ends.
        x, offsets = running_total(runs[0]) / self._height, passed[:-1]
        cells = np.arange(passed[-1] * (1 + slope) + 2)
        run = np.searchsorted(x[1:] + offsets, cells, side="right").clip(max=len(ends) - 1)
        self._offsets, self._starts, self._stops = offsets[run], x[run], x[run + 1]

    def draw(self, generator: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """The FP at each run of negatives' start and the last one's end; and the TP along each."""
        negatives, positives = (runs.draw(generator, size) for runs in self._runs)
        both = np.zeros((*positives.shape, 2), dtype=np.int32)
        both[:, 1:, 0], both[:, :, 1] = negatives, positives
        words = both.view(np.int64)  # One running sum serves both classes.
        np.cumsum(words, axis=1, out=words)
        return both[..., 0].astype(float), both[:, :-1, 1].astype(float)

    def strays(self, fp: Floats, tp: Floats) -> tuple[Floats, Floats]:
        """How far each drawn curve gets below the observed one, and above it, in FPR."""
        across = fp * (1 / self._height)
        below, above = (self._gaps(x, tp) for x in (across[:, 1:], across[:, :-1]))
        scale = self._height / self._m
        return scale * below.max(axis=1, initial=0), -scale * above.min(axis=1, initial=0)

    def _gaps(self, fp: Floats, tp: Floats) -> Floats:
        t = fp + tp
        cell = t.astype(np.intp)
        t -= self._offsets.take(cell)
        np.maximum(t, self._starts.take(cell), out=t)
        np.minimum(t, self._stops.take(cell), out=t)
        return np.asarray(np.subtract(fp, t, out=t))
