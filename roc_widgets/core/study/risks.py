"""A marker's scores as predicted risks, and means over the population that a study stands for."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.special import expit

from ..support import formatting as fmt
from ..support.arrays import Floats, dot
from ..support.errors import DataError
from ..support.memo import remembered
from ..support.options import check_choice, check_probability
from ..support.remark import Remark
from .curve import Curve, ranking_of
from .design import Design
from .strata import unstratified
from .supports import AVERAGES, Feature, Restriction

Scale = Literal["auto", "probability", "percent", "log-odds"]
SCALES = ("probability", "percent", "log-odds")

AS_RISKS = Restriction(
    frozenset({Feature.ADJUSTED, *AVERAGES}),
    "Predicted risks do not carry over to {design}. Use the Study before adjustment.",
    pools_folds=True,
)
_RISK_NAME = re.compile(r"risk|prob|pred|(?<![a-z])p_?hat", re.I)


def is_surely_a_risk(curve: Curve) -> bool:
    """Return whether its model or its name says that the scores are risks."""
    return unstratified(ranking_of(curve)).scores.from_a_model or bool(
        _RISK_NAME.search(curve.name)
    )


@remembered
def guessed_scale(curve: Curve) -> str | None:
    """Return how the scores seem to give risks, or None if they seem to be a plain marker.

    Numbers from 0 to 1 are taken as probabilities, unless their model says otherwise. Numbers from
    0 to 100 are far more often something else, so they are percentages only under such a name.
    """
    if AS_RISKS.obstacle(curve):
        return None
    ranking = unstratified(ranking_of(curve))
    if ranking.scores.combination:
        return "log-odds"
    if ranking.scores.probability:
        return "probability"
    values = ranking.values
    is_plain = not ranking.scores.names and len(values) > 20
    in_range = values.min() >= 0 and 1 < values.max() <= 100
    return "percent" if is_plain and in_range and is_surely_a_risk(curve) else None


def scales_for(scale: Any, count: int) -> list[Scale]:
    """Return a scale for each of one or two curves, from one for both or from a pair."""
    scales = list(scale) if isinstance(scale, list | tuple) else [scale] * count
    if len(scales) != count:
        raise DataError(f"Give one scale, or one for each of the {count} curves.")
    for each in scales:
        check_choice(each, "scale", "auto", *SCALES)
    return scales


@remembered
def risks_of(curve: Curve, scale: Scale) -> tuple[Floats, tuple[Remark, ...]]:
    """Return each row's predicted risk of the condition, with notes on how it was read."""
    scores, notes = unstratified(ranking_of(curve)).scores, []
    if scale == "auto":
        scale = "log-odds" if scores.combination else "probability"
    if scores.graded or not np.isfinite(scores.values).all():
        raise DataError(
            f"{curve.label} has grades or detection limits, and not risks. For a decision curve, "
            "give it a cutoff."
        )
    risks = expit(scores.values) if scale == "log-odds" else scores.values
    risks = risks / 100 if scale == "percent" else risks
    if risks.min() < 0 or risks.max() > 1:
        ends = fmt.span((scores.values.min(), scores.values.max()))
        raise DataError(
            f"The scores of {curve.label} run from {ends}, "
            f"so they are not {'percentages' if scale == 'percent' else 'probabilities'}. Say what "
            'they are, as in scale="percent" or scale="log-odds". A plain marker has no '
            "calibration, and needs a cutoff for a decision curve."
        )
    if scale != "probability":
        kind = "percentages" if scale == "percent" else "log odds"
        notes.append(Remark("risk-scale", f"The scores of {curve.label} were read as {kind}."))
    if curve.direction == "lower":
        risks = 1 - risks
        said = f"Lower scores of {curve.label} are positive, so its risk is 1 less its probability."
        notes.append(Remark("risk-reversed", said))
    # A risk of 7% must meet the threshold 0.07, although 7/100 and 1 − 0.93 round differently.
    is_converted = scale == "percent" or curve.direction == "lower"
    return risks.round(14) if is_converted else risks, tuple(notes)


class Mean(NamedTuple):
    """An estimate for the population, and each row's influence on it."""

    value: float
    influence: Floats


@dataclass(frozen=True, eq=False)
class Population:
    """The people that a design's rows stand for.

    Without a `known_prevalence` they are a cohort, whose own prevalence is estimated with error.
    With one, the two classes are weighted to it, as a case-control sample needs.
    """

    design: Design
    known_prevalence: float | None

    @classmethod
    def of(cls, design: Design, prevalence: float | None) -> "Population":
        known = None if prevalence is None else check_probability(prevalence, "The prevalence", 0.1)
        return cls(design, known)

    @property
    def prevalence(self) -> float:
        return self.known_prevalence or self.design.prevalence

    @property
    def is_random_sample(self) -> bool:
        """Whether its rows are independent and count alike, as a likelihood assumes."""
        design = self.design
        is_weighted = design.has_sampling_weights or self.known_prevalence is not None
        return design.has_independent_rows and not is_weighted

    @cached_property
    def row_scale(self) -> Floats:
        """A row's share of the population, but for its count or its weight within its class."""
        m, n = self.design.sizes
        return np.where(self.design.positive, self.prevalence / n, (1 - self.prevalence) / m)

    @cached_property
    def shares(self) -> Floats:
        """Each row's share of the population. They add up to 1."""
        return self.design.weighted(self.row_scale)

    def mean(self, values: Floats) -> Mean:
        value = dot(self.shares, values)
        return Mean(value, self.row_scale * (values - value))

    def covariance(self, x: Floats, y: Floats) -> float:
        """Return the covariance of two estimates, from their influence values."""
        if self.known_prevalence is None:
            return self.design.cohort_covariance(x, y)
        return self.design.covariance(self._centred_by_class(x), self._centred_by_class(y))

    def se(self, influence: Floats) -> float:
        return math.sqrt(max(self.covariance(influence, influence), 0))

    def _centred_by_class(self, values: Floats) -> Floats:
        design, centred = self.design, values.copy()
        weighted = design.weighted(values)
        for rows, size in zip(design.classes, design.sizes, strict=True):
            centred[rows] -= weighted[rows].sum() / size
        return centred

    @property
    def remark(self) -> Remark:
        """The note that says which prevalence the results are for."""
        if self.known_prevalence is not None:
            said = f"The classes are weighted to a prevalence of {self.known_prevalence:g}."
            return Remark("known-prevalence", said)
        return Remark(
            "cohort-prevalence",
            f"The results are for the sample's own prevalence of {self.prevalence:.3g}. A "
            "case-control sample needs the population's: give it as the prevalence.",
        )
