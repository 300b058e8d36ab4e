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
    """Return whether `auc_moments` holds: each subject has one score, and all weigh the same."""
    design = ranking.design
    if design.has_unequal_weights:
        return False
    if not design.clustered:
        return True
    counts = ranking.by_subject.counts  # A subject may be entered several times over.
    return bool(np.count_nonzero(counts) == design.n_subjects and not np.ptp(counts[counts > 0]))


def auc_moments(ranking: Ranking) -> Moments:
    """Return the mean, variance and third central moment of the whole AUC's bootstrap.

    p and q are the shares of the negatives and of the positives on each segment of the curve. The
    time is linear in the number of segments.
    """
    m, n = ranking.design.subject_sizes
    negatives, positives = segments(ranking)
    p, q = negatives / negatives.sum(), positives / positives.sum()  # From the highest score down.
    placements = np.cumsum(q) - q / 2
    auc = float(p @ placements)
    a = placements - auc
    b = 1 - (np.cumsum(p) - p / 2) - auc

    # For a negative in each segment, means over the positives of powers of W = K − b = R + AUC + a.
    powers = np.array([[1 - b, 0.5 - b, -b]]) ** np.arange(1, 4)[:, None, None]
    w1, w2, w3 = _over_positives(q * powers)
    bw1, bw2, _ = _over_positives(q * b * powers)
    # From those, the means of R², R³ and b R². The mean of R itself is 0.
    r2 = w2 - w1**2
    r3 = w3 - 3 * w1 * w2 + 2 * w1**3
    br2 = bw2 - 2 * w1 * bw1  # And the mean of b R is bw1, since b is centred.

    # The Dirichlet's factors, named as in docs/small-sample.md.
    m2, n2 = 1 / (m + 1), 1 / (n + 1)
    m3, n3 = 2 * m2 / (m + 2), 2 * n2 / (n + 2)
    variance = m2 * (p @ a**2) + n2 * (q @ b**2) + m2 * n2 * (p @ r2)
    third = (
        m3 * (p @ a**3)
        + n3 * (q @ b**3)
        + 6 * m2 * n2 * (p @ (a * bw1))
        + 3 * m3 * n2 * (p @ (a * r2))
        + 3 * n3 * m2 * (p @ br2)
        + m3 * n3 * (p @ r3)
    )
    return Moments(auc, float(variance), float(third))


def _over_positives(terms: Floats) -> Floats:
    """Return, for a negative in each segment, the sum of some terms over all the positives.

    `terms` is by (power, whether the positive is above, tied with or below the negative, segment).
    """
    above, tied, below = terms.swapaxes(0, 1)
    earlier = np.cumsum(above, axis=1) - above
    later = below.sum(axis=1, keepdims=True) - np.cumsum(below, axis=1)
    return np.asarray(earlier + tied + later)
