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
    """`to_frame` has a row for each reader, and a last one for the pooled curve."""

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
    """Each reader's area and operating points, and the pooled curve's: Lee and Rosner's Table 2.

    `se` is the asymptotic standard error, and `null_se` the exact one under chance.

    >>> import roc_widgets as rw
    >>> rw.reader_areas(rw.datasets.readers()["standard"]).to_frame()["reader"].tolist()
    ['R1', 'R2', 'R3', 'R4', 'R5', 'pooled']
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
    """`compare_auc` for each reader, and in a last row for the pooled curves.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.readers()
    >>> len(rw.reader_differences(study["assisted"], study["standard"]).to_frame())
    6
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
    """The difference in the readers' mean areas, `estimates`. `statistic` is F on 1 and `df`."""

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
    """Compare two modalities for readers in general (Obuchowski-Rockette, with Hillis's df).

    With d the R readers' own differences in area, the variance of their mean is var(d)/R plus
    the mean DeLong covariance of two readers' differences, 2 (Cov2 - Cov3), if that is positive.
    Every reader must have rated every case.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.readers()
    >>> rw.reader_test(study["assisted"], study["standard"]).n_readers
    5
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
