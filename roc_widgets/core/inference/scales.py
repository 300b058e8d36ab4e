"""What a coarse scale does to a curve: its polygon cuts the corners of the smooth one behind it."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from scipy.special import ndtr, ndtri

from ..models.empirical import Polygon
from ..models.estimate import Estimate
from ..study.curve import Curve, ranking_of
from ..support.arrays import Floats, dot
from ..support.memo import remembered
from .remarks import Remarks

_STEPS = 200
_MIDDLES = (np.arange(_STEPS) + 0.5) / _STEPS
_DEVIATES = np.linspace(-7, 7, 561)
# Samples from one five-point scale seldom differ by more than these, in area.
_UNLIKE_SOMEWHERE, _UNLIKE_ON_AVERAGE = 0.03, 0.012
_NOTABLE_BIAS_IN_SE = 0.5  # Such a bias takes a 5% test to 8%.


@remembered
def _sensitivity_lost(curve: Curve) -> Floats:
    """Return, at each of `_MIDDLES`, the sensitivity that a curve loses to its coarse scale.

    The loss is that of a symmetric binormal curve with the same AUC, when it is replaced by the
    polygon through its points at the same values of FPR + TPR as this curve's.
    """
    separation = math.sqrt(2) * ndtri(np.clip(ranking_of(curve).area, 0.005, 0.995))
    fpr, tpr = ndtr(_DEVIATES - separation / 2), ndtr(_DEVIATES + separation / 2)
    corner_fpr = np.interp(curve.fpr + curve.tpr, fpr + tpr, fpr)
    corner_tpr = np.interp(curve.fpr + curve.tpr, fpr + tpr, tpr)
    return np.asarray(np.interp(_MIDDLES, fpr, tpr) - np.interp(_MIDDLES, corner_fpr, corner_tpr))


def _bias_from_scales(a: Curve, b: Curve) -> Floats | None:
    """Return, by FPR, what the scales' cutoffs alone add to a − b in sensitivity.

    It is None if the two scales are cut alike, or if neither is coarse.
    """
    if not (ranking_of(a).is_coarse or ranking_of(b).is_coarse):
        return None
    bias = _sensitivity_lost(b) - _sensitivity_lost(a)
    is_large = np.abs(bias).mean() > _UNLIKE_SOMEWHERE or abs(bias.mean()) > _UNLIKE_ON_AVERAGE
    return bias if is_large else None


def are_unlike(a: Curve, b: Curve) -> bool:
    """Return whether two coarse scales are cut at such different places that it biases a − b."""
    return _bias_from_scales(a, b) is not None


def remark_on_ties(remarks: Remarks) -> None:
    """Add a note if any of the curves has coarse scores."""
    if any(ranking_of(curve).is_coarse for curve in remarks.curves):
        remarks.note(
            "coarse-scores",
            "The scores are coarse, with many ties. Results are about the polygon through a "
            "scale's cutoffs, not about a smooth curve behind it.",
        )


def remark_on_scales(
    remarks: Remarks, error: Callable[[int, int], float], fpr: tuple[float, float] | None
) -> None:
    """Remark on coarse scores, and warn if unlike scales could explain a difference.

    `error(i, j)` is the standard error of the difference in area between curves i and j over `fpr`.
    With `fpr` None, the test is of whole curves, so a bias counts whatever its sign.
    """
    remark_on_ties(remarks)
    for (i, a), (j, b) in combinations(enumerate(remarks.curves), 2):
        if (bias := _bias_from_scales(a, b)) is None:
            continue
        widths_in_range = np.diff(np.clip(np.linspace(0, 1, _STEPS + 1), *fpr or (0, 1)))
        bias_in_area = abs(dot(widths_in_range, bias if fpr else np.abs(bias)))
        if bias_in_area > _NOTABLE_BIAS_IN_SE * error(i, j):
            remarks.warn(
                "unlike-scales",
                f"The cutoffs of {remarks.labels[i]} and {remarks.labels[j]} fall at different "
                "places on their curves, which alone can make the polygons differ. To compare the "
                'smooth curves behind them, use the model "binormal-ml".',
            )
            return


def remark_on_areas(
    remarks: Remarks, estimates: Sequence[Estimate], fpr: tuple[float, float], to_area: float = 1
) -> None:
    """Call `remark_on_scales` for estimates over a range. `to_area` turns one into an area."""
    remark_on_scales(remarks, lambda i, j: to_area * (estimates[i] - estimates[j]).se, fpr)


def remark_on_whole_curves(remarks: Remarks) -> None:
    """Call `remark_on_scales` for a test of whole curves (Venkatraman & Begg 1996, section 5)."""

    def error(*pair: int) -> float:
        first, second = (Polygon(remarks.curves[k]).area((0, 1)) for k in pair)
        return (first - second).se

    remark_on_scales(remarks, error, None)
