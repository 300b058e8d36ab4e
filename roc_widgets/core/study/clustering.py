"""How alike a subject's rows are, and what that does to a difference between the classes."""

import numpy as np

from ..support.arrays import dot
from .curve import Ranking


def _rank_correlation(ranking: Ranking) -> float:
    """Between two rows of one subject, with the classes pooled as the null hypothesis has them."""
    design, ranks = ranking.design, ranking.mid_ranks[ranking.level]
    assert design.subjects is not None
    rows = design.row_weights
    ranks = ranks - dot(rows, ranks) / rows.sum()
    own = (
        rows**2 if design.has_unequal_weights else rows
    )  # A count stands for several rows, a weight for one.
    sums, sizes = (np.bincount(design.subjects, x).astype(float) for x in (rows * ranks, rows))
    spread = dot(rows, ranks**2) / rows.sum() * (dot(sizes, sizes) - own.sum())
    return float(np.clip((dot(sums, sums) - dot(own, ranks**2)) / spread, 0, 1)) if spread else 0.0


def clustered_gap_variance(ranking: Ranking, negative: float, positive: float) -> float:
    """Of the gap between the classes' means, from the variance of a row in each.

    It is 0 without clusters. One correlation serves all, since a small class cannot show its own.
    """
    design = ranking.design
    if not design.clustered:
        return 0.0
    related, variances = _rank_correlation(ranking), np.array([negative, positive])
    rows = design.by_subject(np.ones(len(design.positive)))
    squares = rows.sum(axis=1)
    if design.has_unequal_weights:
        squares = design.by_subject(design.row_weights).sum(axis=1)
    shared = np.subtract(*(rows * (np.sqrt(variances) / design.sizes)[:, None]))
    alone = dot(variances, squares / np.square(design.sizes))
    variance = related * dot(shared, shared) + (1 - related) * alone
    return variance * design.n_subjects / max(design.n_subjects - 1, 1)
