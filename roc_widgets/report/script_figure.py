"""The lines of a script that draw its figure and write it to a file."""

from typing import Any

from ..topics.all_settings import SETTINGS, Settings
from ..topics.figure import has_areas, has_precisions, plot_arguments
from ..topics.framework.calls import Call
from .analysis import Analysis
from .figure_file import write_figure
from .source_code import Code, is_writable, written

_FILE = "roc-figure.png"
# The script's `study` has these in it already.
_IN_THE_STUDY = ("study", "directions", "combine", "excluded_readers")
_NOT_IN_THE_FIGURE = ("n_permutations", "primary", "secondary")
_PLOT_DEFAULTS = (
    ("x_axis", "fpr"),
    ("confidence", 0.95),
    ("inference", "auto"),
    ("interval", "auto"),
    ("fpr", None),
    ("zoom", False),
    ("log_fpr", False),
)


def _plot(analysis: Analysis, calls: dict[str, Call], code: Code) -> list[str]:
    """Return the lines that draw the figure, without what the screen could not compute either."""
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


def _figure_settings(analysis: Analysis, code: Code) -> dict[str, str]:
    """Return the code for A and B, and for each setting that is not at its default."""
    s, defaults, found = analysis.settings, Settings(), {}
    for name in SETTINGS:
        value = getattr(s, name)
        if name in _IN_THE_STUDY or name in _NOT_IN_THE_FIGURE:
            continue
        if name in ("group_a", "group_b") and not is_writable(value):  # It goes by its text.
            column = f"data[{code.value(s.group)}]"
            found[name] = f"next(x for x in {column} if str(x) == {str(value)!r})"
        elif name in ("marker_a", "marker_b", "tab") or value != getattr(defaults, name):
            found[name] = code.value(value)
    return found | ({} if analysis.decimals == 3 else {"decimals": str(analysis.decimals)})


def _file(analysis: Analysis, code: Code) -> list[str]:
    """Return the lines that write the file that Export gives."""
    code.imports.add(f"from {write_figure.__module__} import write_figure")
    arguments = ["study", repr(_FILE), "results"]
    writing = written("write_figure", arguments, _figure_settings(analysis, code))
    return [
        "# The figure as Export saves it. Its name may also end in .pdf, .svg or .tiff.",
        'if __name__ == "__main__":',
        "    " + writing.replace("\n", "\n    "),
    ]


def figure_lines(analysis: Analysis, calls: dict[str, Call], code: Code) -> list[str]:
    """Return the lines that draw the curves on `ax`, to be changed, and that write the file."""
    return [*_plot(analysis, calls, code), "", *_file(analysis, code)]
