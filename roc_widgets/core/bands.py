"""Confidence bands for a curve (Campbell 1994, section 5)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from . import formatting as fmt
from .arrays import Floats, frozen, snapped
from .bootstrap import Bootstrap
from .curve import Curve, Ranking, ranking_of
from .errors import DataError
from .options import check_choice, check_probability, check_resamples
from .polyline import along_rows, clipped_band, heights, paired_limits
from .resampling import Progress, Rng, resample
from .results import Remarks, Result, Rows

BandMethod = Literal["bootstrap", "pointwise"]

_POINTWISE_STEPS = 500
MAX_POINTWISE_RESAMPLES = 100_000  # Its percentiles need every curve at once.


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Band(Result):
    """A band: join `lower` and `upper` over `fpr` by straight lines.

    The edges of a simultaneous band are the curve moved by `half_width` along the FPR axis and
    `half_height` along the TPR axis. Both are NaN for a pointwise band.
    """

    fpr: Floats
    lower: Floats
    upper: Floats
    half_width: float
    half_height: float
    confidence: float
    n_resamples: int

    def to_frame(self) -> pd.DataFrame:
        """One row for each vertex."""
        return pd.DataFrame({"fpr": self.fpr, "lower": self.lower, "upper": self.upper})

    def _rows(self) -> Rows:
        rows = [("Curve", self.markers[0]), ("Confidence", fmt.percent(self.confidence))]
        if not math.isnan(self.half_width):
            rows.append(("Half-width (FPR)", fmt.number(self.half_width, 4)))
            rows.append(("Half-height (TPR)", fmt.number(self.half_height, 4)))
        return rows + [("Resamples", f"{self.n_resamples:,}")] * bool(self.n_resamples)


def confidence_band(
    a: Curve,
    *,
    method: BandMethod = "bootstrap",
    confidence: float = 0.95,
    n_resamples: int = 1_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> Band:
    """A confidence band for a curve.

    "bootstrap" is Campbell's simultaneous band, meant to hold the whole true curve: the observed
    curve moved both ways along lines of slope -sqrt(m/n), as far as `confidence` of the bootstrap
    curves stray. "pointwise" is the percentile interval of the sensitivity at each FPR on its own.

    >>> import roc_widgets as rw
    >>> band = rw.confidence_band(rw.datasets.melanoma()["clinical"], rng=0)
    >>> bool((band.lower <= band.upper).all())
    True
    """
    check_choice(method, "method", "bootstrap", "pointwise")
    confidence = check_probability(confidence, "confidence")
    total = check_resamples(n_resamples)
    remarks = Remarks(a)
    ranking = ranking_of(a)
    bootstrap = Bootstrap(ranking)
    if min(ranking.sample.subject_sizes) < 2:
        remarks.warn("A class has a single subject, so the bootstrap cannot see it vary.")
    if (total + 1) * (1 - confidence) < (2 if method == "pointwise" else 1) - 1e-9:
        remarks.warn(
            f"{total:,} resamples are too few for a {fmt.percent(confidence)} band, so it is "
            "too narrow. Use more."
        )
    if method == "pointwise":
        name, half_width = "Pointwise bootstrap band", math.nan
        edges = _pointwise(ranking, bootstrap, confidence, total, rng, progress, remarks)
    else:
        name = "Simultaneous bootstrap band (Campbell)"
        half_width = _half_width(ranking, bootstrap, confidence, total, rng, progress, remarks)
        x, y, d, e = bootstrap.fpr, bootstrap.tpr, half_width, band_slope(ranking) * half_width
        edges = clipped_band((x + d, y - e), (x - d, y + e))
    fpr, lower, upper = map(frozen, edges)
    return Band(
        fpr=fpr,
        lower=lower,
        upper=upper,
        half_width=half_width,
        half_height=band_slope(ranking) * half_width,
        confidence=confidence,
        n_resamples=total,
        **remarks.issue(name),
    )


def band_slope(ranking: Ranking) -> float:
    """s = sqrt(m/n), counting subjects."""
    m, n = ranking.sample.subject_sizes
    return math.sqrt(m / n)


def distances(bootstrap: Bootstrap, fpr: Floats, tpr: Floats, slope: float) -> Floats:
    """Each bootstrap curve's largest horizontal gap to the observed one, along slope -s.

    t = TPR + s FPR rises along every curve, so a gap is a difference in FPR at equal t.
    """
    t, observed_t = tpr + slope * fpr, bootstrap.tpr + slope * bootstrap.fpr
    gaps: Floats = np.abs(fpr - np.interp(t, observed_t, bootstrap.fpr)).max(axis=1)
    # Along a flat or upright segment the gap moves one way, so only diagonals can peak at a
    # vertex of the observed curve alone.
    if bootstrap.has_diagonals:
        gaps = np.maximum(gaps, np.abs(along_rows(observed_t, t, fpr) - bootstrap.fpr).max(axis=1))
    return gaps


def _order_statistic(level: float, total: int) -> int:
    """The index of the ceil(level (B + 1))-th smallest of B resamples."""
    return min(max(math.ceil(snapped(level, total + 1)), 1), total) - 1


def _half_width(
    ranking: Ranking,
    bootstrap: Bootstrap,
    confidence: float,
    total: int,
    rng: Rng,
    progress: Progress | None,
    remarks: Remarks,
) -> float:
    slope = band_slope(ranking)
    gaps = resample(
        lambda generator, _, size: distances(bootstrap, *bootstrap.curves(generator, size), slope),
        total,
        cells=bootstrap.cells,
        rng=rng,
        progress=progress,
    )
    half_width = float(np.sort(gaps)[_order_statistic(confidence, total)])
    # Near a perfect curve the bootstrap cannot draw the overlap that the sample missed.
    m, n = ranking.sample.subject_sizes
    floor = float(gammaincinv(2, confidence)) / (m + slope * n)
    if half_width < floor:
        remarks.note(
            f"The band of {remarks.labels[0]} was widened from a half-width of {half_width:.3g} to "
            f"its floor of {floor:.3g}: the bootstrap alone understates the uncertainty of a "
            "small sample or a nearly perfect curve."
        )
    return max(half_width, floor)


def _pointwise(
    ranking: Ranking,
    bootstrap: Bootstrap,
    confidence: float,
    total: int,
    rng: Rng,
    progress: Progress | None,
    remarks: Remarks,
) -> tuple[Floats, Floats, Floats]:
    if total > MAX_POINTWISE_RESAMPLES:
        raise DataError(
            f"A pointwise band takes at most {MAX_POINTWISE_RESAMPLES:,} resamples, not {total:,}."
        )
    # Bootstrap curves of m negatives bend only at multiples of 1/m, so that grid misses nothing.
    m = ranking.sample.sizes[0]
    steps = _POINTWISE_STEPS if ranking.sample.clustered else min(m, _POINTWISE_STEPS)
    grid = np.arange(steps + 1) / steps

    def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
        fpr, tpr = bootstrap.curves(generator, size)
        offsets = 2.0 * np.arange(size)[:, None]  # Lays the curves end to end, for one search.
        line, at = ((fpr + offsets).ravel(), tpr.ravel()), (grid + offsets).ravel()
        limits = np.column_stack([heights(*line, at, "left"), heights(*line, at, "right")])
        return limits.reshape(size, -1, 2)

    curves = resample(
        batch,
        total,
        cells=bootstrap.cells + steps,
        rng=rng,
        progress=progress,
        shape=(steps + 1, 2),
    )
    curves.sort(axis=0)
    top = _order_statistic((1 + confidence) / 2, total)
    lower, upper = curves[total - 1 - top], curves[top]
    remarks.note("A pointwise band holds at each FPR on its own, not for the whole curve at once.")
    collapsed = np.mean((upper - lower)[:-1, 1] < 1e-12)
    if collapsed > 0.05:
        remarks.warn(
            f"The pointwise band of {remarks.labels[0]} has no width over {collapsed:.0%} of the "
            "FPR axis, where the bootstrap sees no variation. The true curve is less certain "
            "there; the simultaneous band allows for that."
        )
    return paired_limits(grid, lower, upper)
