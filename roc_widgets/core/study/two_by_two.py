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
    """Return top/bottom, with no warning: NaN for 0/0, and infinity for any other number over 0."""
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
        self._scales = np.tile(
            ranking.design.class_weights[::-1], 2
        )  # The class's mean weight, by cell.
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
        """The size of the smallest cell at each point. With sampling weights it is Kish's."""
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
        """Return the sum over subjects of (Σ weight × the subject's count in a cell)².

        `weights` is by cell. With a statistic's derivatives as the weights, this is its variance by
        the delta method.
        """
        with np.errstate(invalid="ignore"):
            if_independent: Any = sum(w**2 * self._squares[cell] for cell, w in weights.items())
            if not self._ranking.design.clustered:
                return np.asarray(if_independent)
            pairs = product(weights.items(), repeat=2)
            by_subject: Any = sum(v * w * self._products[i, j] for (i, v), (j, w) in pairs)
        # By chance a cluster's rows can offset each other, but none counts as better than
        # independent rows.
        return np.asarray(np.maximum(by_subject, if_independent * self._ranking.copies))

    def proportion(self, cell: int, other: int) -> tuple[Floats, Floats]:
        """Return cell/(cell + other), and the effective number of binomial trials behind it."""
        total = self.counts[cell] + self.counts[other]
        share = ratio(self.counts[cell], total)
        design = self._ranking.design
        if not (design.clustered or design.has_sampling_weights):
            return share, total
        # The variance of the share is this over total², and is p(1 − p)/n for n binomial trials.
        squares = self._sum_of_squares({cell: 1 - share, other: -share})
        # At 0 or 1 the data cannot show the correlation, so take it to be complete.
        cautious = ratio(total**2, self._sum_of_squares({cell: 1.0, other: 1.0}))
        varies = (share > 0) & (share < 1)
        trials = np.where(varies, ratio(share * (1 - share) * total**2, squares), cautious)
        if not design.has_sampling_weights:
            return share, trials
        # A sample can miss the few heavy rows of a small cell, and then looks surer than it is. So
        # no cell's rows count as lighter than those of its whole class.
        effective = design.effective_sizes if design.has_unequal_weights else design.sizes
        design_effects = np.divide(design.sizes, effective)
        weights = self._scales * np.tile(design_effects[::-1], 2)  # A typical row's, by cell.
        most_trials = ratio(total, (1 - share) * weights[cell] + share * weights[other])
        return share, np.minimum(trials, most_trials)

    def wilson(self, cell: int, other: int, z: float) -> Limits:
        """Return Wilson's score limits for p = cell/(cell + other).

        With k = z²/n for n effective trials, they are (p + k/2 ± sqrt(k (p(1 − p) + k/4)))/(1 + k).
        """
        p, trials = self.proportion(cell, other)
        k = ratio(z**2, trials)
        with np.errstate(invalid="ignore"):
            half_width = np.sqrt(k * (p * (1 - p) + k / 4))
            low = (p + k / 2 - half_width) / (1 + k)
            high = (p + k / 2 + half_width) / (1 + k)
        if self._ranking.design.has_unequal_weights:
            # Wilson's limit in effect adds z²/2 typical subjects to the opposite cell. Here they
            # get the largest weight of their class, since such subjects may have been missed.
            typical, largest = self._ranking.design.typical_and_largest_weights
            added = z**2 / 2 * self._scales * np.tile((largest - typical)[::-1], 2)
            total = self.counts[cell] + self.counts[other]
            low = low * ratio(total, total + added[other])
            high = 1 - (1 - high) * ratio(total, total + added[cell])
        return np.where(p == 0, 0, low), np.where(p == 1, 1, high)

    def log_ratio(
        self, above: Sequence[Sequence[int]], below: Sequence[Sequence[int]], z: float
    ) -> tuple[Floats, Limits]:
        """Return a product of sums of cells over another, with its limits by the log method.

        For example, the positive likelihood ratio has [[TP], [FP, TN]] `above` and [[FP], [TP, FN]]
        `below`. The limits are NaN where a sum is 0, or where the method finds no variance.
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
