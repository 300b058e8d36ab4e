"""Areas under the curve, whole or partial, and their comparison (DeLong; NCSS chapter 547)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from ..inference.diagnostics import remark_on_polygon_areas, remark_on_se, remark_on_sizes
from ..inference.normal import Alternative, Difference, compare, wald_interval, z_pvalue, z_score
from ..inference.recipe import SMALL_SAMPLE, Inference, Inferred, Recipe, published, within
from ..inference.remarks import Remarks
from ..inference.results import Interval, Rows
from ..inference.small_sample import Measured
from ..models.protocol import Transform
from ..models.table import MODELS, Model, model_named
from ..resampling.weighted import AreaWithin
from ..study.curve import Curve, Ranking, ranking_of
from ..study.variances import chance_se
from ..support import formatting as fmt
from ..support.options import check_choice, check_probability, check_range
from ..support.randomness import Rng
from ..support.threads import threaded

WHOLE = (0.0, 1.0)

IntervalMethod = Literal["auto", "transformed", "logit", "wald"]


class AreaResult(Inferred):
    """One area. `statistic` and `pvalue` test, one-sided, that it exceeds `chance`.

    `interval` is the scale of the asymptotic interval.
    """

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
        kind = self.inference if self.inference == SMALL_SAMPLE else self.interval
        rows = [
            (self.markers[0], fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval ({kind})", fmt.interval(self.ci, 4)),
            (f"z against chance ({self.chance:.4g})", fmt.number(self.statistic)),
            ("p (one-sided)", fmt.pvalue(self.pvalue)),
        ]
        if self.fpr != WHOLE:
            rows.insert(1, ("Standardized", fmt.number(self.standardized, 4)))
        if not math.isnan(self.null_se):
            exact = f"{fmt.number(self.null_se, 4)} (z = {fmt.number(self.null_statistic)})"
            rows.append(("Exact SE under chance", exact))
        return rows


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
        model_named(self.model, self.transform)

    @property
    def width(self) -> float:
        return self.fpr[1] - self.fpr[0]

    @property
    def smooth(self) -> bool:
        return MODELS[self.model].smooth

    @property
    def name(self) -> str:
        model = MODELS[self.model]
        if self.fpr != WHOLE:
            return f"{model.name(self.transform)} area over FPR {fmt.span(self.fpr)}"
        by = model.whole_area_by and f" ({model.whole_area_by})"
        return f"{model.name(self.transform)} area under the curve{by}"

    def measured(self, remarks: Remarks) -> list[Measured]:
        """The area of each of the curves that `remarks` is about."""
        fits = [MODELS[self.model].fit(curve, self.transform) for curve in remarks.curves]
        remarks.add(*(remark for fit in fits for remark in fit.remarks))
        cells = len(remarks.designs[0].rows) if len(fits) > 1 and not self.smooth else 0
        areas = threaded(lambda fit: fit.area(self.fpr), fits, cells)
        again = None if self.smooth else AreaWithin(self.fpr)
        return [
            Measured(ranking_of(curve), area, self.width, again)
            for curve, area in zip(remarks.curves, areas, strict=True)
        ]

    def diagnose(self, parts: list[Measured], remarks: Remarks, *, one_tail: bool = False) -> None:
        if self.smooth:
            remark_on_sizes(remarks, few=MODELS[self.model].few)
        else:
            remark_on_polygon_areas([part.estimate for part in parts], self.fpr, remarks, one_tail)


def auc(
    a: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    interval: IntervalMethod = "auto",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> AreaResult:
    """The area under a curve over a range of false positive rates, with its standard error.

    Over the whole range the error is DeLong's. `standardized` is McClish's rescaling, on which
    chance is 0.5 and a perfect marker is 1 over any range.

    Parameters
    ----------
    model : "empirical"; or "binormal" or "binormal-ml", for the curves of `binormal_fit`
    inference : "asymptotic" is the published recipe for the interval and p-value. "small-sample"
        also holds with few subjects, ties or little overlap. "auto" takes it wherever the other
        is in doubt. The estimate, `se` and `statistic` are the same under all three.
    rng : for the small-sample draws. Without it, the same data give the same answer.
    interval : naming one asks for the asymptotic recipe. With w the range's width, it is
        symmetric on ln((w + A)/(w - A)) ("transformed", as in NCSS), on the logit of A/w, or on A
        ("wald"). "auto" takes the logit for an empirical partial area, and otherwise the first.

    >>> import roc_widgets as rw
    >>> round(rw.auc(rw.datasets.melanoma()["clinical"]).estimate, 4)
    0.9057
    """
    kind = AreaKind(fpr, model, transform)
    fpr = low, high = kind.fpr
    check_choice(interval, "interval", "auto", "transformed", "logit", "wald")
    confidence = check_probability(confidence, "confidence")
    remarks, recipe = Remarks(a), Recipe(inference, rng, "" if interval == "auto" else "interval")
    parts = kind.measured(remarks)
    kind.diagnose(parts, remarks)
    area = parts[0].estimate
    se, width, chance = area.se, high - low, (high**2 - low**2) / 2
    remark_on_se(se, remarks)
    if fpr != WHOLE and area.value < chance - 1e-12:
        remarks.warn(
            "below-diagonal",
            f"Over this range {a.label} lies below the diagonal on average. The standardized "
            "area is not meaningful there; use the raw area.",
        )
    if interval == "auto":
        interval = "transformed" if fpr == WHOLE or kind.smooth else "logit"
    z = z_score(area.value - chance, se)
    null_se = math.nan if kind.smooth else _null_se(ranking_of(a), fpr, remarks)
    ci, pvalue = _area_interval(area.value, se, width, interval, confidence), z_pvalue(z, "greater")
    inferred = published(ci, pvalue)
    if recipe.is_small_sample(parts, remarks):
        limits, inferred["inference"] = recipe.limits(parts), SMALL_SAMPLE
        ci = within(limits.interval(confidence), 0, width)
        pvalue = z_pvalue(limits.deviate(chance), "greater")
    return AreaResult(
        estimate=area.value,
        se=se,
        ci=ci,
        standardized=(1 + (area.value - chance) / (width - chance)) / 2,
        chance=chance,
        statistic=z,
        pvalue=pvalue,
        null_se=null_se,
        null_statistic=z_score(area.value - chance, null_se),
        fpr=fpr,
        model=model,
        confidence=confidence,
        interval=interval,
        **inferred,
        **remarks.issue(fmt.capitalized(kind.name), kind.name),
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
    inference: Inference = "auto",
    rng: Rng = None,
) -> AreaComparison:
    """Test the difference a - b in area. Over the whole range this is DeLong's test.

    Curves of one Study are paired, and curves of two are independent. "greater" is the
    alternative that a has the larger area. As in NCSS, binormal areas take z on the scale
    ln((w + A)/(w - A)) and the asymptotic interval on the plain scale. The other options are
    those of `auc`.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> round(rw.compare_auc(study["clinical"], study["dermoscope"]).pvalue, 3)
    0.882
    """
    kind, remarks, recipe = AreaKind(fpr, model, transform), Remarks(a, b), Recipe(inference, rng)
    parts = kind.measured(remarks)
    kind.diagnose(parts, remarks)
    return AreaComparison(
        percent_difference=percent_difference(*(part.estimate.value for part in parts)),
        fpr=kind.fpr,
        model=model,
        **compare(parts, alternative, confidence, remarks, recipe),
        **remarks.issue(f"Difference in {kind.name}", kind.name),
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
    if fpr != WHOLE:
        remarks.note(
            "no-exact-se", "The exact standard error under chance exists for the whole area only."
        )
        return math.nan
    if math.isnan(se := chance_se(ranking)):
        remarks.note(
            "no-exact-se",
            "The exact standard error under chance needs clusters of equal size, each within one "
            "class.",
        )
    return se
