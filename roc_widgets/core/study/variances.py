"""The variances that influence values do not give, for any design."""

import math
from dataclasses import dataclass

import numpy as np

from ..support.arrays import Floats
from .curve import Ranking


@dataclass(frozen=True, eq=False)
class VarianceTerm:
    """How a binormal estimate depends on one marker's two class variances.

    Normal theory gives their covariances, where influence values would need fourth moments.
    """

    ranking: Ranking
    deviations: Floats  # Per row, from its class's mean.
    slopes: Floats  # The derivatives by the negatives' variance and by the positives'.

    def covariance(self, other: "VarianceTerm") -> float:
        """Return what the two terms' class variances add to the covariance of their estimates.

        In each class, Cov(s_x², s_y²) = 2 Cov(x, y)²/(m − 1), as in Wieand et al.'s (3.1). With
        clusters, each pair of rows of one subject adds such a term too, at the mean covariance of
        those pairs.
        """
        design, x, y = self.ranking.design, self.deviations, other.deviations
        rows, subjects = np.array(design.sizes, float), np.array(design.subject_sizes, float)
        if subjects.min() < 2:
            return math.nan
        products = design.weighted(x * y)
        sums = np.array([products[part].sum() for part in design.classes])
        squares = np.diag(sums**2 / rows)
        if design.clustered:
            copies = math.gcd(self.ranking.copies, other.ranking.copies)
            sizes = design.by_subject(np.ones(len(products)))
            pairs = sizes @ sizes.T - np.diag(rows * copies)
            across = design.by_subject(x) @ design.by_subject(y).T - np.diag(sums * copies)
            squares = copies * squares + across**2 / np.maximum(pairs, 1)
        scale = (subjects / (subjects - 1)) ** 1.5 / rows
        return float(2 * (self.slopes * scale) @ squares @ (other.slopes * scale))


def chance_se(ranking: Ranking) -> float:
    """Return Lee and Rosner's exact SE of the AUC, when whole subjects change class at random.

    With k rows for each subject, and R a subject's sum of centred mid-ranks, it is::

        sqrt(Σ R²/(m n (m + n)(m + n − 1)))/k²

    It is NaN unless the curve is simple, and any clusters are equally large and each in one class.
    """
    design = ranking.design
    if not ranking.is_simple:
        return math.nan
    centred = ranking.mid_ranks - (sum(design.sizes) + 1) / 2
    if design.subjects is None:
        rows_each, squares = 1.0, np.sum((ranking.negatives + ranking.positives) * centred**2)
    else:
        sizes = design.by_subject(np.ones(len(ranking.level))).sum(axis=0)
        if sum(design.subject_sizes) > design.n_subjects or np.ptp(sizes):
            return math.nan
        rows_each = sizes[0]
        squares = np.sum(design.by_subject(centred[ranking.level]).sum(axis=0) ** 2)
    m, n = design.subject_sizes
    return float(math.sqrt(squares / (m * n * (m + n) * (m + n - 1))) / rows_each**2)
