"""The settings of what the screen shows."""

from typing import Any

import traitlets as tr

from .declare import EXPLORER, choice, same, setting


def _on_fpr(view: Any) -> bool:
    return bool(view.settings.x_axis != "recall")


def _can_zoom(view: Any) -> bool:
    """A range of sensitivity is not a part of the x axis."""
    return _on_fpr(view) and not view.settings.sensitivity_range


class ScreenSettings(tr.HasTraits):
    """How the results are shown."""

    details = setting(
        tr.Bool(False), "Whether the question's Details are open", "Details", belongs_to=EXPLORER
    )
    x_axis = choice(
        {"fpr": "FPR", **same("specificity"), "recall": "recall, with precision"},
        "What the figure's x axis shows. Recall gives precision-recall curves and their averages",
        "X axis",
        belongs_to=EXPLORER,
        flag="--x-axis",
    )
    zoom = setting(
        tr.Bool(False),
        "Show `fpr_range` alone, unless the range is one of sensitivity",
        "Zoom to the range",
        belongs_to=EXPLORER,
        when=_can_zoom,
    )
    log_fpr = setting(
        tr.Bool(False),
        "A logarithmic FPR axis, which spreads out the high specificities",
        "Log FPR",
        belongs_to=EXPLORER,
        when=_on_fpr,
    )
    show_empirical = setting(
        tr.Bool(True),
        "False draws a fitted curve alone",
        "Empirical curves behind the fit",
        belongs_to=EXPLORER,
        when=lambda view: view.model.smooth,
    )
    _range_axis = setting(
        tr.Unicode(), "Has the control that switches `sensitivity_range` on", belongs_to=EXPLORER
    )
