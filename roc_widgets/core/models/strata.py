"""Any estimate of a curve that is a mean: over folds, levels of covariates, classes or runs."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..study.averages import Average
from ..study.curve import Ranking
from ..study.strata import Part, Stratified
from .estimate import Estimate

Estimator = Callable[[Ranking], Estimate]


def over_strata(ranking: Ranking, estimator: Estimator) -> Estimate:
    """Return an estimate on a ranking, or for a stratified one the weighted mean over its strata.

    A subject's rows in several folds are added up as those of any cluster are.
    """
    if isinstance(ranking, Average):
        return _over_members(ranking, estimator)
    if not isinstance(ranking, Stratified):
        return estimator(ranking)
    design, adjusted = ranking.design, bool(ranking.strata.covariates)
    found = [estimator(part.ranking) for part in ranking.parts]
    value = math.fsum(
        part.share * own.value for part, own in zip(ranking.parts, found, strict=True)
    )
    influence = np.empty(len(design.positive))
    for part, own in zip(ranking.parts, found, strict=True):
        inner = part.ranking.design
        values = part.share * own.influence[inner] * design.rescaling(inner, part.rows)
        # Each stratum's values are centred on its own mean, which costs it a degree of freedom.
        for rows, k, whole in zip(
            inner.classes[: 2 - adjusted], inner.subject_sizes, design.subject_sizes, strict=False
        ):
            values[rows] *= math.sqrt(k / (k - 1) * (whole - 1) / whole)
        if adjusted:  # The positives also decide how much each level counts.
            values[inner.classes[1]] += (own.value - value) / design.sizes[1]
        influence[part.rows] = values

    def mean(parts: list[Part]) -> float:
        return sum(part.share * estimator(part.ranking).value for part in parts)

    # The error of each fitted slope enters through the estimate's derivative by that slope.
    for steps in ranking.slope_steps:
        influence += (mean(steps.higher) - mean(steps.lower)) / 2 * steps.influence
    return Estimate(value, {design: influence})


def _over_members(ranking: Average, estimator: Estimator) -> Estimate:
    """Return the mean of an estimate over classes or runs, which are all of the same subjects.

    A subject's influence on the mean is the mean of its influences on each.
    """
    design, values, runs = ranking.design, [], []
    influence = np.zeros(len(design.positive))
    for member in ranking.members:
        own, inner = over_strata(member.ranking, estimator), member.ranking.design
        values.append(own.value)
        if ranking.is_mean_of_runs:
            runs.append(own)
            influence += member.share * own.influence[inner]
            continue
        # Each class's curve divides the subjects in its own way, and its variance has the factor
        # k/(k − 1) for each of its two sides.
        scaled = own.influence[inner] * design.rescaling(inner, member.rows)
        for rows, k in zip(inner.classes, inner.subject_sizes, strict=True):
            scaled[rows] *= member.share * math.sqrt(k / (k - 1))
        influence[member.rows] += scaled
    mean = Estimate(math.fsum(values) / len(values), {design: influence})
    if runs:
        return replace(mean, runs={ranking: [run - mean for run in runs]})
    for rows, k in zip(design.classes, design.subject_sizes, strict=True):
        influence[rows] *= math.sqrt((k - 1) / k)  # `Design.covariance` has its own such factor.
    return mean
