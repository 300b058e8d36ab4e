"""The window scan: p-values that allow for having searched over every range of FPR."""

from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..inference.remarks import Remarks
from ..inference.resampled import ResampledTest, against_null
from ..inference.results import Rows
from ..inference.rules import FEW_IN_RANGE
from ..inference.scales import remark_on_whole_curves
from ..resampling.batches import Batch, Replay, Run
from ..resampling.differences import Differences
from ..resampling.exchange import Exchanged
from ..resampling.null import permuted
from ..resampling.polygons import Polygons
from ..resampling.pseudo_observations import smooth_maximum
from ..study.curve import Curve, Ranking, ranking_of
from ..study.supports import NOT_SIMPLE, Restriction, supports
from ..support import formatting as fmt
from ..support.arrays import Floats, Ints, frozen
from ..support.errors import DataError, warn
from ..support.options import check_choice, check_probability, check_range, check_resamples
from ..support.progress import Progress
from ..support.randomness import Rng

MAX_STEPS = 500

_NAME = "The window scan"
_TOLERANCE = 1e-6  # A window's spread is a difference of sums, and so has fewer good digits.
_BLOCK_CELLS = 2**16
_PSEUDO_OBSERVATIONS = 2.5  # Subjects: Jeffreys's 95% limit for a count of 0.

_SIMPLE_CURVES = Restriction(
    NOT_SIMPLE,
    "The window scan does not carry over to {design}. Use the band for the difference.",
)


class ScanResult(ResampledTest):
    """Every window of FPR, tested together: the `Result` of `window_scan`.

    Attributes
    ----------
    statistic : float
        The largest standardized difference in any window, without its sign.
    fpr : (float, float)
        The window that reaches it.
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
        Always False: the scan never enumerates.
    step : float
        The distance between the windows' ends.
    exchange : str
        "ranks" or "values", as given.
    weighted : bool
        Whether the resamples are draws of random weights, and not permutations.
    grid : ndarray
        The windows' ends.
    difference : ndarray
        The area of a less that of b, from FPR 0 to each point of `grid`.
    spread : ndarray
        At ``[i, j]``, what standardizes the window from point i to point j: its root mean square
        over the resamples, widened if `weighted`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()  # Simulated.
    >>> a, b = study["narrow"], study["wide"]
    >>> scan = rw.window_scan(a, b, step=0.1, n_resamples=99, rng=0)
    >>> scan.windows.columns.tolist()
    ['fpr_low', 'fpr_high', 'estimate', 'spread', 'statistic', 'adjusted_pvalue']
    """

    fpr: tuple[float, float]
    step: float
    exchange: Exchanged
    weighted: bool
    grid: Floats
    difference: Floats
    spread: Floats
    _negatives: int  # The subjects, of the sample with fewer.

    @cached_property
    def _sorted_null(self) -> Floats:
        return np.sort(self.null_distribution)

    def _at(self, start: Ints, stop: Ints) -> dict[str, Floats]:
        """Return the columns of `windows` for the windows between these places on the grid."""
        estimate, spread = self.difference[stop] - self.difference[start], self.spread[start, stop]
        z = np.divide(estimate, spread, out=np.zeros(len(start)), where=spread > 0)
        below = np.searchsorted(self._sorted_null, np.abs(z) * (1 - _TOLERANCE) - 1e-12)
        return {
            "fpr_low": self.grid[start],
            "fpr_high": self.grid[stop],
            "estimate": estimate,
            "spread": spread,
            "statistic": z,
            "adjusted_pvalue": (self.n_resamples - below + 1) / (self.n_resamples + 1),
        }

    @property
    def windows(self) -> pd.DataFrame:
        """A row for each window, with its difference in area and its adjusted p-value."""
        return pd.DataFrame(self._at(*np.triu_indices(len(self.grid), 1)))

    def nearest(self, fpr: tuple[float, float]) -> tuple[float, float]:
        """The scanned window that is nearest to a range.

        Parameters
        ----------
        fpr : (float, float)
            Any range of false positive rates.

        Returns
        -------
        (float, float)
            Two points of `grid`.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> study = rw.datasets.crossing()  # Simulated.
        >>> a, b = study["narrow"], study["wide"]
        >>> scan = rw.window_scan(a, b, step=0.1, n_resamples=99, rng=0)
        >>> scan.nearest((0.02, 0.27))
        (0.0, 0.3)
        """
        steps = len(self.grid) - 1
        start, stop = np.rint(np.array(check_range(fpr, "The FPR range")) * steps).astype(int)
        if start == stop:
            start = min(int(np.mean(fpr) * steps), steps - 1)
            stop = start + 1
        return float(self.grid[start]), float(self.grid[stop])

    def adjusted(self, fpr: tuple[float, float]) -> float:
        """A window's p-value, allowing for the search.

        Parameters
        ----------
        fpr : (float, float)
            The window. Off the grid, the nearest is used, with a `RocWarning`.

        Returns
        -------
        float
            The adjusted p-value, which is never below `pvalue`.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> study = rw.datasets.crossing()  # Simulated.
        >>> a, b = study["narrow"], study["wide"]
        >>> scan = rw.window_scan(a, b, step=0.1, n_resamples=99, rng=0)
        >>> scan.adjusted(scan.fpr) == scan.pvalue
        True
        """
        window = self.nearest(fpr)
        if not np.allclose(window, fpr, rtol=0, atol=1e-9):
            warn(f"The window {fmt.span(fpr)} is read at the nearest steps, {fmt.span(window)}.")
        start, stop = np.searchsorted(self.grid, window)[:, None]
        return float(self._at(start, stop)["adjusted_pvalue"][0])

    def _rows(self) -> Rows:
        curves, pvalue = super()._rows()
        strongest = f"FPR {fmt.span(self.fpr)} (standardized {fmt.number(self.statistic, 2)})"
        return [curves, ("Strongest window", strongest), pvalue]


@supports(_SIMPLE_CURVES)
def window_scan(
    a: Curve,
    b: Curve,
    *,
    step: float = 0.01,
    exchange: Exchanged = "ranks",
    n_resamples: int = 9_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> ScanResult:
    """Compare the partial areas over every range of FPR, allowing for the number of ranges.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    step : float, default 0.01
        The distance between the windows' ends. It must divide 1 into at most 500 equal parts.
    exchange : {"ranks", "values"}, default "ranks"
        What is swapped. "values" is for two markers on one scale, such as the same five ratings.
    n_resamples : int, default 9999
        The size of the null distribution.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, each call draws anew.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.

    Returns
    -------
    ScanResult
        The `pvalue` of the whole search, the strongest window `fpr`, and every window's p-value in
        `windows` and from `adjusted`.

    Notes
    -----
    The method is our own, on the permutations of `venkatraman_test` [1]_. Each window's difference
    is divided by its root mean square over all permutations, and each permutation gives the largest
    such value. A window's adjusted p-value is the share of those maxima that reach its own value. A
    small one shows that the curves differ, and only suggests where.

    Where many scores tie, the draws of `difference_band` take the place of swapping ranks.

    References
    ----------
    .. [1] Venkatraman ES, Begg CB. A distribution-free procedure for comparing receiver operating
       characteristic curves from a paired experiment. Biometrika 1996;83:835-848.
       doi:10.1093/biomet/83.4.835

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()  # Simulated.
    >>> a, b = study["narrow"], study["wide"]
    >>> scan = rw.window_scan(a, b, n_resamples=999, rng=0)
    >>> scan.pvalue <= scan.adjusted((0, 0.2)) < 0.05
    True
    """
    check_choice(exchange, "exchange", "ranks", "values")
    step, total = check_probability(step, "step", 0.01), check_resamples(n_resamples)
    steps = round(1 / step)
    if steps > MAX_STEPS or abs(steps * step - 1) > 1e-6:
        raise DataError(
            f"step must divide 1 into at most {MAX_STEPS} equal parts, as 0.01 does, not {step:g}."
        )
    remarks = Remarks(a, b)
    a, b = remarks.curves
    _SIMPLE_CURVES.check(a, b)
    remark_on_whole_curves(remarks)
    first, second, grid = ranking_of(a), ranking_of(b), np.arange(steps + 1) / steps
    (observed,) = Polygons.of(first.table).areas(grid) - Polygons.of(second.table).areas(grid)
    # Swapping ranks would mix two polygons into smoother ones, whose windows vary too little.
    weighted = exchange == "ranks" and (first.has_heavy_ties or second.has_heavy_ties)
    if weighted:
        gap = Differences(first, second, lambda curves: curves.areas(grid))
        batch, cells, unit = cast(Batch, gap.deviations), gap.cells, gap.unit
    else:
        batch, cells, unit = _permutations(first, second, grid, exchange)
    replay = Replay(Run(total, rng, progress), batch, len(grid), cells, unit)
    # A window's mean square follows from the products of the differences at its two ends.
    products = replay.summed(lambda differences: np.einsum("ki,kj->ij", differences, differences))
    if not weighted:
        products += np.outer(observed, observed)
    ends = np.add.outer(products.diagonal(), products.diagonal())
    squares = ends - 2 * products
    spread = np.sqrt(np.where(squares > 1e-13 * ends + 1e-26, squares, 0) / (total + 1))
    if weighted:
        spread = np.maximum(spread, gap.least_spread * np.abs(np.subtract.outer(grid, grid)))
    scale = _inverse(spread)
    null = replay.measured(lambda differences: largest(differences, scale))
    if weighted:
        null, spread = _with_pseudo_observations(gap, null, spread)
    standardized = np.triu(np.abs(np.subtract.outer(observed, observed)) * _inverse(spread))
    start, stop = np.unravel_index(np.argmax(standardized.round(7)), scale.shape)
    remarks.note(
        "scan-suggests",
        "A small adjusted p-value shows that the curves differ, and only suggests where. A window "
        "between two steps is read at the nearest ones.",
    )
    return ScanResult(
        fpr=(float(grid[start]), float(grid[stop])) if stop else (0.0, 1.0),
        step=1 / steps,
        exchange=exchange,
        weighted=weighted,
        grid=frozen(grid),
        difference=frozen(observed),
        spread=frozen(spread),
        _negatives=min(design.subject_sizes[0] for design in remarks.designs),
        paired=remarks.paired,
        **against_null(float(standardized.max()), null, tolerance=_TOLERANCE),
        **remarks.issue("Scan of every window of FPR"),
    )


def _inverse(spread: Floats) -> Floats:
    """Return 1/spread, or 0 for a window that has no spread."""
    return np.asarray(np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0))


def _with_pseudo_observations(
    gap: Differences, null: Floats, spread: Floats
) -> tuple[Floats, Floats]:
    """Return the null distribution and the spreads, both raised to allow for a small sample.

    The null distribution is raised to at least that of one window's |z|, so a search is never
    easier to pass than a single test. The spreads are raised until no window that a few
    pseudo-observations could explain is significant at 5%.
    """
    ranks = np.argsort(np.argsort(null, kind="stable"))
    null = np.maximum(null, ndtri(0.5 + (ranks + 1) / (2 * len(null) + 2)))
    down, up = (side[:, None] - side[..., None] for side in gap.shifts(_PSEUDO_OBSERVATIONS))
    against = np.triu(np.where(gap.observed > gap.observed[:, None], down, up))
    against += against.swapaxes(1, 2)
    return null, smooth_maximum(spread, *against / np.quantile(null, 0.95))


def clearest_windows(scan: ScanResult, alpha: float) -> dict[str, tuple[float, float]]:
    """Return, for each marker that is ahead somewhere, its strongest window that is wide enough.

    The stronger comes first.
    """
    windows = scan._at(*np.triu_indices(len(scan.grid), 1))
    low, high, z = windows["fpr_low"], windows["fpr_high"], windows["statistic"]
    wide = (high - low) * scan._negatives >= min(FEW_IN_RANGE, scan._negatives) - 1e-9
    usable = np.flatnonzero(wide & (windows["adjusted_pvalue"] <= alpha + 1e-12))
    found: dict[str, tuple[float, float]] = {}
    for index in usable[np.argsort(-np.abs(z[usable]).round(7), kind="stable")]:
        found.setdefault(scan.markers[int(z[index] < 0)], (float(low[index]), float(high[index])))
    return found


def _permutations(
    a: Ranking, b: Ranking, grid: Floats, exchange: Exchanged
) -> tuple[Batch, int, int]:
    """Return what draws a batch of differences in cumulative area, and its `cells` and `unit`."""
    draw, cells, unit = permuted(a, b, exchange, _NAME)

    def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
        one, other = draw(generator, size)
        return one.areas(grid) - other.areas(grid)

    return batch, cells + 2 * len(grid), unit


def largest(differences: Floats, scale: Floats) -> Floats:
    """Return, for each row, the largest |difference[j] − difference[i]| scale[i, j]."""
    columns, found = differences.T.copy(), np.zeros(len(differences))
    if columns.size * len(columns) < _BLOCK_CELLS:  # Too few for a loop to pay.
        return np.asarray(((columns[:, None] - columns) * scale[..., None]).max(axis=(0, 1)))
    for start in range(len(columns) - 1):
        gaps = columns[start + 1 :] - columns[start]
        gaps *= scale[start, start + 1 :, None]
        np.maximum(found, np.abs(gaps, out=gaps).max(axis=0), out=found)
    return found
