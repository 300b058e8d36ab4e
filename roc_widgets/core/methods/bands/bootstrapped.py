"""The bootstraps behind the bands: of a fixed width, tapered, and pointwise."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from ...inference.remarks import Remarks
from ...inference.rules import is_unbalanced
from ...resampling.allowances import inflation, step_of_strata
from ...resampling.batches import Run
from ...resampling.bootstrap import Bootstrap
from ...resampling.taper import Taper
from ...study.curve import Curve, Ranking, ranking_of
from ...support import formatting as fmt
from ...support.arrays import Floats, snapped
from ...support.errors import DataError
from ...support.polyline import heights, paired_limits
from .kolmogorov import Side

_POINTWISE_STEPS = 500
MAX_POINTWISE_RESAMPLES = 100_000  # Its percentiles need every curve at once.


def band_slope(ranking: Ranking) -> float:
    """Return s = sqrt(m/n), counting subjects. A band moves the curve along slope −s."""
    m, n = ranking.design.weight_adjusted_sizes
    return math.sqrt(m / n)


def _unseen_overlap(confidence: float) -> float:
    """Return how many misranked subjects a sample may lack, which no bootstrap can then draw.

    It is the upper confidence limit for a Poisson count of 1.
    """
    return float(gammaincinv(2, confidence))


def least_half_width(ranking: Ranking, confidence: float) -> float:
    """Return the floor on a band's half-width in FPR, for the subjects that a sample may lack.

    It is higher where one class is much the smaller, or where the curve is nearly perfect.
    """
    (m, n), slope = ranking.design.weight_adjusted_sizes, band_slope(ranking)
    imbalance = (max(m / n, n / m) - 1) / 2  # It reaches 1 where one class is 3 times the other.
    near_perfect = (abs(ranking.area - 0.5) - 0.45) / 0.03  # From 0 at AUC 0.95 to 1 at 0.98.
    need = min(max(imbalance, near_perfect), 1)
    per_subject = max(1 / (m + slope * n), 0.75 * need / min(m, slope * n))
    return _unseen_overlap(confidence) * per_subject


def _pointwise_grid(bootstrap: Bootstrap) -> Floats:
    """Return the FPRs at which a pointwise band is worked out.

    Curves of m negatives bend only at multiples of 1/m. If those are many, it takes an even choice,
    with more near the ends and where the curve rises.
    """
    m = bootstrap.n_negative
    counts = np.arange(min(m, _POINTWISE_STEPS) + 1.0)
    if m > _POINTWISE_STEPS:
        even, ends = np.linspace(0, 1, 161), np.geomspace(1 / m, 0.02, 30)
        rising = bootstrap.fpr[np.searchsorted(bootstrap.tpr, even)]
        # The band is rounded on both sides of a corner of the curve.
        around = np.outer(np.sqrt(rising * (1 - rising) / m), [-2, 2]) + rising[:, None]
        bends = [around.ravel()] if bootstrap.n_segments < 100 else []
        counts = np.rint(m * np.concatenate([even, ends, 1 - ends, rising, *bends]).clip(0, 1))
    return np.asarray(np.unique(counts) / m)


def order_statistic(level: float, total: int) -> int:
    """Return the index of the ceil(level (B + 1))-th smallest of B resamples."""
    return min(max(math.ceil(snapped(level, total + 1)), 1), total) - 1


def remark_on_resampling(remarks: Remarks, total: int, level: float, confidence: float) -> None:
    """Warn of a single subject, or of too few resamples for the quantile at `level`."""
    if min(min(design.subject_sizes) for design in remarks.designs) < 2:
        remarks.warn(
            "single-subject", "A class has a single subject, so the bootstrap cannot see it vary."
        )
    if (total + 1) * (1 - level) < 1 - 1e-9:
        remarks.warn(
            "few-resamples",
            f"{total:,} resamples are too few for a {fmt.percent(confidence)} band, so it is too "
            "narrow. Use more.",
        )


@dataclass(frozen=True)
class BandBootstrap:
    """One bootstrap of a curve."""

    curve: Curve
    confidence: float
    side: Side
    run: Run
    remarks: Remarks

    @property
    def ranking(self) -> Ranking:
        return ranking_of(self.curve)

    def _start(self, level: float) -> Bootstrap:
        remark_on_resampling(self.remarks, self.run.total, level, self.confidence)
        return Bootstrap(self.ranking)

    def _quantile(self, distances: Floats) -> float:
        return abs(float(np.sort(distances)[order_statistic(self.confidence, self.run.total)]))

    def distances(self) -> Floats:
        """Return each bootstrap curve's largest gap in FPR, widened by any allowances."""
        sides = self.side != "upper", self.side != "lower"
        bootstrap = self._start(self.confidence)
        self.remarks.note_allowances()
        gaps = self.run.gather(*bootstrap.gap_draws(band_slope(self.ranking), sides))
        return gaps * inflation(self.ranking) + step_of_strata(self.ranking) / 2

    def _note_floor(self, how: str) -> None:
        self.remarks.note(
            "band-floor",
            f"The band of {self.remarks.labels[0]} was widened {how}: the bootstrap alone "
            "understates the uncertainty of a small sample or a nearly perfect curve.",
        )

    def half_width(self) -> float:
        """Return the half-width in FPR of Campbell's band: a quantile of the gaps, or its floor."""
        found = self._quantile(self.distances())
        design = self.ranking.design
        if is_unbalanced(*sorted(design.subject_sizes)):  # As Student's t is to the normal.
            found *= 1 + 1 / min(design.subject_sizes)
        floor = least_half_width(self.ranking, self.confidence)
        if found < floor:
            self._note_floor(f"from a half-width of {found:.3g} to its floor of {floor:.3g}")
        return max(found, floor)

    def tapered(self) -> tuple[Floats, Floats, Floats]:
        """Return the tapered band: its FPRs, and its lower and upper sensitivities."""
        taper = Taper(self.curve, self._start(self.confidence))

        def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
            return np.column_stack(taper.largest_gaps(*taper.curves(generator, size)))

        below, above = self.run.gather(batch, taper.cells, shape=(2,)).T
        # Near the border the gaps are skewed, and an edge's own quantile can be too small.
        sides = [np.maximum(below, above)] if self.side == "two-sided" else [below, above]
        self.remarks.note_allowances()
        found = taper.radius(max(map(self._quantile, sides)) * inflation(self.ranking))
        floor = taper.least_radius(_unseen_overlap(self.confidence) / 2)
        if found < floor:
            self._note_floor("to its floor")
        return taper.edges(max(found, floor))

    def pointwise(self) -> tuple[Floats, Floats, Floats]:
        """Return the percentile band: its FPRs, and its lower and upper sensitivities."""
        total, remarks = self.run.total, self.remarks
        if total > MAX_POINTWISE_RESAMPLES:
            raise DataError(
                f"A pointwise band takes at most {MAX_POINTWISE_RESAMPLES:,} resamples, "
                f"not {total:,}."
            )
        level = (1 + self.confidence) / 2 if self.side == "two-sided" else self.confidence
        bootstrap = self._start(level)
        grid = _pointwise_grid(bootstrap)

        def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
            fpr, tpr = bootstrap.curves(generator, size)
            offsets = 2.0 * np.arange(size)[:, None]  # Lays the curves end to end, for one search.
            line, at = ((fpr + offsets).ravel(), tpr.ravel()), (grid + offsets).ravel()
            limits = np.column_stack([heights(*line, at, "left"), heights(*line, at, "right")])
            return limits.reshape(size, -1, 2)

        curves = self.run.gather(batch, bootstrap.cells + len(grid), shape=(len(grid), 2))
        curves.sort(axis=0)
        top = order_statistic(level, total)
        lower, upper = curves[total - 1 - top], curves[top]
        if (factor := inflation(self.ranking)) > 1:
            remarks.note_allowances()
            middle = curves[total // 2]
            lower, upper = (middle + factor * (edge - middle) for edge in (lower, upper))
            # A curve never falls, so neither may an edge.
            lower = np.minimum.accumulate(lower.ravel()[::-1])[::-1].reshape(-1, 2).clip(0, 1)
            upper = np.maximum.accumulate(upper.ravel()).reshape(-1, 2).clip(0, 1)
        remarks.note(
            "pointwise-band",
            "A pointwise band holds at each FPR on its own, not for the whole curve at once.",
        )
        collapsed = np.diff(grid) @ ((upper - lower)[:-1, 1] < 1e-12)
        if collapsed > 0.05:
            remarks.warn(
                "collapsed-band",
                f"The pointwise band of {remarks.labels[0]} has no width over {collapsed:.0%} of "
                "the FPR axis, where the bootstrap sees no variation. The true curve is less "
                "certain there; the simultaneous band allows for that.",
            )
        return paired_limits(grid, lower, upper)
