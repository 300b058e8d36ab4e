"""Confidence bands for a curve (Campbell 1994, sections 4, 5 and 7)."""

import math
from typing import Literal

import numpy as np
import pandas as pd

from ...inference.infer import warn_of_unequal_clusters
from ...inference.remarks import Remarks
from ...inference.results import Result, Rows
from ...inference.rules import is_unbalanced
from ...inference.scales import remark_on_ties
from ...resampling.batches import Run
from ...study.curve import Curve, ranking_of
from ...study.supports import NEEDS_ONE_TABLE, NOT_BINOMIAL, NOT_SIMPLE, Restriction, supports
from ...support import formatting as fmt
from ...support.arrays import Floats, frozen
from ...support.options import check_choice, check_class_levels, check_probability, check_resamples
from ...support.polyline import clipped_band, corners
from ...support.progress import Progress
from ...support.randomness import Rng
from .bootstrapped import BandBootstrap, band_slope, least_half_width
from .kolmogorov import KOLMOGOROV, Side, kolmogorov_widths, limiting_quantile

BandMethod = Literal["bootstrap", "tapered", "kolmogorov", "large-sample", "pointwise"]

BAND_NAMES = {
    "bootstrap": "simultaneous bootstrap band ({by})",
    "tapered": "tapered simultaneous bootstrap band (after {by}, on arcsine axes)",
    "kolmogorov": "band of simultaneous Kolmogorov rectangles ({by})",
    "large-sample": "large-sample fixed-width band ({by})",
    "pointwise": "pointwise bootstrap band",
}
RESAMPLED_BANDS = ("bootstrap", "tapered", "pointwise")

_NOT_RESAMPLED = Restriction(
    NOT_SIMPLE, "The {band} does not carry over to {design}. Use the bootstrap band."
).when("method", *(method for method in BAND_NAMES if method not in RESAMPLED_BANDS))
_LARGE_SAMPLE = Restriction(
    NOT_BINOMIAL, "The large-sample band cannot allow for {design}. Use the bootstrap band."
).when("method", "large-sample")


def band_name(method: str, side: Side, by: str = "Campbell") -> str:
    name = BAND_NAMES[method].format(by=by)
    return name if side == "two-sided" else f"{side} edge of a {name}"


class Band(Result):
    """A band around one curve: the `Result` of `confidence_band`.

    Attributes
    ----------
    fpr : ndarray
        The false positive rates of the vertices.
    lower, upper : ndarray
        The sensitivities of the edges there. Join them by straight lines.
    half_width, half_height : float
        How far the edges are moved from the curve, along the FPR axis and the TPR axis. Both are
        NaN for a tapered or a pointwise band.
    confidence : float
        The level; for a pair of levels, their product.
    side : str
        "two-sided", "lower" or "upper".
    n_resamples : int
        The bootstrap samples; 0 for a method that draws none.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> band = rw.confidence_band(a, method="kolmogorov")
    >>> round(band.half_width, 3), round(band.half_height, 3)
    (0.203, 0.313)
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
        """The band as a table.

        Returns
        -------
        DataFrame
            A row for each vertex.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> a = rw.datasets.melanoma()["clinical"]
        >>> rw.confidence_band(a, method="kolmogorov").to_frame().columns.tolist()
        ['fpr', 'lower', 'upper']
        """
        return pd.DataFrame({"fpr": self.fpr, "lower": self.lower, "upper": self.upper})

    def _rows(self) -> Rows:
        rows = [("Curve", self.markers[0]), ("Confidence", fmt.percent(self.confidence))]
        if not math.isnan(self.half_width):
            rows.append(("Half-width (FPR)", fmt.number(self.half_width, 4)))
            rows.append(("Half-height (TPR)", fmt.number(self.half_height, 4)))
        return [*rows, ("Resamples", f"{self.n_resamples:,}")] if self.n_resamples else rows


@supports(NEEDS_ONE_TABLE, _NOT_RESAMPLED, KOLMOGOROV, _LARGE_SAMPLE)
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
    a : Curve
        The curve, such as ``study["marker"]``.
    method : str, default "bootstrap"
        "bootstrap", "tapered", "kolmogorov" and "large-sample" are meant to hold the whole true
        curve. "pointwise" holds each FPR on its own. See the Notes.
    confidence : float or (float, float), default 0.95
        The level. For "kolmogorov" also a pair, for the negatives and the positives.
    side : {"two-sided", "lower", "upper"}, default "two-sided"
        "lower" or "upper" gives that edge alone; the other is the border of the square.
    exact : bool, default True
        For "kolmogorov", False takes the large-sample half-widths.
    n_resamples : int, default 1999
        The number of bootstrap samples.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, each call draws anew.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.

    Returns
    -------
    Band
        The edges `lower` and `upper` over `fpr`.

    See Also
    --------
    difference_band : The band to use for where two curves differ.

    Notes
    -----
    With m negatives and n positives, let s = sqrt(m/n).

    - "bootstrap" is Campbell's band [1]_: the curve moved by ±(d, −sd), where d is a quantile of
      the bootstrap curves' largest distances from it. We put a floor under d, since near a perfect
      curve the bootstrap sees too little.
    - "large-sample" takes d = q sqrt(1/m + 1/n)/(1 + s), with Kolmogorov's limiting quantile q.
    - "tapered" is our own. It moves the curve on arcsine axes, so it narrows where the rates near 0
      or 1, and in a large study has less area.
    - "kolmogorov" is the wider outline of the rectangles that hold every cutoff's true rates.
    - "pointwise" is the percentile interval of the sensitivity at each FPR.

    The bootstrap draws whole subjects. "kolmogorov" and "large-sample" refuse clusters.

    References
    ----------
    .. [1] Campbell G. Advances in statistical methodology for the evaluation of diagnostic and
       laboratory tests. Statistics in Medicine 1994;13:499-508. doi:10.1002/sim.4780130513

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> band = rw.confidence_band(a, rng=0)
    >>> bool((band.lower <= band.upper).all())
    True
    >>> round(rw.confidence_band(a, method="large-sample").half_width, 3)
    0.138
    """
    NEEDS_ONE_TABLE.check(a)
    check_choice(method, "method", *BAND_NAMES)
    check_choice(side, "side", "two-sided", "lower", "upper")
    total = check_resamples(n_resamples)
    remarks, ranking = Remarks(a), ranking_of(a)
    slope = band_slope(ranking)
    if method not in RESAMPLED_BANDS:
        _NOT_RESAMPLED.check(a, band=band_name(method, side))
    if method in ("pointwise", "large-sample") and is_unbalanced(
        *sorted(ranking.design.subject_sizes)
    ):
        small = min(ranking.design.subject_sizes)
        remarks.warn(
            "small-class",
            f"With only {small} subjects in a class, this band may be too narrow. The default band "
            "allows for that.",
        )
    warn_of_unequal_clusters(remarks)
    remark_on_ties(remarks)
    if method == "kolmogorov":
        levels = check_class_levels(confidence)
        level = levels[0] * levels[1] if isinstance(confidence, tuple | list) else confidence
        KOLMOGOROV.check(a)
        d, e = kolmogorov_widths(ranking.design, levels, side, exact)
    else:
        level = check_probability(confidence, "confidence")
        run = BandBootstrap(a, level, side, Run(total, rng, progress), remarks)
        if method == "large-sample":
            _LARGE_SAMPLE.check(a)
            spread = math.sqrt(sum(1 / size for size in ranking.design.sizes))
            d = limiting_quantile(level, side) * spread / (1 + slope)
        else:
            d = run.half_width() if method == "bootstrap" else math.nan
        e = slope * d
    if method == "pointwise":
        fpr, lower, upper = run.pointwise()
    elif method == "tapered":
        fpr, lower, upper = run.tapered()
    else:
        x, y = corners(a.fpr, a.tpr)
        fpr, lower, upper = clipped_band((x + d, y - e), (x - d, y + e))
    return Band(
        fpr=frozen(fpr),
        lower=frozen(np.zeros_like(lower) if side == "upper" else lower),
        upper=frozen(np.ones_like(upper) if side == "lower" else upper),
        half_width=d,
        half_height=e,
        confidence=level,
        side=side,
        n_resamples=total if method in RESAMPLED_BANDS else 0,
        **remarks.issue(fmt.capitalized(band_name(method, side))),
    )


class Coverage(Result):
    """How often a band holds the bootstrap curves: the `Result` of `band_coverage`.

    Attributes
    ----------
    estimate : float
        The share of bootstrap curves that lie wholly inside the band.
    monte_carlo_se : float
        Its standard error from the finite number of resamples.
    half_width : float
        The band's half-width along the FPR axis.
    distances : ndarray
        How far each bootstrap curve strayed, on that scale.
    n_resamples : int
        The number of bootstrap curves.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> rw.band_coverage(a, half_width=0.2, n_resamples=99, rng=0).distances.shape
    (99,)
    """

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


@supports(NEEDS_ONE_TABLE)
def band_coverage(
    a: Curve,
    *,
    half_width: float,
    n_resamples: int = 1_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> Coverage:
    """The share of bootstrap curves that lie wholly inside a band of a given half-width.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    half_width : float
        The band's half-width along the FPR axis, between 0 and 1.
    n_resamples : int, default 1999
        The number of bootstrap samples.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, each call draws anew.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.

    Returns
    -------
    Coverage
        The share in `estimate`, with its `monte_carlo_se`.

    Notes
    -----
    This is the bootstrap band of `confidence_band` the other way round [1]_. With m negatives and n
    positives, a bootstrap curve is inside if its largest horizontal gap from the observed curve,
    along lines of slope −sqrt(m/n), is at most `half_width`.

    References
    ----------
    .. [1] Campbell G. Advances in statistical methodology for the evaluation of diagnostic and
       laboratory tests. Statistics in Medicine 1994;13:499-508. doi:10.1002/sim.4780130513

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> rw.band_coverage(a, half_width=0.5, rng=0).estimate
    1.0
    """
    NEEDS_ONE_TABLE.check(a)
    half_width = check_probability(half_width, "The half-width", 0.1)
    total, remarks = check_resamples(n_resamples), Remarks(a)
    gaps = BandBootstrap(a, 0, "two-sided", Run(total, rng, progress), remarks).distances()
    inside = float(np.mean(gaps <= half_width + 1e-11))
    if half_width < least_half_width(ranking_of(a), min(inside, 0.95)):
        remarks.warn(
            "narrow-band",
            "In a small sample, or near a perfect curve, the bootstrap overstates the coverage of "
            "so narrow a band. Go by the half-width of the default band.",
        )
    return Coverage(
        estimate=inside,
        monte_carlo_se=math.sqrt(inside * (1 - inside) / total),
        half_width=half_width,
        distances=frozen(gaps),
        n_resamples=total,
        **remarks.issue("Bootstrap coverage of a fixed-width band (Campbell)"),
    )
