"""The FPR axis that the figure and the charts beneath it share, and choosing a range on it."""

import math

from ..framework.axis import FprAxis
from ..framework.view import View


def axis_of(view: View) -> FprAxis:
    s = view.settings
    zoomed = s.zoom and 0 <= s.fpr_range[0] < s.fpr_range[1] - 1e-9 and s.fpr_range[1] <= 1
    negatives = max(curve.n_negative for curve in view.curves)
    limits = s.fpr_range if zoomed else (0.0, 1.0)
    return FprAxis.of(limits, s.log_fpr, s.x_axis == "specificity", negatives)


def rounded(view: View, fpr: float) -> tuple[float, float]:
    """A rate from a drag, and the step to which it is rounded."""
    fpr = min(max(fpr, 0.0), 1.0)
    places = 2 if not (view.settings.log_fpr and fpr) else max(2, 1 - math.floor(math.log10(fpr)))
    return round(fpr, places), 10.0**-places


def choose_range(view: View, low: float, high: float) -> None:
    with view.settings.hold_trait_notifications():
        view.settings.fpr_range, view.settings.sensitivity_range = (low, high), None
        view.settings.specificity_window = round(1 - high, 12), round(1 - low, 12)
