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
    """The empirical model's `Fit` of a curve: the curve itself."""

    curve: Curve
    remarks: tuple[Remark, ...] = ()

    def points(self) -> tuple[Floats, Floats]:
        return self.curve.fpr, self.curve.tpr

    def sensitivity(self, fpr: ArrayLike) -> Floats:
        return heights(*self.points(), np.atleast_1d(np.asarray(fpr, dtype=float)), "right")

    def area(self, fpr: tuple[float, float]) -> Estimate:
        """Return the area over a range of FPR, with each row's influence on it."""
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
    """Return the integral of the curve against a weight over FPR, within any strata.

    A weight of 1 over a range gives the area over that range.
    """
    return over_strata(ranking, lambda part: mean_sensitivity(part, weight))


def rate_at(ranking: Ranking, point: int, positive: bool) -> Estimate:
    """Return the sensitivity at a point of the curve if `positive`, or else the specificity."""
    called = (np.arange(len(ranking.values)) < point).astype(float)
    if positive:
        return Estimate.from_levels(ranking, called, 0 * called)
    specificity = 1 - float(ranking.points[0][point])
    return Estimate.from_levels(ranking, 0 * called, -called).mapped(specificity, 1)


def chance_variance(ranking: Ranking, weight: Weight) -> float:
    """Return the variance of `mean_sensitivity` if both classes had their pooled scores."""
    passed, (m, n) = ranking.false_positives + ranking.true_positives, ranking.design.sizes
    shares = np.diff(passed) / (m + n)
    v, g, e = weight.terms(passed[:-1], passed[1:], m + n)
    u = np.cumsum(shares * g) - shares * e
    by_u, by_v = (max(dot(shares, x**2) - dot(shares, x) ** 2, 0) for x in (u, v))
    (negatives, positives), repeats = ranking.design.independent_rows, repeats_of(ranking)
    alone = (by_u / negatives + by_v / positives) * repeats * (m + n) / (m + n - repeats)
    return max(alone, clustered_gap_variance(ranking, by_u, by_v))


def delong_auc(ranking: Ranking) -> Estimate:
    """Return the whole AUC, with the influence values of DeLong et al. (1988).

    A positive's placement value is the share of the negatives that score below it. A negative's is
    the share of the positives that score above it. A tie counts half. The AUC is the mean of either
    kind, and each row's influence is its placement value less the AUC, over the size of its class.
    """
    m, n = ranking.design.sizes
    fp, tp = ranking.false_positives, ranking.true_positives
    # The mean of the counts before a level and after it has half of those that tie. The arithmetic
    # is in place, since a large study has a million levels.
    of_positives = fp[:-1] + fp[1:]  # It becomes 1 − (this sum)/2m.
    np.subtract(2 * m, of_positives, out=of_positives)
    of_positives /= 2 * m
    of_negatives = tp[:-1] + tp[1:]
    of_negatives /= 2 * n
    return Estimate.from_levels(ranking, of_positives, of_negatives)


def mean_sensitivity(ranking: Ranking, weight: Weight) -> Estimate:
    """Return the integral of one table's curve against a weight over FPR, in O(N).

    Unlike `weighted_sensitivity`, it takes no account of strata.
    """
    if weight == Window(0, 1):  # The general terms give the same, but more slowly.
        return delong_auc(ranking)
    m, n = ranking.design.sizes
    passed = ranking.false_positives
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
