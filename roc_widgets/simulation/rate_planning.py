"""The sample size for the precision of a sensitivity and a specificity (Buderer 1996)."""

import math

from ..core.inference.normal import critical_value
from ..core.inference.results import Result, Rows
from ..core.support.errors import DataError
from ..core.support.options import check_probability
from ..core.support.remark import Remark
from .power import simulated


class RateSampleSize(Result):
    """The `Result` of `sample_size_for_rates`. Each class needs `n_positive` and `n_negative`.

    Attributes
    ----------
    n_total : int
        The subjects to recruit, for both classes to be expected to reach those numbers.
    n_total_wilson : int
        The same for Wilson's intervals, which are those that `cutoff_table` reports.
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
    half_width: float
    confidence: float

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
    return RateSampleSize(
        n_total=to_recruit(positives, negatives),
        n_total_wilson=to_recruit(*(_for_wilson(rate, half_width, z) for rate in rates)),
        half_width=half_width,
        confidence=confidence,
        **simulated(title, math.ceil(negatives), math.ceil(positives), notes),
    )


def _for_wilson(rate: float, half_width: float, z: float) -> float:
    """Return the n at which Wilson's interval has this half-width, d.

    That is z sqrt(n p (1 − p) + z²/4)/(n + z²), so n solves a quadratic equation.
    """
    variance, d = rate * (1 - rate), half_width
    root = math.sqrt(variance**2 + d**2 * (1 - 4 * variance))
    return z**2 * (variance - 2 * d**2 + root) / (2 * d**2)
