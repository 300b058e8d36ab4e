"""Estimates with an influence value per row. Every analytic variance is built from these.

Pairing, independence, counts and clusters differ only in how the Design adds the values up.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..study.curve import Ranking
from ..study.design import Design
from ..study.variances import VarianceTerm
from ..support.arrays import Floats, dot

_CHUNK = 2**16  # Rows at a time, which stay in the cache.


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value, and each row's influence on it, for every sample that it rests on.

    The value's sampling error is about the sum of the influence values. So estimates can be added,
    subtracted and scaled, and the standard error of the result allows for any pairing.
    """

    value: float
    influence: dict[Design, Floats]  # Centred within each class, and divided by the class's size.
    variances: tuple[VarianceTerm, ...] = ()
    # For each model that was trained several times, how far each run lies from the runs' mean.
    runs: Mapping[Ranking, Sequence["Estimate"]] = field(default_factory=dict, kw_only=True)

    @classmethod
    def from_levels(cls, ranking: Ranking, v: Floats, u: Floats, first: int = 0) -> "Estimate":
        """Return the estimate that is the mean of v over the positives.

        v is a positive's contribution to it, and u is a negative's, up to a constant. For an AUC
        they are the placement values. Centred, and divided by the size of their class, they become
        the influence values. Both are given by level from `first` on, and their end values hold for
        the levels beyond.
        """
        design, last = ranking.design, first + len(v)
        influence, means = np.empty(len(ranking.level)), []
        classes = (
            (ranking.negatives, ranking.false_positives),
            (ranking.positives, ranking.true_positives),
        )
        for values, (counts, passed), rows in zip((u, v), classes, design.classes, strict=True):
            beyond = values[0] * passed[first] + values[-1] * (passed[-1] - passed[last])
            means.append(float((dot(counts[first:last], values) + beyond) / passed[-1]))
            table = values - means[-1]
            table /= passed[-1]
            for start in range(rows.start, rows.stop, _CHUNK):
                part = slice(start, min(start + _CHUNK, rows.stop))
                # Clipping beforehand spares `take` a branch that cannot be predicted.
                places = (ranking.level[part] - first).clip(0, len(table) - 1)
                table.take(places, out=influence[part], mode="clip")
        return cls(means[1], {design: influence})

    def __add__(self, other: "Estimate") -> "Estimate":
        influence = self.influence | other.influence
        for design in self.influence.keys() & other.influence.keys():
            influence[design] = self.influence[design] + other.influence[design]
        runs = {**self.runs, **other.runs}
        for model in self.runs.keys() & other.runs.keys():
            runs[model] = [x + y for x, y in zip(self.runs[model], other.runs[model], strict=True)]
        return Estimate(
            self.value + other.value, influence, self.variances + other.variances, runs=runs
        )

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate(
            self.value * factor,
            {design: values * factor for design, values in self.influence.items()},
            tuple(replace(term, slopes=term.slopes * factor) for term in self.variances),
            runs={model: [run * factor for run in own] for model, own in self.runs.items()},
        )

    def __sub__(self, other: "Estimate") -> "Estimate":
        shared = self.influence.keys() & other.influence.keys()
        has_more = self.variances or other.variances or self.runs or other.runs
        if has_more or len(shared) < len(self.influence | other.influence):
            return self + other * -1.0
        gaps: dict[Design, Floats] = {k: self.influence[k] - other.influence[k] for k in shared}
        return Estimate(self.value - other.value, gaps)

    def mapped(self, value: float, derivative: float) -> "Estimate":
        """Return a function of this estimate, given its value and derivative: the delta method."""
        return replace(self * derivative, value=value)

    def covariance(self, other: "Estimate") -> float:
        """Return the covariance with another estimate, or NaN if a class has a single subject.

        A sample that only one of the two rests on adds nothing, so independent estimates give 0.
        """
        linear = [
            design.covariance(values, other.influence[design])
            for design, values in self.influence.items()
            if design in other.influence
        ]
        quadratic = [
            mine.covariance(theirs)
            for mine in self.variances
            for theirs in other.variances
            if mine.ranking.design == theirs.ranking.design
        ]
        # These can cancel, and what rounding leaves of them is not a variance.
        total = math.fsum(quadratic)
        return math.fsum(linear) + total * (abs(total) > 1e-13 * sum(map(abs, quadratic)))

    @property
    def for_testing(self) -> "Estimate | None":
        """The same on a scale where a difference is more nearly normal, if its model has one."""
        return None

    @property
    def from_negatives(self) -> "Estimate":
        """The same estimate with only the sampling error that the negatives bring."""
        influence = {design: values.copy() for design, values in self.influence.items()}
        for design, values in influence.items():
            values[design.classes[1]] = 0
        return Estimate(self.value, influence)

    @cached_property
    def _variance_components(self) -> tuple[float, list[float]]:
        """The variance that comes from the subjects, and that from each model's training runs.

        As in Obuchowski and Rockette's model, the runs of a model add s²/R, where s² is the
        variance of its R estimates. Part of s² is the subjects' doing, and is taken out of their
        share, which cannot fall below 0.
        """
        from_subjects, from_runs = self.covariance(self), []
        for own in self.runs.values():
            pairs = len(own) * (len(own) - 1)
            from_runs.append(sum(run.value**2 for run in own) / pairs)
            from_subjects -= sum(run.covariance(run) for run in own) / pairs
        return 0.0 if from_subjects < 0 else from_subjects, from_runs

    @property
    def df(self) -> float:
        """The degrees of freedom of `se`. They are infinite but for a survey or training runs.

        For runs they are Satterthwaite's, with the subjects' share taken as known (Hillis 2007).
        """
        if not self.runs:
            return min(design.df for design in self.influence)
        each = zip(self._variance_components[1], self.runs.values(), strict=True)
        uncertain = sum(variance**2 / (len(own) - 1) for variance, own in each)
        return self.se**4 / uncertain if uncertain > 0 and self.se > 0 else math.inf

    @property
    def se(self) -> float:
        """The standard error."""
        from_subjects, from_runs = self._variance_components
        variance = from_subjects + sum(from_runs)
        smallest = min(min(design.subject_sizes) for design in self.influence)
        # What rounding leaves of a variance of 0 must not pass for an enormous z.
        return 0.0 if variance < 1e-28 / smallest else math.sqrt(variance)


def covariance_matrix(estimates: Sequence[Estimate]) -> Floats:
    """Return the covariance of every two of some estimates."""
    matrix = np.empty((len(estimates),) * 2)
    for i, first in enumerate(estimates):
        for j, second in enumerate(estimates[: i + 1]):
            matrix[i, j] = matrix[j, i] = first.covariance(second)
    return matrix
