"""Campbell (1994, sections 6 and 7): the largest distance between two curves."""

import math
from typing import Literal

import numpy as np

from ..inference.remarks import Remarks
from ..inference.resampled import ResampledTest, against_null
from ..inference.results import Rows
from ..inference.scales import remark_on_whole_curves
from ..resampling.batches import Run
from ..resampling.null import bootstrapped
from ..resampling.widest import widest_gaps
from ..study.curve import Curve, Ranking, ranking_of
from ..study.supports import NOT_SIMPLE, Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.arrays import Floats
from ..support.errors import DataError
from ..support.options import check_choice, check_number, check_resamples
from ..support.polyline import rates_of, slanted_gaps
from ..support.progress import Progress
from ..support.randomness import Rng

Slope = Literal["sizes", "spearman"] | float

_NAME = "Campbell's test"

_SIMPLE_CURVES = Restriction(
    NOT_SIMPLE,
    "Campbell's test does not carry over to {design}. Use the band for the difference.",
)
_SPEARMANS_SLOPE = Restriction(
    frozenset({Feature.INDEPENDENT}),
    "Spearman's slope needs paired curves. Use the slope from the sizes.",
).when("slope", "spearman")


class CampbellResult(ResampledTest):
    """The widest gap between two curves: the `Result` of `campbell_test`.

    Attributes
    ----------
    statistic : float
        The widest horizontal gap along lines of slope −`slope`.
    slope : float
        The s that was used, a positive number.
    fpr_a, tpr_a : float
        The gap's end on curve a.
    fpr_b, tpr_b : float
        Its end on curve b.
    pvalue : float
        How often the null distribution reaches `statistic`.
    monte_carlo_se : float
        The p-value's standard error from the finite number of resamples.
    null_distribution : ndarray
        The statistic in each resample.
    n_resamples : int
        Their number.
    paired : bool
        Whether the curves come from one Study.
    exact : bool
        Always False: this test never enumerates.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.campbell_test(a, b, n_resamples=99, rng=0)
    >>> round(result.fpr_a, 3), round(result.fpr_b, 3)
    (0.02, 0.059)
    """

    slope: float
    fpr_a: float
    tpr_a: float
    fpr_b: float
    tpr_b: float

    def _rows(self) -> Rows:
        curves, pvalue = super()._rows()
        ends = f"({self.fpr_a:.3f}, {self.tpr_a:.3f}) to ({self.fpr_b:.3f}, {self.tpr_b:.3f})"
        along = f"{fmt.number(self.statistic, 4)} along slope {fmt.number(-self.slope)}"
        return [curves, ("Distance", along), ("Widest gap (FPR, TPR)", ends), pvalue]


@supports(_SIMPLE_CURVES, _SPEARMANS_SLOPE)
def campbell_test(
    a: Curve,
    b: Curve,
    *,
    slope: Slope = "sizes",
    n_resamples: int = 9_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> CampbellResult:
    """Test that two curves are equal, by the widest gap between them.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    slope : {"sizes", "spearman"} or float, default "sizes"
        The gap is measured along lines of slope −s. A positive number is s itself; for the others,
        see the Notes.
    n_resamples : int, default 9999
        The size of the null distribution.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, each call draws anew.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.

    Returns
    -------
    CampbellResult
        The gap in `statistic`, its two ends, and the `pvalue`.

    Notes
    -----
    With m negatives and n positives, "sizes" is s = sqrt(m/n), or (√m₁ + √m₂)/(√n₁ + √n₂) for
    independent samples. "spearman", for paired curves, takes the markers' rank correlation r in
    each class [1]_::

        s = sqrt(m (1 − r_pos)/(n (1 − r_neg)))

    For paired curves, the subjects' pairs of ranks are drawn with replacement within each class,
    and each pair is swapped with probability 1/2. Independent samples are permuted as in
    `venkatraman_test`. The p-value is (hits + 1)/(resamples + 1).

    References
    ----------
    .. [1] Campbell G. Advances in statistical methodology for the evaluation of diagnostic and
       laboratory tests. Statistics in Medicine 1994;13:499-508. doi:10.1002/sim.4780130513

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.campbell_test(a, b, n_resamples=999, rng=0)
    >>> round(result.statistic, 5), result.pvalue > 0.05
    (0.03922, True)
    """
    run = Run(check_resamples(n_resamples), rng, progress)
    remarks = Remarks(a, b)
    a, b = remarks.curves
    _SIMPLE_CURVES.check(a, b)
    remark_on_whole_curves(remarks)
    first, second = ranking_of(a), ranking_of(b)
    s = _slope(first, second, slope, remarks)
    draw, cells, unit = bootstrapped(first, second, _NAME)

    def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
        one, other = draw(generator, size)
        return widest_gaps(one, other, s)

    (t,), (gaps,) = slanted_gaps(rates_of(first.table), rates_of(second.table), s)
    observed = float(np.abs(gaps).max())
    at = float(t[np.abs(gaps) >= observed - 1e-12].min())
    fpr_a, fpr_b = (float(np.interp(at, c.tpr + s * c.fpr, c.fpr)) for c in (a, b))
    del t, gaps
    null = run.gather(batch, cells, observed=observed, unit=unit)
    return CampbellResult(
        slope=s,
        fpr_a=fpr_a,
        tpr_a=at - s * fpr_a,
        fpr_b=fpr_b,
        tpr_b=at - s * fpr_b,
        paired=remarks.paired,
        **against_null(observed, null),
        **remarks.issue(f"{_NAME} of equal curves"),
    )


def _slope(a: Ranking, b: Ranking, slope: Slope, remarks: Remarks) -> float:
    """Return s, where the gaps between the curves are taken along lines of slope −s.

    From the sizes it is sqrt(m/n). Spearman's slope multiplies that by sqrt((1 − r₊)/(1 − r₋)),
    with the markers' rank correlations among the positives and among the negatives.
    """
    if not isinstance(slope, str):
        if not 1e-3 <= check_number(slope, "slope") <= 1e3:
            raise DataError(f"slope is the size s of -s, from 0.001 to 1,000, not {slope:g}.")
        return float(slope)
    check_choice(slope, "slope", "sizes", "spearman")
    m, n = np.sqrt(a.design.subject_sizes) + np.sqrt(b.design.subject_sizes)
    if slope == "sizes":
        return float(m / n)
    _SPEARMANS_SLOPE.check(*remarks.curves)
    among_negatives, among_positives = (_spearman(a, b, which) for which in (0, 1))
    if not (among_negatives < 1 - 1e-9 and among_positives < 1 - 1e-9):
        remarks.warn(
            "no-spearman-slope",
            "Within a class, the markers rank the subjects alike or one is constant, so "
            "Spearman's slope does not exist. The slope from the sizes is used.",
        )
        return float(m / n)
    return float(m / n) * math.sqrt((1 - among_positives) / (1 - among_negatives))


def _spearman(a: Ranking, b: Ranking, which: int) -> float:
    """Return the rank correlation within one class, or NaN if a marker is constant there."""
    design, rows = a.design, a.design.classes[which]
    weights = design.row_weights[rows]
    ranks = []
    for ranking in (a, b):
        passed = (ranking.false_positives, ranking.true_positives)[which]
        ranks.append((passed[:-1] + passed[1:] - passed[-1])[ranking.level[rows]])
    x, y = ranks
    scale = math.sqrt((weights @ x**2) * (weights @ y**2))
    return float(weights @ (x * y)) / scale if scale else math.nan
