"""Several areas at once: contrasts (DeLong et al.; Lee & Rosner, section 5) and all pairs."""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..inference.chi_square import chi_square, small_sample_pvalue, wald_pvalue
from ..inference.infer import (
    NO_INTERVAL,
    Answer,
    Inferred,
    InferredTable,
    Request,
    infer,
    inference_columns,
    summarised,
)
from ..inference.normal import compare
from ..inference.remarks import Remarks
from ..inference.results import Rows
from ..inference.rules import ASYMPTOTIC, Inference
from ..inference.small_sample.method import Measured, SmallSample
from ..inference.steps import Step
from ..models.estimate import covariance_matrix
from ..models.protocol import Transform
from ..models.table import FITTED_MODEL, Model
from ..study.curve import Curve, curve_list, design_of
from ..study.supports import Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen
from ..support.errors import DataError
from ..support.randomness import Rng
from .area import WHOLE, AreaKind

MAX_CURVES = 100

_CHI_SQUARE = Restriction(frozenset({Feature.RUNS}), "The χ² test does not carry over to {design}.")
_COUNTS = "n_positive", "n_negative"
_UNTESTED = (
    dict.fromkeys(("estimate", "se", "statistic", "pvalue", "asymptotic_pvalue"), math.nan)
    | dict.fromkeys(("estimates", "ci", "asymptotic_ci"), NO_INTERVAL)
    | {"paired": True, "inference": ASYMPTOTIC, "inference_reasons": (), "_steps": ()}
)


class ContrastResult(Inferred):
    """A test that ``contrast @ areas`` is 0: the `Result` of `contrast_test`.

    Attributes
    ----------
    areas : ndarray
        Each curve's area.
    covariance : ndarray
        Their covariance matrix.
    contrast : ndarray
        A row for each contrast, and a column for each curve.
    estimate, se : ndarray
        Each contrast's value and standard error.
    statistic : float
        χ².
    df : int
        Its degrees of freedom.
    pvalue : float
        The p-value of all contrasts together.
    fpr : (float, float)
        The range of false positive rates.
    model : str
        How a curve was estimated.
    paired : bool
        Whether all curves come from one Study.
    inference : str
        "asymptotic" or "small-sample": the method behind `pvalue`.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        NaN at both ends, since this test has no interval.
    asymptotic_pvalue : float
        The p-value from χ², whichever recipe was used.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.contrast_test(rw.datasets.assays()).areas.round(3).tolist()
    [0.837, 0.744, 0.642]
    """

    areas: Floats
    covariance: Floats
    contrast: Floats
    estimate: Floats
    se: Floats
    statistic: float
    df: int
    pvalue: float
    fpr: tuple[float, float]
    model: Model
    paired: bool

    @property
    def all_equal(self) -> bool:
        """Whether the hypothesis is that every area is the same."""
        rank = np.linalg.matrix_rank(self.contrast)
        return bool(rank == len(self.areas) - 1 and np.allclose(self.contrast.sum(axis=1), 0))

    def _rows(self) -> Rows:
        return [
            *((k, fmt.number(v, 4)) for k, v in zip(self.markers, self.areas, strict=True)),
            (
                self._statistic("χ²"),
                f"{fmt.number(self.statistic)} on {self.df} df",
            ),
            ("p", fmt.pvalue(self.pvalue)),
        ]


@supports(FITTED_MODEL, _CHI_SQUARE)
def contrast_test(
    curves: Iterable[Any],
    *,
    contrast: ArrayLike | None = None,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    inference: Inference = "auto",
    rng: Rng = None,
) -> ContrastResult:
    """Test that several areas are all equal, or that given contrasts of them are all 0.

    Parameters
    ----------
    curves : list of Curve, or Study
        From 2 to 100 curves, paired or independent; or every marker of a Study.
    contrast : array_like, optional
        A row for each contrast, and a column for each curve. By default, the first curve less each
        of the others.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    ContrastResult
        `statistic`, `df` and `pvalue`, with the `areas` and their `covariance`.

    See Also
    --------
    pairwise_auc : Which pairs differ.

    Notes
    -----
    For the contrasts L, the areas A and their covariance Σ, the statistic [1]_ [2]_ is::

        χ² = (LA)ᵀ (LΣLᵀ)⁻ (LA)

    The degrees of freedom are the rank of LΣLᵀ, so a repeated marker or row adds none.

    References
    ----------
    .. [1] DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two or more correlated
       receiver operating characteristic curves: a nonparametric approach. Biometrics
       1988;44:837-845. doi:10.2307/2531595
    .. [2] Lee MLT, Rosner BA. The average area under correlated receiver operating characteristic
       curves: a nonparametric approach based on generalized two-sample Wilcoxon statistics. Applied
       Statistics 2001;50:337-344.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.assays()  # Simulated.
    >>> result = rw.contrast_test(study)
    >>> round(result.statistic, 2), result.df
    (29.24, 2)
    >>> rw.contrast_test(study, contrast=[1, -0.5, -0.5]).df
    1
    """
    kind, remarks = AreaKind(fpr, model, transform), Remarks(*_checked(curves))
    _CHI_SQUARE.check(*remarks.curves)
    matrix = _contrast_matrix(contrast, len(remarks.curves), remarks)
    request, parts = Request(inference, rng), kind.measured(remarks)
    estimates = [part.estimate for part in parts]
    areas, covariance = np.array([e.value for e in estimates]), covariance_matrix(estimates)
    # On an orthonormal basis of the rows, their scale cannot affect the rank.
    _, lengths, basis = np.linalg.svd(matrix / np.abs(matrix).max(axis=1, keepdims=True), False)
    basis = basis[lengths > 1e-10 * lengths[0]]
    statistic, df = chi_square(basis, areas, covariance)
    if df < len(basis) and df and not math.isnan(statistic):
        remarks.note(
            "repeated-marker",
            f"Some markers give the same information, so the test has {df} degrees of freedom "
            f"and not {len(basis)}.",
        )
    # The rules ask of a standard error only whether there is one, and whether it is 0.
    has_no_variance = math.isnan(statistic) or df == 0
    se = math.nan if np.isnan(covariance).any() else 0.0 if has_no_variance else math.inf
    facts = kind.facts(parts, remarks, se=se, contrasts=df)

    def small_sample(method: SmallSample) -> Answer:
        contrasts = len(basis) if math.isnan(statistic) else df
        steps = (Step.LARGEST_CONTRAST,) if contrasts > 1 else ()
        return Answer(pvalue=small_sample_pvalue(basis, parts, contrasts, method), steps=steps)

    published = Answer(pvalue=wald_pvalue(statistic, df, min(own.df for own in estimates)))
    answer, inferred = infer(
        request, facts, remarks, published, kind.published_by(remarks), small_sample, parts
    )
    variances = np.einsum("ij,jk,ik->i", matrix, covariance, matrix)
    return ContrastResult(
        areas=frozen(areas),
        covariance=frozen(covariance),
        contrast=frozen(matrix),
        estimate=frozen(matrix @ areas),
        se=frozen(np.sqrt(np.maximum(variances, 0))),
        statistic=statistic,
        df=df,
        pvalue=answer.pvalue,
        fpr=kind.fpr,
        model=model,
        paired=remarks.paired,
        **inferred,
        **remarks.issue(
            f"{'Equality' if contrast is None else 'Contrasts'} of each " + kind.title(inferred),
            kind.name,
        ),
    )


def _checked(curves: Iterable[Any]) -> list[Curve]:
    listed = curve_list(curves, 2)
    if len(listed) > MAX_CURVES:
        raise DataError(f"At most {MAX_CURVES} curves can be compared, not {len(listed):,}.")
    return listed


def _contrast_matrix(contrast: ArrayLike | None, size: int, remarks: Remarks) -> Floats:
    """Return the contrasts as a checked matrix. By default, the first curve less each other one."""
    if contrast is None:
        return np.hstack([np.ones((size - 1, 1)), -np.eye(size - 1)])
    try:
        matrix = np.array(contrast, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.shape[1:] != (size,) or not matrix.size or not np.isfinite(matrix).all():
        raise DataError(f"Each row of the contrast needs {size} numbers, one for each curve.")
    if not matrix.any(axis=1).all():
        raise DataError("A row of the contrast is all zeros, so it tests nothing. Remove it.")
    if (np.abs(matrix.sum(axis=1)) > 1e-9 * np.abs(matrix).sum(axis=1)).any():
        remarks.warn(
            "unbalanced-contrast",
            "A row of the contrast does not add up to 0, so it does not compare the areas: it "
            "tests that their weighted sum is 0.",
        )
    return matrix


class Pairs(InferredTable):
    """Every pair's difference in area: the `TableResult` of `pairwise_auc`.

    Attributes
    ----------
    inference : str
        "small-sample" if that of any pair is, and otherwise "asymptotic". The table has each
        pair's.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.pairwise_auc(rw.datasets.assays()).inference
    'asymptotic'
    """

    _confidence: float

    @property
    def confidence(self) -> float:
        """The level of the intervals."""
        return self._confidence

    def _row_names(self) -> list[str]:
        return list(self._frame["a"] + " − " + self._frame["b"])

    def _shown(self) -> pd.DataFrame:
        return super()._shown().drop(columns=list(_COUNTS))


@supports(FITTED_MODEL)
def pairwise_auc(
    curves: Iterable[Any],
    *,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> Pairs:
    """`compare_auc` for every pair, with Holm's adjustment of the p-values for their number.

    Parameters
    ----------
    curves : list of Curve, or Study
        From 2 to 100 curves, paired or independent; or every marker of a Study.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    confidence : float, default 0.95
        The level of each interval. The intervals are not adjusted.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    Pairs
        Its table has a row for each pair, with the columns ``a b area_a area_b estimate se ci_low
        ci_high paired statistic pvalue pvalue_holm inference asymptotic_ci_low asymptotic_ci_high
        asymptotic_pvalue n_positive n_negative inference_reasons``.

    Notes
    -----
    Each pair has the two-sided test of `compare_auc` [1]_, on the rows that it shares. Of K
    p-values, Holm's method multiplies the i-th smallest by K − i + 1, and keeps them in order and
    at most 1. A pair that cannot be tested is NaN, and still counts in K.

    References
    ----------
    .. [1] DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two or more correlated
       receiver operating characteristic curves: a nonparametric approach. Biometrics
       1988;44:837-845. doi:10.2307/2531595

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.pairwise_auc(rw.datasets.assays()).to_frame()  # Simulated.
    >>> table[["a", "b", "estimate", "pvalue", "pvalue_holm"]].round(3)
           a      b  estimate  pvalue  pvalue_holm
    0  alpha   beta     0.094   0.009        0.018
    1  alpha  gamma     0.195   0.000        0.000
    2   beta  gamma     0.101   0.015        0.018
    """
    kind, listed, request = (
        AreaKind(fpr, model, transform),
        _checked(curves),
        Request(inference, rng),
    )
    each = _pair_by_pair if len({design_of(c).gaps for c in listed}) > 1 else _at_once
    remarks, rows = each(listed, kind, confidence, request)
    table = pd.DataFrame([_row(own, found) for own, found in rows])
    place = list(table).index("pvalue") + 1
    table.insert(place, "pvalue_holm", holm(table["pvalue"].to_numpy()))
    remarks.note("holm", "Holm's p-values allow for the number of pairs; the intervals do not.")
    summary = summarised([found for _, found in rows], kind.published_by(remarks))
    return Pairs(
        _frame=table,
        _confidence=confidence,
        **summary,
        **remarks.issue(f"All differences in {kind.title(summary)}", kind.name),
    )


_Compared = tuple[Remarks, list[tuple[Remarks, dict[str, Any]]]]


def _compared(
    both: list[Measured], kind: AreaKind, confidence: float, own: Remarks, request: Request
) -> dict[str, Any]:
    """Return the fields of one pair's difference, just as `compare_auc` has them."""
    facts = kind.facts(both, own)
    return compare(both, facts, "two-sided", confidence, own, request, kind.published_by(own))


def _at_once(curves: list[Curve], kind: AreaKind, confidence: float, request: Request) -> _Compared:
    """Return the table's remarks and each pair's result, for curves with the same rows.

    Each curve is measured only once.
    """
    remarks = Remarks(*curves)
    parts, rows = kind.measured(remarks), []
    for pair in combinations(range(len(parts)), 2):
        own = remarks.among(pair)
        rows.append((own, _compared([parts[k] for k in pair], kind, confidence, own, request)))
    said = [remark for own, _ in rows for remark in own]
    # Among many curves, one pair is enough to show that the scales are unlike.
    unlike = [remark for remark in said if remark.code == "unlike-scales"]
    remarks.add(*(remark for remark in said if remark.code != "unlike-scales"), *unlike[:1])
    return remarks, rows


def _pair_by_pair(
    curves: list[Curve], kind: AreaKind, confidence: float, request: Request
) -> _Compared:
    """Return the table's remarks and each pair's result, on the rows that the pair shares.

    A pair that shares none has no test.
    """
    remarks, rows = Remarks(*curves, shared=False), []
    remarks.withdraw(["own-gaps"])
    for pair in combinations(range(len(curves)), 2):
        named = remarks.among(pair)
        try:
            own = Remarks(*named.curves)
        except DataError as error:
            remarks.note("no-shared-rows", str(error))
            rows.append((named, _UNTESTED))
            continue
        both, own.labels = kind.measured(own), named.labels
        rows.append((own, _compared(both, kind, confidence, own, request)))
        remarks.add(*(remark for remark in own if remark.code not in ("own-gaps", "shared-rows")))
    remarks.note("shared-rows", "Each pair is compared on the rows that both markers have.")
    return remarks, rows


def _row(own: Remarks, found: dict[str, Any]) -> dict[str, Any]:
    """Return one pair's cells of the table."""
    row = dict(zip(("a", "b", "area_a", "area_b"), own.labels + found["estimates"], strict=True))
    row |= {"estimate": found["estimate"], "se": found["se"]}
    row["ci_low"], row["ci_high"] = found["ci"]
    row |= {name: found[name] for name in ("paired", "statistic", "pvalue")}
    row |= inference_columns(found)
    counts = [design.counts for design in own.designs if found is not _UNTESTED]
    row |= {name: sum(getattr(c, name) for c in counts) for name in _COUNTS}
    row["inference_reasons"] = row.pop("inference_reasons")  # Last, so no released column moves.
    return row


def holm(pvalues: Floats) -> Floats:
    """Return Holm's adjusted p-values. A NaN stays NaN, and still counts among the tests."""
    order = np.argsort(pvalues)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
