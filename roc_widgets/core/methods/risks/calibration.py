"""Are the predicted risks right? Calibration in the large, the slope and a smooth curve."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from ...inference.infer import NO_INTERVAL, warn_of_unequal_clusters, within
from ...inference.normal import critical_value, wald_interval
from ...inference.remarks import Remarks
from ...inference.results import Interval, Result, Rows
from ...study.curve import Curve, design_of
from ...study.risks import AS_RISKS, Population, Scale, risks_of, scales_for
from ...study.strata import at_cutoffs
from ...study.supports import supports
from ...study.two_by_two import FEW_IN_CELL
from ...support import formatting as fmt
from ...support.arrays import Bools, Floats, dot, frozen
from ...support.options import check_probability
from . import recalibration
from .distribution import Distribution

FEW_EVENTS = 50  # In the smaller class. With fewer, the intervals can miss too often.
FEWEST_FOR_A_CURVE = 20
N_GROUPS = 10
_CURVE_POINTS = 101
_CURVE_RANGE = (0.01, 0.99)  # The quantiles of the risks between which the curve is given.

MEASURES = {
    "observed_expected": "Observed/expected",
    "intercept": "Calibration intercept",
    "slope": "Calibration slope",
    "brier": "Brier score",
    "scaled_brier": "Scaled Brier score",
}


class Estimated(NamedTuple):
    """One measure of calibration, as a named tuple.

    Attributes
    ----------
    estimate : float
        Its value; NaN if the data give none.
    se : float
        Its standard error.
    ci : Interval
        Its confidence interval.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> slope = rw.calibration(rw.datasets.risk_models()["overfitted"]).slope  # Simulated.
    >>> slope.ci.high < 1
    True
    """

    estimate: float
    se: float
    ci: Interval


_UNKNOWN = Estimated(math.nan, math.nan, NO_INTERVAL)


class Calibration(Result):
    """How well predicted risks agree with the outcomes: the `Result` of `calibration`.

    Attributes
    ----------
    observed_expected : Estimated
        The share with the condition, over the mean risk. It is 1 for a calibrated model.
    intercept : Estimated
        It is 0 for a calibrated model, and above 0 if the risks are too low on the whole.
    slope : Estimated
        It is 1 for a calibrated model, and below 1 if the risks are too extreme.
    brier : Estimated
        The mean squared difference between the outcome and the risk. Lower is better.
    scaled_brier : Estimated
        It is 1 for perfect predictions, and 0 for giving everyone the prevalence.
    ici : float
        The integrated calibration index: the mean distance of the risks from a lowess curve.
    risk, observed, lower, upper : ndarray
        The smooth curve of the observed share against the risk, with its pointwise band. They are
        empty if the data allow no curve.
    mean_risk : float
        The mean predicted risk.
    prevalence : float
        The share with the condition: the sample's, or the one that was given.
    confidence : float
        The level of the intervals and of the band.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> found = rw.calibration(rw.datasets.risk_models()["overfitted"])  # Simulated.
    >>> found.groups.columns.tolist()
    ['risk', 'observed', 'lower', 'upper', 'share']
    """

    observed_expected: Estimated
    intercept: Estimated
    slope: Estimated
    brier: Estimated
    scaled_brier: Estimated
    ici: float
    risk: Floats
    observed: Floats
    lower: Floats
    upper: Floats
    mean_risk: float
    prevalence: float
    confidence: float
    _groups: pd.DataFrame
    _knots: int  # Of the smooth curve; 0 without one.
    _robust: tuple[str, ...]  # The coefficients whose errors are the sandwich's.

    @property
    def groups(self) -> pd.DataFrame:
        """By tenth of the risks: their mean, the observed share with its limits, and its size."""
        return self._groups.copy()

    def _more(self) -> dict[str, Any]:
        return {"groups": self._groups}

    def _line(self, spec: str) -> str:
        each = ((MEASURES[name], getattr(self, name)) for name in list(MEASURES)[:4])
        return "; ".join(f"{name} {own.estimate:{spec}} ({own.ci:{spec}})" for name, own in each)

    def _rows(self) -> Rows:
        measures = ((title, getattr(self, name)) for name, title in MEASURES.items())
        return [
            (self.markers[0], f"estimate ({fmt.percent(self.confidence)} interval)"),
            *((title, fmt.estimate(own.estimate, own.ci, 4)) for title, own in measures),
            ("ICI", fmt.number(self.ici, 4)),
        ]


@supports(AS_RISKS)
def calibration(
    a: Curve, *, prevalence: float | None = None, scale: Scale = "auto", confidence: float = 0.95
) -> Calibration:
    """How well a model's predicted risks agree with the outcomes.

    Parameters
    ----------
    a : Curve
        A curve whose scores are predicted risks.
    prevalence : float, optional
        The population's prevalence, which a case-control sample needs. By default the sample's.
    scale : {"auto", "probability", "percent", "log-odds"}, default "auto"
        What the scores are. "auto" takes log odds for a marker from `Study.combine`, and otherwise
        probabilities.
    confidence : float, default 0.95
        The level of the intervals and of the band.

    Returns
    -------
    Calibration
        `observed_expected`, `intercept`, `slope`, `brier` and `scaled_brier`, each with an
        `estimate` and a `ci`; `ici`; the smooth curve; and `groups`.

    See Also
    --------
    compare_brier : Which of two models' risks are the more accurate.
    net_benefit : Whether the risks help a decision.

    Notes
    -----
    For the outcomes y and the risks p, the intercept is that of a logistic regression of y with
    logit p as an offset, and the slope is the coefficient of logit p [1]_. Both leave out any risk
    of exactly 0 or 1. Their standard errors are the likelihood's, as in R's glm. They are the
    sandwich's [2]_ with clusters, weights or a given prevalence; and for the intercept also if the
    slope differs significantly from 1, since its own model is then wrong.

    The Brier score is the mean of (y − p)², and its scaled form is 1 − Brier/(ȳ (1 − ȳ)). The
    ratios have intervals on the log scale. The smooth curve is a logistic regression on a
    restricted cubic spline of logit p, with four knots. The ICI [3]_ is the mean distance between
    p and the lowess of y on p, as R's rms gives it. With folds, the out-of-fold risks are pooled.

    References
    ----------
    .. [1] Van Calster B, McLernon DJ, van Smeden M, Wynants L, Steyerberg EW. Calibration: the
       Achilles heel of predictive analytics. BMC Medicine 2019;17:230.
       doi:10.1186/s12916-019-1466-7
    .. [2] White H. Maximum likelihood estimation of misspecified models. Econometrica
       1982;50:1-25. doi:10.2307/1912526
    .. [3] Austin PC, Steyerberg EW. The Integrated Calibration Index (ICI) and related metrics for
       quantifying the calibration of logistic regression models. Statistics in Medicine
       2019;38:4051-4065. doi:10.1002/sim.8281

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.risk_models()  # Simulated.
    >>> [round(rw.calibration(study[model]).slope.estimate, 1) for model in study]
    [1.0, 0.5]
    """
    confidence = check_probability(confidence, "confidence")
    remarks, population, (risks,) = with_risks([a], scales_for(scale, 1), prevalence)
    is_inside = (risks > 0) & (risks < 1)
    log_odds = logit(np.where(is_inside, risks, 0.5))
    _remark_on_certainties(remarks, population, risks, is_inside)
    intercept, slope, robust = _line(population, log_odds, is_inside, confidence, remarks)
    in_order = Distribution.of(risks, population.shares, population.design.positive * 1.0)
    smooth = _smooth_curve(population, in_order, log_odds, is_inside, confidence, remarks)
    return Calibration(
        **_from_means(population, risks, confidence),
        intercept=intercept,
        slope=slope,
        **smooth,
        prevalence=population.prevalence,
        confidence=confidence,
        _groups=_grouped(population, risks, in_order, confidence),
        _robust=robust,
        **remarks.issue("Calibration of the predicted risks", "calibration"),
    )


def with_risks(
    curves: list[Curve], scales: list[Scale], prevalence: float | None
) -> tuple[Remarks, Population, list[Floats]]:
    """Return the remarks, the population and each curve's risks, on the rows that they share."""
    remarks, population = on_a_population(curves, prevalence)
    found = [risks_of(*each) for each in zip(remarks.curves, scales, strict=True)]
    remarks.add(*(note for _, notes in found for note in notes))
    return remarks, population, [risks for risks, _ in found]


def on_a_population(curves: list[Curve], prevalence: float | None) -> tuple[Remarks, Population]:
    """Return the remarks on some paired curves, and the population that their rows stand for."""
    AS_RISKS.check(*curves)
    remarks = Remarks(*map(at_cutoffs, curves))
    remarks.withdraw(["pooled-calls", "nested-models"])
    population = Population.of(design_of(remarks.curves[0]), prevalence)
    remarks.add(population.remark)
    if population.design.folded:
        remarks.note("pooled-risks", "The out-of-fold risks of every fold's model are pooled.")
    warn_of_unequal_clusters(remarks)
    if (fewest := min(population.design.weight_adjusted_sizes)) < FEW_EVENTS:
        remarks.warn(
            "few-events",
            f"With only {fewest:.0f} subjects in a class, the intervals may be too narrow. They "
            f"need about {FEW_EVENTS}.",
        )
    elif prevalence and (expected := _expected_beside(population)) < FEW_IN_CELL:
        remarks.warn(
            "few-for-the-prevalence",
            f"At this prevalence, a cohort with as many subjects of the commoner class would have "
            f"only {expected:.1f} of the rarer one. The few with extreme risks then weigh heavily, "
            "and the intervals may be too narrow.",
        )
    return remarks, population


def _expected_beside(population: Population) -> float:
    """Return how many of the rarer class go with the sample's subjects of the commoner one."""
    negatives, positives = population.design.weight_adjusted_sizes
    odds = population.prevalence / (1 - population.prevalence)
    return min(negatives * odds, positives / odds)


def _remark_on_certainties(
    remarks: Remarks, population: Population, risks: Floats, is_inside: Bools
) -> None:
    design = population.design
    counts = design.row_weights if design.has_counts else np.ones(len(risks))
    if certain := int(counts[~is_inside].sum()):
        wrong = int(counts[~is_inside & (risks != design.positive)].sum())
        remarks.warn(
            "certain-risks",
            f"{remarks.labels[0]} gives a risk of exactly 0 or 1 to {fmt.counted(certain, 'row')}, "
            f"and is wrong for {wrong:,}. Such risks have no log odds, so the intercept, the slope "
            "and the smooth curve leave them out. If they were rounded, give more digits.",
        )


def _from_means(population: Population, risks: Floats, confidence: float) -> dict[str, Any]:
    """Return the measures that are functions of means, with their errors by the delta method."""

    def ratio(value: float, influence_on_log: Floats) -> Estimated:
        se = population.se(influence_on_log)
        low, high = np.exp(wald_interval(0, se, confidence)) * value
        return Estimated(value, value * se, Interval(float(low), float(high)))

    y = population.design.positive.astype(float)
    observed, expected, brier = map(population.mean, (y, risks, (y - risks) ** 2))
    over_expected = scaled = _UNKNOWN
    if expected.value > 0:
        on_log = observed.influence / observed.value - expected.influence / expected.value
        over_expected = ratio(observed.value / expected.value, on_log)
    if brier.value > 0:
        of_prevalence = observed.value * (1 - observed.value)  # The Brier score of no model.
        on_log = brier.influence / brier.value
        on_log -= (1 - 2 * observed.value) / of_prevalence * observed.influence
        share, se, (low, high) = ratio(brier.value / of_prevalence, on_log)
        scaled = Estimated(1 - share, se, Interval(1 - high, 1 - low))
    se = population.se(brier.influence)
    return {
        "observed_expected": over_expected,
        "brier": Estimated(
            brier.value, se, within(wald_interval(brier.value, se, confidence), 0, 1)
        ),
        "scaled_brier": scaled,
        "mean_risk": expected.value,
    }


def _line(
    population: Population, log_odds: Floats, used: Bools, confidence: float, remarks: Remarks
) -> tuple[Estimated, Estimated, tuple[str, ...]]:
    """Return the intercept, the slope, and the names of those that have the sandwich's error."""

    def last_coefficient(found: recalibration.Fit | None, is_robust: bool) -> Estimated:
        if found is None:
            return _UNKNOWN
        value = float(found.coefficients[-1])
        se = math.sqrt((found.by_sandwich if is_robust else found.by_likelihood)[-1, -1])
        return Estimated(value, se, wald_interval(value, se, confidence))

    ones, is_complex = np.ones((1, len(log_odds))), not population.is_random_sample
    with_slope = None
    if not used.any() or np.ptp(log_odds[used]) == 0:
        remarks.warn(
            "constant-risk",
            f"{remarks.labels[0]} has at most one risk between 0 and 1, so it has no calibration "
            "slope or curve.",
        )
    elif not (with_slope := recalibration.fit(population, np.vstack([ones, log_odds]), 0, used)):
        remarks.warn(
            "separated-risks",
            f"The risks of {remarks.labels[0]} separate the classes, so the calibration slope is "
            "infinite and is not given.",
        )
    slope = last_coefficient(with_slope, is_complex)
    is_robust = is_complex or bool(abs(slope.estimate - 1) > critical_value(0.95) * slope.se)
    intercept = last_coefficient(recalibration.fit(population, ones, log_odds, used), is_robust)
    return intercept, slope, ("intercept",) * is_robust + ("slope",) * is_complex


def _smooth_curve(
    population: Population,
    risks: Distribution,
    log_odds: Floats,
    used: Bools,
    confidence: float,
    remarks: Remarks,
) -> dict[str, Any]:
    """Return the fields of the smooth curve, which are empty if the data allow none."""
    fewest, found = min(population.design.subject_sizes), None
    knots = recalibration.knots_for(risks.inside) if used.any() else None
    if knots is not None and fewest >= FEWEST_FOR_A_CURVE:
        columns = recalibration.spline_columns(log_odds, knots)
        found = recalibration.fit(population, columns, 0, used)
    if found is None or knots is None:
        why = "the risks take too few values, or separate the classes"
        if fewest < FEWEST_FOR_A_CURVE:
            why = f"it needs at least {FEWEST_FOR_A_CURVE} subjects in each class"
        remarks.note(
            "no-smooth-curve",
            f"{remarks.labels[0]} has no smooth calibration curve or ICI, because {why}. Go by the "
            "grouped points.",
        )
        empty = frozen(np.empty(0))
        return dict.fromkeys(("risk", "observed", "lower", "upper"), empty) | {
            "ici": math.nan,
            "_knots": 0,
        }
    ends = risks.inside.quantiles(_CURVE_RANGE)
    grid = np.linspace(ends[0], ends[1], _CURVE_POINTS)
    basis = recalibration.spline_columns(logit(grid), knots)
    covariance = found.by_likelihood if population.is_random_sample else found.by_sandwich
    centre, se = found.coefficients @ basis, np.sqrt(np.sum(basis * (covariance @ basis), axis=0))
    margin = critical_value(confidence) * se
    return {
        "risk": frozen(grid),
        "observed": frozen(expit(centre)),
        "lower": frozen(expit(centre - margin)),
        "upper": frozen(expit(centre + margin)),
        "ici": risks.ici(),
        "_knots": len(knots),
    }


def _grouped(
    population: Population, risks: Floats, in_order: Distribution, confidence: float
) -> pd.DataFrame:
    """Return the observed share in each tenth of the risks. Equal risks stay in one group."""
    shares, y, z = population.shares, population.design.positive, critical_value(confidence)
    edges = np.unique(in_order.quantiles(np.arange(1, N_GROUPS) / N_GROUPS))
    group, rows = np.searchsorted(edges, risks), []
    for number in np.flatnonzero(np.bincount(group)):
        inside = group == number
        share = dot(shares, inside * 1.0)
        observed = min(dot(shares, (inside & y) * 1.0) / share, 1)
        # Wilson's limits, for as many binomial trials as would give the same variance.
        trials = share * sum(population.design.independent_rows)
        if not population.is_random_sample and 1e-12 < observed < 1 - 1e-12:
            se = population.se(population.row_scale * inside * (y - observed) / share)
            trials = observed * (1 - observed) / se**2 if se > 0 else trials
        k = z**2 / trials
        half_width = math.sqrt(k * (observed * (1 - observed) + k / 4))
        low, high = ((observed + k / 2 + sign * half_width) / (1 + k) for sign in (-1, 1))
        rows.append(
            (dot(shares, risks * inside) / share, observed, max(low, 0), min(high, 1), share)
        )
    return pd.DataFrame(rows, columns=["risk", "observed", "lower", "upper", "share"])
