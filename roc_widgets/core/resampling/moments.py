"""The exact moments of an AUC under the Bayesian bootstrap, without drawing any weights.

With Dirichlet weights u on the m negatives and v on the n positives, AUC* = Σ u_i v_j K_ij, where K
is 1 if the positive scores higher, 1/2 for a tie and otherwise 0. Write K = AUC + a_i + b_j + R_ij,
in which a and b are DeLong's centred placement values. For a centred f, the Dirichlet has

    E (Σ u f)² = mean(f²)/(m + 1)    and    E (Σ u f)³ = 2 mean(f³)/((m + 1)(m + 2))

and the moments of AUC* follow by multiplying out.
"""

from typing import NamedTuple

import numpy as np

from ..study.curve import Ranking
from ..support.arrays import Floats
from .pseudo_observations import segments


class Moments(NamedTuple):
    mean: float
    variance: float
    third: float  # Central.


def has_exact_moments(ranking: Ranking) -> bool:
    """Whether every subject is one score, and all weigh the same."""
    design = ranking.design
    if design.has_unequal_weights or not design.clustered:
        return not design.has_unequal_weights
    counts = ranking.by_subject.counts  # A subject may be entered several times over.
    return bool(np.count_nonzero(counts) == design.n_subjects and not np.ptp(counts[counts > 0]))


def auc_moments(ranking: Ranking) -> Moments:
    """In a time that is linear in the number of the curve's segments."""
    m, n = ranking.design.subject_sizes
    negatives, positives = segments(ranking)
    p, q = negatives / negatives.sum(), positives / positives.sum()  # From the highest score down.
    negatives_placed = np.cumsum(q) - q / 2
    auc = float(p @ negatives_placed)
    a = negatives_placed - auc
    b = 1 - (np.cumsum(p) - p / 2) - auc

    # For a negative in each segment, means over the positives of powers of W = K − b = R + AUC + a.
    powers = np.array([[1 - b, 0.5 - b, -b]]) ** np.arange(1, 4)[:, None, None]
    w1, w2, w3 = _over_positives(q * powers)
    bw1, bw2, _ = _over_positives(q * b * powers)
    r2 = w2 - w1**2
    r3 = w3 - 3 * w1 * w2 + 2 * w1**3
    br2 = bw2 - 2 * w1 * bw1  # And the mean of b R is bw1, since b is centred.

    second_m, second_n = 1 / (m + 1), 1 / (n + 1)
    third_m, third_n = 2 * second_m / (m + 2), 2 * second_n / (n + 2)
    variance = second_m * (p @ a**2) + second_n * (q @ b**2) + second_m * second_n * (p @ r2)
    third = (
        third_m * (p @ a**3)
        + third_n * (q @ b**3)
        + 6 * second_m * second_n * (p @ (a * bw1))
        + 3 * third_m * second_n * (p @ (a * r2))
        + 3 * third_n * second_m * (p @ br2)
        + third_m * third_n * (p @ r3)
    )
    return Moments(auc, float(variance), float(third))


def _over_positives(terms: Floats) -> Floats:
    """For a negative in each segment, the sum of the terms of the positives in every segment.

    `terms` is by (power, whether the positive is above, tied with or below the negative, segment).
    """
    above, tied, below = terms.swapaxes(0, 1)
    earlier = np.cumsum(above, axis=1) - above
    later = below.sum(axis=1, keepdims=True) - np.cumsum(below, axis=1)
    return np.asarray(earlier + tied + later)
