"""The sample size for the precision of a sensitivity and a specificity (Buderer 1996)."""

import math
from functools import partial
from typing import Any

import numpy as np

from ..core.inference.normal import critical_value
from ..core.inference.results import Result, Rows
from ..core.support.errors import DataError
from ..core.support.options import check_probability
from ..core.support.remark import Remark
from .plan_curve import PlanCurve
from .power import simulated

SIMULATED_STUDIES = 10_000


class RateSampleSize(Result):
    """The `Result` of `sample_size_for_rates`. Each class needs `n_positive` and `n_negative`.

    Attributes
    ----------
    n_total : int
        The subjects to recruit, for both classes to be expected to reach those numbers.
    n_total_wilson : int
        The same for Wilson's intervals, which are those that `cutoff_table` reports.
    simulated_half_width : float
        The median half-width of Wilson's interval in 10,000 simulated studies of `n_total_wilson`
        subjects, for the rate whose median is the larger.
    half_width, confidence : float
        As they were asked for.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.sample_size_for_rates(0.9, 0.8).n_positive
    139
    """

    n_total: int
    n_total_wilson: int
    simulated_half_width: float
    half_width: float
    confidence: float
    _curve: PlanCurve

    def _table(self) -> Rows:
        return [
            ("Positives", f"{self.n_positive:,}"),
            ("Negatives", f"{self.n_negative:,}"),
            ("Subjects to recruit", f"{self.n_total:,}"),
            ("The same for Wilson's intervals", f"{self.n_total_wilson:,}"),
        ]


def sample_size_for_rates(
    sensitivity: float,
    specificity: float,
    *,
    half_width: float = 0.05,
    prevalence: float | None = None,
    confidence: float = 0.95,
) -> RateSampleSize:
    """The subjects needed to estimate a sensitivity and a specificity with a given precision.

    Parameters
    ----------
    sensitivity, specificity : float
        The rates that you expect.
    half_width : float, default 0.05
        Half of the width that each confidence interval should have.
    prevalence : float, optional
        The share of those recruited who will have the condition. Without it, each class is
        recruited separately, as in a case-control study.
    confidence : float, default 0.95
        The level of the intervals.

    Returns
    -------
    RateSampleSize
        The plan in `n_positive`, `n_negative` and `n_total`.

    Notes
    -----
    A rate p needs z² p (1 − p)/d² subjects of its class, for the half-width d [1]_. To recruit
    them takes that number over the class's share of the population, and the plan is for the class
    that takes more. An interval will be wider than planned in about half of all studies.

    References
    ----------
    .. [1] Buderer NM. Statistical methodology: I. Incorporating the prevalence of disease into the
       sample size calculation for sensitivity and specificity. Academic Emergency Medicine
       1996;3:895-900.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.sample_size_for_rates(0.9, 0.8, half_width=0.05, prevalence=0.2).n_total
    692
    """
    sensitivity = check_probability(sensitivity, "sensitivity", 0.9)
    specificity = check_probability(specificity, "specificity", 0.9)
    z = critical_value(confidence := check_probability(confidence, "confidence"))
    if not 1e-4 <= check_probability(half_width, "half_width", 0.05) < 0.5:
        raise DataError("half_width must be at least 0.0001 and below 0.5, such as 0.05.")
    if prevalence is not None:
        prevalence = check_probability(prevalence, "prevalence", 0.2)

    def to_recruit(positives: float, negatives: float) -> int:
        if prevalence is None:
            return math.ceil(positives) + math.ceil(negatives)
        return math.ceil(max(positives / prevalence, negatives / (1 - prevalence)))

    rates = sensitivity, specificity
    positives, negatives = (z**2 * rate * (1 - rate) / half_width**2 for rate in rates)
    notes = [Remark("expected-width", "About half of such studies will get a wider interval.")]
    if max(max(rate, 1 - rate) for rate in rates) + half_width >= 1:
        said = "The usual formula is poor for a rate so near 0 or 1. Plan for Wilson's intervals."
        notes.append(Remark("rough-plan", said, "warning"))
    title = f"Sample size for a sensitivity and a specificity within ± {half_width:g}"
    for_wilson = [_for_wilson(rate, half_width, z) for rate in rates]
    total = to_recruit(*for_wilson)
    share = for_wilson[0] / sum(for_wilson) if prevalence is None else prevalence
    wider = partial(_wider_half_width, rates, share, z)
    return RateSampleSize(
        n_total=to_recruit(positives, negatives),
        n_total_wilson=total,
        simulated_half_width=_simulated_half_width(rates, share, z, total, prevalence is None),
        _curve=PlanCurve(wider, total, "Half-width of the wider interval"),
        half_width=half_width,
        confidence=confidence,
        **simulated(title, math.ceil(negatives), math.ceil(positives), notes),
    )


def _wilson_half_width(rate: Any, n: Any, z: float) -> Any:
    return z * np.sqrt(n * rate * (1 - rate) + z**2 / 4) / (n + z**2)


def _wider_half_width(rates: tuple[float, float], share: float, z: float, subjects: Any) -> Any:
    """Return the larger of the two half-widths, if this `share` of the subjects is positive."""
    sensitivity, specificity = rates
    return np.maximum(
        _wilson_half_width(sensitivity, share * subjects, z),
        _wilson_half_width(specificity, (1 - share) * subjects, z),
    )


def _simulated_half_width(
    rates: tuple[float, float], share: float, z: float, total: int, has_fixed_classes: bool
) -> float:
    """Return the larger of the two rates' median half-widths, over simulated studies."""
    generator = np.random.default_rng(0)
    if has_fixed_classes:
        positives = np.full(SIMULATED_STUDIES, round(share * total))
    else:
        positives = generator.binomial(total, share, SIMULATED_STUDIES)
    medians = []
    for rate, sizes in zip(rates, (positives, total - positives), strict=True):
        observed = generator.binomial(sizes, rate) / np.maximum(sizes, 1)
        medians.append(np.median(_wilson_half_width(observed, sizes, z)))
    return float(max(medians))


def _for_wilson(rate: float, half_width: float, z: float) -> float:
    """Return the n at which Wilson's interval has this half-width, from a quadratic equation."""
    variance, d = rate * (1 - rate), half_width
    root = math.sqrt(variance**2 + d**2 * (1 - 4 * variance))
    return z**2 * (variance - 2 * d**2 + root) / (2 * d**2)
