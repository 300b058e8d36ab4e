"""Step 4: the method of variance estimates recovery, MOVER (Zou & Donner 2008)."""

from collections.abc import Sequence

import numpy as np

from ...study.design import Design
from ...support.arrays import Floats
from .limits import Limits

# Markers that agree on every subject here may not on the next. So their correlation is that of a
# smaller class in which they were unrelated on this many of the subjects.
UNRELATED_SUBJECTS = 1.5


def shrinkage(design: Design) -> float:
    """The share of the correlation between two paired curves that is kept."""
    return 1 - min(UNRELATED_SUBJECTS / min(design.effective_sizes), 1)


def mover(a: Limits, b: Limits, r: float) -> Limits:
    """The limits of a − b, from each one's own limits and their correlation r."""
    below = np.sqrt(np.maximum(a.below**2 + b.above**2 - 2 * r * a.below * b.above, 0))
    above = np.sqrt(np.maximum(a.above**2 + b.below**2 - 2 * r * a.above * b.below, 0))
    return Limits(a.estimate - b.estimate, a.centre - b.centre, below, above)


def mover_of_contrast(weights: Floats, parts: Sequence[Limits], correlations: Floats) -> Limits:
    """As `mover`, for any weighted sum. A negative weight turns a part's limits round."""
    weighted = list(zip(weights, parts, strict=True))
    lowering = np.array([w * (part.below if w > 0 else part.above) for w, part in weighted])
    raising = np.array([w * (part.above if w > 0 else part.below) for w, part in weighted])
    below, above = (
        np.sqrt(np.maximum(np.sum(distances * (correlations @ distances), axis=0), 0))
        for distances in (lowering, raising)
    )
    estimate = float(sum(w * part.estimate for w, part in weighted))
    return Limits(estimate, float(sum(w * part.centre for w, part in weighted)), below, above)
