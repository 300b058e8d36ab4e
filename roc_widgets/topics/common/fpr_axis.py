"""The FPR axis that the figure and the charts beneath it share, and choosing a range on it."""

import math

from ..framework.axis import FprAxis
from ..framework.view import View


def is_zoomed(view: View) -> bool:
    """Whether the axis shows the FPR range alone. It does so only while that control is offered."""
    s = view.settings
    if not s.zoom or s.sensitivity_range or s.x_axis == "recall":
        return False
    low, high = s.fpr_range
    return bool(0 <= low < high - 1e-9 and high <= 1)


def axis_of(view: View) -> FprAxis:
    s = view.settings
    negatives = max(curve.n_negative for curve in view.curves)
    limits = s.fpr_range if is_zoomed(view) else (0.0, 1.0)
    log = s.log_fpr and s.x_axis != "recall"
    return FprAxis.of(limits, log, s.x_axis == "specificity", negatives)


def rounded(view: View, fpr: float) -> tuple[float, float]:
    """A rate from a drag, and the step to which it is rounded."""
    fpr = min(max(fpr, 0.0), 1.0)
    places = 2 if not (view.settings.log_fpr and fpr) else max(2, 1 - math.floor(math.log10(fpr)))
    return round(fpr, places), 10.0**-places


def choose_range(view: View, low: float, high: float) -> None:
    with view.settings.hold_trait_notifications():
        view.settings.fpr_range, view.settings.sensitivity_range = (low, high), None
        view.settings.specificity_window = round(1 - high, 12), round(1 - low, 12)
