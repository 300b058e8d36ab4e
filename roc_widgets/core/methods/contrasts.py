"""Several areas at once: contrasts (DeLong et al.; Lee & Rosner, section 5) and all pairs."""

import math
import sys
from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from ..inference.diagnostics import remark_on_se, remark_on_sizes
from ..inference.normal import compare
from ..inference.remarks import Remarks
from ..inference.results import Result, Rows, TableResult
from ..models.estimate import covariance_matrix
from ..models.protocol import Transform
from ..models.table import Model
from ..study.curve import Curve, are_paired, curve_list
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen
from ..support.errors import DataError
from .area import WHOLE, AreaKind

MAX_CURVES = 100
SUBJECTS_PER_DF = 30  # In the smaller class; benchmarks/error_rates.py measures it.


class ContrastResult(Result):
    """A χ² test that `contrast @ areas` is 0. `estimate` and `se` have a value for each row."""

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
            ("χ²", f"{fmt.number(self.statistic)} on {self.df} df"),
            ("p", fmt.pvalue(self.pvalue)),
        ]


def contrast_test(
    curves: Iterable[Any],
    *,
    contrast: ArrayLike | None = None,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
) -> ContrastResult:
    """Test that several areas are all equal, or that given contrasts of them are all 0.

    `curves` is a list of paired or independent curves, or a whole Study. `contrast` has a row
    for each contrast and a column for each curve. The degrees of freedom are the rank of the
    contrasts' covariance, so a repeated marker or row adds none.

    >>> import roc_widgets as rw
    >>> rw.contrast_test(rw.datasets.assays()).df
    2
    """
    kind, remarks = AreaKind(fpr, model, transform), Remarks(*_checked(curves))
    matrix = _contrast_matrix(contrast, len(remarks.curves), remarks)
    estimates = kind.estimates(remarks)
    areas, covariance = np.array([e.value for e in estimates]), covariance_matrix(estimates)
    # On an orthonormal basis of the rows, their scale cannot affect the rank.
    _, lengths, basis = np.linalg.svd(matrix / np.abs(matrix).max(axis=1, keepdims=True), False)
    basis = basis[lengths > 1e-10 * lengths[0]]
    statistic, df = _chi_square(basis, areas, covariance)
    if math.isnan(statistic) and df and not np.isnan(covariance).any():
        remarks.warn(
            "no-variance",
            "A contrast is not 0 and yet has no variance, so there is no test. "
            "There may be too few subjects for so many curves.",
        )
    elif math.isnan(statistic) or df == 0:
        remark_on_se(math.nan if np.isnan(covariance).any() else 0, remarks)
    elif df < len(basis):
        remarks.note(
            "repeated-marker",
            f"Some markers give the same information, so the test has {df} degrees of freedom "
            f"and not {len(basis)}.",
        )
    remark_on_sizes(remarks)
    _remark_on_df(df, remarks)
    pvalue = float(chdtrc(max(df, 1), statistic))
    variances = np.einsum("ij,jk,ik->i", matrix, covariance, matrix)
    return ContrastResult(
        areas=frozen(areas),
        covariance=frozen(covariance),
        contrast=frozen(matrix),
        estimate=frozen(matrix @ areas),
        se=frozen(np.sqrt(np.maximum(variances, 0))),
        statistic=statistic,
        df=df,
        pvalue=max(pvalue, sys.float_info.min),
        fpr=kind.fpr,
        model=model,
        paired=remarks.paired,
        **remarks.issue(
            f"{'Equality' if contrast is None else 'Contrasts'} of each {kind.name}", kind.name
        ),
    )


def _remark_on_df(df: int, remarks: Remarks) -> None:
    """χ² takes the covariances as known, and their number grows as the square of the curves'."""
    smaller = min(min(design.subject_sizes) for design in remarks.designs)
    if df > 1 and smaller < SUBJECTS_PER_DF * df:
        remarks.warn(
            "many-curves",
            f"With {df} degrees of freedom and only {smaller} subjects in a class, the p-value may "
            f"be too small. The χ² test needs about {SUBJECTS_PER_DF * df}; with fewer, rely on "
            "the pairs with Holm's adjustment.",
        )


def _checked(curves: Iterable[Any]) -> list[Curve]:
    listed = curve_list(curves, 2)
    if len(listed) > MAX_CURVES:
        raise DataError(f"At most {MAX_CURVES} curves can be compared, not {len(listed):,}.")
    return listed


def _contrast_matrix(contrast: ArrayLike | None, size: int, remarks: Remarks) -> Floats:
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


def _chi_square(basis: Floats, areas: Floats, covariance: Floats) -> tuple[float, int]:
    """NaN if a contrast has no variance and yet is not 0."""
    if np.isnan(covariance).any():
        return math.nan, len(basis)
    variances, axes = np.linalg.eigh(basis @ covariance @ basis.T)
    values = axes.T @ basis @ areas
    varies = variances > max(1e-12 * covariance.diagonal().max(), 1e-30)
    statistic = float(np.sum(values[varies] ** 2 / variances[varies]))
    return math.nan if (np.abs(values[~varies]) > 1e-9).any() else statistic, int(varies.sum())


def pairwise_auc(
    curves: Iterable[Any],
    *,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    confidence: float = 0.95,
) -> TableResult:
    """`compare_auc` for every pair, with Holm's adjustment of the p-values for their number.

    >>> import roc_widgets as rw
    >>> len(rw.pairwise_auc(rw.datasets.assays()).to_frame())
    3
    """
    kind, remarks = AreaKind(fpr, model, transform), Remarks(*_checked(curves))
    entries = zip(remarks.curves, remarks.labels, kind.estimates(remarks), strict=True)
    rows = []
    for (a, name_a, first), (b, name_b, second) in combinations(entries, 2):
        found = compare(first, second, "two-sided", confidence, remarks)
        rows.append(
            {"a": name_a, "b": name_b, "area_a": first.value, "area_b": second.value}
            | {"estimate": found["estimate"], "se": found["se"]}
            | dict(zip(("ci_low", "ci_high"), found["ci"], strict=True))
            | {"paired": are_paired(a, b), "statistic": found["statistic"]}
            | {"pvalue": found["pvalue"]}
        )
    table = pd.DataFrame(rows)
    table["pvalue_holm"] = holm(table["pvalue"].to_numpy())
    remarks.note("holm", "Holm's p-values allow for the number of pairs; the intervals do not.")
    return TableResult(_frame=table, **remarks.issue(f"All differences in {kind.name}", kind.name))


def holm(pvalues: Floats) -> Floats:
    """A pair that could not be tested stays NaN, and still counts among the tests."""
    order = np.argsort(pvalues)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
