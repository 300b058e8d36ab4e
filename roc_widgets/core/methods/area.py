"""Areas under the curve, whole or partial, and their comparison (DeLong; NCSS chapter 547)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from ..inference.chance import pvalue_against_chance
from ..inference.facts import WHOLE as WHOLE
from ..inference.facts import Estimand, Facts
from ..inference.infer import (
    LINEARISATION,
    NORMAL_APPROXIMATION,
    OBUCHOWSKI_ROCKETTE,
    Answer,
    Inferred,
    Request,
    infer,
)
from ..inference.normal import (
    Alternative,
    Difference,
    compare,
    one_interval,
    symbol_for,
    wald_interval,
    z_pvalue,
    z_score,
)
from ..inference.remarks import Remarks
from ..inference.results import Interval, Rows
from ..inference.rules import ASYMPTOTIC, SMALL_SAMPLE, Inference
from ..inference.scales import remark_on_areas
from ..inference.small_sample.method import Measured
from ..models.protocol import Transform
from ..models.table import FITTED_MODEL, MODELS, Model, model_named
from ..resampling.weighted import AreaWithin
from ..study.array_calls import explains_arrays
from ..study.curve import Curve, Ranking, ranking_of
from ..study.supports import AVERAGES, Feature, Restriction, supports
from ..study.variances import chance_se
from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_choice, check_probability, check_range
from ..support.randomness import Rng
from ..support.threads import threaded

FAR_TAIL = 0.001  # A smaller p against chance must also hold by the standard error under chance.

IntervalMethod = Literal["auto", "transformed", "logit", "wald"]

_SENSITIVITY_RANGE = Restriction(
    frozenset({Feature.ADJUSTED, *AVERAGES}),
    "A range of sensitivity does not carry over to {design}. Use a range of FPR.",
).when("sensitivity")

_BEYOND_DOUBT = 1e-12  # A one-sided p, which is that of z = 7.


class AreaResult(Inferred):
    """One area: the `Result` of `auc`.

    Attributes
    ----------
    estimate : float
        The area over `fpr`.
    se : float
        Its asymptotic standard error.
    ci : Interval
        Its confidence interval.
    standardized : float
        McClish's rescaling, on which chance is 0.5 and a perfect marker 1 over any range.
    chance : float
        The area under the diagonal over `fpr`.
    statistic : float
        z = (estimate − chance)/se.
    pvalue : float
        One-sided, for the alternative that the area exceeds `chance`. Under "auto", one below
        0.001 must also hold by the standard error under chance, as in `rank_markers`.
    null_se : float
        The exact standard error under chance. It is NaN for a partial or a fitted area, and for
        clusters that differ in size or hold both classes.
    null_statistic : float
        z with `null_se` in place of `se`.
    fpr : (float, float)
        The range of false positive rates.
    sensitivity : (float, float) or None
        The range of sensitivities, if the area is over that instead.
    model : str
        How a curve was estimated.
    confidence : float
        The level of `ci`.
    interval : str
        The scale of the asymptotic interval: "transformed", "logit" or "wald".
    inference : str
        "asymptotic" or "small-sample": the method behind `ci` and `pvalue`.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        The published method's interval, whichever was used.
    asymptotic_pvalue : float
        The published method's p-value.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> result = rw.auc(a, fpr=(0, 0.2))
    >>> round(result.chance, 3), round(result.standardized, 3)
    (0.02, 0.794)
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
    sensitivity: tuple[float, float] | None
    model: Model
    confidence: float
    interval: str
    _df: float = math.inf

    @property
    def df(self) -> float:
        """The degrees of freedom of `se`: infinite but for a survey or training runs."""
        return self._df

    def _rows(self) -> Rows:
        kind = self.inference if self.inference == SMALL_SAMPLE else self.interval
        rows = [
            (self.markers[0], fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval ({kind})", fmt.interval(self.ci, 4)),
            (
                f"{self._statistic(symbol_for(self.df))} against chance ({self.chance:.4g})",
                fmt.number(self.statistic),
            ),
            ("p (one-sided)", fmt.pvalue(self.pvalue)),
        ]
        if self.fpr != WHOLE or self.sensitivity:
            rows.insert(1, ("Standardized", fmt.number(self.standardized, 4)))
        if not math.isnan(self.null_se):
            exact = f"{fmt.number(self.null_se, 4)} (z = {fmt.number(self.null_statistic)})"
            rows.append(("Exact SE under chance", exact))
        return rows


class AreaComparison(Difference):
    """The difference between two areas: the `Result` of `compare_auc`.

    Attributes
    ----------
    estimates : (float, float)
        The areas of a and b.
    estimate : float
        The difference a − b.
    se : float
        Its asymptotic standard error.
    ci : Interval
        Its two-sided confidence interval.
    statistic : float
        The z of the published method.
    pvalue : float
        The p-value for `alternative`.
    confidence : float
        The level of `ci`.
    alternative : str
        "two-sided", "greater" or "less".
    paired : bool
        Whether the curves come from one Study.
    inference : str
        "asymptotic" or "small-sample": the method behind `ci` and `pvalue`.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        The published method's interval, whichever was used.
    asymptotic_pvalue : float
        The published method's p-value.
    percent_difference : float
        100 (b − a)/a, as in NCSS. Its sign is opposite to that of `estimate`.
    fpr : (float, float)
        The range of false positive rates.
    sensitivity : (float, float) or None
        The range of sensitivities, if the areas are over that instead.
    model : str
        How a curve was estimated.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> [round(area, 4) for area in rw.compare_auc(a, b).estimates]
    [0.9057, 0.9001]
    """

    percent_difference: float
    fpr: tuple[float, float]
    sensitivity: tuple[float, float] | None
    model: Model
    _own_intervals: tuple[Interval, ...]

    @property
    def intervals(self) -> tuple[Interval, ...]:
        """The confidence interval of each area, as `auc` gives it on the subjects compared."""
        return self._own_intervals

    def _more(self) -> dict[str, Any]:
        each = zip("ab", self.intervals, strict=True)
        return {f"ci_{k}_{end}": v for k, own in each for end, v in own._asdict().items()}

    def _difference_rows(self) -> Rows:
        a, b = self.markers
        each = zip(self.markers, self.estimates, self.intervals, strict=True)
        own = [(name, fmt.estimate(value, limits, 4)) for name, value, limits in each]
        relative = (f"{b} relative to {a}", fmt.signed_percent(self.percent_difference))
        return [*own, *super()._difference_rows()[2:], relative]


@dataclass(frozen=True)
class AreaKind:
    """Which area is meant: its range and its model, checked."""

    fpr: tuple[float, float]
    model: Model = "empirical"
    transform: Transform | None = None
    sensitivity: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "fpr", check_range(self.fpr, "The FPR range"))
        model_named(self.model, self.transform)
        if self.sensitivity is not None:
            if self.fpr != WHOLE:
                raise DataError("Give either fpr= or sensitivity=, not both.")
            checked = check_range(self.sensitivity, "The sensitivity range")
            object.__setattr__(self, "sensitivity", checked)

    @property
    def span(self) -> tuple[float, float]:
        """The range of FPR that is measured: for one of sensitivity, on the mirrored curve."""
        return (1 - self.sensitivity[1], 1 - self.sensitivity[0]) if self.sensitivity else self.fpr

    @property
    def width(self) -> float:
        """The width of the range, which is the area of a perfect marker."""
        return self.span[1] - self.span[0]

    @property
    def chance(self) -> float:
        """The area under the diagonal over the range."""
        return (self.span[1] ** 2 - self.span[0] ** 2) / 2

    @property
    def smooth(self) -> bool:
        """Whether the area is that of a fitted curve, and not of the empirical one."""
        return MODELS[self.model].smooth

    @property
    def scale(self) -> IntervalMethod:
        """The scale on which its asymptotic interval is symmetric by default."""
        return "transformed" if self.span == WHOLE or self.smooth else "logit"

    @property
    def name(self) -> str:
        """Its name, such as "empirical area under the curve"."""
        model = MODELS[self.model]
        if self.sensitivity:
            return (
                f"{model.name(self.transform)} area over sensitivity {fmt.span(self.sensitivity)}"
            )
        if self.fpr != WHOLE:
            return f"{model.name(self.transform)} area over FPR {fmt.span(self.fpr)}"
        return f"{model.name(self.transform)} area under the curve"

    def published_by(self, remarks: Remarks) -> str:
        """Return whose asymptotic method these curves get, such as "DeLong"."""
        by = MODELS[self.model].whole_area_by
        if any(ranking_of(curve).is_mean_of_runs for curve in remarks.curves):
            return OBUCHOWSKI_ROCKETTE
        if self.span == WHOLE and all(design.censoring for design in remarks.designs):
            return "Blanche et al."
        if any(design.is_survey for design in remarks.designs):
            return LINEARISATION
        are_simple = all(ranking_of(curve).is_simple for curve in remarks.curves)
        if not (by and self.span == WHOLE and are_simple):
            return NORMAL_APPROXIMATION
        extended_by = {design.variance_by for design in remarks.designs} - {by}
        return extended_by.pop() if extended_by else by

    def title(self, inferred: Mapping[str, Any]) -> str:
        """Return its name for a result of `infer`, with the author if the numbers are theirs."""
        by = inferred["_published_by"]
        is_named = inferred["inference"] == ASYMPTOTIC and by != NORMAL_APPROXIMATION
        return f"{self.name} ({by})" if is_named else self.name

    def measured(self, remarks: Remarks) -> list[Measured]:
        """Return the area of each of `remarks.curves`, and add any remarks on a model's fit.

        For a range of sensitivity, it first mirrors those curves.
        """
        if self.sensitivity:
            _SENSITIVITY_RANGE.check(*remarks.curves)
            remarks.mirror()
        fits = [MODELS[self.model].fit(curve, self.transform) for curve in remarks.curves]
        remarks.add(*(remark for fit in fits for remark in fit.remarks))
        if self.sensitivity:
            remarks.withdraw(["hook"])  # That remark would give an FPR of the mirrored curve.

        # Several large empirical curves are measured on threads.
        work = len(remarks.designs[0].rows) if len(fits) > 1 and not self.smooth else 0
        areas = threaded(lambda fit: fit.area(self.span), fits, work)
        of_a_resample = None if self.smooth else AreaWithin(self.span)
        return [
            Measured(ranking_of(curve), area, largest=self.width, measure=of_a_resample)
            for curve, area in zip(remarks.curves, areas, strict=True)
        ]

    def facts(self, parts: list[Measured], remarks: Remarks, **asked: Any) -> Facts:
        """Return the facts about these areas, and add any remarks on coarse or unlike scales."""
        estimates = [part.estimate for part in parts]
        if self.smooth:
            by_likelihood = MODELS[self.model].is_maximum_likelihood
            return remarks.facts(Estimand.BINORMAL, is_maximum_likelihood=by_likelihood, **asked)
        remark_on_areas(remarks, estimates, self.span)
        return remarks.facts(
            Estimand.AREA, estimates=estimates, fpr=self.span, width=self.width, **asked
        )


def infer_area(
    part: Measured,
    kind: AreaKind,
    interval: IntervalMethod,
    confidence: float,
    remarks: Remarks,
    request: Request,
    *,
    needs_pvalue: bool = True,
) -> tuple[Answer, dict[str, Any]]:
    """Return one area's interval and its one-sided p against chance, as `infer` returns them.

    Correcting a p in the far tail is slow. If only the interval is needed, that is skipped where p
    is too small for the correction to contradict the interval.
    """
    area, se, df = part.estimate.value, part.estimate.se, part.estimate.df
    ci = area_interval(area, se, kind.width, interval, confidence, df)
    published = Answer(ci, z_pvalue(z_score(area - kind.chance, se), "greater", df))
    pvalue = published.pvalue
    has_one_table = not (kind.smooth or part.ranking.is_average)
    matters = needs_pvalue or pvalue > _BEYOND_DOUBT
    if request.asked == "auto" and has_one_table and pvalue < FAR_TAIL and matters:
        pvalue = max(pvalue, pvalue_against_chance(part, kind.span) / 2)
    test_rejects, interval_excludes = pvalue < (1 - confidence) / 2, ci.low > kind.chance
    contradicts = se > 0 and test_rejects != interval_excludes
    facts = kind.facts([part], remarks, se=se, test_contradicts_interval=contradicts)
    small_sample = one_interval(part, confidence, kind.chance)
    answer, inferred = infer(
        request, facts, remarks, published, kind.published_by(remarks), small_sample, [part]
    )
    return Answer(ci, pvalue) if answer is published else answer, inferred


def request_for(inference: Inference, rng: Rng, interval: IntervalMethod) -> Request:
    """Return the request for one area. Naming an `interval` asks for the published method."""
    check_choice(interval, "interval", "auto", "transformed", "logit", "wald")
    return Request(inference, rng, "" if interval == "auto" else "interval")


@supports(FITTED_MODEL, _SENSITIVITY_RANGE)
@explains_arrays
def auc(
    a: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    sensitivity: tuple[float, float] | None = None,
    model: Model = "empirical",
    transform: Transform | None = None,
    interval: IntervalMethod = "auto",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> AreaResult:
    """The area under a curve, whole or partial, with its confidence interval.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    sensitivity : (float, float), optional
        In place of `fpr`, for a rule-out test: the area between the curve and FPR = 1 over this
        range of sensitivities.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    interval : {"auto", "transformed", "logit", "wald"}, default "auto"
        The scale on which the asymptotic interval is symmetric; see the Notes. Naming one asks for
        the asymptotic method.
    confidence : float, default 0.95
        The level of the interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        "asymptotic" is the published method for the interval and p-value. "small-sample" also holds
        with few subjects, ties or little overlap. "auto" takes it wherever the other is in doubt.
        The estimate, `se` and `statistic` are the same under all three.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    AreaResult
        The area in `estimate`, with `se`, `ci`, `standardized`, and a one-sided `pvalue` against
        chance.

    See Also
    --------
    compare_auc : The difference between two areas.

    Notes
    -----
    The whole empirical area A is the chance that a positive scores above a negative, with a tie
    counted as half. Its variance is DeLong's [1]_, or with clusters Obuchowski's [2]_. Over a range
    (f₁, f₂) of width w, chance is c = (f₂² − f₁²)/2, and the standardized area [3]_ is::

        (1 + (A − c)/(w − c))/2

    The asymptotic interval is symmetric on ln((w + A)/(w − A)) ("transformed", as in NCSS [4]_), on
    the logit of A/w ("logit"), or on A ("wald"). "auto" takes the logit for an empirical partial
    area, and otherwise the first.

    The small-sample method is this software's own, and the manual's page of that name defines it.
    It starts from the Bayesian bootstrap [5]_, and widens each limit by what a few subjects of a
    kind that the sample lacks would do. A fitted curve takes Student's t on the probit scale
    instead.

    References
    ----------
    .. [1] DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two or more correlated
       receiver operating characteristic curves: a nonparametric approach. Biometrics
       1988;44:837-845. doi:10.2307/2531595
    .. [2] Obuchowski NA. Nonparametric analysis of clustered ROC curve data. Biometrics
       1997;53:567-578. doi:10.2307/2533958
    .. [3] McClish DK. Analyzing a portion of the ROC curve. Medical Decision Making 1989;9:190-195.
       doi:10.1177/0272989X8900900307
    .. [4] NCSS documentation, chapter 547, on comparing two paired ROC curves.
    .. [5] Rubin DB. The Bayesian bootstrap. Annals of Statistics 1981;9:130-134.
       doi:10.1214/aos/1176345338

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> result = rw.auc(a)
    >>> round(result.estimate, 4), round(result.se, 4)
    (0.9057, 0.0373)
    >>> round(rw.auc(a, fpr=(0, 0.2)).estimate, 4)
    0.1259
    """
    kind = AreaKind(fpr, model, transform, sensitivity)
    request = request_for(inference, rng, interval)
    confidence = check_probability(confidence, "confidence")
    remarks = Remarks(a)
    (part,) = kind.measured(remarks)
    area, fpr = part.estimate, kind.span
    se, width, chance = area.se, kind.width, kind.chance
    if fpr != WHOLE and area.value < chance - 1e-12:
        remarks.warn(
            "below-diagonal",
            f"Over this range {a.label} lies below the diagonal on average. The standardized "
            "area is not meaningful there; use the raw area.",
        )
    if interval == "auto":
        interval = kind.scale
    null_se = math.nan if kind.smooth else _null_se(ranking_of(a), fpr, remarks)
    answer, inferred = infer_area(part, kind, interval, confidence, remarks, request)
    return AreaResult(
        estimate=area.value,
        se=se,
        ci=answer.ci,
        standardized=(1 + (area.value - chance) / (width - chance)) / 2,
        chance=chance,
        statistic=z_score(area.value - chance, se),
        pvalue=answer.pvalue,
        null_se=null_se,
        null_statistic=z_score(area.value - chance, null_se),
        fpr=kind.fpr,
        sensitivity=kind.sensitivity,
        model=model,
        confidence=confidence,
        interval=interval,
        _df=area.df,
        **inferred,
        **remarks.issue(fmt.capitalized(kind.title(inferred)), kind.name),
    )


@supports(FITTED_MODEL, _SENSITIVITY_RANGE)
@explains_arrays
def compare_auc(
    a: Curve,
    b: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    sensitivity: tuple[float, float] | None = None,
    model: Model = "empirical",
    transform: Transform | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> AreaComparison:
    """Test the difference a − b in area. Over the whole range this is DeLong's test.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    sensitivity : (float, float), optional
        In place of `fpr`, for a rule-out test: the area between the curve and FPR = 1 over this
        range of sensitivities.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    alternative : {"two-sided", "greater", "less"}, default "two-sided"
        "greater" is that a − b is above 0. The interval is two-sided in any case.
    confidence : float, default 0.95
        The level of the interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    AreaComparison
        The two areas in `estimates`, and their difference in `estimate`, with `se`, `ci`,
        `statistic` and `pvalue`.

    See Also
    --------
    venkatraman_test : Also detects curves that cross and have equal areas.
    equivalence_test : Shows that two areas are close, as a large p-value cannot.

    Notes
    -----
    The asymptotic test [1]_ refers this to the normal distribution::

        z = (A − B)/sqrt(var(A) + var(B) − 2 cov(A, B))

    The covariance is 0 for independent curves, and clusters follow Obuchowski [2]_. As in
    NCSS [3]_, binormal areas take z on the scale ln((w + A)/(w − A)), for a range of width w, and
    the asymptotic interval on the plain scale. The small-sample interval combines the two curves'
    own limits [4]_.

    References
    ----------
    .. [1] DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two or more correlated
       receiver operating characteristic curves: a nonparametric approach. Biometrics
       1988;44:837-845. doi:10.2307/2531595
    .. [2] Obuchowski NA. Nonparametric analysis of clustered ROC curve data. Biometrics
       1997;53:567-578. doi:10.2307/2533958
    .. [3] NCSS documentation, chapter 547, on comparing two paired ROC curves.
    .. [4] Zou GY, Donner A. Construction of confidence limits about effect measures: a general
       approach. Statistics in Medicine 2008;27:1693-1702. doi:10.1002/sim.3095

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.compare_auc(a, b)
    >>> round(result.estimate, 4), round(result.pvalue, 3)
    (0.0056, 0.882)
    """
    kind = AreaKind(fpr, model, transform, sensitivity)
    remarks = Remarks(a, b)  # It holds the two curves, on the rows that they share.
    request = Request(inference, rng)
    areas = kind.measured(remarks)  # Each with its influence values.
    facts = kind.facts(areas, remarks)  # What the rules choose the method from.
    author = kind.published_by(remarks)
    compared = compare(areas, facts, alternative, confidence, remarks, request, author)
    _note_scope(remarks)
    return AreaComparison(
        _own_intervals=_own_intervals(areas, kind, confidence, remarks, request),
        percent_difference=percent_difference(*(area.estimate.value for area in areas)),
        fpr=kind.fpr,
        sensitivity=kind.sensitivity,
        model=model,
        **compared,
        **remarks.issue(f"Difference in {kind.title(compared)}", kind.name),
    )


def _own_intervals(
    areas: list[Measured], kind: AreaKind, confidence: float, remarks: Remarks, request: Request
) -> tuple[Interval, ...]:
    """Return each area's own interval. What would be remarked of one alone is left out."""
    intervals = []
    for place, area in enumerate(areas):
        own = remarks.among([place])
        answer, _ = infer_area(area, kind, kind.scale, confidence, own, request, needs_pvalue=False)
        intervals.append(answer.ci)
    return tuple(intervals)


def _note_scope(remarks: Remarks) -> None:
    """Say that a comparison of pooled ratings does not extend to other readers."""
    if any(len(design.reader_names) > 1 for design in remarks.designs):
        remarks.note(
            "these-readers",
            "This comparison pools the ratings, and is about these readers only. For readers in "
            "general, use reader_test.",
        )


def percent_difference(a: float, b: float) -> float:
    """Return 100 (b − a)/a, as in NCSS. Its sign is opposite to that of a − b."""
    return 100 * (b / a - 1) if a else math.nan


def area_interval(
    area: float, se: float, width: float, method: str, confidence: float, df: float = math.inf
) -> Interval:
    """Return an area's asymptotic interval, symmetric on the scale that `method` names.

    The standard error is carried to that scale by the delta method. `width` is the largest that the
    area can be, and `df` are the degrees of freedom of the standard error.
    """
    share, se = area / width, se / width
    limits: ArrayLike
    if method == "wald" or not 1e-12 < share < 1 - 1e-12:  # Both scales are infinite at an end.
        limits = wald_interval(share, se, confidence, df)
    elif method == "logit":
        limits = expit(wald_interval(logit(share), se / (share * (1 - share)), confidence, df))
    else:  # ln((w + A)/(w - A)) is 2 atanh(A/w).
        limits = np.tanh(wald_interval(math.atanh(share), se / (1 - share**2), confidence, df))
    low, high = np.clip(np.asarray(limits), 0, 1) * width
    return Interval(float(low), float(high))


def _null_se(ranking: Ranking, fpr: tuple[float, float], remarks: Remarks) -> float:
    """Return the AUC's exact standard error under chance, or NaN with a note on why it has none."""
    if fpr != WHOLE:
        remarks.note(
            "no-exact-se", "The exact standard error under chance exists for the whole area only."
        )
        return math.nan
    if math.isnan(se := chance_se(ranking)) and ranking.is_simple:
        remarks.note(
            "no-exact-se",
            "The exact standard error under chance needs clusters of equal size, each within one "
            "class.",
        )
    return se
