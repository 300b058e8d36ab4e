"""Equivalence and non-inferiority of two areas (NCSS chapter 547)."""

import math
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any, Literal, NamedTuple

from ..inference.facts import Estimand
from ..inference.infer import OBUCHOWSKI_ROCKETTE, Answer, Inferred, Request, infer, within
from ..inference.normal import wald_interval, z_pvalue, z_score
from ..inference.remarks import Remarks
from ..inference.results import Interval, Rows
from ..inference.rules import Inference
from ..inference.small_sample.limits import Limits
from ..inference.small_sample.method import SmallSample
from ..inference.steps import Step
from ..models.protocol import Transform
from ..models.table import FITTED_MODEL, MODELS, Model
from ..study.curve import Curve
from ..study.supports import Feature, supports
from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_choice, check_number, check_pair
from ..support.randomness import Rng
from .area import WHOLE, AreaKind, percent_difference
from .reader_test import UNADJUSTED, Figure, Measure, has_several_readers, in_general
from .readers import NEEDS_READERS

Readers = Literal["auto", "random", "fixed"]

# A margin for random readers rests on `reader_test`, which checks these. "auto" takes the readers
# as random where there are several, and for a rate at a cutoff.
_RESTRICTIONS = (
    FITTED_MODEL,
    UNADJUSTED.when("readers", "random"),
    NEEDS_READERS.when("readers", "random"),
    UNADJUSTED.when("measure", "sensitivity", "specificity"),
    NEEDS_READERS.when("measure", "sensitivity", "specificity"),
    replace(UNADJUSTED, refuses=frozenset({Feature.ADJUSTED_READERS})).when("readers", "auto"),
)


class MarginResult(Inferred):
    """The `Result` of `equivalence_test` and `noninferiority_test`.

    Attributes
    ----------
    estimates : (float, float)
        The areas of a and b.
    estimate : float
        The difference a − b.
    percent_difference : float
        100 (b − a)/a.
    se : float
        The asymptotic standard error of the difference.
    ci : Interval
        Its interval, at the level `confidence`. For non-inferiority the upper end is infinite.
    bounds : Interval
        What the difference is to lie within. For non-inferiority, (−margin, ∞).
    statistic : float
        The smaller asymptotic z of the one-sided tests.
    pvalue : float
        The larger p-value of the one-sided tests.
    pvalue_lower : float
        That of the test that the difference is above the lower bound.
    pvalue_upper : float
        That of the test that it is below the upper bound; NaN for non-inferiority.
    alpha : float
        The level of the test.
    established : bool
        Whether `pvalue` is below `alpha`.
    fpr : (float, float)
        The range of false positive rates.
    model : str
        How a curve was estimated.
    df : float
        For readers in general, Hillis's degrees of freedom, and `statistic` is then a t.
        Otherwise NaN.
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

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.equivalence_test(a, b, bounds=0.1)
    >>> result.bounds, result.confidence
    (Interval(low=-0.1, high=0.1), 0.9)
    """

    estimates: tuple[float, float]
    estimate: float
    percent_difference: float
    se: float
    ci: Interval
    bounds: Interval
    statistic: float
    pvalue: float
    pvalue_lower: float
    pvalue_upper: float
    alpha: float
    established: bool
    fpr: tuple[float, float]
    model: Model
    df: float
    paired: bool

    @property
    def confidence(self) -> float:
        """The level of `ci`: 1 − 2α for equivalence, and 1 − α for non-inferiority."""
        return 1 - self.alpha * (1 if math.isinf(self.bounds.high) else 2)

    def _rows(self) -> Rows:
        return [
            (" − ".join(self.markers), fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("Bounds", fmt.interval(self.bounds, 4)),
            ("p", fmt.pvalue(self.pvalue)),
            (f"At α = {self.alpha:g}", "established" if self.established else "not established"),
        ]


@supports(*_RESTRICTIONS)
def equivalence_test(
    a: Curve,
    b: Curve,
    *,
    bounds: tuple[float, float] | float,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    alpha: float = 0.05,
    readers: Readers = "auto",
    measure: Measure = "area",
    cutoff: Any = None,
    inference: Inference = "auto",
    rng: Rng = None,
) -> MarginResult:
    """Test that the difference a − b in area lies within two bounds.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    bounds : (float, float) or float
        A negative and a positive number, or one number for both signs, on the scale of the raw
        area. Choose them before seeing the data.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    alpha : float, default 0.05
        The level of each one-sided test, below 0.5.
    readers : {"auto", "random", "fixed"}, default "auto"
        In a reader study, "random" claims it for readers in general, with the standard error and
        degrees of freedom of `reader_test`. "fixed" claims it for these readers' pooled curves.
        "auto" is "random", unless the model is "binormal".
    measure, cutoff : optional
        For random readers, a rate at a cutoff in place of the area, as in `reader_test`.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    MarginResult
        `established` says whether equivalence is shown; also `estimate`, `ci` and `pvalue`.

    Notes
    -----
    These are two one-sided tests [1]_. With the difference d and the standard error of
    `compare_auc`, the asymptotic ones take::

        z₁ = (d − low)/se  and  z₂ = (high − d)/se

    The p-value is the larger of the two, and the interval has the level 1 − 2α. So equivalence is
    established when the interval lies inside the bounds.

    References
    ----------
    .. [1] NCSS documentation, chapter 547, on comparing two paired ROC curves.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> rw.equivalence_test(a, b, bounds=(-0.1, 0.1)).established
    True
    >>> rw.equivalence_test(a, b, bounds=0.02).established
    False
    """
    if isinstance(bounds, Real):
        bounds = -check_number(bounds, "bounds"), float(bounds)
    low, high = check_pair(bounds, "bounds")
    if not low < 0 < high:
        raise DataError(
            f"The bounds {fmt.span((low, high))} must lie on either side of 0, such as "
            "-0.05 to 0.05."
        )
    claim = _Claim("Equivalence", Interval(low, high), alpha, AreaKind(fpr, model, transform))
    return _test(a, b, claim, readers, measure, cutoff, inference, rng)


@supports(*_RESTRICTIONS)
def noninferiority_test(
    a: Curve,
    b: Curve,
    *,
    margin: float,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    alpha: float = 0.05,
    readers: Readers = "auto",
    measure: Measure = "area",
    cutoff: Any = None,
    inference: Inference = "auto",
    rng: Rng = None,
) -> MarginResult:
    """Test that a's area is less than a margin below b's: a − b > −margin.

    Parameters
    ----------
    a, b : Curve
        The new marker, and the one that it is to match. Curves of one Study are paired.
    margin : float
        The loss in raw area that is still acceptable, above 0. Choose it before seeing the data.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    alpha : float, default 0.05
        The level of the one-sided test, below 0.5.
    readers : {"auto", "random", "fixed"}, default "auto"
        In a reader study, "random" claims it for readers in general, with the standard error and
        degrees of freedom of `reader_test`. "fixed" claims it for these readers' pooled curves.
        "auto" is "random", unless the model is "binormal".
    measure, cutoff : optional
        For random readers, a rate at a cutoff in place of the area, as in `reader_test`.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    MarginResult
        `established` says whether non-inferiority is shown; also `estimate`, `ci` and `pvalue`.

    Notes
    -----
    With the difference d and the standard error of `compare_auc`, the asymptotic test [1]_ takes
    the upper tail of z = (d + margin)/se. The interval is one-sided, at the level 1 − α.

    References
    ----------
    .. [1] NCSS documentation, chapter 547, on comparing two paired ROC curves.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> rw.noninferiority_test(b, a, margin=0.1).established
    True
    """
    margin = check_number(margin, "margin")
    if margin <= 0:
        raise DataError(
            f"The margin is the loss in area that is still acceptable, so it must be above 0, "
            f"such as 0.05, not {margin:g}."
        )
    kind = AreaKind(fpr, model, transform)
    claim = _Claim("Non-inferiority", Interval(-margin, math.inf), alpha, kind)
    return _test(a, b, claim, readers, measure, cutoff, inference, rng)


class _Claim(NamedTuple):
    """What is to be shown: that the difference in some kind of area lies within `bounds`."""

    name: str
    bounds: Interval
    alpha: float
    kind: AreaKind

    def interval(self, low: float, high: float) -> Interval:
        """Return limits cut to the possible differences. Non-inferiority has no upper one."""
        low, high = within(Interval(low, high), -self.kind.width, self.kind.width)
        return Interval(low, math.inf if math.isinf(self.bounds.high) else high)

    def scores(self, value: float, se: float) -> tuple[float, float]:
        """Return the z of the two one-sided tests: above the lower bound, and below the upper.

        With an SE of 0 nothing can be judged, not even a difference that lies on a bound.
        """
        above, below = (value - self.bounds.low, self.bounds.high - value)
        return z_score(above, se or math.nan), z_score(below, se or math.nan)

    def answer(self, limits: tuple[float, float], pvalues: Iterable[float]) -> Answer:
        """Return the answer for the two one-sided p-values. The larger is that of the claim."""
        lower, upper = pvalues
        return Answer(self.interval(*limits), max(lower, upper), (lower, upper))

    def judged(self, limits: Limits) -> Answer:
        """Return the answer that small-sample limits give."""
        scores = limits.z_against(self.bounds.low), -limits.z_against(self.bounds.high)
        pvalues = (z_pvalue(z, "greater") for z in scores)
        return self.answer(limits.interval(1 - 2 * self.alpha), pvalues)

    def remark_on_width(self, remarks: Remarks) -> None:
        """Warn of a margin that is half or more of the largest possible area."""
        widest = max(abs(bound) for bound in self.bounds if math.isfinite(bound))
        if widest >= self.kind.width / 2:
            remarks.warn(
                "wide-margin",
                f"A margin of {widest:g} is too wide to mean much, since this area can be "
                f"{self.kind.width:g} at most. Margins are on the scale of the raw area.",
            )

    def fields(self, estimates: tuple[float, float], answer: Answer) -> dict[str, Any]:
        """Return the fields of a `MarginResult` that follow from the claim and its answer."""
        lower, upper = answer.one_sided
        return {
            "ci": answer.ci,
            "estimates": estimates,
            "percent_difference": percent_difference(*estimates),
            "bounds": self.bounds,
            "pvalue": max(lower, upper),
            "pvalue_lower": lower,
            "pvalue_upper": math.nan if math.isinf(self.bounds.high) else upper,
            "alpha": self.alpha,
            "established": max(lower, upper) < self.alpha,
            "fpr": self.kind.fpr,
            "model": self.kind.model,
        }


def _test(
    a: Curve,
    b: Curve,
    claim: _Claim,
    readers: Readers,
    measure: Measure,
    cutoff: Any,
    inference: Inference,
    rng: Rng,
) -> MarginResult:
    """Test a claim for readers in general or for the curves as they are, as `readers` asks."""
    if not 0 < check_number(alpha := claim.alpha, "alpha") < 0.5:
        raise DataError(f"alpha must lie strictly between 0 and 0.5, such as 0.05, not {alpha:g}.")
    check_choice(readers, "readers", "auto", "random", "fixed")
    request, of_a_rate = Request(inference, rng), measure != "area" or cutoff is not None
    uses_ranks_only = not MODELS[claim.kind.model].transforms
    if readers == "random" or (
        readers == "auto" and (of_a_rate or (uses_ranks_only and has_several_readers(a, b)))
    ):
        return _for_new_readers(a, b, claim, Figure(claim.kind, measure, cutoff), request)
    if of_a_rate:
        raise DataError('A margin for a rate at a cutoff needs readers="random".')
    return _for_areas(a, b, claim, request)


def _for_new_readers(
    a: Curve, b: Curve, claim: _Claim, figure: Figure, request: Request
) -> MarginResult:
    """Return the test for readers in general, with Obuchowski and Rockette's error."""
    found = in_general(a, b, figure)
    remarks = found.remarks
    claim.remark_on_width(remarks)
    value, half_width = found.estimate, found.half_width(1 - 2 * claim.alpha)
    scores = claim.scores(value, found.se)
    published = claim.answer((value - half_width, value + half_width), map(found.tail, scores))

    def small_sample(_: SmallSample) -> Answer:
        answer = claim.judged(found.limits(figure.kind.width))
        return answer._replace(steps=(Step.LOGIT_OF_MEANS, Step.MOVER))

    if not found.se > 0:  # Both methods need an error, and `in_general` has warned of its lack.
        request, estimand = Request("asymptotic"), Estimand.OTHER
    elif figure.measure == "area" and figure.kind.fpr == WHOLE:
        estimand = Estimand.READERS_MEAN_AUC
    else:
        estimand = Estimand.OTHER
    facts = remarks.facts(estimand, fitted_auc=max(found.means))
    answer, inferred = infer(request, facts, remarks, published, OBUCHOWSKI_ROCKETTE, small_sample)
    return MarginResult(
        estimate=value,
        se=found.se,
        statistic=min(scores),
        df=found.df,
        paired=remarks.paired,
        **claim.fields(found.means, answer),
        **inferred,
        **remarks.issue(f"{claim.name} in mean {found.name}, for readers in general", found.name),
    )


def _for_areas(a: Curve, b: Curve, claim: _Claim, request: Request) -> MarginResult:
    """Return the two one-sided z tests of the difference between two areas."""
    remarks, (_, _, alpha, kind) = Remarks(a, b), claim
    parts = kind.measured(remarks)
    first, second = (part.estimate for part in parts)
    difference = first - second
    value, se, df = difference.value, difference.se, difference.df
    facts = kind.facts(parts, remarks, se=se, is_margin=True)
    claim.remark_on_width(remarks)
    scores = claim.scores(value, se)
    pvalues = (z_pvalue(z, "greater", df) for z in scores)
    published = claim.answer(wald_interval(value, se, 1 - 2 * alpha, df), pvalues)

    def small_sample(method: SmallSample) -> Answer:
        return claim.judged(method.limits(parts))

    answer, inferred = infer(
        request, facts, remarks, published, kind.published_by(remarks), small_sample, parts
    )
    return MarginResult(
        estimate=value,
        se=se,
        statistic=min(scores),
        df=math.nan if math.isinf(df) else df,
        paired=remarks.paired,
        **claim.fields((first.value, second.value), answer),
        **inferred,
        **remarks.issue(f"{claim.name} in {kind.title(inferred)}", kind.name),
    )
