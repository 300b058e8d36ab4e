"""The sample size for a paired comparison of areas, or for non-inferiority."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..core.inference.results import Result, Rows
from ..core.methods.area import WHOLE, compare_auc
from ..core.methods.margins import noninferiority_test
from ..core.models.empirical import weighted_sensitivity
from ..core.models.weights import Window
from ..core.study.curve import design_of, ranking_of
from ..core.support.errors import DataError
from ..core.support.options import check_number, check_probability, check_range
from ..core.support.progress import Progress
from ..core.support.randomness import Rng
from ..core.support.remark import Remark
from . import power as simulation
from .population import PerMarker, Population, check_count

_PILOT = 200_000  # Per class. The variances from it are good to about 1%.
_MOST_SIMULATED = 20_000_000  # Subjects, over all runs of the check.


class SampleSize(Result):
    """A planned study: the `Result` of `sample_size`. `n_positive` and `n_negative` are the plan.

    Attributes
    ----------
    difference : float
        The true difference a − b in area, over the planned range.
    power : float
        The power that was asked for.
    alpha : float
        The level of the test.
    simulated_power : float
        The power in simulated studies of this size; NaN if there were none.
    monte_carlo_se : float
        Its standard error from the finite number of studies.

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

    def _table(self) -> Rows:
        rows = [
            ("Positives", f"{self.n_positive:,}"),
            ("Negatives", f"{self.n_negative:,}"),
            ("True difference", f"{self.difference:.4f}"),
            (f"Power at α = {self.alpha:g}", f"{self.power:g}"),
        ]
        check = f"{self.simulated_power:.3f} (Monte Carlo error {self.monte_carlo_se:.3f})"
        return rows if math.isnan(self.simulated_power) else [*rows, ("Simulated power", check)]


def sample_size(
    auc: PerMarker,
    *,
    margin: float | None = None,
    power: float = 0.8,
    alpha: float = 0.05,
    ratio: float = 1.0,
    fpr: tuple[float, float] = WHOLE,
    correlation: float = 0.5,
    spread: PerMarker = 1.0,
    ratings: int | Sequence[Any] | None = None,
    n_runs: int = 1_000,
    workers: simulation.Workers = 1,
    rng: Rng = 0,
    progress: Progress | None = None,
) -> SampleSize:
    """The subjects needed to compare two paired areas, checked by simulating that study.

    Parameters
    ----------
    auc : (float, float) or float
        The two markers' true whole areas, or one for both.
    margin : float, optional
        Plan a one-sided `noninferiority_test` of a against b, and not a two-sided comparison.
    power : float, default 0.8
        The chance of success that the study should have.
    alpha : float, default 0.05
        The level of the test.
    ratio : float, default 1.0
        The negatives for each positive.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    correlation, spread, ratings : optional
        As in `simulate`.
    n_runs : int, default 1000
        The simulated studies of the check; 0 for none. A very large plan gets fewer, or none.
    workers : int or callable, default 1
        For the check, as in `power`.
    rng : int or numpy.random.Generator, default 0
        The seed of the check. The plan does not depend on it.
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

    δ is the difference between the true binormal curves' areas, plus any margin. V₁ and V₀ are what
    one positive and one negative add to its variance, from 400,000 simulated subjects. The result
    warns if the simulated power falls short.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> plan = rw.sample_size((0.85, 0.75), correlation=0.3, n_runs=0)
    >>> 100 < plan.n_positive == plan.n_negative < 150
    True
    """
    target, alpha = check_probability(power, "power", 0.8), check_probability(alpha, "alpha", 0.05)
    fpr, n_runs = check_range(fpr, "The FPR range"), check_count(n_runs, "n_runs", 0)
    if not 0.01 <= check_number(ratio, "ratio") <= 10_000 or not alpha < min(target, 0.5):
        raise DataError("ratio must lie from 0.01 to 10,000, and alpha below the power and 0.5.")
    population: Any = {"auc": auc, "spread": spread, "correlation": correlation, "ratings": ratings}
    design = Population.of(_PILOT, _PILOT, **population)
    if len(design.shifts) != 2:
        raise DataError("auc must give the true areas of two markers.")
    difference = design.area(0, fpr) - design.area(1, fpr)
    if margin is not None and check_number(margin, "margin") <= 0:
        raise DataError(f"The margin must be above 0, such as 0.05, not {margin:g}.")
    effect = abs(difference) if margin is None else difference + margin
    if effect < 1e-6:
        raise DataError(
            "No study can show that, since "
            + (
                "the true areas are equal."
                if margin is None
                else "a is truly inferior by the margin."
            )
        )
    z = ndtri(1 - alpha / (2 if margin is None else 1)) + ndtri(target)
    among_negatives, among_positives = _variances(design, fpr)
    n = max(math.ceil((among_positives + among_negatives / ratio) * (z / effect) ** 2), 2)
    m = max(math.ceil(round(n * ratio, 9)), 2)

    said = "The plan assumes binormal curves. Try other correlations, and allow for losses."
    notes = [Remark("assumes-binormal", said)]
    found = error = math.nan
    if runs := min(n_runs, _MOST_SIMULATED // (m + n) * (m + n < 10**6)):
        test = compare_auc if margin is None else noninferiority_test
        options = {"fpr": fpr} | ({} if margin is None else {"margin": margin})
        settings: Any = {"alpha": alpha, "workers": workers, "rng": rng, "progress": progress}
        check = simulation.power(test, m, n, options=options, n_runs=runs, **settings, **population)
        found, error = check.estimate, check.monte_carlo_se
    elif n_runs:
        notes.append(Remark("unchecked", "So large a study is not checked by simulation."))
    if found + 3 * error < target or min(m, n) < 20:
        said = "The large-sample formula is rough for this study. Go by `power` at a few sizes."
        notes.append(Remark("rough-plan", said, "warning"))
    goal = (
        "a paired comparison of areas" if margin is None else f"non-inferiority within {margin:g}"
    )
    return SampleSize(
        difference=difference,
        power=target,
        alpha=alpha,
        simulated_power=found,
        monte_carlo_se=error,
        **simulation.simulated(f"Sample size for {goal}", m, n, notes),
    )


def _variances(design: Population, fpr: tuple[float, float]) -> tuple[float, float]:
    """What one negative and one positive add to the variance of the difference."""
    study = design.draw(np.random.default_rng(0))
    a, b = (weighted_sensitivity(ranking_of(study[k]), Window(*fpr)) for k in "ab")
    sample = design_of(study["a"])
    influence = (a - b).influence[sample]
    negatives, positives = (float(np.sum(influence[rows] ** 2)) * _PILOT for rows in sample.classes)
    return negatives, positives
