"""The specificity at a required sensitivity, as a test for ruling out is judged."""

import re
from dataclasses import replace

from ...inference.infer import Inferred, Request
from ...inference.remarks import Remarks
from ...inference.results import Interval, Rows
from ...inference.rules import SMALL_SAMPLE, Inference
from ...study.curve import Curve, design_of, ranking_of
from ...study.strata import is_adjusted
from ...study.supports import NEEDS_ONE_TABLE, supports
from ...support import formatting as fmt
from ...support.errors import DataError
from ...support.options import check_number, check_probability
from ...support.randomness import Rng
from ..wieand import quantile_level
from .regions import infer_sensitivity, published_source

# These remarks are worded for a sensitivity, and so name the mirrored curve's rates and classes.
_ABOUT_THE_MIRROR = (
    "few-beyond-point",
    "steep-at-cutoff",
    "tied-at-point",
    "read-at-tie",
    SMALL_SAMPLE,
)
_MIRRORED_WORDS = {
    "sensitivity": "specificity",
    "specificity": "sensitivity",
    "negatives": "positives",
}


class SpecificityResult(Inferred):
    """The specificity at a sensitivity: the `Result` of `specificity_interval`.

    Attributes
    ----------
    estimate : float
        The specificity.
    se : float
        Its asymptotic standard error.
    ci : Interval
        Its confidence interval.
    sensitivity : float
        The sensitivity that was required.
    rule : str
        Who tests positive, at the cutoff that gives it in this sample.
    h : float
        The half-width of the step of sensitivity over which the curve's slope was taken.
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
    >>> rw.specificity_interval(a, sensitivity=0.9).rule
    '≥ -1.174'
    """

    estimate: float
    se: float
    ci: Interval
    sensitivity: float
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
def specificity_interval(
    a: Curve,
    *,
    sensitivity: float,
    h: float | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> SpecificityResult:
    """The specificity at a required sensitivity, allowing for the cutoff being estimated too.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    sensitivity : float
        The required sensitivity p, strictly between 0 and 1.
    h : float, optional
        The curve's slope is taken over sensitivities p ± h. Naming it asks for the asymptotic
        method.
    confidence : float, default 0.95
        The level of the interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    SpecificityResult
        The specificity in `estimate`, with `se`, `ci` and the cutoff's `rule`.

    See Also
    --------
    sensitivity_interval : The sensitivity at a required specificity.

    Notes
    -----
    This is `sensitivity_interval` with the classes swapped and the scores negated. The cutoff is
    the strictest one at which at least a share p of the positives test positive. The asymptotic
    interval is Greenhouse and Mantel's, as Campbell gives it [1]_. With m negatives, n positives
    and the slope β of specificity against sensitivity, the specificity S has the variance::

        S(1 − S)/(m − 1) + β² p(1 − p)/(n − 1)

    After `Study.adjust`, each subject's cutoff is the one that has this sensitivity among the
    positives with the same covariates.

    References
    ----------
    .. [1] Campbell G. Advances in statistical methodology for the evaluation of diagnostic and
       laboratory tests. Statistics in Medicine 1994;13:499-508. doi:10.1002/sim.4780130513

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> result = rw.specificity_interval(a, sensitivity=0.9)
    >>> round(result.estimate, 3), result.ci.low < result.estimate < result.ci.high
    (0.804, True)
    """
    NEEDS_ONE_TABLE.check(a)
    if check_number(sensitivity, "The sensitivity") in (0, 1):
        raise DataError("Greenhouse and Mantel's interval needs a sensitivity between 0 and 1.")
    p = check_probability(sensitivity, "The sensitivity", 0.9)
    confidence = check_probability(confidence, "confidence")
    if h is not None and check_probability(h, "h", 0.05) > min(p, 1 - p) + 1e-12:
        raise DataError(
            f"h = {h:g} takes sensitivity {p:g} outside 0 to 1. Use at most {min(p, 1 - p):.6g}."
        )
    remarks, request = Remarks(a), Request(inference, rng, "" if h is None else "h")
    _swap_classes(a, remarks)
    found = infer_sensitivity(p, h, confidence, request, remarks)
    _reword(remarks)
    _warn_if_beyond_the_sample(a, p, remarks)

    mirrored, rule = ranking_of(remarks.curves[0]), a.rule(-1)
    if mirrored.has_cutoffs:  # The levels that the mirror calls positive are those called negative.
        rule = a.rule(len(mirrored.values) - quantile_level(mirrored, p))
    return SpecificityResult(
        sensitivity=p,
        rule=rule,
        **found,
        **remarks.issue(
            f"Specificity at sensitivity {p:.6g}{published_source(found)}",
            f"specificity at sensitivity {p:.3g}",
        ),
    )


def _swap_classes(curve: Curve, remarks: Remarks) -> None:
    """Turn `remarks` to the mirrored curve. An adjusted curve is adjusted again for that."""
    try:
        remarks.mirror()
    except DataError:
        raise DataError(
            f"{curve.label} has too few positives, or too little variety in their covariates, to "
            "find the cutoff with this sensitivity at each value of the covariates. Merge small "
            "levels, or use the Study before adjustment."
        ) from None
    if is_adjusted(curve):
        remarks.note(
            "adjusted-sensitivity",
            "Here the cutoffs hold the sensitivity fixed at each value of the covariates. The "
            "adjusted curve holds the specificity fixed instead, so this point need not lie on it.",
        )


def _warn_if_beyond_the_sample(curve: Curve, p: float, remarks: Remarks) -> None:
    """Warn if less than one positive is expected on one side of the true cutoff."""
    _, positives = design_of(curve).effective_sizes
    if round(positives * min(p, 1 - p), 9) < 1:
        remarks.warn(
            "beyond-the-sample",
            f"So few positives cannot show where a sensitivity of {p:g} lies: the true cutoff may "
            "well be beyond all of their scores. The specificity is then biased, and its interval "
            "may miss. Ask for a less extreme sensitivity, or use more positives.",
        )


def _reword(remarks: Remarks) -> None:
    """Put the remarks that were made of the mirrored curve in the terms of the user's own."""
    said, words = list(remarks), "|".join(_MIRRORED_WORDS)
    remarks.withdraw(_ABOUT_THE_MIRROR)
    for remark in said:
        if remark.code in _ABOUT_THE_MIRROR:
            label = remarks.labels[0] if remark.code == "read-at-tie" else ""
            rest = remark.text.removeprefix(label)
            text = label + re.sub(words, lambda word: _MIRRORED_WORDS[word[0]], rest)
            remarks.add(replace(remark, text=text))
