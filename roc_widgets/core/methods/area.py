"""Areas under the curve, whole or partial, and their comparison (DeLong; NCSS chapter 547)."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from ..inference.diagnostics import (
    LEAST_FOR_ONE_TAIL,
    LEAST_OVERLAP,
    remark_on_agreement,
    remark_on_one_area,
    remark_on_overlap,
    remark_on_scales,
    remark_on_se,
    remark_on_steep_range,
    remark_on_width,
)
from ..inference.normal import Alternative, Difference, compare, wald_interval, z_pvalue, z_score
from ..inference.results import Interval, Remarks, Result, Rows
from ..models.binormal import BinormalArea, Model, fitted, model_name
from ..models.estimate import Estimate, weighted_sensitivity
from ..models.normality import Transform
from ..models.weights import Window
from ..study.curve import Curve, Ranking, ranking_of
from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_choice, check_probability, check_range
from ..support.threads import threaded

WHOLE = (0.0, 1.0)

IntervalMethod = Literal["auto", "transformed", "logit", "wald"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AreaResult(Result):
    """One area. `statistic` and `pvalue` test, one-sided, that it exceeds `chance`."""

    estimate: float
    se: float
    ci: Interval
    standardized: float
    chance: float
    statistic: float
    pvalue: float
    null_se: float
    null_statistic: float
    fpr: tuple[float, float]
    model: Model
    confidence: float
    interval: str

    def _rows(self) -> Rows:
        rows = [
            (self.markers[0], fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (
                f"{fmt.percent(self.confidence)} interval ({self.interval})",
                fmt.interval(self.ci, 4),
            ),
            (f"z against chance ({self.chance:.4g})", fmt.number(self.statistic)),
            ("p (one-sided)", fmt.pvalue(self.pvalue)),
        ]
        if self.fpr != WHOLE:
            rows.insert(1, ("Standardized", fmt.number(self.standardized, 4)))
        if not math.isnan(self.null_se):
            exact = f"{fmt.number(self.null_se, 4)} (z = {fmt.number(self.null_statistic)})"
            rows.append(("Exact SE under chance", exact))
        return rows


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AreaComparison(Difference):
    """The difference between two areas. `percent_difference` is b relative to a."""

    percent_difference: float
    fpr: tuple[float, float]
    model: Model

    def _difference_rows(self) -> Rows:
        a, b = self.markers
        relative = (f"{b} relative to {a}", fmt.signed_percent(self.percent_difference))
        return [*super()._difference_rows(), relative]


@dataclass(frozen=True)
class AreaKind:
    """Which area is meant: its range and its model, checked."""

    fpr: tuple[float, float]
    model: Model = "empirical"
    transform: Transform | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "fpr", check_range(self.fpr, "The FPR range"))
        check_choice(self.model, "model", "empirical", "binormal")
        if self.transform is not None and self.model == "empirical":
            raise DataError(
                'transform applies to model="binormal". It would not change an empirical curve.'
            )

    @property
    def width(self) -> float:
        return self.fpr[1] - self.fpr[0]

    @property
    def name(self) -> str:
        where = "under the curve" if self.fpr == WHOLE else f"over FPR {fmt.span(self.fpr)}"
        if self.model == "binormal":
            return f"{model_name(self.transform)} area {where}"
        return f"empirical area {where}" + " (DeLong)" * (self.fpr == WHOLE)

    def estimates(self, remarks: Remarks, *, one_tail: bool = False) -> list[Estimate]:
        """The area of each of the curves that `remarks` is about.

        A test of `one_tail` shows a skew or a bias sooner, so it is warned of them sooner.
        """
        if self.model == "binormal":
            return [
                fitted(curve, self.transform, remarks).area(ranking_of(curve), self.fpr)
                for curve in remarks.curves
            ]
        remark_on_width(self.width, remarks)
        rankings = [ranking_of(curve) for curve in remarks.curves]
        area = partial(weighted_sensitivity, weight=Window(*self.fpr))
        areas = list(threaded(area, rankings, len(rankings[0].level) * (len(rankings) > 1)))
        remark_on_overlap(remarks, least=LEAST_FOR_ONE_TAIL if one_tail else LEAST_OVERLAP)
        if len(areas) == 1:
            remark_on_one_area(self.width, remarks)
        else:
            remark_on_steep_range(areas, self.width, remarks)
            if one_tail:
                remark_on_agreement(areas[0], areas[1], remarks)
        remark_on_scales(areas, self.fpr, remarks, unit=0.4 if one_tail else 1)
        return areas

    def z(self, first: Estimate, second: Estimate) -> float | None:
        """For binormal areas, on McClish's scale ln((w + A)/(w - A)) wherever that is finite.

        Empirical areas need none of their own.
        """
        if self.model == "empirical":
            return None
        areas = [x for x in (first, second) if isinstance(x, BinormalArea) and x.shortfall > 1e-150]
        if len(areas) == 2:
            first, second = (area.theta for area in areas)
        difference = first - second
        return z_score(difference.value, difference.se)


def auc(
    a: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    interval: IntervalMethod = "auto",
    confidence: float = 0.95,
) -> AreaResult:
    """The area under a curve over a range of false positive rates, with its standard error.

    Over the whole range the error is DeLong's. `standardized` is McClish's rescaling, on which
    chance is 0.5 and a perfect marker is 1 over any range. With w the range's width, the interval
    is symmetric on ln((w + A)/(w - A)) ("transformed", as in NCSS), on the logit of A/w, or on A
    ("wald"). "auto" takes the logit for an empirical partial area, and otherwise the first.
    With `model="binormal"` the area is that of `binormal_fit(a, transform=transform)`.

    >>> import roc_widgets as rw
    >>> round(rw.auc(rw.datasets.melanoma()["clinical"]).estimate, 4)
    0.9057
    """
    kind = AreaKind(fpr, model, transform)
    fpr = low, high = kind.fpr
    check_choice(interval, "interval", "auto", "transformed", "logit", "wald")
    confidence = check_probability(confidence, "confidence")
    remarks = Remarks(a)
    (area,) = kind.estimates(remarks)
    se, width, chance = area.se, high - low, (high**2 - low**2) / 2
    remark_on_se(se, remarks)
    if fpr != WHOLE and area.value < chance - 1e-12:
        remarks.warn(
            f"Over this range {a.label} lies below the diagonal on average. The standardized "
            "area is not meaningful there; use the raw area."
        )
    if interval == "auto":
        interval = "transformed" if fpr == WHOLE or model == "binormal" else "logit"
    z = z_score(area.value - chance, se)
    null_se = _null_se(ranking_of(a), fpr, remarks) if model == "empirical" else math.nan
    return AreaResult(
        estimate=area.value,
        se=se,
        ci=_area_interval(area.value, se, width, interval, confidence),
        standardized=(1 + (area.value - chance) / (width - chance)) / 2,
        chance=chance,
        statistic=z,
        pvalue=z_pvalue(z, "greater"),
        null_se=null_se,
        null_statistic=z_score(area.value - chance, null_se),
        fpr=fpr,
        model=model,
        confidence=confidence,
        interval=interval,
        **remarks.issue(fmt.capitalized(kind.name)),
    )


def compare_auc(
    a: Curve,
    b: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
) -> AreaComparison:
    """Test the difference a - b in area. Over the whole range this is DeLong's test.

    Curves of one Study are paired, and curves of two are independent. "greater" is the
    alternative that a has the larger area. As in NCSS, binormal areas take z on the scale
    ln((w + A)/(w - A)) and the interval on the plain scale.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> round(rw.compare_auc(study["clinical"], study["dermoscope"]).pvalue, 3)
    0.882
    """
    kind, remarks = AreaKind(fpr, model, transform), Remarks(a, b)
    first, second = kind.estimates(remarks)
    return AreaComparison(
        percent_difference=percent_difference(first.value, second.value),
        fpr=kind.fpr,
        model=model,
        **compare(first, second, alternative, confidence, remarks, kind.z(first, second)),
        **remarks.issue(f"Difference in {kind.name}"),
    )


def percent_difference(a: float, b: float) -> float:
    """b relative to a, as in NCSS. Its sign is opposite to that of a - b."""
    return 100 * (b / a - 1) if a else math.nan


def _area_interval(
    area: float, se: float, width: float, method: str, confidence: float
) -> Interval:
    share, se = area / width, se / width
    limits: ArrayLike
    if method == "wald" or not 1e-12 < share < 1 - 1e-12:  # Both scales are infinite at an end.
        limits = wald_interval(share, se, confidence)
    elif method == "logit":
        limits = expit(wald_interval(logit(share), se / (share * (1 - share)), confidence))
    else:  # ln((w + A)/(w - A)) is 2 atanh(A/w).
        limits = np.tanh(wald_interval(math.atanh(share), se / (1 - share**2), confidence))
    low, high = np.clip(np.asarray(limits), 0, 1) * width
    return Interval(float(low), float(high))


def _null_se(ranking: Ranking, fpr: tuple[float, float], remarks: Remarks) -> float:
    """Lee and Rosner's exact SE: that of the area when whole subjects change class at random."""
    sample = ranking.sample
    if fpr != WHOLE:
        remarks.note("The exact standard error under chance exists for the whole area only.")
        return math.nan
    centred = ranking.mid_ranks - (sum(sample.sizes) + 1) / 2
    if sample.subjects is None:
        rows_each, squares = 1.0, np.sum((ranking.negatives + ranking.positives) * centred**2)
    else:
        sizes = sample.by_subject(np.ones(len(ranking.level))).sum(axis=0)
        if sum(sample.subject_sizes) > sample.n_subjects or np.ptp(sizes):
            remarks.note(
                "The exact standard error under chance needs clusters of equal size, each "
                "within one class."
            )
            return math.nan
        rows_each = sizes[0]
        squares = np.sum(sample.by_subject(centred[ranking.level]).sum(axis=0) ** 2)
    m, n = sample.subject_sizes
    return float(math.sqrt(squares / (m * n * (m + n) * (m + n - 1))) / rows_each**2)
