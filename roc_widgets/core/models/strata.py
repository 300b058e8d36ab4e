"""Any estimate of a curve, taken within its folds or its levels of the covariates."""

import math
from collections.abc import Callable

import numpy as np

from ..study.curve import Ranking
from ..study.strata import Part, Stratified
from .estimate import Estimate

Estimator = Callable[[Ranking], Estimate]


def over_strata(ranking: Ranking, estimator: Estimator) -> Estimate:
    """Return an estimate on a ranking, or for a stratified one the weighted mean over its strata.

    A subject's rows in several folds are added up as those of any cluster are.
    """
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
