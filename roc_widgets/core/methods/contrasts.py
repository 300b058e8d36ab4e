"""Several areas at once: contrasts (DeLong et al.; Lee & Rosner, section 5) and all pairs."""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..inference.chi_square import chi_square, chi_square_pvalue, small_sample_pvalue
from ..inference.diagnostics import DOUBTS, remark_on_se, remark_on_sizes
from ..inference.normal import compare
from ..inference.recipe import SMALL_SAMPLE, Inference, Inferred, Recipe, published
from ..inference.remarks import Remarks
from ..inference.results import Rows, TableResult
from ..models.estimate import covariance_matrix
from ..models.protocol import Transform
from ..models.table import Model
from ..study.curve import Curve, curve_list, design_of
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen
from ..support.errors import DataError
from ..support.randomness import Rng
from .area import WHOLE, AreaKind

MAX_CURVES = 100
SUBJECTS_PER_DF = 30  # In the smaller class.

_COUNTS = "n_positive", "n_negative"
_UNTESTED = (
    dict.fromkeys(("estimate", "se", "statistic", "pvalue"), math.nan)
    | dict.fromkeys(("estimates", "ci"), (math.nan, math.nan))
    | {"paired": True, **published()}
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
        "asymptotic" or "small-sample": the recipe behind `pvalue`.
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
        The published recipe or the small-sample one, as in `auc`.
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
    matrix = _contrast_matrix(contrast, len(remarks.curves), remarks)
    recipe, parts = Recipe(inference, rng), kind.measured(remarks)
    kind.diagnose(parts, remarks)
    estimates = [part.estimate for part in parts]
    areas, covariance = np.array([e.value for e in estimates]), covariance_matrix(estimates)
    # On an orthonormal basis of the rows, their scale cannot affect the rank.
    _, lengths, basis = np.linalg.svd(matrix / np.abs(matrix).max(axis=1, keepdims=True), False)
    basis = basis[lengths > 1e-10 * lengths[0]]
    statistic, df = chi_square(basis, areas, covariance)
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
    pvalue = chi_square_pvalue(statistic, df)
    inferred = published(pvalue=pvalue)
    if recipe.is_small_sample(parts, remarks):
        pvalue = small_sample_pvalue(
            basis, parts, len(basis) if math.isnan(statistic) else df, recipe
        )
        inferred["inference"] = SMALL_SAMPLE
    variances = np.einsum("ij,jk,ik->i", matrix, covariance, matrix)
    return ContrastResult(
        areas=frozen(areas),
        covariance=frozen(covariance),
        contrast=frozen(matrix),
        estimate=frozen(matrix @ areas),
        se=frozen(np.sqrt(np.maximum(variances, 0))),
        statistic=statistic,
        df=df,
        pvalue=pvalue,
        fpr=kind.fpr,
        model=model,
        paired=remarks.paired,
        **inferred,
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
            f"be too small. The χ² test needs about {SUBJECTS_PER_DF * df}.",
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


class Pairs(TableResult):
    """Every pair's difference in area: the `TableResult` of `pairwise_auc`.

    Attributes
    ----------
    inference : str
        "small-sample" if that of any pair is, and otherwise "asymptotic". The table has each
        pair's.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.pairwise_auc(rw.datasets.assays()).inference
    'asymptotic'
    """

    inference: str

    def _shown(self) -> pd.DataFrame:
        return self._frame.loc[:, ~self._frame.columns.str.startswith(("asymptotic", "n_"))]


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
        The published recipe or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    Pairs
        Its table has a row for each pair, with the columns ``a b area_a area_b estimate se ci_low
        ci_high paired statistic pvalue pvalue_holm inference asymptotic_ci_low asymptotic_ci_high
        asymptotic_pvalue n_positive n_negative``.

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
    kind, listed, recipe = AreaKind(fpr, model, transform), _checked(curves), Recipe(inference, rng)
    each = _pair_by_pair if len({design_of(c).gaps for c in listed}) > 1 else _at_once
    remarks, rows = each(listed, kind, confidence, recipe)
    table = pd.DataFrame([_row(own, found) for own, found in rows])
    place = list(table).index("pvalue") + 1
    table.insert(place, "pvalue_holm", holm(table["pvalue"].to_numpy()))
    remarks.note("holm", "Holm's p-values allow for the number of pairs; the intervals do not.")
    return Pairs(
        _frame=table,
        inference=SMALL_SAMPLE if SMALL_SAMPLE in set(table["inference"]) else "asymptotic",
        **remarks.issue(f"All differences in {kind.name}", kind.name),
    )


_Compared = tuple[Remarks, list[tuple[Remarks, dict[str, Any]]]]


def _at_once(curves: list[Curve], kind: AreaKind, confidence: float, recipe: Recipe) -> _Compared:
    """Each curve is measured once."""
    remarks = Remarks(*curves)
    parts, rows = kind.measured(remarks), []
    together = remarks.among(range(len(parts)))
    kind.diagnose(parts, together)
    for pair in combinations(range(len(parts)), 2):
        own, both = remarks.among(pair), [parts[k] for k in pair]
        if together.cautioned:
            kind.diagnose(both, own)
        rows.append((own, compare(both, "two-sided", confidence, own, recipe)))
    together.withdraw(DOUBTS)  # Each pair has said its own.
    remarks.add(*together, *(remark for own, _ in rows for remark in own))
    return remarks, rows


def _pair_by_pair(
    curves: list[Curve], kind: AreaKind, confidence: float, recipe: Recipe
) -> _Compared:
    """Each pair on the rows that it shares. A pair that shares none has no test."""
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
        kind.diagnose(both, own)
        rows.append((own, compare(both, "two-sided", confidence, own, recipe)))
        remarks.add(*(remark for remark in own if remark.code not in ("own-gaps", "shared-rows")))
    remarks.note("shared-rows", "Each pair is compared on the rows that both markers have.")
    return remarks, rows


def _row(own: Remarks, found: dict[str, Any]) -> dict[str, Any]:
    row = dict(zip(("a", "b", "area_a", "area_b"), own.labels + found["estimates"], strict=True))
    for name in ("estimate", "se", "ci", "paired", "statistic", "pvalue", *published()):
        if name.endswith("ci"):
            row[f"{name}_low"], row[f"{name}_high"] = found[name]
        else:
            row[name] = found[name]
    counts = [design.counts for design in own.designs if found is not _UNTESTED]
    return row | {name: sum(getattr(c, name) for c in counts) for name in _COUNTS}


def holm(pvalues: Floats) -> Floats:
    """A pair that could not be tested stays NaN, and still counts among the tests."""
    order = np.argsort(pvalues)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
