"""The sample size for one AUC, for a comparison of two, or for non-inferiority."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ..core.inference.results import Result, Rows
from ..core.methods import area
from ..core.methods.area import WHOLE, compare_auc
from ..core.methods.margins import noninferiority_test
from ..core.models.empirical import weighted_sensitivity
from ..core.models.weights import Window
from ..core.study.curve import design_of, ranking_of
from ..core.support.errors import DataError, quietly
from ..core.support.options import check_choice, check_number, check_probability, check_range
from ..core.support.progress import Progress, advance
from ..core.support.randomness import Rng, entropy_of, stream
from ..core.support.remark import Remark
from . import power as simulation
from .plan_curve import PlanCurve
from .population import PerMarker, Population, check_count
from .size_search import size_by_simulation

_PILOT = 200_000  # Per class. The variances from it are good to about 1%.
_MOST_SIMULATED = 20_000_000  # Subjects, over all runs of the check.
_MOST_RUNS_FOR_A_WIDTH = 400  # A mean width needs far fewer studies than a power does.


class SampleSize(Result):
    """A planned study: the `Result` of `sample_size`. `n_positive` and `n_negative` are the plan.

    Attributes
    ----------
    difference : float
        The true difference a − b in AUC over the planned range, or one AUC less chance.
    power : float
        The power that was asked for; NaN in a plan for a width.
    alpha : float
        The level of the test.
    simulated_power : float
        The power in simulated studies of this size; NaN if there were none.
    monte_carlo_se : float
        Its standard error from the finite number of studies.
    simulated_width : float
        In a plan for a width, the mean width of the interval in simulated studies; otherwise NaN.
    n_runs : int
        The number of those studies.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> round(rw.sample_size((0.85, 0.75), n_runs=0).difference, 3)
    0.1
    """

    difference: float
    power: float
    alpha: float
    simulated_power: float
    monte_carlo_se: float
    simulated_width: float
    n_runs: int
    _curve: PlanCurve

    def _table(self) -> Rows:
        rows = [
            ("Positives", f"{self.n_positive:,}"),
            ("Negatives", f"{self.n_negative:,}"),
            ("True difference", f"{self.difference:.4f}"),
            (f"Power at α = {self.alpha:g}", f"{self.power:g}"),
        ]
        if math.isnan(self.power):
            width = [("Simulated width", f"{self.simulated_width:.3f}")]
            return rows[:2] + width if self.n_runs else rows[:2]
        check = f"{self.simulated_power:.3f} (Monte Carlo error {self.monte_carlo_se:.3f})"
        return rows if math.isnan(self.simulated_power) else [*rows, ("Simulated power", check)]


class _Formula(NamedTuple):
    """The large-sample formula. An estimate from n positives has the standard error sd/√n."""

    sd: float
    null_sd: float  # The same under the null hypothesis.
    effect: float
    z_alpha: float
    subjects_per_positive: float

    def positives_for_power(self, power: float) -> float:
        return float(((self.z_alpha * self.null_sd + ndtri(power) * self.sd) / self.effect) ** 2)

    def positives_for_width(self, width: float) -> float:
        return (2 * self.z_alpha * self.sd / width) ** 2

    def power(self, subjects: Any) -> Any:
        root_n = np.sqrt(subjects / self.subjects_per_positive)
        return ndtr((self.effect * root_n - self.z_alpha * self.null_sd) / self.sd)

    def width(self, subjects: Any) -> Any:
        return 2 * self.z_alpha * self.sd / np.sqrt(subjects / self.subjects_per_positive)


def sample_size(
    auc: PerMarker,
    *,
    margin: float | None = None,
    width: float | None = None,
    paired: bool = True,
    power: float = 0.8,
    alpha: float = 0.05,
    ratio: float = 1.0,
    fpr: tuple[float, float] = WHOLE,
    correlation: float = 0.5,
    spread: PerMarker = 1.0,
    ratings: int | Sequence[Any] | None = None,
    method: Literal["formula", "simulation"] = "formula",
    n_runs: int = 1_000,
    workers: simulation.Workers = 1,
    rng: Rng = 0,
    progress: Progress | None = None,
) -> SampleSize:
    """The subjects needed to test one AUC or to compare two, checked by simulating that study.

    Parameters
    ----------
    auc : (float, float) or float
        The two markers' true whole AUCs. One number plans a two-sided test of that AUC against
        chance; but with a `margin`, or two values of `spread`, it is the AUC of both markers.
    margin : float, optional
        Plan a one-sided `noninferiority_test` of a against b, and not a two-sided comparison.
    width : float, optional
        Plan for this whole width of the confidence interval, at the level 1 − `alpha`, and not for
        a test.
    paired : bool, default True
        False plans two independent groups, each of which needs the numbers that are returned.
    power : float, default 0.8
        The chance of success that the study should have.
    alpha : float, default 0.05
        The level of the test.
    ratio : float, default 1.0
        The negatives for each positive.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an AUC is taken.
    correlation, spread, ratings : optional
        As in `simulate`.
    method : {"formula", "simulation"}, default "formula"
        "simulation" starts from the formula's size. If the simulated power is more than two Monte
        Carlo errors from the aim, it tries other sizes. A plan for a width keeps the formula's.
    n_runs : int, default 1000
        The simulated studies of the check; 0 for none. A very large plan gets fewer, or none.
    workers : int or callable, default 1
        For the check, as in `power`.
    rng : int or numpy.random.Generator, default 0
        The seed of the check. The formula's size does not depend on it.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.

    Returns
    -------
    SampleSize
        The plan in `n_positive` and `n_negative`, and its `simulated_power`.

    Notes
    -----
    With z_α and z_β the normal deviates for the level and the power, the positives number::

        n = (z_α + z_β)² (V₁ + V₀/ratio)/δ²

    δ is the difference between the true binormal curves' AUCs, plus any margin. V₁ and V₀ are what
    one positive and one negative add to its variance, from 400,000 simulated subjects. For one
    AUC, z_α goes with the variances under chance. The result warns if the simulated power falls
    short. Its ``plot()`` draws the formula's power against the number of subjects.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> plan = rw.sample_size((0.85, 0.75), correlation=0.3, n_runs=0)
    >>> 100 < plan.n_positive == plan.n_negative < 150
    True
    """
    target, alpha = check_probability(power, "power", 0.8), check_probability(alpha, "alpha", 0.05)
    fpr, n_runs = check_range(fpr, "The FPR range"), check_count(n_runs, "n_runs", 0)
    check_choice(method, "method", "formula", "simulation")
    if method == "simulation" and not n_runs:
        raise DataError('method="simulation" needs simulated studies, such as n_runs=2000.')
    if not 0.01 <= check_number(ratio, "ratio") <= 10_000 or not alpha < min(target, 0.5):
        raise DataError("ratio must lie from 0.01 to 10,000, and alpha below the power and 0.5.")
    if margin is not None and check_number(margin, "margin") <= 0:
        raise DataError(f"The margin must be above 0, such as 0.05, not {margin:g}.")
    if margin is not None and width is not None:
        raise DataError("Give a margin or a width, and not both.")
    if margin is None and isinstance(auc, Real) and isinstance(spread, Real):
        auc = [float(auc)]
    population: Any = {"auc": auc, "spread": spread, "ratings": ratings}
    population["correlation"] = correlation if paired else 0.0
    design = Population.of(_PILOT, _PILOT, **population)
    is_single = len(design.shifts) == 1
    if len(design.shifts) > 2 or (is_single and margin is not None):
        raise DataError("auc must give the true AUCs of two markers, or without a margin of one.")
    reference = (fpr[1] ** 2 - fpr[0] ** 2) / 2 if is_single else design.area(1, fpr)
    difference = design.area(0, fpr) - reference

    sd = null_sd = _standard_deviation(design, fpr, ratio)
    if is_single and width is None:
        at_chance = Population.of(_PILOT, _PILOT, auc=[0.5], ratings=ratings)
        null_sd = _standard_deviation(at_chance, fpr, ratio)
    effect = _effect(difference, margin, is_single) if width is None else math.nan
    z_alpha = ndtri(1 - alpha / (2 if margin is None else 1))
    groups = 1 if paired or is_single else 2
    formula = _Formula(sd, null_sd, effect, z_alpha, groups * (1 + ratio))
    if width is None:
        needed = formula.positives_for_power(target)
    else:
        needed = formula.positives_for_width(check_probability(width, "width", 0.1))

    def negatives_for(positives: int) -> int:
        return max(math.ceil(round(positives * ratio, 9)), 2)

    n = by_formula = max(math.ceil(needed), 2)
    subjects = n + negatives_for(n)
    runs = min(n_runs, _MOST_SIMULATED // subjects) if subjects < 10**6 else 0

    def simulate(positives: int) -> simulation.PowerResult:
        test = area.auc if is_single else compare_auc if margin is None else noninferiority_test
        options = {"fpr": fpr} | ({} if margin is None else {"margin": margin})
        settings: Any = {"paired": paired, "workers": workers, "rng": rng, "progress": progress}
        settings["alpha"] = alpha / 2 if is_single else alpha  # One AUC's p is one-sided.
        settings |= {"options": options, "n_runs": runs, **population}
        return simulation.power(test, negatives_for(positives), positives, **settings)

    found = error = mean_width = math.nan
    is_searched = bool(runs) and width is None and method == "simulation"
    if runs and width is not None:
        runs = min(runs, _MOST_RUNS_FOR_A_WIDTH)
        planned = Population.of(negatives_for(n), n, **population)
        mean_width = _mean_width(
            planned, paired, runs, rng, progress, fpr=fpr, confidence=1 - alpha
        )
    elif runs:
        n, check = (
            size_by_simulation(simulate, n, target, z_alpha) if is_searched else (n, simulate(n))
        )
        found, error = check.estimate, check.monte_carlo_se
    m = negatives_for(n)

    notes = _assumptions(is_single, paired)
    if n_runs and not runs:
        notes.append(Remark("unchecked", "So large a study is not checked by simulation."))
    if n != by_formula:
        said = f"The size was found by simulation. The formula gives {by_formula:,} positives."
        notes.append(Remark("by-simulation", said))
    if found + 3 * error < target or (min(m, n) < 20 and not is_searched):
        notes.append(_rough_plan(is_searched, width))
    total = groups * (m + n)
    return SampleSize(
        difference=difference,
        power=target if width is None else math.nan,
        alpha=alpha,
        simulated_power=found,
        monte_carlo_se=error,
        simulated_width=mean_width,
        n_runs=runs,
        _curve=PlanCurve(formula.power, total, "Power")
        if width is None
        else PlanCurve(formula.width, total, "Width of the interval"),
        **simulation.simulated(_title(is_single, paired, margin, width), m, n, notes),
    )


def _assumptions(is_single: bool, paired: bool) -> list[Remark]:
    has_correlation = paired and not is_single
    advice = "Try other correlations, and allow" if has_correlation else "Allow"
    notes = [Remark("assumes-binormal", f"The plan assumes binormal curves. {advice} for losses.")]
    if not (paired or is_single):
        notes.append(Remark("each-group", "Each of the two groups needs these numbers."))
    return notes


def _rough_plan(is_searched: bool, width: float | None) -> Remark:
    said = "The large-sample formula is rough for this study. "
    if is_searched:
        said = "None of the sizes that were simulated reached the power. Plan a larger study."
    elif width is None:
        said += 'Find the size with method="simulation".'
    else:
        said += "Go by the simulated width."
    return Remark("rough-plan", said, "warning")


def _mean_width(
    design: Population, paired: bool, runs: int, rng: Rng, progress: Progress | None, **options: Any
) -> float:
    """Return the mean width of the interval that `auc` or `compare_auc` gives in such studies."""
    entropy, widths = entropy_of(rng), []
    method: Any = area.auc if len(design.shifts) == 1 else compare_auc
    for run in range(runs):
        generator = stream(entropy, run)
        study = design.draw(generator)
        curves = [(study if paired else design.draw(generator))[name] for name in study]
        with quietly():
            low, high = method(*curves, **options).ci
        widths.append(high - low)
        advance(progress, run + 1, runs)
    return float(np.nanmean(widths))


def _effect(difference: float, margin: float | None, is_single: bool) -> float:
    """Return how far the truth lies from the null hypothesis, or refuse if it lies within it."""
    if is_single:
        effect, cause = difference, "the marker is truly no better than chance"
    elif margin is None:
        effect, cause = abs(difference), "the true AUCs are equal"
    else:
        effect, cause = difference + margin, "a is truly inferior by the margin"
    if effect < 1e-6:
        raise DataError(f"No study can show that, since {cause}.")
    return effect


def _title(is_single: bool, paired: bool, margin: float | None, width: float | None) -> str:
    if width is not None:
        what = "one AUC" if is_single else "a difference in AUC"
        return f"Sample size for a confidence interval of width {width:g} for {what}"
    if margin is not None:
        return f"Sample size for non-inferiority within {margin:g}"
    if is_single:
        return "Sample size for one AUC against chance"
    return f"Sample size for {'a paired' if paired else 'an unpaired'} comparison of AUCs"


def _standard_deviation(design: Population, fpr: tuple[float, float], ratio: float) -> float:
    """Return sqrt(V₁ + V₀/ratio), for the one AUC or for the difference between the two."""
    study = design.draw(np.random.default_rng(0))
    first, *others = (weighted_sensitivity(ranking_of(study[k]), Window(*fpr)) for k in study)
    sample = design_of(study["a"])
    influence = (first - others[0] if others else first).influence[sample]
    negatives, positives = (float(np.sum(influence[rows] ** 2)) * _PILOT for rows in sample.classes)
    return math.sqrt(positives + negatives / ratio)
