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

_DOWN, _UP = 0, 1  # Whether the made-up subjects lower the curve or raise it.
_NEGATIVES, _POSITIVES = 0, 1
_TOP, _BOTTOM = 0, -1  # The segments above every observed score, and below every one.


def smooth_maximum(*distances: ArrayLike) -> Floats:
    """Return (Σ d⁴)^¼: a little more than the largest, with no corner where two of them cross."""
    return np.asarray(np.sqrt(np.sqrt(sum(np.square(np.square(each)) for each in distances))))


def segments(ranking: Ranking) -> Floats:
    """Return the counts on each straight piece of the curve, by (class, segment)."""
    return np.add.reduceat(ranking.table[0], np.flatnonzero(ranking.segment_begins), axis=1)


class PseudoObservations:
    """A marker's curve as observed, and with each of several `counts` of made-up subjects."""

    def __init__(self, ranking: Ranking, counts: Floats | list[float]) -> None:
        design = ranking.design
        table = np.pad(segments(ranking), [(0, 0), (1, 1)])  # With an empty segment at each end.
        # With clusters or weights, one effective subject is more than one row.
        negatives, positives = np.outer(np.divide(design.sizes, design.effective_sizes), counts)

        # By (direction, class that is added, count, class, segment).
        augmented = np.tile(table, (2, 2, len(negatives), 1, 1))
        augmented[_DOWN, _NEGATIVES, :, _NEGATIVES, _TOP] = negatives
        augmented[_DOWN, _POSITIVES, :, _POSITIVES, _BOTTOM] = positives
        augmented[_UP, _NEGATIVES, :, _NEGATIVES, _BOTTOM] = negatives
        augmented[_UP, _POSITIVES, :, _POSITIVES, _TOP] = positives

        self.observed = Polygons.of(table[None])
        self._augmented = Polygons.of(augmented.reshape(-1, *table.shape))

    def shifts(self, measure: Measure) -> Floats:
        """Return the change in a measure, by (down or up, class, count) and then its own axes."""
        changes = measure(self._augmented) - measure(self.observed)
        return changes.reshape(2, 2, -1, *changes.shape[1:])
