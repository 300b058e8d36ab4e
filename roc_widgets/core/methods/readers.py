"""Reader studies: each reader's figures (Lee & Rosner 2001), and readers in general."""

import math
import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from ..inference.diagnostics import remark_on_se, remark_on_steps, remark_on_width
from ..inference.normal import Gap, z_score
from ..inference.recipe import SMALL_SAMPLE, Inference
from ..inference.remarks import Remarks
from ..inference.results import Interval, Rows, TableResult, remarks_of
from ..models.empirical import weighted_sensitivity
from ..models.estimate import Estimate
from ..models.weights import Window
from ..study.curve import Curve, design_of, ranking_of
from ..support import formatting as fmt
from ..support.errors import DataError, quietly
from ..support.options import check_probability
from .area import WHOLE, AreaKind, auc, compare_auc

POOLED = "pooled"

_FEW_DF = 5


def _readers(remarks: Remarks) -> list[Any]:
    """The readers who have a curve of their own under every marker."""
    names = dict.fromkeys(name for design in remarks.designs for name in design.reader_names)
    if not all(design.reader_names for design in remarks.designs):
        raise DataError("This needs a reader study. Make the Study with subject= and reader=.")
    usable = [name for name in names if all(name in curve.readers for curve in remarks.curves)]
    if lacking := [name for name in names if name not in usable]:
        remarks.note(
            "reader-without-curve",
            f"Readers {fmt.listing(lacking)} did not rate both classes, so have no curve.",
        )
    return usable


def _table(
    results: list[tuple[Any, Any]], fields: tuple[str, ...], remarks: Remarks
) -> pd.DataFrame:
    """A row for each reader's result, whose warnings become those of the table."""
    for reader, result in results:
        whose = "" if reader is POOLED else f"Reader {fmt.exact(reader)}: "
        warnings = [remark for remark in remarks_of(result) if remark.severity == "warning"]
        remarks.add(*(replace(remark, text=whose + remark.text) for remark in warnings))
        remarks.add(*(remark for remark in remarks_of(result) if remark.code == SMALL_SAMPLE))
    return pd.DataFrame(
        {"reader": reader, **{name: getattr(result, name) for name in fields}}
        | {"ci_low": result.ci.low, "ci_high": result.ci.high, "inference": result.inference}
        for reader, result in results
    )


class ReaderAreas(TableResult):
    """Each reader's area, and the pooled curve's: the `TableResult` of `reader_areas`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> areas = rw.reader_areas(rw.datasets.readers()["standard"])
    >>> areas.operating_points.columns.tolist()
    ['reader', 'cutoff', 'fpr', 'tpr']
    """

    _curves: tuple[tuple[Any, Curve], ...]

    @property
    def operating_points(self) -> pd.DataFrame:
        """Each curve's points between (0, 0) and (1, 1), with their cutoffs."""
        frames = [
            pd.DataFrame({"reader": k, "cutoff": c.thresholds, "fpr": c.fpr, "tpr": c.tpr})[1:-1]
            for k, c in self._curves
        ]
        return pd.concat(frames, ignore_index=True)


def reader_areas(
    a: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    confidence: float = 0.95,
    inference: Inference = "auto",
) -> ReaderAreas:
    """Each reader's area and operating points, and the pooled curve's.

    Parameters
    ----------
    a : Curve
        A curve of a Study that has readers.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    confidence : float, default 0.95
        The level of the intervals.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published recipe or the small-sample one, as in `auc`.

    Returns
    -------
    ReaderAreas
        Its table has a row for each reader and a last one, "pooled", with the columns ``reader
        estimate se null_se ci_low ci_high inference``.

    Notes
    -----
    This is Lee and Rosner's Table 2 [1]_; each row is from `auc`. The pooled curve ranks all
    readers' scores together, so its area is not the mean of theirs. `se` is the asymptotic standard
    error. `null_se` is the exact one under chance, which suits a test against 0.5 and no interval.

    References
    ----------
    .. [1] Lee MLT, Rosner BA. The average area under correlated receiver operating characteristic
       curves: a nonparametric approach based on generalized two-sample Wilcoxon statistics. Applied
       Statistics 2001;50:337-344.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> areas = rw.reader_areas(rw.datasets.readers()["standard"])  # Simulated.
    >>> areas.to_frame()[["reader", "estimate", "se"]].round(3)
       reader  estimate     se
    0      R1     0.681  0.050
    1      R2     0.910  0.025
    2      R3     0.707  0.046
    3      R4     0.801  0.038
    4      R5     0.854  0.034
    5  pooled     0.789  0.027
    """
    kind, remarks = AreaKind(fpr), Remarks(a)
    curves = (*((name, a.readers[name]) for name in _readers(remarks)), (POOLED, a))
    with quietly():
        areas = [
            (name, auc(c, fpr=fpr, confidence=confidence, inference=inference))
            for name, c in curves
        ]
    table = _table(areas, ("estimate", "se", "null_se"), remarks)
    return ReaderAreas(
        _frame=table, _curves=curves, **remarks.issue(f"Each reader's {kind.name}", kind.name)
    )


def reader_differences(
    a: Curve,
    b: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    confidence: float = 0.95,
    inference: Inference = "auto",
) -> TableResult:
    """`compare_auc` for each reader, and for the pooled curves.

    Parameters
    ----------
    a, b : Curve
        The two modalities, from a Study that has readers.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    confidence : float, default 0.95
        The level of the intervals.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published recipe or the small-sample one, as in `auc`.

    Returns
    -------
    TableResult
        Its table has a row for each reader and a last one, "pooled", with the columns ``reader
        estimate se pvalue ci_low ci_high inference``.

    See Also
    --------
    reader_test : The test for readers in general.

    Notes
    -----
    Each estimate is the area of a less that of b. The last row is Lee and Rosner's test [1]_, which
    asks about these very readers on new patients. The p-values are two-sided, and not adjusted for
    their number.

    References
    ----------
    .. [1] Lee MLT, Rosner BA. The average area under correlated receiver operating characteristic
       curves: a nonparametric approach based on generalized two-sample Wilcoxon statistics. Applied
       Statistics 2001;50:337-344.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.readers()  # Simulated.
    >>> a, b = study["assisted"], study["standard"]
    >>> rw.reader_differences(a, b).to_frame()["estimate"].round(3).tolist()
    [0.163, 0.046, 0.154, 0.098, 0.001, 0.091]
    """
    kind, remarks = AreaKind(fpr), Remarks(a, b)
    a, b = remarks.curves
    pairs = [(k, a.readers[k], b.readers[k]) for k in _readers(remarks)] + [(POOLED, a, b)]
    with quietly():
        found = [
            (k, compare_auc(x, y, fpr=fpr, confidence=confidence, inference=inference))
            for k, x, y in pairs
        ]
    table = _table(found, ("estimate", "se", "pvalue"), remarks)
    return TableResult(_frame=table, **remarks.issue(f"Each reader's difference in {kind.name}"))


class ReaderResult(Gap):
    """The difference in the readers' mean areas: the `Result` of `reader_test`.

    Attributes
    ----------
    estimates : (float, float)
        The mean of the readers' areas under a, and under b.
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
    confidence: float
    paired: bool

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


def reader_test(
    a: Curve, b: Curve, *, fpr: tuple[float, float] = WHOLE, confidence: float = 0.95
) -> ReaderResult:
    """Compare two modalities for readers in general (Obuchowski-Rockette).

    Parameters
    ----------
    a, b : Curve
        The two modalities. The same two or more readers must have rated every case.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    confidence : float, default 0.95
        The level of the interval.

    Returns
    -------
    ReaderResult
        The difference in mean area in `estimate`, with `se`, `ci`, `statistic`, `df` and `pvalue`.

    Notes
    -----
    With d the R readers' own differences in area, the variance of their mean [1]_ is::

        V = var(d)/R + max(2 (Cov₂ − Cov₃), 0)

    Here 2 (Cov₂ − Cov₃) is the mean DeLong covariance of two readers' differences. F = mean(d)²/V
    has 1 and (R − 1) (V R/var(d))² degrees of freedom [2]_.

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
    kind, remarks = AreaKind(fpr), Remarks(a, b)
    a, b = remarks.curves
    confidence = check_probability(confidence, "confidence")
    size = len(_readers(remarks))
    for design in remarks.designs:
        design.require_every_reading()
    if design_of(a).reader_names != design_of(b).reader_names or size < 2:
        raise DataError(
            "The test for readers in general needs the same two or more readers under both "
            "markers. For these readers alone, compare the pooled areas."
        )
    remark_on_width(kind.width, remarks)
    (first, first_sum), (second, second_sum) = (_areas(curve, kind.fpr) for curve in (a, b))
    differences = [x - y for x, y in zip(first, second, strict=True)]
    total = first_sum - second_sum
    between = float(np.var([d.value for d in differences], ddof=1)) / size
    shared = (total.se**2 - sum(d.se**2 for d in differences)) / (size * (size - 1))
    between *= between > 1e-30
    variance = between + (shared if math.isnan(shared) else max(shared, 0))
    se, estimate = math.sqrt(variance), total.value / size
    df = (size - 1) * (variance / between) ** 2 if between else math.inf
    remark_on_se(se, remarks)
    means = first_sum.value / size, second_sum.value / size
    _explain(remarks, kind.fpr, means, shared, df)
    remark_on_steps([first_sum, second_sum], kind.fpr, remarks, unit=1 / size)
    t, margin = z_score(estimate, se), float(stdtrit(df, (1 + confidence) / 2)) * se
    return ReaderResult(
        estimates=means,
        estimate=estimate,
        se=se,
        ci=Interval(estimate - margin, estimate + margin),
        statistic=t**2,
        df=df,
        pvalue=max(2 * float(stdtr(df, -abs(t))), sys.float_info.min),
        n_readers=size,
        fpr=kind.fpr,
        confidence=confidence,
        paired=remarks.paired,
        **remarks.issue(
            f"Difference in mean {kind.name}, for readers in general (Obuchowski-Rockette)"
        ),
    )


def _areas(curve: Curve, fpr: tuple[float, float]) -> tuple[list[Estimate], Estimate]:
    """The readers' areas, and their sum as an estimate on the whole sample.

    The variance of the sum holds every covariance, so no table of reader by reader is needed.
    """
    design = design_of(curve)
    areas, influence = [], np.zeros(len(design.positive))
    for name, (part, rows) in design.by_reader.items():
        areas.append(weighted_sensitivity(ranking_of(curve.readers[name]), Window(*fpr)))
        influence[rows] = areas[-1].influence[part]
    return areas, Estimate(sum(area.value for area in areas), {design: influence})


def _explain(
    remarks: Remarks, fpr: tuple[float, float], means: tuple[float, float], shared: float, df: float
) -> None:
    pooled = [weighted_sensitivity(ranking_of(c), Window(*fpr)).value for c in remarks.curves]
    remarks.note(
        "two-reader-questions",
        "Obuchowski and Rockette ask about readers in general, taking these as a sample of them. "
        "Lee and Rosner's test of the pooled curves asks about these very readers on new patients.",
    )
    remarks.note(
        "pooled-not-mean",
        f"The pooled areas ({', '.join(map(fmt.number, pooled))}) need not be the mean areas "
        f"({', '.join(map(fmt.number, means))}): pooling also ranks one reader's scores against "
        "another's, so it suffers where readers use the scale differently.",
    )
    if shared < 0:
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
