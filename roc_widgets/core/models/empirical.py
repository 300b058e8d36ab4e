"""The empirical curve: the polygon through every cutoff."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..study.clustering import clustered_gap_variance
from ..study.curve import Curve, Ranking, ranking_of
from ..study.strata import repeats_of
from ..support.arrays import Floats, dot
from ..support.polyline import heights
from ..support.remark import Remark
from .estimate import Estimate
from .protocol import CurveModel
from .strata import over_strata
from .weights import Weight, Window


@dataclass(frozen=True)
class Polygon:
    curve: Curve
    remarks: tuple[Remark, ...] = ()

    def points(self) -> tuple[Floats, Floats]:
        return self.curve.fpr, self.curve.tpr

    def sensitivity(self, fpr: ArrayLike) -> Floats:
        return heights(*self.points(), np.atleast_1d(np.asarray(fpr, dtype=float)), "right")

    def area(self, fpr: tuple[float, float]) -> Estimate:
        return weighted_sensitivity(ranking_of(self.curve), Window(*fpr))


EMPIRICAL = CurveModel(
    fit=lambda curve, _: Polygon(curve),
    name=lambda _: "empirical",
    methods=lambda _: (
        "Areas under the empirical ROC curves were estimated by the trapezoidal rule, with "
        "nonparametric standard errors (DeLong et al. 1988)."
    ),
    whole_area_by="DeLong",
)


def weighted_sensitivity(ranking: Ranking, weight: Weight) -> Estimate:
    """The integral of the curve against a weight over FPR."""
    return over_strata(ranking, lambda part: mean_sensitivity(part, weight))


def rate_at(ranking: Ranking, point: int, positive: bool) -> Estimate:
    """The sensitivity at a point of the curve, or else the specificity."""
    called = (np.arange(len(ranking.values)) < point).astype(float)
    if positive:
        return Estimate.from_levels(ranking, called, 0 * called)
    specificity = 1 - float(ranking.points[0][point])
    return Estimate.from_levels(ranking, 0 * called, -called).mapped(specificity, 1)


def chance_variance(ranking: Ranking, weight: Weight) -> float:
    """Of `mean_sensitivity`, if both classes had the scores that they have together."""
    passed, (m, n) = ranking.false_positives + ranking.true_positives, ranking.design.sizes
    shares = np.diff(passed) / (m + n)
    v, g, e = weight.terms(passed[:-1], passed[1:], m + n)
    u = np.cumsum(shares * g) - shares * e
    by_u, by_v = (max(dot(shares, x**2) - dot(shares, x) ** 2, 0) for x in (u, v))
    (negatives, positives), repeats = ranking.design.independent_rows, repeats_of(ranking)
    alone = (by_u / negatives + by_v / positives) * repeats * (m + n) / (m + n - repeats)
    return max(alone, clustered_gap_variance(ranking, by_u, by_v))


def mean_sensitivity(ranking: Ranking, weight: Weight) -> Estimate:
    """As `weighted_sensitivity`, in O(N) from one sorted table."""
    m, n = ranking.design.sizes
    passed = ranking.false_positives
    if weight == Window(0, 1):  # DeLong's placement values, for which the general terms are slow.
        v, u = (np.add(x[:-1], x[1:]) for x in (passed, ranking.true_positives))
        np.subtract(2 * m, v, out=v)
        return Estimate.from_levels(ranking, np.divide(v, 2 * m, out=v), np.divide(u, 2 * n, out=u))
    # Only the levels that reach into the weight differ from each other; one more stands for
    # all those on either side.
    low, high = np.array(weight.fpr) * m
    first = max(int(np.searchsorted(passed[1:], low - 1)) - 1, 0)
    last = min(int(np.searchsorted(passed[:-1], high + 1, side="right")) + 1, len(passed) - 1)
    positives, passed = ranking.positives[first:last], passed[first : last + 1]
    used = positives > 0
    used[[0, -1]] = True
    held = np.flatnonzero(used)
    v, costs, u = (np.zeros(last - first) for _ in range(3))
    v[held], g, e = weight.terms(passed[held], passed[held + 1], m)
    # A negative costs g for each positive below it, and e for each that it ties.
    shares = positives[held] / n
    costs[held], u[held] = shares * g, -shares * e
    u += np.cumsum(costs, out=costs)
    u -= costs[-1]
    return Estimate.from_levels(ranking, v, u, first)
