"""The readers and cases that a study needs, from a pilot (Hillis, Obuchowski & Berbaum 2011)."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy  # Its `stats` is slow to load, and loads when it is first used.

from ..core.inference.results import Result, Rows
from ..core.methods.reader_test import reader_test
from ..core.study.curve import Curve, design_of
from ..core.support.arrays import Floats
from ..core.support.errors import DataError, quietly
from ..core.support.options import check_number, check_probability
from ..core.support.remark import Remark
from .plan_curve import PlanCurve
from .population import check_count
from .power import simulated
from .rate_planning import SIMULATED_STUDIES

_FEWEST_CASES, _MOST_CASES = 20, 10_000


class ReaderSampleSize(Result):
    """The `Result` of `reader_sample_size`. `n_positive` and `n_negative` divide its cases.

    Attributes
    ----------
    n_readers, n_cases : int
        The plan, in which every reader reads every case under both markers.
    power : float
        The power of that plan.
    simulated_power : float
        The same in 10,000 studies whose readers' differences were simulated from the pilot's
        variances. It checks the formula, and not those variances.
    effect : float
        The true difference a − b in the readers' mean AUC that it assumes.
    alpha : float
        The level of the test.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> pilot = rw.datasets.readers()  # Simulated.
    >>> a, b = (pilot[marker] for marker in pilot.markers)
    >>> rw.reader_sample_size(a, b, n_cases=200).n_readers
    5
    """

    n_readers: int
    n_cases: int
    power: float
    simulated_power: float
    effect: float
    alpha: float
    _curve: PlanCurve

    def _table(self) -> Rows:
        classes = f"{self.n_positive:,} positive, {self.n_negative:,} negative"
        return [
            ("Readers", f"{self.n_readers:,}"),
            ("Cases", f"{self.n_cases:,} ({classes})"),
            ("True difference", f"{self.effect:.4f}"),
            (f"Power at α = {self.alpha:g}", f"{self.power:.3f}"),
        ]


class _Pilot(NamedTuple):
    """The variance components of Obuchowski and Rockette's model."""

    n_cases: int
    interaction: float  # σ²(TR): how much the difference truly varies between readers.
    error: float  # Var − Cov₁
    shared: float  # max(Cov₂ − Cov₃, 0)

    def power(
        self, cases: Any, *, readers: int, effect: float, alpha: float, one_sided: bool
    ) -> Floats:
        """Return the power for each number of cases."""
        scale = self.n_cases / np.asarray(cases, dtype=float)
        denominator = self.interaction + scale * (self.error + (readers - 1) * self.shared)
        mean_square = self.interaction + scale * (self.error - self.shared)
        df = (readers - 1) * (denominator / mean_square) ** 2
        noncentrality = readers * effect**2 / (2 * denominator)
        if one_sided:
            critical = scipy.stats.t.isf(alpha, df)
            return np.asarray(scipy.stats.nct.sf(critical, df, np.sqrt(noncentrality)))
        critical = scipy.stats.f.isf(alpha, 1, df)
        return np.asarray(scipy.stats.ncf.sf(critical, 1, df, noncentrality))

    def simulated_power(
        self, cases: int, *, readers: int, effect: float, alpha: float, one_sided: bool
    ) -> float:
        """Return how often the test rejects when the readers' differences follow the model."""
        generator, scale = np.random.default_rng(0), self.n_cases / cases
        own_variance = 2 * (self.interaction + scale * (self.error - self.shared))
        shared_variance = 2 * scale * self.shared
        own = generator.normal(0, math.sqrt(own_variance), (SIMULATED_STUDIES, readers))
        shared = generator.normal(0, math.sqrt(shared_variance), SIMULATED_STUDIES)
        between_readers = own.var(axis=1, ddof=1) / readers
        variance = between_readers + shared_variance
        statistic = (effect + shared + own.mean(axis=1)) / np.sqrt(variance)
        df = (readers - 1) * (variance / between_readers) ** 2
        tail = scipy.stats.t(df).sf
        pvalue = tail(statistic) if one_sided else 2 * tail(np.abs(statistic))
        return float(np.mean(pvalue <= alpha))


def reader_sample_size(
    a: Curve,
    b: Curve,
    *,
    n_readers: int | None = None,
    n_cases: int | None = None,
    effect: float | None = None,
    margin: float | None = None,
    power: float = 0.8,
    alpha: float = 0.05,
) -> ReaderSampleSize:
    """The cases that a reader study needs, or the power of a given one, from a pilot study.

    Parameters
    ----------
    a, b : Curve
        The pilot's two markers, with the same readers and cases.
    n_readers : int, optional
        The readers of the planned study; by default as many as in the pilot.
    n_cases : int, optional
        The cases of the planned study, to find its power. By default they are found from `power`.
    effect : float, optional
        The true difference a − b in mean AUC. By default it is the pilot's, or with a margin 0.
    margin : float, optional
        Plan a one-sided `noninferiority_test` of a against b, and not a two-sided `reader_test`.
    power : float, default 0.8
        The chance of success that the study should have.
    alpha : float, default 0.05
        The level of the test.

    Returns
    -------
    ReaderSampleSize
        The plan in `n_readers` and `n_cases`, with its `power`. The classes keep the pilot's ratio.

    Notes
    -----
    For R readers and c cases, from a pilot with c* cases [1]_::

        H = max(Cov₂ − Cov₃, 0)
        s = max(MS(TR) − Var + Cov₁ + H, 0)
        D = s + (c*/c) (Var − Cov₁ + (R − 1) H)

    The test's F has the noncentrality R d²/(2D) for the effect d, and its denominator has
    (R − 1) D²/(s + (c*/c) (Var − Cov₁ − H))² degrees of freedom. The covariances are those of
    `reader_test`. Plans of 20 to 10,000 cases are considered.

    References
    ----------
    .. [1] Hillis SL, Obuchowski NA, Berbaum KS. Power estimation for multireader ROC methods: an
       updated and unified approach. Academic Radiology 2011;18:129-142.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> pilot = rw.datasets.readers()  # Simulated.
    >>> a, b = (pilot[marker] for marker in pilot.markers)
    >>> rw.reader_sample_size(a, b, n_readers=10, effect=0.06).power >= 0.8
    True
    """
    target, alpha = check_probability(power, "power", 0.8), check_probability(alpha, "alpha", 0.05)
    with quietly():
        test = reader_test(a, b)
    if not test.paired:
        raise DataError("The pilot's readers must have read the same cases under both markers.")
    readers = test.n_readers if n_readers is None else check_count(n_readers, "n_readers", 2, 1000)
    if margin is not None and check_number(margin, "margin") <= 0:
        raise DataError(f"The margin must be above 0, such as 0.05, not {margin:g}.")
    default = test.estimate if margin is None else 0.0
    difference = default if effect is None else check_number(effect, "effect")
    distance = abs(difference) if margin is None else difference + margin
    if distance < 1e-6:
        cause = "the true AUCs are equal" if margin is None else "a is truly inferior by the margin"
        raise DataError(f"No study can show that, since {cause}. Assume another effect.")

    design = design_of(a)
    pilot = _components(test, design.n_subjects)
    cases = np.arange(_FEWEST_CASES, _MOST_CASES + 1)
    if n_cases is not None:
        cases = np.array([check_count(n_cases, "n_cases", 4)])
    aim: Any = {"effect": distance, "alpha": alpha, "one_sided": margin is not None}
    power_of: Any = partial(pilot.power, readers=readers, **aim)
    powers = power_of(cases)
    if n_cases is None and not np.any(powers >= target):
        raise DataError(
            f"With {readers} readers, no study of up to {_MOST_CASES:,} cases has a power of "
            f"{target:g}: the most is {np.nanmax(powers):.2f}. Plan for more readers."
        )
    place = int(np.argmax(powers >= target))
    size = int(cases[place])
    positives = round(size * design.subject_sizes[1] / sum(design.subject_sizes))
    goal = "a reader study" if margin is None else f"readers' non-inferiority within {margin:g}"
    notes = _remarks(pilot, uses_own_effect=effect is None and margin is None)
    return ReaderSampleSize(
        n_readers=readers,
        n_cases=size,
        power=float(powers[place]),
        simulated_power=pilot.simulated_power(size, readers=readers, **aim),
        _curve=PlanCurve(power_of, size, "Power", "Cases"),
        effect=difference,
        alpha=alpha,
        **simulated(f"Sample size for {goal}", size - positives, positives, notes),
    )


def _components(test: Any, n_cases: int) -> _Pilot:
    """Return the components from the readers' differences, whose variances are twice as large."""
    each = test.by_reader
    mean_square = float(each["estimate"].var()) / 2
    error = float(np.mean(each["se"] ** 2)) / 2
    shared = max(test.se**2 / 2 - mean_square / test.n_readers, 0)
    if not math.isfinite(error) or error <= shared:
        raise DataError("The pilot's readers show no variation of their own to plan from.")
    return _Pilot(n_cases, max(mean_square - error + shared, 0), error, shared)


def _remarks(pilot: _Pilot, *, uses_own_effect: bool) -> list[Remark]:
    said = "A pilot's variances are rough, above all that between its readers. Allow for more."
    notes = [Remark("rough-pilot", said)]
    if not pilot.interaction:
        said = (
            "The pilot's readers differ by no more than chance, so the plan assumes that all "
            "readers gain alike. If they do not, the study will have less power."
        )
        notes.append(Remark("no-reader-variance", said, "warning"))
    if uses_own_effect:
        said = "The effect is the pilot's own. Better give the least one that matters, as effect=."
        notes.append(Remark("pilots-effect", said))
    return notes
