"""Step 3: widening the limits for what resampling one table of scores cannot show.

The factors are in `resampling/allowances.py`, since the confidence bands take them too. For an
ordinary sample they are 1.
"""

from dataclasses import replace

import numpy as np

from ...resampling.allowances import centre_of_strata, inflation
from ...resampling.weighted import CurveMeasure
from ...study.curve import Ranking
from ...study.strata import parts_of
from .limits import Limits, Z


def inflated(limits: Limits, factor: float) -> Limits:
    """Return the limits with both distances multiplied by a factor."""
    return replace(limits, below=limits.below * factor, above=limits.above * factor)


def widened_for_the_design(limits: Limits, ranking: Ranking, measure: CurveMeasure) -> Limits:
    """Return an empirical curve's limits, widened for weights, folds, adjustment and a fit."""
    limits = inflated(limits, inflation(ranking))
    if not parts_of(ranking):
        return limits
    # A mean of several strata's step curves is biased over part of the axis. The bias is only
    # an estimate. So the centre is corrected for it, but the limit on the side of the uncorrected
    # value is widened again, and from z = 2 on it lies where it would without the correction.
    value, bias = centre_of_strata(ranking, measure)
    widening = abs(bias) * np.minimum(Z / 2, 1)
    if bias > 0:
        return replace(limits, centre=value - bias, above=limits.above + widening)
    return replace(limits, centre=value - bias, below=limits.below + widening)
