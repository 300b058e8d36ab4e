"""Average precision, and the difference between two."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..inference.facts import Estimand
from ..inference.infer import NORMAL_APPROXIMATION, Answer, Inferred, Request, infer
from ..inference.normal import Alternative, Difference, compare, one_interval
from ..inference.remarks import Remarks
from ..inference.results import Interval, Rows
from ..inference.rules import Inference
from ..inference.small_sample.method import Measured
from ..models.estimate import Estimate
from ..models.strata import over_strata
from ..resampling.weighted import Precision
from ..study.array_calls import explains_arrays
from ..study.curve import Curve, Ranking, ranking_of
from ..study.supports import AVERAGES, Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.arrays import Floats
from ..support.options import check_probability
from ..support.randomness import Rng
from .area import area_interval

_NAME = "average precision"

_UNADJUSTED = Restriction(
    frozenset({Feature.ADJUSTED, *AVERAGES}),
    "Average precision does not carry over to {design}. Use the Study before adjustment.",
)


def precision_at(fpr: ArrayLike, tpr: ArrayLike, prevalence: float) -> Floats:
    """Return the precision at some points of a curve, with NaN where nobody tests positive."""
    true = prevalence * np.asarray(tpr)
    with np.errstate(invalid="ignore"):
        return np.asarray(true / (true + (1 - prevalence) * np.asarray(fpr)))


def prevalence_of(*curves: Curve) -> float:
    """Return the share of positives in the curves' samples together."""
    designs = list(dict.fromkeys(ranking_of(curve).design for curve in curves))
    sizes = [sum(design.sizes) for design in designs]
    return float(np.average([design.prevalence for design in designs], weights=sizes))


def _step_sum(ranking: Ranking, prevalence: float) -> Estimate:
    """Return average precision: the sum over levels of the gain in recall times the precision.

    A positive adds the precision at its own level. Any subject also raises the TPR or the FPR at
    its own level and at every later one, and so changes the precision at all of those.
    """
    fpr, tpr = (rates[1:] for rates in ranking.points)
    gains, precision = np.diff(ranking.points[1]), precision_at(fpr, tpr, prevalence)
    # The derivatives of gain × precision are `common` × FPR by TPR, and −`common` × TPR by FPR.
    test_positive = prevalence * tpr + (1 - prevalence) * fpr
    common = gains * prevalence * (1 - prevalence) / test_positive**2
    by_tpr, by_fpr = (np.cumsum((common * rates)[::-1])[::-1] for rates in (fpr, -tpr))
    influence = Estimate.from_levels(ranking, precision + by_tpr, by_fpr)
    return influence.mapped(float(gains @ precision), 1)


def _measured(remarks: Remarks, prevalence: float | None) -> tuple[list[Measured], float]:
    """Return each curve's average precision, and the prevalence that it is for."""
    _UNADJUSTED.check(*remarks.curves)
    if prevalence is None:
        prevalence = prevalence_of(*remarks.curves)
        remarks.note(
            "precision-prevalence",
            f"Precision is for the sample's prevalence of {prevalence:.3g}, taken as fixed. Unless "
            "it is a random sample, give the population's.",
        )
    else:
        prevalence = check_probability(prevalence, "The prevalence", 0.1)
    rankings = [ranking_of(curve) for curve in remarks.curves]
    estimator, measure = partial(_step_sum, prevalence=prevalence), Precision(prevalence)
    return [Measured(r, over_strata(r, estimator), 1, measure) for r in rankings], prevalence


class PrecisionResult(Inferred):
    """The `Result` of `average_precision`.

    Attributes
    ----------
    estimate : float
        The average precision.
    se : float
        Its asymptotic standard error.
    ci : Interval
        Its confidence interval, inside 0 to 1.
    prevalence : float
        At which it is taken. That is also what chance would give.
    confidence : float
        The level of `ci`.
    inference : str
        "asymptotic" or "small-sample": the method behind `ci`.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        The interval on the logit scale, whichever was used.
    asymptotic_pvalue : float
        NaN.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> round(rw.average_precision(rw.datasets.melanoma()["clinical"]).prevalence, 3)
    0.292
    """

    estimate: float
    se: float
    ci: Interval
    prevalence: float
    confidence: float

    def _rows(self) -> Rows:
        return [
            (self.markers[0], fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("Prevalence, and chance", f"{self.prevalence:.4g}"),
        ]


@supports(_UNADJUSTED)
@explains_arrays
def average_precision(
    a: Curve,
    *,
    prevalence: float | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> PrecisionResult:
    """The area under the precision-recall curve, as a step sum, with its interval.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    prevalence : float, optional
        The population's; by default the sample's, with any sampling weights.
    confidence : float, default 0.95
        The level of the interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        As in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    PrecisionResult
        With `estimate`, `se` and `ci`.

    Notes
    -----
    At a prevalence π, precision is π TPR/(π TPR + (1 − π) FPR). Each cutoff's precision is weighted
    by its gain in TPR, as in scikit-learn, and never joined by a trapezoid. With folds it is the
    mean over them, each at the same π. The standard error comes from influence values with π fixed,
    and the asymptotic interval is on the logit scale [1]_. The small-sample one also allows for the
    sum's upward bias.

    References
    ----------
    .. [1] Boyd K, Eng KH, Page CD. Area under the precision-recall curve: point estimates and
       confidence intervals. Machine Learning and Knowledge Discovery in Databases 2013:451-466.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.Study.from_arrays([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8])["score"]
    >>> round(rw.average_precision(a).estimate, 3)
    0.833
    """
    confidence = check_probability(confidence, "confidence")
    remarks, request = Remarks(a), Request(inference, rng)
    parts, prevalence = _measured(remarks, prevalence)
    value, se = float(parts[0].estimate.value), parts[0].estimate.se
    facts = remarks.facts(Estimand.PRECISION, prevalence=prevalence, se=se)
    published = Answer(area_interval(value, se, 1, "logit", confidence))
    small_sample = one_interval(parts[0], confidence)
    answer, inferred = infer(
        request, facts, remarks, published, NORMAL_APPROXIMATION, small_sample, parts
    )
    return PrecisionResult(
        estimate=value,
        se=se,
        ci=answer.ci,
        prevalence=prevalence,
        confidence=confidence,
        **inferred,
        **remarks.issue(fmt.capitalized(_NAME), _NAME),
    )


class PrecisionComparison(Difference):
    """The `Result` of `compare_average_precision`.

    Attributes
    ----------
    estimates : (float, float)
        The average precisions of a and b.
    estimate : float
        The difference a − b.
    se : float
        Its asymptotic standard error.
    ci : Interval
        Its two-sided confidence interval.
    statistic : float
        z = estimate/se.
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
        The Wald interval, whichever was used.
    asymptotic_pvalue : float
        That of `statistic`.
    prevalence : float
        At which both are taken.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> rw.compare_average_precision(study["clinical"], study["dermoscope"]).paired
    True
    """

    prevalence: float


@supports(_UNADJUSTED)
@explains_arrays
def compare_average_precision(
    a: Curve,
    b: Curve,
    *,
    prevalence: float | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> PrecisionComparison:
    """Test the difference a − b in average precision.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    prevalence : float, optional
        The population's. By default the sample's, or that of two independent samples together.
    alternative : {"two-sided", "greater", "less"}, default "two-sided"
        "greater" is that a − b is above 0. The interval is two-sided in any case.
    confidence : float, default 0.95
        The level of the interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        As in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    PrecisionComparison
        The two values in `estimates`, and their difference with `se`, `ci` and `pvalue`.

    Notes
    -----
    Each value is that of `average_precision`, and their covariance comes from the subjects'
    influence values, as for areas [1]_.

    References
    ----------
    .. [1] DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two or more correlated
       receiver operating characteristic curves: a nonparametric approach. Biometrics
       1988;44:837-845. doi:10.2307/2531595

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.screening()  # Simulated.
    >>> rw.compare_average_precision(study["new"], study["standard"]).estimate > 0
    True
    """
    remarks, request = Remarks(a, b), Request(inference, rng)
    parts, prevalence = _measured(remarks, prevalence)
    facts = remarks.facts(Estimand.PRECISION, prevalence=prevalence)
    return PrecisionComparison(
        prevalence=prevalence,
        **compare(parts, facts, alternative, confidence, remarks, request, NORMAL_APPROXIMATION),
        **remarks.issue(f"Difference in {_NAME}", _NAME),
    )
