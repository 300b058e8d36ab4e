"""Reader studies: each reader's figures (Lee & Rosner 2001)."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ..inference.infer import InferredTable, inference_columns, summarised
from ..inference.remarks import Remarks
from ..inference.results import TableResult, remarks_of
from ..inference.rules import SMALL_SAMPLE, Inference
from ..study.curve import Curve
from ..study.supports import Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.errors import quietly
from ..support.randomness import Rng
from .area import WHOLE, AreaKind, IntervalMethod, auc, compare_auc

POOLED = "pooled"

NEEDS_READERS = Restriction(
    frozenset({Feature.NO_READERS}),
    "This needs a reader study. Make the Study with subject= and reader=.",
)


def readers_of(remarks: Remarks) -> list[Any]:
    """Return the readers who have a curve of their own under every marker."""
    names = dict.fromkeys(name for design in remarks.designs for name in design.reader_names)
    NEEDS_READERS.check(*remarks.curves)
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
    """Return a row for each reader's result, and make its warnings those of the table."""
    for reader, result in results:
        whose = "" if reader is POOLED else f"Reader {fmt.exact(reader)}: "
        warnings = [remark for remark in remarks_of(result) if remark.severity == "warning"]
        remarks.add(*(replace(remark, text=whose + remark.text) for remark in warnings))
        remarks.add(*(remark for remark in remarks_of(result) if remark.code == SMALL_SAMPLE))
    return pd.DataFrame(
        {"reader": reader, **{name: getattr(result, name) for name in fields}}
        | {"ci_low": result.ci.low, "ci_high": result.ci.high}
        | inference_columns(vars(result))
        for reader, result in results
    )


class ReaderAreas(InferredTable):
    """Each reader's area, and the pooled curve's: the `TableResult` of `reader_areas`.

    Attributes
    ----------
    inference : str
        "small-sample" if any row used that method, and otherwise "asymptotic".
    inference_reasons : tuple of str
        The codes of the rules that any row met.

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


@supports(NEEDS_READERS)
def reader_areas(
    a: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    interval: IntervalMethod = "auto",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> ReaderAreas:
    """Each reader's area and operating points, and the pooled curve's.

    Parameters
    ----------
    a : Curve
        A curve of a Study that has readers.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    interval : {"auto", "transformed", "logit", "wald"}, default "auto"
        The scale of the asymptotic intervals, as in `auc`. Naming one asks for those.
    confidence : float, default 0.95
        The level of the intervals.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    ReaderAreas
        Its table has a row for each reader and a last one, "pooled", with the columns ``reader
        estimate se null_se ci_low ci_high inference``, and then the published method's numbers, as
        in `pairwise_auc`.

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
    curves = (*((name, a.readers[name]) for name in readers_of(remarks)), (POOLED, a))
    with quietly():
        areas = [
            (
                name,
                auc(
                    c,
                    fpr=fpr,
                    interval=interval,
                    confidence=confidence,
                    inference=inference,
                    rng=rng,
                ),
            )
            for name, c in curves
        ]
    table = _table(areas, ("estimate", "se", "null_se"), remarks)
    return ReaderAreas(
        _frame=table,
        _curves=curves,
        **summarised([vars(area) for _, area in areas], kind.published_by(remarks)),
        **remarks.issue(f"Each reader's {kind.name}", kind.name),
    )


@supports(NEEDS_READERS)
def reader_differences(
    a: Curve,
    b: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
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
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    TableResult
        Its table has a row for each reader and a last one, "pooled", with the columns ``reader
        estimate se pvalue ci_low ci_high inference``, and then the published method's numbers, as
        in `pairwise_auc`.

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
    pairs = [(k, a.readers[k], b.readers[k]) for k in readers_of(remarks)] + [(POOLED, a, b)]
    with quietly():
        found = [
            (k, compare_auc(x, y, fpr=fpr, confidence=confidence, inference=inference, rng=rng))
            for k, x, y in pairs
        ]
    table = _table(found, ("estimate", "se", "pvalue"), remarks)
    return InferredTable(
        _frame=table,
        **summarised([vars(test) for _, test in found], kind.published_by(remarks)),
        **remarks.issue(f"Each reader's difference in {kind.name}", kind.name),
    )
