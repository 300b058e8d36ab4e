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
    """Two-sided, and the largest of three: by the AUC's own error, by that under chance, and by a
    gamma distribution for a partial AUC.
    """
    ranking, se = area.ranking, area.estimate.se
    if math.isnan(se):
        return math.nan
    chance = (fpr[1] ** 2 - fpr[0] ** 2) / 2
    gap = (area.estimate.value - chance) / inflation(ranking)
    variance = chance_variance(ranking, Window(*fpr))
    by_own_error = 2 * float(stdtr(degrees_of_freedom(area.estimate), -abs(gap) / se)) if se else 0
    by_chance = z_pvalue(z_score(gap, math.sqrt(variance)), "two-sided")
    return max(by_own_error, by_chance, _by_gamma(gap, variance, chance, area.largest - chance))


def _by_gamma(gap: float, variance: float, below: float, above: float) -> float:
    """Near an end of the axis, chance has less room on one side, and a long tail on the other."""
    if abs(below - above) < 1e-12 or not variance or (gap > 0) != (below < above):
        return 0.0
    mean = min(below, above)
    return min(2 * float(gammaincc(mean**2 / variance, (mean + abs(gap)) * mean / variance)), 1)
