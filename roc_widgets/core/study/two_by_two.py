"""The 2 × 2 tables at some points of a curve, and intervals for what is computed from them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Floats, Ints, running_total
from ..support.memo import remembered
from .curve import Ranking

TP, FP, FN, TN = range(4)
FEW_IN_CELL = 10  # With fewer, a large-sample interval can miss too often.

Limits = tuple[Floats, Floats]


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """Division that quietly gives NaN for 0/0, and infinity for any other number over 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.true_divide(top, bottom))


class TwoByTwo:
    """Counts by cell and point.

    A subject's influence on any rate is a weighted sum of its own four counts, so every variance
    is a sum of such squares. Without clusters these are the usual binomial formulas.
    """

    def __init__(self, ranking: Ranking, points: Ints) -> None:
        self._ranking, self._points = ranking, points
        m, n = ranking.design.sizes
        tp, fp = ranking.true_positives[points], ranking.false_positives[points]
        self._scales = np.tile(ranking.design.class_weights[::-1], 2)  # By cell.
        self.counts = tuple(
            scale * cell for scale, cell in zip(self._scales, (tp, fp, n - tp, m - fp), strict=True)
        )

    @cached_property
    def _squares(self) -> tuple[Floats, ...]:
        """By cell, its rows' summed squared weights. With no sampling weights, the counts."""
        ranking, design = self._ranking, self._ranking.design
        if not design.has_sampling_weights:
            return self.counts
        squares, levels = (
            design.in_population(np.ones(len(ranking.level))) ** 2,
            len(ranking.values),
        )
        fp, tp = (
            running_total(np.bincount(ranking.level[rows], squares[rows], levels))
            for rows in design.classes
        )
        at = self._points
        return tp[at], fp[at], tp[-1] - tp[at], fp[-1] - fp[at]

    @property
    def fewest(self) -> Floats:
        """The rows in the smallest cell, or with sampling weights what they are worth."""
        each = zip(self.counts, self._squares, strict=True)
        return np.asarray(np.minimum.reduce([np.nan_to_num(c * ratio(c, s)) for c, s in each]))

    @cached_property
    def _products(self) -> Floats:
        """Over subjects, the summed products of their counts: shape (4, 4, points)."""
        moments = _subject_moments(self._ranking)[..., self._points]
        # From (false positives, true positives, negatives, positives) to the four cells.
        change = np.array([[0, 1, 0, 0], [1, 0, 0, 0], [0, -1, 0, 1], [-1, 0, 1, 0]], dtype=float)
        change *= self._scales[:, None]
        products: Floats = np.einsum("ia,jb,abk->ijk", change, change, moments, optimize=True)
        return products

    def _sum_of_squares(self, weights: dict[int, Any]) -> Floats:
        with np.errstate(invalid="ignore"):
            alone: Any = sum(w**2 * self._squares[cell] for cell, w in weights.items())
            if not self._ranking.design.clustered:
                return np.asarray(alone)
            pairs = product(weights.items(), repeat=2)
            together: Any = sum(v * w * self._products[i, j] for (i, v), (j, w) in pairs)
        # By chance a cluster's rows can offset each other, but none counts as better than
        # independent rows.
        return np.asarray(np.maximum(together, alone * self._ranking.copies))

    def proportion(self, cell: int, other: int) -> tuple[Floats, Floats]:
        """cell/(cell + other), and the number of independent trials that it is worth."""
        total = self.counts[cell] + self.counts[other]
        share = ratio(self.counts[cell], total)
        design = self._ranking.design
        if not (design.clustered or design.has_sampling_weights):
            return share, total
        spread = self._sum_of_squares({cell: 1 - share, other: -share})
        # At 0 or 1 the data cannot show the correlation, so take it to be complete.
        cautious = ratio(total**2, self._sum_of_squares({cell: 1.0, other: 1.0}))
        varies = (share > 0) & (share < 1)
        trials = np.where(varies, ratio(share * (1 - share) * total**2, spread), cautious)
        if not design.has_sampling_weights:
            return share, trials
        # A sample can miss the few heavy rows of a small cell, and then looks surer than it is. So
        # no cell's rows count as lighter than those of its whole class.
        effects = np.divide(
            design.sizes, design.effective_sizes if design.has_unequal_weights else design.sizes
        )
        loads = self._scales * np.tile(effects[::-1], 2)
        usual = ratio(total, (1 - share) * loads[cell] + share * loads[other])
        return share, np.minimum(trials, usual)

    def wilson(self, cell: int, other: int, z: float) -> Limits:
        share, trials = self.proportion(cell, other)
        pull = ratio(z**2, trials)
        with np.errstate(invalid="ignore"):
            half = np.sqrt(pull * (share * (1 - share) + pull / 4))
            low, high = ((share + pull / 2 + side * half) / (1 + pull) for side in (-1, 1))
        if self._ranking.design.has_unequal_weights:
            # Wilson's limit adds z²/2 subjects to the far cell. They may be the heaviest there are.
            usual, heaviest = self._ranking.design.typical_and_largest_weights
            more = z**2 / 2 * self._scales * np.tile((heaviest - usual)[::-1], 2)
            total = self.counts[cell] + self.counts[other]
            low = low * ratio(total, total + more[other])
            high = 1 - (1 - high) * ratio(total, total + more[cell])
        return np.where(share == 0, 0, low), np.where(share == 1, 1, high)

    def log_ratio(
        self, above: Sequence[Sequence[int]], below: Sequence[Sequence[int]], z: float
    ) -> tuple[Floats, Limits]:
        """A product of sums of cells over another, with its interval by the log method.

        There is no interval where a sum is 0, or where the method finds no variance.
        """
        weights: dict[int, Any] = dict.fromkeys(range(4), 0.0)
        sides = []
        for sign, factors in ((1, above), (-1, below)):
            totals: list[Any] = [sum(self.counts[cell] for cell in cells) for cells in factors]
            sides.append(np.prod(totals, axis=0))
            for cells, total in zip(factors, totals, strict=True):
                for cell in cells:
                    weights[cell] = weights[cell] + sign / np.where(total > 0, total, np.nan)
        value, variance = ratio(*sides), self._sum_of_squares(weights)
        factor = np.exp(z * np.sqrt(np.where(variance > 0, variance, np.nan)))
        return value, (value / factor, value * factor)


@remembered
def _subject_moments(ranking: Ranking) -> Floats:
    """Return Σ x xᵀ over subjects at every point, where x = (FP, TP, negatives, positives).

    Passing a level changes only the subjects who have rows there, so this takes O(rows).
    """
    table, levels = ranking.by_subject, len(ranking.values)
    running = running_total(table.counts)
    # For each entry of the table, where the entries of its subject begin and end.
    first = np.searchsorted(table.subject, table.subject)
    last = np.searchsorted(table.subject, table.subject, side="right")
    sizes = running[:, last] - running[:, first]
    # The subject's x before the cutoff passes the entry's level, and after.
    before = np.vstack([running[:, :-1] - running[:, first], sizes])
    after = np.vstack([running[:, 1:] - running[:, first], sizes])
    at_start = before[:, first == np.arange(len(first))]
    moments = np.empty((4, 4, levels + 1))
    for i, j in product(range(4), repeat=2):
        rises = np.bincount(table.level, after[i] * after[j] - before[i] * before[j], levels)
        moments[i, j] = at_start[i] @ at_start[j] + running_total(rises)
    return moments
