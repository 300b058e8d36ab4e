"""A p-value for an empirical AUC against chance that holds far out in the tail.

DeLong's standard error shrinks as an AUC nears 1, so his z gives p-values that are smaller than any
rank test could give. The standard error under chance does not shrink.
"""

import math

from scipy.special import gammaincc, stdtr

from ..models.empirical import chance_variance
from ..models.weights import Window
from ..resampling.allowances import inflation
from .normal import z_pvalue, z_score
from .small_sample.method import Measured
from .small_sample.students_t import degrees_of_freedom


def pvalue_against_chance(area: Measured, fpr: tuple[float, float]) -> float:
    """Return a two-sided p-value for an AUC against the area under the diagonal.

    It is the largest of three: from the AUC's own standard error, from the standard error under
    chance, and for a partial AUC from a gamma distribution.
    """
    ranking, se = area.ranking, area.estimate.se
    if math.isnan(se):
        return math.nan
    chance = (fpr[1] ** 2 - fpr[0] ** 2) / 2
    excess = (area.estimate.value - chance) / inflation(ranking)
    null_variance = chance_variance(ranking, Window(*fpr))

    by_own_se = 0.0
    if se:
        by_own_se = 2 * float(stdtr(degrees_of_freedom(area.estimate), -abs(excess) / se))
    by_null_se = z_pvalue(z_score(excess, math.sqrt(null_variance)), "two-sided")
    by_gamma = _gamma_pvalue(excess, null_variance, chance, area.largest - chance)
    return max(by_own_se, by_null_se, by_gamma)


def _gamma_pvalue(excess: float, variance: float, room_below: float, room_above: float) -> float:
    """Return a two-sided p-value that allows for the skew of a partial AUC under chance.

    Near an end of the axis, the area under the diagonal is close to one of its bounds, so the null
    distribution has a long tail on the other side. The distance from that bound is taken to have a
    gamma distribution. The result is 0 unless the excess over chance lies in the long tail.
    """
    is_symmetric = abs(room_below - room_above) < 1e-12
    is_in_long_tail = (excess > 0) == (room_below < room_above)
    if is_symmetric or not variance or not is_in_long_tail:
        return 0.0
    mean = min(room_below, room_above)
    shape = mean**2 / variance
    tail = gammaincc(shape, (mean + abs(excess)) * mean / variance)
    return min(2 * float(tail), 1)
