"""Wieand, Gail, James & James (1989): the weighted mean difference in sensitivity."""

import math
from functools import reduce
from numbers import Real
from operator import add
from typing import Any

import numpy as np

from ..inference.facts import Estimand, Facts
from ..inference.infer import Request
from ..inference.normal import Alternative, Difference, compare
from ..inference.remarks import Remarks
from ..inference.results import Rows
from ..inference.rules import Inference
from ..inference.scales import remark_on_areas
from ..inference.small_sample.method import Measured
from ..models.empirical import weighted_sensitivity
from ..models.estimate import Estimate
from ..models.strata import over_strata
from ..models.weights import Density, Window
from ..resampling.allowances import step_of_strata
from ..resampling.weighted import AreaWithin, HeightAt
from ..study.curve import Curve, Ranking, ranking_of
from ..study.supports import supports
from ..support import formatting as fmt
from ..support.arrays import snapped
from ..support.errors import DataError
from ..support.options import check_probability, check_range
from ..support.randomness import Rng

DEFAULT_WINDOW = (0.8, 1.0)

# The default h in standard errors of the specificity. With less, the slope is noisy and the test
# rejects too often.
H_FACTOR = 2.0


class WieandResult(Difference):
    """A difference in mean sensitivity: the `Result` of `wieand_test`.

    Attributes
    ----------
    estimates : (float, float)
        The weighted mean sensitivities of a and b.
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
    specificity : (float, float) or float
        Where the weight lies.
    h : float
        The step of the slope estimate for a single point mass, and otherwise NaN.
    uniform : bool
        Whether the weight is an even window, given by `specificity`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.wieand_test(a, b)
    >>> result.specificity, result.uniform
    ((0.8, 1.0), True)
    """

    specificity: tuple[float, float] | float
    h: float
    uniform: bool  # Whether the weight is even over a window.

    def _rows(self) -> Rows:
        step = [] if math.isnan(self.h) else [("Slope step h", f"{self.h:.4g}")]
        return super()._rows() + step


@supports()
def wieand_test(
    a: Curve,
    b: Curve,
    *,
    specificity: tuple[float, float] | float | None = None,
    weight: Any = None,
    h: float | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> WieandResult:
    """Test the difference a − b in mean sensitivity over the specificities that matter.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    specificity : (float, float) or float, optional
        A window over which the weight is uniform, (0.8, 1.0) by default; or one number, for the
        difference in sensitivity at that specificity.
    weight : scipy.stats distribution, optional
        Instead, any distribution on (0, 1), such as ``scipy.stats.beta(8, 2)``.
    h : float, optional
        For a point mass, the half-width of the step over which the curve's slope is estimated.
        Naming it asks for the asymptotic method.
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
    WieandResult
        Δ in `estimate`, with `se`, `ci`, `statistic` and `pvalue`.

    Notes
    -----
    With S(p) the sensitivity at specificity p, and W the weight [1]_::

        Δ = ∫ (S_a(p) − S_b(p)) dW(p)

    A uniform weight on (0, 1) gives the difference in area. A point mass at p takes the ⌈mp⌉-th of
    the m negatives as its cutoff, and the slope over p ± h (equation 2.4). The default h is 2
    sqrt(p(1 − p)/m), rounded to whole negatives, at least 1/m and inside 0 to 1.

    References
    ----------
    .. [1] Wieand S, Gail MH, James BR, James KL. A family of nonparametric statistics for comparing
       diagnostic markers with paired or unpaired data. Biometrika 1989;76:585-592.
       doi:10.1093/biomet/76.3.585

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> round(rw.wieand_test(a, b, specificity=(0.8, 1.0)).estimate, 4)
    0.0607
    >>> [round(s, 3) for s in rw.wieand_test(a, b, specificity=0.95).estimates]
    [0.429, 0.333]
    """
    if weight is not None and specificity is not None:
        raise DataError("Give either specificity= or weight=, not both.")
    remarks, request = Remarks(a, b), Request(inference, rng, "" if h is None else "h")
    a, b = remarks.curves
    rankings = ranking_of(a), ranking_of(b)
    masses = _point_masses(specificity, weight)
    if h is not None and not masses:
        raise DataError("h applies to a point mass only, such as specificity=0.9. Leave it out.")

    where: tuple[float, float] | float
    shown_h = math.nan
    if masses:
        steps = {p: slope_step(p, h, remarks) for p in masses}
        parts = [at_points(ranking, masses, steps) for ranking in rankings]
        facts = facts_at_points(Estimand.POINT, parts, tuple(masses), remarks)
        if len(masses) == 1:
            ((where, shown_h),) = steps.items()
            name = f"sensitivity at specificity {where:.6g}"
        else:
            where = (min(masses), max(masses))
            name = f"weighted sensitivity at specificities {fmt.listing(masses)}"
            remarks.note(
                "slope-steps",
                f"The slope steps h are {', '.join(f'{s:.4g}' for s in steps.values())}.",
            )
    elif weight is not None:
        density = Density(weight)
        parts = [
            Measured(r, weighted_sensitivity(r, density), measure=AreaWithin(*density.steps))
            for r in rankings
        ]
        facts = _facts_in_window(parts, density.fpr, density.spread, remarks)
        where = density.support
        name = f"weighted mean sensitivity over specificity {fmt.span(where)}"
    else:
        given = DEFAULT_WINDOW if specificity is None else specificity
        where = low, high = check_range(given, "The specificity window")
        window = Window(1 - high, 1 - low)
        height = 1 / (high - low)
        parts = [
            Measured(
                r, weighted_sensitivity(r, window) * height, 1, AreaWithin(window.fpr, (height,))
            )
            for r in rankings
        ]
        facts = _facts_in_window(parts, window.fpr, high - low, remarks)
        name = f"mean sensitivity over specificity {fmt.span(where)}"
    return WieandResult(
        specificity=where,
        h=shown_h,
        uniform=weight is None and not masses,
        **compare(parts, facts, alternative, confidence, remarks, request, "Wieand et al."),
        **remarks.issue(f"Difference in {name} (Wieand et al.)", name),
    )


def _facts_in_window(
    parts: list[Measured], fpr: tuple[float, float], width: float, remarks: Remarks
) -> Facts:
    """Return the facts about mean sensitivities in a window, and remark on coarse scales."""
    estimates = [part.estimate for part in parts]
    remark_on_areas(remarks, estimates, fpr, to_area=width)
    return remarks.facts(Estimand.AREA, estimates=estimates, fpr=fpr, width=width, to_area=width)


def facts_at_points(
    estimand: Estimand, parts: list[Measured], specificities: tuple[float, ...], remarks: Remarks
) -> Facts:
    """Return the facts about sensitivities at these specificities, and note any that ties move."""
    ties = [_is_tied_at(p, remarks) for p in specificities]
    return remarks.facts(
        estimand,
        estimates=[part.estimate for part in parts],
        specificities=specificities,
        is_tied_at_specificity=any(ties),
    )


def at_points(ranking: Ranking, masses: dict[float, float], steps: dict[float, float]) -> Measured:
    """Return the weighted sum of the sensitivities at some specificities.

    `masses` has the weight of each specificity, and `steps` the h over which its slope is taken.
    """

    def around(p: float) -> Estimate:
        return weighted_sensitivity(
            ranking, Window(max(1 - p - steps[p], 0), min(1 - p + steps[p], 1))
        )

    return Measured(
        ranking,
        reduce(add, (sensitivity_at(ranking, p, steps[p]) * mass for p, mass in masses.items())),
        measure=HeightAt(tuple(1 - p for p in masses), tuple(masses.values())),
        smoothed=lambda: reduce(add, (around(p) * (mass / steps[p]) for p, mass in masses.items())),
    )


def slope_step(p: float, h: float | None, remarks: Remarks) -> float:
    """Return the h to use at specificity p: the caller's own, checked, or else the default."""
    m = min(design.subject_sizes[0] for design in remarks.designs)
    if step := max(step_of_strata(ranking_of(curve)) for curve in remarks.curves):
        m = round(1 / step)  # Each stratum has a slope of its own.
    return default_h(p, m) if h is None else _check_h(h, p)


def default_h(p: float, m: int) -> float:
    """Return a step that is as wide as the sample's own uncertainty about the specificity p.

    It is a whole number of negatives, so that the slope's rise and run cover the same ones, and it
    keeps p ± h within 0 to 1 unless that would leave it under one negative.
    """
    room = math.floor(snapped(min(p, 1 - p), m))
    return max(min(round(H_FACTOR * math.sqrt(m * p * (1 - p))), room), 1) / m


def sensitivity_at(ranking: Ranking, p: float, h: float) -> Estimate:
    """Return the share of positives beyond the negatives' p-quantile: Wieand et al.'s (2.1).

    A negative's influence on it goes through the curve's slope, which is taken over p ± h as in
    their (2.4).
    """
    low, high = max(p - h, 0.0), min(p + h, 1.0)

    def estimate(part: Ranking) -> Estimate:
        at_low, at_p, at_high = (quantile_level(part, q) for q in (low, p, high))
        rise = (part.true_positives[at_low] - part.true_positives[at_high]) / part.design.sizes[1]
        beyond = (np.arange(len(part.values)) < at_p).astype(float)
        return Estimate.from_levels(part, beyond, -rise / (high - low) * beyond)

    return over_strata(ranking, estimate)


def quantile_level(ranking: Ranking, p: float) -> int:
    """Return the level of the negatives' ceil(m p)-th order statistic."""
    m = ranking.design.sizes[0]
    passed = m - max(float(snapped(p, m)), 1)
    return int(np.searchsorted(ranking.false_positives, passed + 1e-9, side="right")) - 1


def _point_masses(specificity: object, weight: Any) -> dict[float, float]:
    """Return the weight's masses by specificity, or an empty dict for a continuous weight."""
    if isinstance(specificity, Real):
        return {check_probability(specificity, "The specificity", 0.9): 1.0}
    if not hasattr(weight, "xk"):  # As made by scipy.stats.rv_discrete(values=…).
        return {}
    return {
        check_probability(p, "Each specificity of the weight", 0.9): float(mass)
        for p, mass in zip(weight.xk, weight.pk, strict=True)
        if mass
    }


def _check_h(h: float, p: float) -> float:
    h = check_probability(h, "h", 0.05)
    if h > min(p, 1 - p) + 1e-12:
        raise DataError(
            f"h = {h:g} takes specificity {p:g} outside 0 to 1. Use at most {min(p, 1 - p):.6g}."
        )
    return h


def _is_tied_at(p: float, remarks: Remarks) -> bool:
    """Return whether some curve's scores tie at specificity p, and note where that moves it."""
    m, is_tied = min(design.subject_sizes[0] for design in remarks.designs), False
    for curve, label in zip(remarks.curves, remarks.labels, strict=True):
        ranking = ranking_of(curve)
        if not ranking.is_simple:  # Its points do not lie at whole numbers of negatives.
            continue
        level = quantile_level(ranking, p)
        reached = 1 - curve.fpr[level]
        if moved := reached - p > 1 / m + 1e-9:
            remarks.note(
                "read-at-tie",
                f"{label} has tied scores at specificity {p:g}, so its sensitivity is read at "
                f"specificity {reached:.3f}.",
            )
        is_tied |= bool(moved or ranking.positives[level])
    return is_tied
