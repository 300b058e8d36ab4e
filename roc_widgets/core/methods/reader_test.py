"""Two modalities for readers in general (Obuchowski & Rockette 1995; Hillis 2007)."""

import math
import sys
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from ..inference.facts import Estimand
from ..inference.infer import warn_if_met, within
from ..inference.normal import Gap, critical_value, z_score
from ..inference.remarks import Remarks
from ..inference.results import Interval, Rows
from ..inference.scales import remark_on_areas
from ..inference.small_sample.limits import Limits
from ..inference.small_sample.mover import mover
from ..inference.small_sample.students_t import logit_limits
from ..models.empirical import rate_at, weighted_sensitivity
from ..models.estimate import Estimate
from ..models.table import FITTED_MODEL, FOR_SCALES, MODELS, Model
from ..models.weights import Window
from ..study.curve import Curve, design_of, ranking_of
from ..study.standalone import is_standalone
from ..study.supports import Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_choice, check_probability
from .area import WHOLE, AreaKind
from .cutoffs.lists import locate, single_point
from .readers import NEEDS_READERS, readers_of

Measure = Literal["area", "sensitivity", "specificity"]

_FEW_DF = 5
ABOUT_THE_CASES = "no-variance", "small-class", "unbalanced-classes", "unequal-clusters"

UNADJUSTED = Restriction(
    frozenset({Feature.ADJUSTED}),
    "The test for readers in general does not carry over to {design}. Use the crude curves.",
)


@dataclass(frozen=True)
class Figure:
    """The figure of merit that is compared for each reader: an area, or a rate at a cutoff."""

    kind: AreaKind
    measure: Measure = "area"
    cutoff: Any = None

    def __post_init__(self) -> None:
        check_choice(self.measure, "measure", "area", "sensitivity", "specificity")
        if self.measure == "area" and self.cutoff is not None:
            raise DataError('cutoff needs measure="sensitivity" or measure="specificity".')
        if self.measure != "area" and (self.kind.fpr != WHOLE or self.kind.smooth):
            raise DataError(f"A {self.measure} at a cutoff has no range or model. Leave them out.")
        if isinstance(self.cutoff, tuple | list) and len(self.cutoff) != 2:
            raise DataError("cutoff must be one for both markers, or a pair.")
        if MODELS[self.kind.model].transforms:
            raise DataError(
                "The test for readers in general cannot take a model of the scores themselves. Use "
                'the model "binormal-ml".'
            )

    @property
    def cutoffs(self) -> tuple[Any, ...]:
        return tuple(self.cutoff) if isinstance(self.cutoff, tuple | list) else (self.cutoff,) * 2

    def name(self, remarks: Remarks) -> str:
        """Return its name, such as "sensitivity at ≥ 4"."""
        if self.measure == "area":
            return self.kind.name
        each = zip(remarks.curves, self.cutoffs, strict=True)
        rules = dict.fromkeys(single_point(*pair, remarks)[1] for pair in each)
        return f"{self.measure} at {' and '.join(rules)}"

    def of(self, pooled: Curve, side: int, readers: list[Any], remarks: Remarks) -> list[Estimate]:
        """Return each reader's figure under one marker. `side` is 0 for a and 1 for b."""
        curves = [pooled.readers[name] for name in readers]
        if self.measure == "area":
            return [MODELS[self.kind.model].fit(c, None).area(self.kind.fpr) for c in curves]
        cutoff = pooled.thresholds[single_point(pooled, self.cutoffs[side], remarks)[0]]
        points = (int(locate(curve, [cutoff], remarks)[1][0]) for curve in curves)
        each = zip(map(ranking_of, curves), points, strict=True)
        return [rate_at(*pair, self.measure == "sensitivity") for pair in each]


class General(NamedTuple):
    """The difference in the readers' means, with its error for new readers and new cases."""

    means: tuple[float, float]
    se: float
    df: float
    name: str
    table: pd.DataFrame  # By reader.
    remarks: Remarks
    errors: tuple[float, float]  # Of each mean alone.

    @property
    def estimate(self) -> float:
        return float(self.table["estimate"].mean())

    def half_width(self, confidence: float) -> float:
        """Return the half-width of the difference's interval, from Student's t."""
        return float(stdtrit(self.df, (1 + confidence) / 2)) * self.se

    def tail(self, t: float) -> float:
        """Return the one-sided p-value of t."""
        return math.nan if math.isnan(t) else max(float(stdtr(self.df, -t)), sys.float_info.min)

    def limits(self, largest: float) -> Limits:
        """Return the difference's limits, by MOVER from each mean's own on the logit scale.

        Far from 0 and from `largest`, they are close to those of `half_width`.
        """
        each = zip(self.means, self.errors, strict=True)
        first, second = (logit_limits(mean, se, self.df, largest) for mean, se in each)
        a, b = self.errors  # The correlation is the one that gives the difference its own error.
        r = np.clip((a**2 + b**2 - self.se**2) / (2 * a * b), -1, 1) if a * b else 0
        return mover(first, second, r)


def has_several_readers(*curves: Curve) -> bool:
    return all(len(design_of(curve).reader_names) > 1 for curve in curves)


def in_general(a: Curve, b: Curve, figure: Figure) -> General:
    """Return the difference in the readers' mean figures, with Obuchowski and Rockette's error."""
    remarks = Remarks(a, b, shared=False)
    UNADJUSTED.check(a, b)
    readers, name = readers_of(remarks), figure.name(remarks)
    if (size := len(readers)) < 2:
        raise DataError(
            "The test for readers in general needs the same two or more readers under both "
            "markers, or a standalone test beside them. For these readers alone, compare the "
            "pooled areas."
        )
    each = [figure.of(curve, side, readers, remarks) for side, curve in enumerate((a, b))]
    values = np.array([[own.value for own in side] for side in each])
    sums = [
        summed_over_readers(curve, readers, own) for curve, own in zip((a, b), each, strict=True)
    ]
    if _is_crossed(remarks, size):
        variances = np.array([(x - y).se ** 2 for x, y in zip(*each, strict=True)])
        total = (sums[0] - sums[1]).se ** 2
    else:
        variances, total = _jackknife(remarks, readers, each)
    # The variance of the mean difference has a part from the spread between the readers, and a part
    # from the cases: the mean covariance of two readers' differences, which may not be negative.
    between = float(np.var(values[0] - values[1], ddof=1)) / size
    between *= between > 1e-30  # Anything less is rounding error.
    covariance = float(total - variances.sum()) / (size * (size - 1))
    variance = between + (covariance if math.isnan(covariance) else max(covariance, 0))
    df = (size - 1) * (variance / between) ** 2 if between else math.inf  # Hillis (2007)
    means = float(values[0].mean()), float(values[1].mean())
    if figure.measure == "area" and not figure.kind.smooth:
        _on_polygons(remarks, figure.kind, means, sums, size)
    warn_if_met(ABOUT_THE_CASES, remarks.facts(Estimand.OTHER, se=math.sqrt(variance)), remarks)
    _explain(remarks, covariance, df)
    table = pd.DataFrame({"reader": readers, "a": values[0], "b": values[1]})
    table = table.assign(estimate=values[0] - values[1], se=np.sqrt(variances))
    first, second = map(_error_of_mean, each, sums)
    return General(means, math.sqrt(variance), df, name, table, remarks, (first, second))


def _error_of_mean(each: list[Estimate], summed: Estimate) -> float:
    """Return the standard error of one marker's mean over readers, for new readers and cases."""
    size = len(each)
    covariance = (summed.se**2 - sum(own.se**2 for own in each)) / (size * (size - 1))
    between = float(np.var([own.value for own in each], ddof=1)) / size
    return math.sqrt(between + (covariance if covariance > 0 else 0))


def summed_over_readers(curve: Curve, readers: list[Any], each: list[Estimate]) -> Estimate:
    """Return the sum of the readers' figures, whose variance holds all their covariances."""
    design = design_of(curve)
    influence = np.zeros(len(design.positive))
    for name, own in zip(readers, each, strict=True):
        part, rows = design.by_reader[name]
        influence[rows] = own.influence[part] * design.rescaling(part, rows)
    return Estimate(sum(own.value for own in each), {design: influence})


def _is_crossed(remarks: Remarks, size: int) -> bool:
    """Return whether every reader read every case under both markers, and add a note if not."""
    designs = [design_of(curve) for curve in remarks.curves]
    absent = sum(d.whole.missing_readings + sum(d.whole.sizes) - sum(d.sizes) for d in designs)
    if absent:
        dropped = any(note.code == "dropped-rows" for d in designs for note in d.notes)
        remarks.note(
            "missing-readings",
            f"Not every reader read every case: {fmt.counted(absent, 'reading')} would complete "
            "the two markers. Each reader's figure rests on the readings that exist, and the "
            "covariances on the jackknife over cases."
            + (
                ' With missing="available", a reading counts without its partner.'
                if dropped
                else ""
            ),
        )
    return not absent and all(len(design.reader_names) == size for design in designs)


def _jackknife(
    remarks: Remarks, readers: list[Any], each: list[list[Estimate]]
) -> tuple[Any, float]:
    """Return the jackknife variance of each reader's difference, and that of their sum."""
    moves = {design: np.zeros((len(readers), design.n_subjects)) for design in remarks.designs}
    for curve, estimates, sign in zip(remarks.curves, each, (1, -1), strict=True):
        whole = design_of(curve).whole
        for row, own in zip(moves[whole], estimates, strict=True):
            ((part, influence),) = own.influence.items()
            row += sign * whole.jackknifed(part, influence)
    variances = sum((own.shape[1] - 1) * own.var(axis=1) for own in moves.values())
    return variances, sum((own.shape[1] - 1) * own.sum(axis=0).var() for own in moves.values())


def _on_polygons(
    remarks: Remarks, kind: AreaKind, means: tuple[float, float], sums: list[Estimate], size: int
) -> None:
    """Add the remarks that are about empirical areas only."""
    warn_if_met(["narrow-range"], remarks.facts(Estimand.OTHER, width=kind.width), remarks)
    pooled = [weighted_sensitivity(ranking_of(c), Window(*kind.fpr)).value for c in remarks.curves]
    remarks.note(
        "pooled-not-mean",
        f"The pooled areas ({', '.join(map(fmt.number, pooled))}) need not be the mean areas "
        f"({', '.join(map(fmt.number, means))}): pooling also ranks one reader's scores against "
        "another's, so it suffers where readers use the scale differently.",
    )
    remark_on_areas(remarks, sums, kind.fpr, to_area=1 / size)


def _explain(remarks: Remarks, covariance: float, df: float) -> None:
    """Say which question the test answers, and warn where its error is poorly known."""
    remarks.note(
        "two-reader-questions",
        "Obuchowski and Rockette ask about readers in general, taking these as a sample of them. "
        "Lee and Rosner's test of the pooled curves asks about these very readers on new patients.",
    )
    for curve in filter(is_standalone, remarks.curves):
        remarks.note(
            "standalone", f"{curve.label} is a standalone test, the same for every reader."
        )
    if covariance < -1e-18:
        remarks.warn(
            "negative-covariance",
            "The covariance between the readers' differences came out negative and counts as 0. "
            "The standard error then rests on the readers' spread alone, and may be too small. "
            "Report the test for these readers beside it.",
        )
    if df < _FEW_DF:
        remarks.warn(
            "few-readers",
            f"With {df:.3g} degrees of freedom, the readers' variation is poorly known. A firm "
            "conclusion about readers in general needs more readers.",
        )


class ReaderResult(Gap):
    """The difference in the readers' means: the `Result` of `reader_test`.

    Attributes
    ----------
    estimates : (float, float)
        The mean of the readers' areas or rates under a, and under b.
    estimate : float
        The difference a − b.
    se : float
        Its standard error, for new readers and new cases.
    ci : Interval
        Its confidence interval, from Student's t.
    statistic : float
        F, on 1 and `df` degrees of freedom.
    df : float
        Hillis's degrees of freedom.
    pvalue : float
        Two-sided.
    n_readers : int
        The number of readers.
    fpr : (float, float)
        The range of the areas.
    model : str
        How a curve was estimated.
    measure : str
        "area", "sensitivity" or "specificity".
    confidence : float
        The level of `ci`.
    paired : bool
        Whether the curves come from one Study.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.readers()  # Simulated.
    >>> a, b = study["assisted"], study["standard"]
    >>> [round(mean, 3) for mean in rw.reader_test(a, b).estimates]
    [0.883, 0.791]
    """

    df: float
    pvalue: float
    n_readers: int
    fpr: tuple[float, float]
    model: Model
    measure: Measure
    confidence: float
    paired: bool
    _each: pd.DataFrame

    @property
    def by_reader(self) -> pd.DataFrame:
        """Each reader's two figures, and their difference with its Wald interval."""
        half_width = critical_value(self.confidence) * self._each["se"]
        gaps = self._each["estimate"]
        widest = self.fpr[1] - self.fpr[0]
        low, high = (gaps - half_width).clip(lower=-widest), (gaps + half_width).clip(upper=widest)
        return self._each.assign(ci_low=low, ci_high=high)

    def _rows(self) -> Rows:
        means = zip(self.markers, self.estimates, strict=True)
        return [
            *((f"{name}, mean", fmt.number(value, 4)) for name, value in means),
            (" − ".join(self.markers), fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("F", f"{fmt.number(self.statistic)} on 1 and {fmt.number(self.df, 1)} df"),
            ("p", fmt.pvalue(self.pvalue)),
        ]


@supports(UNADJUSTED, NEEDS_READERS, FITTED_MODEL.when("model", FOR_SCALES))
def reader_test(
    a: Curve,
    b: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    measure: Measure = "area",
    cutoff: Any = None,
    confidence: float = 0.95,
) -> ReaderResult:
    """Compare two modalities for readers in general (Obuchowski-Rockette).

    Parameters
    ----------
    a, b : Curve
        The two modalities, with the same two or more readers; or one of them a standalone test.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    model : {"empirical", "binormal-ml"}, default "empirical"
        Each reader's observed curve, or its fit by maximum likelihood.
    measure : {"area", "sensitivity", "specificity"}, default "area"
        What is compared.
    cutoff : object or pair, optional
        For a rate, the least rating that counts as positive: for both markers, or for each. A
        marker with two values needs none.
    confidence : float, default 0.95
        The level of the interval.

    Returns
    -------
    ReaderResult
        The difference in the means in `estimate`, with `se`, `ci`, `statistic`, `df` and `pvalue`.

    Notes
    -----
    With d the R readers' own differences in area, the variance of their mean [1]_ is::

        V = var(d)/R + max(2 (Cov₂ − Cov₃), 0)

    Here 2 (Cov₂ − Cov₃) is the mean DeLong covariance of two readers' differences. F = mean(d)²/V
    has 1 and (R − 1) (V R/var(d))² degrees of freedom [2]_.

    If readings are missing, or readers see different cases, each reader's figure rests on the
    readings that exist, and the covariances come from the jackknife over cases. That is exact for a
    whole empirical area or a rate, and linearised otherwise. With ``missing="available"`` in the
    Study, a reading counts even if its partner under the other marker is missing.

    References
    ----------
    .. [1] Obuchowski NA, Rockette HE. Hypothesis testing of diagnostic accuracy for multiple
       readers and multiple tests: an ANOVA approach with dependent observations. Communications in
       Statistics - Simulation and Computation 1995;24:285-308. doi:10.1080/03610919508813243
    .. [2] Hillis SL. A comparison of denominator degrees of freedom methods for multiple observer
       ROC analysis. Statistics in Medicine 2007;26:596-619. doi:10.1002/sim.2532

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.readers()  # Simulated.
    >>> a, b = study["assisted"], study["standard"]
    >>> result = rw.reader_test(a, b)
    >>> round(result.estimate, 3), round(result.df, 1), round(result.pvalue, 3)
    (0.093, 7.0, 0.036)
    """
    confidence = check_probability(confidence, "confidence")
    figure = Figure(AreaKind(fpr, model), measure, cutoff)
    found = in_general(a, b, figure)
    estimate, half_width = found.estimate, found.half_width(confidence)
    t = z_score(estimate, found.se)
    largest = figure.kind.width
    return ReaderResult(
        estimates=found.means,
        estimate=estimate,
        se=found.se,
        ci=within(Interval(estimate - half_width, estimate + half_width), -largest, largest),
        statistic=t**2,
        df=found.df,
        pvalue=2 * found.tail(abs(t)),
        n_readers=len(found.table),
        fpr=figure.kind.fpr,
        model=model,
        measure=measure,
        confidence=confidence,
        paired=found.remarks.paired,
        _each=found.table,
        **found.remarks.issue(
            f"Difference in mean {found.name}, for readers in general (Obuchowski-Rockette)",
            found.name,
        ),
    )
