"""How uncertain single points of a curve are (Campbell 1994, sections 3 and 4)."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from ...inference.facts import Estimand
from ...inference.infer import Answer, Inferred, Request, infer, warn_of_unequal_clusters
from ...inference.normal import critical_value, one_interval, wald_interval
from ...inference.remarks import Remarks
from ...inference.results import Interval, Rows, TableResult
from ...inference.rules import ASYMPTOTIC, Inference
from ...study.curve import Curve, ranking_of
from ...study.strata import AT_A_CUTOFF, at_cutoffs
from ...study.supports import NEEDS_ONE_TABLE, NOT_BINOMIAL, Restriction, supports
from ...study.two_by_two import FEW_IN_CELL, FN, FP, TN, TP, TwoByTwo
from ...support import formatting as fmt
from ...support.arrays import Floats
from ...support.errors import DataError
from ...support.options import check_choice, check_class_levels, check_number, check_probability
from ...support.randomness import Rng
from ..bands.kolmogorov import KOLMOGOROV, Side, kolmogorov_widths
from ..wieand import at_points, facts_at_points, quantile_level, slope_step
from .lists import locate, with_limits

RectangleMethod = Literal["exact", "wald", "kolmogorov"]

_PUBLISHED_BY = "Greenhouse and Mantel"

_NAMES = {
    "exact": "Local rectangles from exact binomial limits",
    "wald": "Local rectangles from Wald limits",
    "kolmogorov": "Simultaneous Kolmogorov rectangles",
}

_EXACT = Restriction(
    NOT_BINOMIAL, "An exact binomial rectangle cannot allow for {design}. Use Wald rectangles."
).when("method", "exact")


class Rectangles(TableResult):
    """A region for each cutoff's two rates: the `TableResult` of `confidence_rectangles`.

    Attributes
    ----------
    confidence : float
        The level for both rates together.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.testicular()["test_x"]
    >>> round(rw.confidence_rectangles(a, cutoffs=5, confidence=(0.95, 0.95)).confidence, 4)
    0.9025
    """

    confidence: float  # For both rates together.

    def _rows(self) -> Rows:
        return [("Curve", self.markers[0]), ("Joint confidence", fmt.percent(self.confidence))]


@supports(AT_A_CUTOFF, _EXACT, KOLMOGOROV)
def confidence_rectangles(
    a: Curve,
    *,
    cutoffs: Any = "Data",
    method: RectangleMethod = "exact",
    confidence: float | tuple[float, float] = 0.95,
    side: Side = "two-sided",
    exact: bool = True,
) -> Rectangles:
    """Regions that hold a cutoff's true FPR and TPR together.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    cutoffs : str, number or list, default "Data"
        As in `cutoff_table`.
    method : {"exact", "wald", "kolmogorov"}, default "exact"
        "exact" and "wald" hold for one cutoff that was chosen beforehand. "kolmogorov" holds for
        all cutoffs at once, and so also for one chosen from the data.
    confidence : float or (float, float), default 0.95
        The joint level, or a pair of levels for the negatives and for the positives.
    side : {"two-sided", "lower", "upper"}, default "two-sided"
        "lower" bounds only how bad the rates may be, and "upper" only how good.
    exact : bool, default True
        For "kolmogorov", False takes the large-sample half-widths.

    Returns
    -------
    Rectangles
        Its table has the columns ``cutoff fpr fpr_low fpr_high tpr tpr_low tpr_high``.

    Notes
    -----
    A rectangle is an interval for each class's rate, at levels whose product is the joint one [1]_.
    "exact" takes Clopper and Pearson's binomial limits, "wald" takes p ± z sqrt(p(1 − p)/k) for a
    class of k, and "kolmogorov" the half-width of Kolmogorov's band for that class. Only "wald"
    takes clusters.

    References
    ----------
    .. [1] Campbell G. Advances in statistical methodology for the evaluation of diagnostic and
       laboratory tests. Statistics in Medicine 1994;13:499-508. doi:10.1002/sim.4780130513

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.testicular()["test_x"]
    >>> rw.confidence_rectangles(a, cutoffs=5).to_frame().round(2)
       cutoff  fpr  fpr_low  fpr_high  tpr  tpr_low  tpr_high
    0     5.0  0.3     0.15      0.49  0.7     0.48      0.87
    """
    check_choice(method, "method", *_NAMES)
    check_choice(side, "side", "two-sided", "lower", "upper")
    levels, a = check_class_levels(confidence), at_cutoffs(a)
    remarks, ranking = Remarks(a), ranking_of(a)
    given, points = locate(a, cutoffs, remarks)
    cells = TwoByTwo(ranking, points)
    warn_of_unequal_clusters(remarks)
    if method == "exact":
        _EXACT.check(a)
    elif method == "kolmogorov":
        KOLMOGOROV.check(a)
    widths = (
        kolmogorov_widths(ranking.design, levels, side, exact) if method == "kolmogorov" else ()
    )
    columns: dict[str, Any] = {"cutoff": with_limits(a, given)}
    for axis, (name, hits, misses) in enumerate([("fpr", FP, TN), ("tpr", TP, FN)]):
        share, trials = cells.proportion(hits, misses)
        tail = (1 - levels[axis]) / (2 if side == "two-sided" else 1)
        if widths:
            low, high = share - widths[axis], share + widths[axis]
        elif method == "exact":
            yes, no = (cells.counts[k] / ranking.design.class_weights[axis] for k in (hits, misses))
            low, high = _exact_lower(yes, no, tail), 1 - _exact_lower(no, yes, tail)
        else:
            margin = critical_value(1 - 2 * tail) * np.sqrt(share * (1 - share) / trials)
            low, high = share - margin, share + margin
            if (np.minimum(share, 1 - share) * trials < FEW_IN_CELL).any():
                remarks.warn(
                    "small-cell",
                    f"A cell of the 2 × 2 table holds fewer than {FEW_IN_CELL} subjects, where a "
                    "Wald rectangle is too small. Without clusters, use the exact one.",
                )
        if side != "two-sided":  # Better is a lower FPR, but a higher TPR.
            open_below = (side == "lower") == (name == "fpr")
            low, high = (np.zeros_like(low), high) if open_below else (low, np.ones_like(high))
        columns |= {name: share, f"{name}_low": np.clip(low, 0.0, 1.0)}
        columns[f"{name}_high"] = np.clip(high, 0.0, 1.0)
    return Rectangles(
        _frame=pd.DataFrame(columns),
        confidence=levels[0] * levels[1],
        **remarks.issue(_NAMES[method]),
    )


def _exact_lower(hits: Floats, misses: Floats, tail: float) -> Floats:
    return np.where(hits > 0, betaincinv(np.maximum(hits, 1), misses + 1, tail), 0)


class SensitivityResult(Inferred):
    """The sensitivity at a specificity: the `Result` of `sensitivity_interval`.

    Attributes
    ----------
    estimate : float
        The sensitivity.
    se : float
        Its asymptotic standard error.
    ci : Interval
        Its confidence interval.
    specificity : float
        The specificity that was required.
    rule : str
        The cutoff that gives it in this sample.
    h : float
        The half-width of the step over which the curve's slope was taken.
    confidence : float
        The level of `ci`.
    inference : str
        "asymptotic" or "small-sample": the method behind `ci`.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        Greenhouse and Mantel's interval, whichever was used.
    asymptotic_pvalue : float
        NaN, since nothing is tested.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> rw.sensitivity_interval(a, specificity=0.8).rule
    '≥ -1.174'
    """

    estimate: float
    se: float
    ci: Interval
    specificity: float
    rule: str
    h: float
    confidence: float

    def _rows(self) -> Rows:
        return [
            (self.markers[0], f"{fmt.number(self.estimate, 4)} ({self.rule})"),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("Slope step h", f"{self.h:.4g}"),
        ]


@supports(NEEDS_ONE_TABLE)
def sensitivity_interval(
    a: Curve,
    *,
    specificity: float,
    h: float | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> SensitivityResult:
    """The sensitivity at a required specificity, allowing for the cutoff being estimated too.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    specificity : float
        The required specificity p, strictly between 0 and 1.
    h : float, optional
        The curve's slope is taken over specificities p ± h, as in `wieand_test`. Naming it asks for
        the asymptotic method.
    confidence : float, default 0.95
        The level of the interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    SensitivityResult
        The sensitivity in `estimate`, with `se`, `ci` and the cutoff's `rule`.

    Notes
    -----
    The asymptotic interval is Greenhouse and Mantel's, as Campbell gives it [1]_. With m negatives,
    n positives and Wieand's estimate β of the slope [2]_, the sensitivity S has the variance::

        S(1 − S)/(n − 1) + β² p(1 − p)/(m − 1)

    Where scores tie at p, the small-sample interval holds both the estimate and the true polygon's
    height at p.

    References
    ----------
    .. [1] Campbell G. Advances in statistical methodology for the evaluation of diagnostic and
       laboratory tests. Statistics in Medicine 1994;13:499-508. doi:10.1002/sim.4780130513
    .. [2] Wieand S, Gail MH, James BR, James KL. A family of nonparametric statistics for comparing
       diagnostic markers with paired or unpaired data. Biometrika 1989;76:585-592.
       doi:10.1093/biomet/76.3.585

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> result = rw.sensitivity_interval(a, specificity=0.8)
    >>> round(result.estimate, 3), result.ci.low < result.estimate < result.ci.high
    (0.905, True)
    """
    NEEDS_ONE_TABLE.check(a)
    if check_number(specificity, "The specificity") in (0, 1):
        raise DataError("Greenhouse and Mantel's interval needs a specificity between 0 and 1.")
    p = check_probability(specificity, "The specificity", 0.9)
    confidence = check_probability(confidence, "confidence")
    remarks, ranking = Remarks(a), ranking_of(a)
    request = Request(inference, rng, "" if h is None else "h")
    found = infer_sensitivity(p, h, confidence, request, remarks)
    return SensitivityResult(
        specificity=p,
        rule=a.rule(quantile_level(ranking, p) if ranking.has_cutoffs else -1),
        **found,
        **remarks.issue(
            f"Sensitivity at specificity {p:.6g}{published_source(found)}",
            f"sensitivity at specificity {p:.3g}",
        ),
    )


def infer_sensitivity(
    p: float, h: float | None, confidence: float, request: Request, remarks: Remarks
) -> dict[str, Any]:
    """Return a result's fields for the sensitivity at specificity p, of the curve in `remarks`."""
    h = slope_step(p, h, remarks)
    parts = [at_points(ranking_of(remarks.curves[0]), {p: 1.0}, {p: h})]
    value, se = parts[0].estimate.value, parts[0].estimate.se
    facts = replace(facts_at_points(Estimand.SENSITIVITY, parts, (p,), remarks), se=se)
    published = Answer(Interval(*np.clip(wald_interval(value, se, confidence), 0, 1).tolist()))
    small_sample = one_interval(parts[0], confidence)
    answer, inferred = infer(request, facts, remarks, published, _PUBLISHED_BY, small_sample, parts)
    fields = {"estimate": value, "se": se, "ci": answer.ci, "h": h, "confidence": confidence}
    return fields | inferred


def published_source(fields: dict[str, Any]) -> str:
    """Return the credit that follows the method's name, if the interval is the published one."""
    return f" ({_PUBLISHED_BY})" if fields["inference"] == ASYMPTOTIC else ""
