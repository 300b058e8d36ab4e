"""How far a curve would move if the sample had missed a few subjects of the worst or best kind.

No resampling can show a kind of subject that the sample lacks, such as a diseased one who looks
healthy. Such subjects are therefore made up, and put beyond every observed score.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..study.curve import Ranking
from ..support.arrays import Floats
from .polygons import Polygons
from .weighted import Measure


def smooth_maximum(*distances: ArrayLike) -> Floats:
    """Little more than the largest of some distances, without a corner where two cross."""
    return np.asarray(np.sqrt(np.sqrt(sum(np.square(np.square(each)) for each in distances))))


def segments(ranking: Ranking) -> Floats:
    """The counts by class and segment."""
    return np.add.reduceat(ranking.table[0], np.flatnonzero(ranking.segment_begins), axis=1)


class PseudoObservations:
    """A marker's curve as observed, and with each of several `counts` of made-up subjects."""

    def __init__(self, ranking: Ranking, counts: Floats | list[float]) -> None:
        design, table = ranking.design, np.pad(segments(ranking), [(0, 0), (1, 1)])
        rows = np.outer(np.divide(design.sizes, design.effective_sizes), counts)
        joined = np.tile(table, (2, 2, rows.shape[1], 1, 1))
        for helps, kind in np.ndindex(2, 2):
            joined[helps, kind, :, kind, -(helps != kind)] = rows[kind]
        self.observed, self._joined = (
            Polygons.of(table[None]),
            Polygons.of(joined.reshape(-1, *table.shape)),
        )
        # The positives beyond the first negative, and those behind the last.
        middles = (np.cumsum(table[1]) - table[1] / 2)[table[0] > 0] / table[1].sum()
        self.passed = np.array([middles[0], 1 - middles[-1]])

    def shifts(self, measure: Measure) -> Floats:
        """The change in a measure, by (down or up, class, count) and the measure's own axes."""
        moved = measure(self._joined) - measure(self.observed)
        return moved.reshape(2, 2, -1, *moved.shape[1:])
