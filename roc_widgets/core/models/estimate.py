"""Estimates with an influence value per row. Every analytic variance is built from these.

Pairing, independence, counts and clusters differ only in how `covariance` adds the values up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..study.curve import Ranking
from ..study.design import Sample
from ..support.arrays import Floats, dot
from .weights import Weight, Window

_CHUNK = 2**16  # Rows at a time, which stay in the cache.


@dataclass(frozen=True, eq=False)
class VarianceTerm:
    """How a binormal estimate depends on one marker's two class variances.

    Normal theory gives their covariances, where influence values would need fourth moments.
    """

    ranking: Ranking
    deviations: Floats  # Per row, from its class's mean.
    slopes: Floats  # The derivatives by the negatives' variance and by the positives'.


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value, and each row's share of its sampling error, for every sample that it rests on."""

    value: float
    influence: dict[Sample, Floats]  # Centred within each class, and divided by the class's size.
    variances: tuple[VarianceTerm, ...] = ()

    @classmethod
    def from_levels(cls, ranking: Ranking, v: Floats, u: Floats, first: int = 0) -> "Estimate":
        """The mean of the positives' values v, with the negatives' values u.

        Both are given by level from `first` on. Their end values hold for the levels beyond.
        """
        sample, last = ranking.sample, first + len(v)
        influence, means = np.empty(len(ranking.level)), []
        classes = (
            (ranking.negatives, ranking.false_positives),
            (ranking.positives, ranking.true_positives),
        )
        for values, (counts, passed), rows in zip((u, v), classes, sample.classes, strict=True):
            beyond = values[0] * passed[first] + values[-1] * (passed[-1] - passed[last])
            means.append(float((dot(counts[first:last], values) + beyond) / passed[-1]))
            table = values - means[-1]
            table /= passed[-1]
            for start in range(rows.start, rows.stop, _CHUNK):
                part = slice(start, min(start + _CHUNK, rows.stop))
                # Clipping beforehand spares `take` a branch that cannot be predicted.
                places = (ranking.level[part] - first).clip(0, len(table) - 1)
                table.take(places, out=influence[part], mode="clip")
        return cls(means[1], {sample: influence})

    def __add__(self, other: "Estimate") -> "Estimate":
        influence = self.influence | other.influence
        for sample in self.influence.keys() & other.influence.keys():
            influence[sample] = self.influence[sample] + other.influence[sample]
        return Estimate(self.value + other.value, influence, self.variances + other.variances)

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate(
            self.value * factor,
            {sample: values * factor for sample, values in self.influence.items()},
            tuple(replace(term, slopes=term.slopes * factor) for term in self.variances),
        )

    def __sub__(self, other: "Estimate") -> "Estimate":
        shared = self.influence.keys() & other.influence.keys()
        if self.variances or other.variances or len(shared) < len(self.influence | other.influence):
            return self + other * -1.0
        gaps: dict[Sample, Floats] = {k: self.influence[k] - other.influence[k] for k in shared}
        return Estimate(self.value - other.value, gaps)

    def mapped(self, value: float, derivative: float) -> "Estimate":
        """A function of this estimate, by the delta method."""
        return replace(self * derivative, value=value)

    def covariance(self, other: "Estimate") -> float:
        """NaN if a class has a single subject. Samples that only one of the two uses add 0."""
        linear = [
            _covariance(sample, values, other.influence[sample])
            for sample, values in self.influence.items()
            if sample in other.influence
        ]
        quadratic = [
            _normal_covariance(mine, theirs)
            for mine in self.variances
            for theirs in other.variances
            if mine.ranking.sample == theirs.ranking.sample
        ]
        # These can cancel, and what rounding leaves of them is not a variance.
        total = math.fsum(quadratic)
        return math.fsum(linear) + total * (abs(total) > 1e-13 * sum(map(abs, quadratic)))

    @property
    def from_negatives(self) -> "Estimate":
        """With only the sampling error that the negatives bring."""
        influence = {sample: values.copy() for sample, values in self.influence.items()}
        for sample, values in influence.items():
            values[sample.classes[1]] = 0
        return Estimate(self.value, influence)

    @property
    def se(self) -> float:
        variance = self.covariance(self)
        smallest = min(min(sample.subject_sizes) for sample in self.influence)
        # What rounding leaves of a variance of 0 must not pass for an enormous z.
        return 0.0 if variance < 1e-28 / smallest else math.sqrt(variance)


def _covariance(sample: Sample, x: Floats, y: Floats) -> float:
    m, n = sample.subject_sizes
    if min(m, n) < 2:
        return math.nan
    if sample.subjects is None:  # DeLong et al. 1988
        x = sample.weighted(x)
        negatives, positives = (dot(x[rows], y[rows]) for rows in sample.classes)
        return m / (m - 1) * negatives + n / (n - 1) * positives
    # Obuchowski 1997
    (ux, vx), (uy, vy) = sample.by_subject(x), sample.by_subject(y)
    total = sample.n_subjects
    return float(
        m / (m - 1) * np.sum(ux * uy)
        + n / (n - 1) * np.sum(vx * vy)
        + total / (total - 1) * np.sum(ux * vy + vx * uy)
    )


def _normal_covariance(x: VarianceTerm, y: VarianceTerm) -> float:
    """Cov(s_x², s_y²) = 2 Cov(x, y)²/(m - 1), as in Wieand et al.'s (3.1).

    With clusters, each pair of rows of one subject adds such a term too, at the mean covariance
    of those pairs.
    """
    sample = x.ranking.sample
    rows, subjects = np.array(sample.sizes, float), np.array(sample.subject_sizes, float)
    if subjects.min() < 2:
        return math.nan
    products = sample.weighted(x.deviations * y.deviations)
    sums = np.array([products[part].sum() for part in sample.classes])
    squares = np.diag(sums**2 / rows)
    if sample.clustered:
        copies = math.gcd(x.ranking.copies, y.ranking.copies)
        sizes = sample.by_subject(np.ones(len(products)))
        pairs = sizes @ sizes.T - np.diag(rows * copies)
        across = sample.by_subject(x.deviations) @ sample.by_subject(y.deviations).T
        squares = copies * squares + (across - np.diag(sums * copies)) ** 2 / np.maximum(pairs, 1)
    scale = (subjects / (subjects - 1)) ** 1.5 / rows
    return float(2 * (x.slopes * scale) @ squares @ (y.slopes * scale))


def covariance_matrix(estimates: Sequence[Estimate]) -> Floats:
    matrix = np.empty((len(estimates),) * 2)
    for i, first in enumerate(estimates):
        for j, second in enumerate(estimates[: i + 1]):
            matrix[i, j] = matrix[j, i] = first.covariance(second)
    return matrix


def weighted_sensitivity(ranking: Ranking, weight: Weight) -> Estimate:
    """The integral of the curve against a weight over FPR, in O(N) from the sorted table."""
    m, n = ranking.sample.sizes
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
