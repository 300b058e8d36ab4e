"""Estimates with an influence value per row. Every analytic variance is built from these.

Pairing, independence, counts and clusters differ only in how `covariance` adds the values up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .arrays import Floats, running_total
from .curve import Ranking
from .sample import Sample
from .weights import Weight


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
    def from_levels(cls, ranking: Ranking, v: Floats, u: Floats) -> "Estimate":
        """The mean of the positives' values v, with the negatives' values u; both by level."""
        m, n = ranking.sample.sizes
        value = float(np.sum(ranking.positives * v) / n)
        table = np.concatenate([(u - np.sum(ranking.negatives * u) / m) / m, (v - value) / n])
        return cls(value, {ranking.sample: table[ranking.cell]})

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
        return self + other * -1.0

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
            if mine.ranking.sample is theirs.ranking.sample
        ]
        # These can cancel, and what rounding leaves of them is not a variance.
        total = math.fsum(quadratic)
        return math.fsum(linear) + total * (abs(total) > 1e-13 * sum(map(abs, quadratic)))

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
        products = sample.weighted(x * y)
        negatives, positives = sample.classes
        return float(
            m / (m - 1) * products[negatives].sum() + n / (n - 1) * products[positives].sum()
        )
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
    held = np.flatnonzero(ranking.positives)
    v, g, e = np.zeros((3, len(ranking.values)))
    v[held], g[held], e[held] = weight.terms(
        ranking.false_positives[held], ranking.false_positives[held + 1], m
    )
    # A negative costs g for each positive below it, and e for each that it ties.
    through = running_total(ranking.positives * g)
    u = -(through[-1] - through[1:] + ranking.positives * e) / n
    return Estimate.from_levels(ranking, v, u)
