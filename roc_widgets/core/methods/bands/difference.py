"""A band for the difference between two curves, and the regions where it excludes 0."""

import math

import numpy as np
import pandas as pd

from ...inference.normal import critical_value
from ...inference.remarks import Remarks
from ...inference.results import Result, Rows
from ...inference.scales import remark_on_whole_curves
from ...resampling.batches import Replay, Run
from ...resampling.differences import Differences
from ...resampling.pseudo_observations import smooth_maximum
from ...study.curve import Curve, ranking_of
from ...study.supports import NEEDS_ONE_TABLE, supports
from ...support import formatting as fmt
from ...support.arrays import Floats, frozen
from ...support.options import check_probability, check_resamples
from ...support.polyline import heights
from ...support.progress import Progress
from ...support.randomness import Rng
from .bootstrapped import order_statistic, remark_on_resampling

_STEPS = 200
_AT_EACH_END = 12


class DifferenceBand(Result):
    """A band for a − b along the curve: the `Result` of `difference_band`.

    Attributes
    ----------
    fpr : ndarray
        A grid of false positive rates, in steps of 0.005 and finer at the ends.
    estimate : ndarray
        The sensitivity of a less that of b at each.
    lower, upper : ndarray
        The edges of a band that holds at all of them at once.
    confidence : float
        The band's level.
    n_resamples : int
        The number of draws.
    paired : bool
        Whether the curves come from one Study.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()  # Simulated.
    >>> a, b = study["narrow"], study["wide"]
    >>> band = rw.difference_band(a, b, n_resamples=199)
    >>> bool((band.lower <= band.estimate).all())
    True
    """

    fpr: Floats
    estimate: Floats
    lower: Floats
    upper: Floats
    confidence: float
    n_resamples: int
    paired: bool

    @property
    def regions(self) -> tuple[tuple[float, float], ...]:
        """The (low, high) ranges of FPR in which the band excludes 0."""
        return tuple(sorted(region for own in self.leads for region in own))

    @property
    def leads(self) -> tuple[list[tuple[float, float]], list[tuple[float, float]]]:
        """The regions in which a is the more sensitive, and those in which b is."""
        return _above_zero(self.fpr, self.lower), _above_zero(self.fpr, -self.upper)

    def to_frame(self) -> pd.DataFrame:
        """The band as a table.

        Returns
        -------
        DataFrame
            A row for each FPR.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> study = rw.datasets.crossing()  # Simulated.
        >>> a, b = study["narrow"], study["wide"]
        >>> rw.difference_band(a, b, n_resamples=199).to_frame().columns.tolist()
        ['fpr', 'estimate', 'lower', 'upper']
        """
        return pd.DataFrame({k: getattr(self, k) for k in ("fpr", "estimate", "lower", "upper")})

    def _rows(self) -> Rows:
        return [
            ("Curves", " − ".join(self.markers)),
            ("Confidence", fmt.percent(self.confidence)),
            *(
                (
                    f"{name} is ahead",
                    ", ".join(f"FPR {fmt.span(r)}" for r in own) or "nowhere for sure",
                )
                for name, own in zip(self.markers, self.leads, strict=True)
            ),
            ("Resamples", f"{self.n_resamples:,}"),
        ]


def _above_zero(x: Floats, y: Floats) -> list[tuple[float, float]]:
    """Return the ranges of x in which y is above 0, each from its first point to its last.

    The range of a lone point reaches halfway to its neighbours.
    """
    ends = np.flatnonzero(np.diff(np.pad(y > 0, 1))).reshape(-1, 2) - [0, 1.0]
    ends[ends[:, 0] == ends[:, 1]] += [-0.5, 0.5]
    return [(low, high) for low, high in np.interp(ends, np.arange(len(x)), x).round(12).tolist()]


def _grid(negatives: int) -> Floats:
    """Return the band's FPRs: even steps, and finer ones at the ends, to under one negative."""
    ends = np.geomspace(0.25 / negatives, 2 / _STEPS, _AT_EACH_END, endpoint=False)
    ends = np.array([float(f"{rate:.2g}") for rate in ends if rate < 2 / _STEPS])
    return np.unique(np.concatenate([np.arange(_STEPS + 1) / _STEPS, ends, 1 - ends]).round(12))


@supports(NEEDS_ONE_TABLE)
def difference_band(
    a: Curve,
    b: Curve,
    *,
    confidence: float = 0.95,
    n_resamples: int = 1_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> DifferenceBand:
    """Where is one marker the more sensitive? A band for a − b that holds at every FPR at once.

    So a region in which it excludes 0 may be reported although it was found by looking.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    confidence : float, default 0.95
        The level of the whole band.
    n_resamples : int, default 1999
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, the same data give the same band.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.

    Returns
    -------
    DifferenceBand
        `estimate`, `lower` and `upper` over `fpr`, and the `regions` in which the band excludes 0.

    See Also
    --------
    window_scan : The same question, for partial areas.

    Notes
    -----
    The method is our own. Each draw gives every subject an Exp(1) weight [1]_. An FPR's spread is
    the root mean square of the draws' deviations there, and the critical value is a quantile of
    each draw's largest deviation over that spread. Their product is widened by what
    −ln(1 − confidence) unseen subjects of each class would do to each curve: three at 95%. A
    positive moves both of two paired curves, and under unequal sampling weights each is as heavy as
    the heaviest of its class. On a rating scale the band is for the two true polygons.

    References
    ----------
    .. [1] Rubin DB. The Bayesian bootstrap. Annals of Statistics 1981;9:130-134.
       doi:10.1214/aos/1176345338

    Examples
    --------
    In these simulated data, b is the more sensitive at low false positive rates, and a at high
    ones.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()  # Simulated.
    >>> a, b = study["narrow"], study["wide"]
    >>> a_ahead, b_ahead = rw.difference_band(a, b).leads
    >>> b_ahead[0][0] < 0.1, a_ahead[-1][1] > 0.5
    (True, True)
    """
    NEEDS_ONE_TABLE.check(a, b)
    confidence, total = check_probability(confidence, "confidence"), check_resamples(n_resamples)
    remarks = Remarks(a, b)
    a, b = remarks.curves
    remark_on_resampling(remarks, total, confidence, confidence)
    remark_on_whole_curves(remarks)
    remarks.note_allowances()
    fpr = _grid(max(a.n_negative, b.n_negative))
    gap = Differences(ranking_of(a), ranking_of(b), lambda curves: curves.heights(fpr))
    run = Run(total, 0 if rng is None else rng, progress)
    replay = Replay(run, gap.deviations, len(fpr), gap.cells, gap.unit)
    # First the standard deviation at each FPR, and then each draw's largest |z| along the curve.
    squares = replay.summed(lambda deviations: np.sum(deviations**2, axis=0))
    spread = np.maximum(np.sqrt(squares / total), gap.least_spread)
    largest = np.sort(replay.measured(lambda found: (np.abs(found) / spread).max(axis=1)))
    critical = max(largest[order_statistic(confidence, total)], critical_value(confidence))
    # Each edge also allows for subjects of a kind that the sample lacks: at 95%, the rule of three.
    shifts = gap.shifts(-math.log1p(-confidence), discordant=True)
    down, up = smooth_maximum(critical * spread, *np.moveaxis(shifts, 1, 0))
    observed = gap.observed
    if not (ranking_of(a).is_simple and ranking_of(b).is_simple):
        # The table that is resampled gives such a curve only approximately.
        observed = heights(a.fpr, a.tpr, fpr, "right") - heights(b.fpr, b.tpr, fpr, "right")
    return DifferenceBand(
        fpr=frozen(fpr),
        estimate=frozen(observed),
        lower=frozen(np.maximum(observed - down, -1)),
        upper=frozen(np.minimum(observed + up, 1)),
        confidence=confidence,
        n_resamples=total,
        paired=remarks.paired,
        **remarks.issue("Simultaneous band for the difference in sensitivity"),
    )
