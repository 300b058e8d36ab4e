"""What Campbell (1994) takes from Kolmogorov and Smirnov: half-widths, and the distance."""

import math
from typing import Any, Literal

import numpy as np
import scipy
from scipy.special import kolmogi

from ...inference.remarks import Remarks
from ...inference.results import Result, Rows
from ...study.curve import Curve
from ...study.design import Design
from ...study.strata import AT_A_CUTOFF, at_cutoffs
from ...study.supports import NOT_BINOMIAL, Restriction, supports
from ...support import formatting as fmt

Side = Literal["two-sided", "lower", "upper"]

_EXACT_UP_TO = 10_000

KOLMOGOROV = Restriction(
    NOT_BINOMIAL,
    "Kolmogorov's method cannot allow for {design}. Use the bootstrap band or Wald rectangles.",
).when("method", "kolmogorov")


def limiting_quantile(level: float, side: Side) -> float:
    """Return the large-sample quantile of sqrt(n) sup |F_n − F|, or of one side of that."""
    return float(kolmogi(1 - level)) if side == "two-sided" else math.sqrt(-math.log1p(-level) / 2)


def kolmogorov_widths(
    design: Design, levels: tuple[float, float], side: Side, exact: bool
) -> tuple[float, float]:
    """Return (d, e): how far the FPR and the TPR may be off, at all cutoffs at once.

    The caller first checks its curve against `KOLMOGOROV`.
    """

    def width(size: int, level: float) -> float:
        if exact and size <= _EXACT_UP_TO:
            law = scipy.stats.kstwo if side == "two-sided" else scipy.stats.ksone
            return float(law.ppf(level, size))
        # With its second term, the expansion is within 1e-6 of the exact value at such sizes.
        return limiting_quantile(level, side) / math.sqrt(size) - exact / (6 * size)

    d, e = map(width, design.sizes, levels)
    return d, e


class KolmogorovSmirnov(Result):
    """A curve's largest distance from the diagonal: the `Result` of `ks_distance`.

    Attributes
    ----------
    statistic : float
        The largest absolute value of TPR − FPR.
    fpr, tpr : float
        The first point of the curve that reaches it.
    cutoff : float or str
        That point's cutoff, as in `Curve.thresholds`.
    rule : str
        Who is called positive there.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.Study.from_arrays([0, 1, 0, 1], [1, 2, 3, 4])["score"]
    >>> rw.ks_distance(a).rule
    '≥ 4'
    """

    statistic: float
    fpr: float
    tpr: float
    cutoff: Any
    rule: str

    def _rows(self) -> Rows:
        return [
            (self.markers[0], fmt.number(self.statistic, 4)),
            ("At", f"{self.rule} (FPR {self.fpr:.3f}, TPR {self.tpr:.3f})"),
        ]


@supports(AT_A_CUTOFF)
def ks_distance(a: Curve) -> KolmogorovSmirnov:
    """The two-sample Kolmogorov-Smirnov distance between the classes' scores.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.

    Returns
    -------
    KolmogorovSmirnov
        The distance in `statistic`, and the point that reaches it.

    Notes
    -----
    The distance is ``max |TPR − FPR|`` over the cutoffs: the curve's largest vertical distance from
    the diagonal [1]_. If the curve stays above the diagonal, that is the best Youden index.

    References
    ----------
    .. [1] Campbell G. Advances in statistical methodology for the evaluation of diagnostic and
       laboratory tests. Statistics in Medicine 1994;13:499-508. doi:10.1002/sim.4780130513

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.Study.from_arrays([0, 1, 0, 1], [1, 2, 3, 4])["score"]
    >>> rw.ks_distance(a).statistic
    0.5
    """
    a = at_cutoffs(a)
    remarks = Remarks(a)
    gaps = np.abs(a.tpr - a.fpr)
    point = int(np.argmax(gaps >= gaps.max() - 2e-15))
    return KolmogorovSmirnov(
        statistic=float(gaps[point]),
        fpr=float(a.fpr[point]),
        tpr=float(a.tpr[point]),
        cutoff=a.thresholds.item(point),
        rule=a.rule(point),
        **remarks.issue("Kolmogorov-Smirnov distance"),
    )
