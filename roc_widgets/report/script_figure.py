"""The lines of a script that draw its figure."""

from typing import Any

from ..topics.figure import has_areas, has_precisions, plot_arguments
from ..topics.framework.calls import Call
from .analysis import Analysis
from .source_code import Code, written

_PLOT_DEFAULTS = (
    ("x_axis", "fpr"),
    ("confidence", 0.95),
    ("inference", "auto"),
    ("interval", "auto"),
    ("fpr", None),
    ("zoom", False),
    ("log_fpr", False),
)


def figure_lines(analysis: Analysis, calls: dict[str, Call], code: Code) -> list[str]:
    """The lines that draw the figure, without what the screen could not compute either."""
    curves, options = plot_arguments(analysis)
    lines = []
    if options["x_axis"] == "recall" and not has_precisions(analysis):
        lines.append("# Average precision cannot be computed here, so these are the ROC curves.")
        options["x_axis"] = "fpr"
        options.pop("prevalence", None)
    if options["x_axis"] != "recall" and not has_areas(analysis):
        return ["# There is no figure, since its legend's AUC cannot be computed."]
    bands = [f"results[{name!r}]" for name in options.pop("band") if name in calls]
    chosen: dict[str, Any] = {k: v for k, v in options.items() if (k, v) not in _PLOT_DEFAULTS}
    drawing = code.each(chosen) | ({"band": f"[{', '.join(bands)}]"} if bands else {})
    return [*lines, "ax = " + written("rw.plot", list(map(code.value, curves)), drawing)]
