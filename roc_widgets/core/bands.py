"""Confidence bands for a curve (Campbell 1994, sections 4, 5 and 7)."""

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
from .kolmogorov import Side, kolmogorov_widths, limiting_quantile
from .options import check_choice, check_class_levels, check_probability, check_resamples
from .polyline import along_rows, clipped_band, corners, heights, paired_limits
from .resampling import Progress, Rng, resample
from .results import Remarks, Result, Rows
from .staircase import Staircase

BandMethod = Literal["bootstrap", "kolmogorov", "large-sample", "pointwise"]

BAND_NAMES = {
    "bootstrap": "simultaneous bootstrap band (Campbell)",
    "kolmogorov": "band of simultaneous Kolmogorov rectangles (Campbell)",
    "large-sample": "large-sample fixed-width band (Campbell)",
    "pointwise": "pointwise bootstrap band",
}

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
    side: Side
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
    confidence: float | tuple[float, float] = 0.95,
    side: Side = "two-sided",
    exact: bool = True,
    n_resamples: int = 1_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> Band:
    """A confidence band for a curve.

    Parameters
    ----------
    method : "bootstrap" is Campbell's simultaneous band, meant to hold the whole true curve: the
        observed curve moved both ways along lines of slope -sqrt(m/n), as far as `confidence` of
        the bootstrap curves stray. "large-sample" takes that width from Kolmogorov's limit law.
        "kolmogorov" is the wider outline of the rectangles that hold every cutoff's true rates.
        "pointwise" is the percentile interval of the sensitivity at each FPR on its own.
    confidence : for "kolmogorov" also a pair, with the levels for the negatives and the positives
    side : "lower" or "upper" gives that edge alone; the other is the border of the square
    exact : for "kolmogorov", False takes the large-sample half-widths

    >>> import roc_widgets as rw
    >>> band = rw.confidence_band(rw.datasets.melanoma()["clinical"], rng=0)
    >>> bool((band.lower <= band.upper).all())
    True
    """
    check_choice(method, "method", *BAND_NAMES)
    check_choice(side, "side", "two-sided", "lower", "upper")
    total = check_resamples(n_resamples)
    remarks, ranking = Remarks(a), ranking_of(a)
    slope = band_slope(ranking)
    small, large = sorted(ranking.sample.subject_sizes)
    if method != "kolmogorov" and 1 < small < 20 and large > 3 * small:
        remarks.warn(f"With only {small} subjects in a class, the band may be too narrow.")
    if ranking.coarse:
        remarks.note(
            "With scores as coarse as these, a band is for the true polygon through the scale's "
            "cutoffs, not for a smooth curve behind it."
        )
    if method == "kolmogorov":
        levels = check_class_levels(confidence)
        level = levels[0] * levels[1] if isinstance(confidence, tuple | list) else confidence
        d, e = kolmogorov_widths(ranking.sample, levels, side, exact)
    else:
        level = check_probability(confidence, "confidence")
        run = _Run(ranking, level, side, total, rng, progress, remarks)
        if method == "large-sample":
            ranking.sample.refuse_clusters("The large-sample band", "Use the bootstrap band.")
            spread = math.sqrt(sum(1 / size for size in ranking.sample.sizes))
            d = limiting_quantile(level, side) * spread / (1 + slope)
        else:
            d = run.half_width() if method == "bootstrap" else math.nan
        e = slope * d
    if method == "pointwise":
        fpr, lower, upper = run.pointwise()
    else:
        x, y = corners(a.fpr, a.tpr)
        fpr, lower, upper = clipped_band((x + d, y - e), (x - d, y + e))
    name = BAND_NAMES[method] if side == "two-sided" else f"{side} edge of a {BAND_NAMES[method]}"
    return Band(
        fpr=frozen(fpr),
        lower=frozen(np.zeros_like(lower) if side == "upper" else lower),
        upper=frozen(np.ones_like(upper) if side == "lower" else upper),
        half_width=d,
        half_height=e,
        confidence=level,
        side=side,
        n_resamples=total if method in ("bootstrap", "pointwise") else 0,
        **remarks.issue(name[0].upper() + name[1:]),
    )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Coverage(Result):
    """The share of bootstrap curves inside a band. `distances` is how far each one strayed."""

    estimate: float
    monte_carlo_se: float
    half_width: float
    distances: Floats
    n_resamples: int

    def _rows(self) -> Rows:
        return [
            ("Curve", self.markers[0]),
            ("Half-width (FPR)", f"{self.half_width:.6g}"),
            ("Coverage", f"{self.estimate:.4f} (Monte Carlo error {self.monte_carlo_se:.4f})"),
            ("Resamples", f"{self.n_resamples:,}"),
        ]


def band_coverage(
    a: Curve,
    *,
    half_width: float,
    n_resamples: int = 1_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> Coverage:
    """The share of bootstrap curves that lie wholly inside a band of a given half-width.

    >>> import roc_widgets as rw
    >>> rw.band_coverage(rw.datasets.melanoma()["clinical"], half_width=0.5, rng=0).estimate
    1.0
    """
    half_width = check_probability(half_width, "The half-width", 0.1)
    total, remarks = check_resamples(n_resamples), Remarks(a)
    gaps = _Run(ranking_of(a), 0, "two-sided", total, rng, progress, remarks).distances()
    inside = float(np.mean(gaps <= half_width + 1e-11))
    if half_width < _floor(ranking_of(a), min(inside, 0.95)):
        remarks.warn(
            "In a small sample, or near a perfect curve, the bootstrap overstates the coverage of "
            "so narrow a band."
        )
    return Coverage(
        estimate=inside,
        monte_carlo_se=math.sqrt(inside * (1 - inside) / total),
        half_width=half_width,
        distances=frozen(gaps),
        n_resamples=total,
        **remarks.issue("Bootstrap coverage of a fixed-width band (Campbell)"),
    )


def band_slope(ranking: Ranking) -> float:
    """s = sqrt(m/n), counting subjects."""
    m, n = ranking.sample.subject_sizes
    return math.sqrt(m / n)


def strays(bootstrap: Bootstrap, fpr: Floats, tpr: Floats, slope: float) -> tuple[Floats, Floats]:
    """How far each bootstrap curve gets below the observed one, and above it, along slope -s.

    t = TPR + s FPR rises along every curve, so a gap is a difference in FPR at equal t.
    """
    t, observed_t = tpr + slope * fpr, bootstrap.tpr + slope * bootstrap.fpr
    gaps = fpr - np.interp(t, observed_t, bootstrap.fpr)
    # Along a flat or upright segment the gap moves one way, so only diagonals can peak at a
    # vertex of the observed curve alone.
    if bootstrap.has_diagonals:
        gaps = np.hstack([gaps, along_rows(observed_t, t, fpr) - bootstrap.fpr])
    return gaps.max(axis=1), -gaps.min(axis=1)


def _floor(ranking: Ranking, confidence: float) -> float:
    """Near a perfect curve the bootstrap cannot draw the overlap that the sample missed."""
    m, n = ranking.sample.subject_sizes
    return float(gammaincinv(2, confidence)) / (m + band_slope(ranking) * n)


def _pointwise_grid(bootstrap: Bootstrap, m: int) -> Floats:
    """Curves of m negatives bend only at multiples of 1/m. Of many, take those that matter."""
    counts = np.arange(min(m, _POINTWISE_STEPS) + 1.0)
    if m > _POINTWISE_STEPS:
        even, ends = np.linspace(0, 1, 161), np.geomspace(1 / m, 0.02, 30)
        rising = bootstrap.fpr[np.searchsorted(bootstrap.tpr, even)]
        # The band is rounded on both sides of a corner of the curve.
        around = np.outer(np.sqrt(rising * (1 - rising) / m), [-2, 2]) + rising[:, None]
        bends = [around.ravel()] * (bootstrap.n_segments < 100)
        counts = np.rint(m * np.concatenate([even, ends, 1 - ends, rising, *bends]).clip(0, 1))
    return np.asarray(np.unique(counts) / m)


def _order_statistic(level: float, total: int) -> int:
    """The index of the ceil(level (B + 1))-th smallest of B resamples."""
    return min(max(math.ceil(snapped(level, total + 1)), 1), total) - 1


@dataclass(frozen=True)
class _Run:
    """One bootstrap of a curve."""

    ranking: Ranking
    confidence: float
    side: Side
    total: int
    rng: Rng
    progress: Progress | None
    remarks: Remarks

    def _start(self, level: float) -> Bootstrap:
        if min(self.ranking.sample.subject_sizes) < 2:
            self.remarks.warn("A class has a single subject, so the bootstrap cannot see it vary.")
        if (self.total + 1) * (1 - level) < 1 - 1e-9:
            self.remarks.warn(
                f"{self.total:,} resamples are too few for a {fmt.percent(self.confidence)} band, "
                "so it is too narrow. Use more."
            )
        return Bootstrap(self.ranking)

    def distances(self) -> Floats:
        bootstrap, slope = self._start(self.confidence), band_slope(self.ranking)

        quick = not bootstrap.clustered and Staircase.suits(*bootstrap.counts, slope)
        stairs = Staircase(*bootstrap.counts, slope) if quick else None

        def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
            if stairs:
                below, above = stairs.strays(*stairs.draw(generator, size))
            else:
                below, above = strays(bootstrap, *bootstrap.curves(generator, size), slope)
            return {"lower": below, "upper": above}.get(self.side, np.maximum(below, above))

        cells = (stairs or bootstrap).cells
        return resample(batch, self.total, cells=cells, rng=self.rng, progress=self.progress)

    def half_width(self) -> float:
        found = abs(float(np.sort(self.distances())[_order_statistic(self.confidence, self.total)]))
        floor = _floor(self.ranking, self.confidence)
        if found < floor:
            self.remarks.note(
                f"The band of {self.remarks.labels[0]} was widened from a half-width of "
                f"{found:.3g} to its floor of {floor:.3g}: the bootstrap alone understates the "
                "uncertainty of a small sample or a nearly perfect curve."
            )
        return max(found, floor)

    def pointwise(self) -> tuple[Floats, Floats, Floats]:
        total, remarks, sample = self.total, self.remarks, self.ranking.sample
        if total > MAX_POINTWISE_RESAMPLES:
            raise DataError(
                f"A pointwise band takes at most {MAX_POINTWISE_RESAMPLES:,} resamples, "
                f"not {total:,}."
            )
        level = (1 + self.confidence) / 2 if self.side == "two-sided" else self.confidence
        bootstrap = self._start(level)
        grid = _pointwise_grid(
            bootstrap, sample.sizes[0] // (self.ranking.copies if sample.clustered else 1)
        )

        def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
            fpr, tpr = bootstrap.curves(generator, size)
            offsets = 2.0 * np.arange(size)[:, None]  # Lays the curves end to end, for one search.
            line, at = ((fpr + offsets).ravel(), tpr.ravel()), (grid + offsets).ravel()
            limits = np.column_stack([heights(*line, at, "left"), heights(*line, at, "right")])
            return limits.reshape(size, -1, 2)

        curves = resample(
            batch,
            total,
            cells=bootstrap.cells + len(grid),
            rng=self.rng,
            progress=self.progress,
            shape=(len(grid), 2),
        )
        curves.sort(axis=0)
        top = _order_statistic(level, total)
        lower, upper = curves[total - 1 - top], curves[top]
        remarks.note(
            "A pointwise band holds at each FPR on its own, not for the whole curve at once."
        )
        collapsed = np.diff(grid) @ ((upper - lower)[:-1, 1] < 1e-12)
        if collapsed > 0.05:
            remarks.warn(
                f"The pointwise band of {remarks.labels[0]} has no width over {collapsed:.0%} of "
                "the FPR axis, where the bootstrap sees no variation. The true curve is less "
                "certain there; the simultaneous band allows for that."
            )
        return paired_limits(grid, lower, upper)
