"""Step 4: the method of variance estimates recovery, MOVER (Zou & Donner 2008)."""

from collections.abc import Sequence

import numpy as np

from ...study.design import Design
from ...support.arrays import Floats
from .limits import Limits

# Markers that agree on every subject here may not agree on the next. So their correlation is shrunk
# as if they were unrelated on this many subjects of the smaller class.
UNRELATED_SUBJECTS = 1.5


def shrinkage(design: Design) -> float:
    """Return the factor for the correlation of two paired curves: 1 − 1.5/min(m, n)."""
    return 1 - min(UNRELATED_SUBJECTS / min(design.effective_sizes), 1)


def mover(a: Limits, b: Limits, r: float) -> Limits:
    """Return the limits of a − b, from each one's own limits and their correlation r.

    The difference is lowest where a is low and b is high, so each of its distances joins one
    distance below with one above.
    """
    below = np.sqrt(np.maximum(a.below**2 + b.above**2 - 2 * r * a.below * b.above, 0))
    above = np.sqrt(np.maximum(a.above**2 + b.below**2 - 2 * r * a.above * b.below, 0))
    return Limits(a.estimate - b.estimate, a.centre - b.centre, below, above)


def mover_of_contrast(weights: Floats, parts: Sequence[Limits], correlations: Floats) -> Limits:
    """Return the limits of any weighted sum, as `mover` does for the weights 1 and −1.

    With d the weighted distances towards a limit and R the correlations, that limit's distance is
    sqrt(dᵀ R d). A negative weight swaps a part's distances below and above.
    """
    weighted = list(zip(weights, parts, strict=True))
    lowering = np.array([w * (part.below if w > 0 else part.above) for w, part in weighted])
    raising = np.array([w * (part.above if w > 0 else part.below) for w, part in weighted])
    below, above = (
        np.sqrt(np.maximum(np.sum(distances * (correlations @ distances), axis=0), 0))
        for distances in (lowering, raising)
    )
    estimate = float(sum(w * part.estimate for w, part in weighted))
    return Limits(estimate, float(sum(w * part.centre for w, part in weighted)), below, above)
