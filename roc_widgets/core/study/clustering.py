"""How alike a subject's rows are, and what that does to a difference between the classes."""

import numpy as np

from ..support.arrays import dot
from .curve import Ranking


def _rank_correlation(ranking: Ranking) -> float:
    """Return the intraclass correlation of the ranks: that between two rows of one subject.

    The classes are pooled, as the null hypothesis has them. The result is kept from 0 to 1.
    """
    design, ranks = ranking.design, ranking.mid_ranks[ranking.level]
    assert design.subjects is not None
    weights = design.row_weights
    centred = ranks - dot(weights, ranks) / weights.sum()
    variance = dot(weights, centred**2) / weights.sum()

    # Squaring a subject's sum pairs each of its rows with every one, itself included. A count of w
    # stands for w rows, and so for w such self-pairs; a sampling weight is one row, and gives w².
    self_pairs = weights**2 if design.has_unequal_weights else weights
    sums = np.bincount(design.subjects, weights * centred).astype(float)
    sizes = np.bincount(design.subjects, weights).astype(float)
    products = dot(sums, sums) - dot(self_pairs, centred**2)
    n_pairs = dot(sizes, sizes) - self_pairs.sum()
    if not variance * n_pairs:
        return 0.0
    return float(np.clip(products / (variance * n_pairs), 0, 1))


def clustered_gap_variance(ranking: Ranking, negative: float, positive: float) -> float:
    """Return the variance of the difference between the classes' means, or 0 without clusters.

    `negative` and `positive` are the variances of one row in each class. With the intraclass
    correlation ρ, the result is ρ times what it would be if a subject's rows were identical, plus
    1 − ρ times what it would be if they were independent. One ρ serves both classes, since a small
    class cannot show its own.
    """
    design = ranking.design
    if not design.clustered:
        return 0.0
    rho, variances = _rank_correlation(ranking), np.array([negative, positive])
    rows = design.by_subject(np.ones(len(design.positive)))
    squared_weights = design.by_subject(design.row_weights) if design.has_unequal_weights else rows

    in_negatives, in_positives = rows * (np.sqrt(variances) / design.sizes)[:, None]
    by_subject = in_negatives - in_positives
    if_identical = dot(by_subject, by_subject)
    if_independent = dot(variances, squared_weights.sum(axis=1) / np.square(design.sizes))
    variance = rho * if_identical + (1 - rho) * if_independent
    return variance * design.n_subjects / max(design.n_subjects - 1, 1)
