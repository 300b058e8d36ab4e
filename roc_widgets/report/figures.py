"""A report's figures, and their files."""

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.support import formatting as fmt
from ..core.support.errors import quietly
from ..topics.palette import EXTREME, NEUTRAL, WEIGHT
from .findings import Findings
from .plot import plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("svg", "pdf", "png")

_MOST_DRAWN = 8
_STYLES: dict[str, dict[str, Any]] = {
    "svg": {"svg.fonttype": "none", "svg.hashsalt": "roc-widgets"},
    "pdf": {"pdf.fonttype": 42},
}
_BLANK = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
_saving = threading.Lock()  # Matplotlib's settings are global.


def _figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def plot_arguments(findings: Findings) -> tuple[list[Any], dict[str, Any]]:
    """The curves and options for `plot`, but for the bands."""
    s, selection = findings.settings, findings.selection
    others = selection.others[: _MOST_DRAWN - len(selection.chosen)]
    options: dict[str, Any] = {
        "fpr": None if "partial_auc" in findings.errors else s.fpr_range,
        "x_axis": s.x_axis,
        "confidence": s.confidence,
    }
    if s.model == "binormal" and not findings.errors.keys() & {"fit_a", "fit_b"}:
        options |= {"model": s.model, "transform": s.transform, "show_empirical": s.show_empirical}
        others = []  # They may have no fit.
    if list(selection.chosen) != list(range(len(selection.chosen))):
        options["colors"] = [*selection.colors, *(color for _, color in others)]
    return [*selection.compared, *(curve for curve, _ in others)], options


def roc_figure(findings: Findings, decimals: int = 3) -> "Figure":
    figure, (curves, options) = _figure(5, 5), plot_arguments(findings)
    bands = [findings.results.get(f"band_{side}") for side in "ab"[: len(curves)]]
    with quietly():  # The findings hold the warnings.
        plot(*curves, ax=figure.subplots(), band=bands, decimals=decimals, **options)
    return figure


def null_figure(findings: Findings) -> "Figure | None":
    names = {"venkatraman": "Summed gap E", "campbell": "Widest gap"}
    tests = {label: findings.results[k] for k, label in names.items() if k in findings.results}
    if not tests:
        return None
    figure = _figure(3.5 * len(tests), 1.9)
    for ax, (label, test) in zip(
        figure.subplots(1, len(tests), squeeze=False)[0], tests.items(), strict=True
    ):
        null = test.null_distribution
        top = 1.05 * max(null.max(), test.statistic) or 1
        ax.hist(null, min(len(np.unique(null)), 30), range=(0, top), color=NEUTRAL, alpha=0.6)
        ax.axvline(test.statistic, color=EXTREME)
        ax.set(xlabel=f"{label}, {fmt.p_equals(test.pvalue)}", yticks=[])
        ax.spines[["left", "right", "top"]].set_visible(False)
    return figure


def forest_figure(findings: Findings) -> "Figure | None":
    if "reader_differences" not in findings.results:
        return None
    differences = findings.results["reader_differences"]
    table = differences.to_frame()[["reader", "estimate", "ci_low", "ci_high"]].to_numpy().tolist()
    table += [["mean", test.estimate, *test.ci] for test in findings.present("reader_test")]
    names, estimates, lows, highs = zip(*table[::-1], strict=True)
    figure = _figure(5, 0.8 + 0.22 * min(len(names), 60))
    ax, rows = figure.subplots(), np.arange(len(names))
    ax.axvline(0, color=NEUTRAL, linewidth=0.8)
    ax.hlines(rows, lows, highs, color=WEIGHT)
    ax.plot(estimates, rows, "o", color=WEIGHT)
    ax.set_yticks(rows, [fmt.exact(name)[:30] for name in names], parse_math=False)
    ax.set_xlabel(f"Difference in area, {' − '.join(differences.markers)}", parse_math=False)
    ax.spines[["right", "top"]].set_visible(False)
    return figure


@contextmanager
def _while_saving(style: dict[str, Any]) -> Iterator[None]:
    """Change a few global settings, and then take back those changes alone.

    `rc_context` and `catch_warnings` would also undo what another thread sets meanwhile.
    """
    import matplotlib

    settings: Any = matplotlib.rcParams
    # Matplotlib warns in the name of its caller, so this hides nothing of anyone else's.
    quiet = ("ignore", re.compile("Glyph|.*constrained_layout"), Warning, re.compile(__name__), 0)
    filters: Any = warnings.filters
    with _saving:
        before = {name: settings[name] for name in style}
        settings.update(style)
        filters.insert(0, quiet)
        try:
            yield
        finally:
            with suppress(ValueError):
                filters.remove(quiet)
            settings.update({k: v for k, v in before.items() if settings[k] == style[k]})


def saved(figure: "Figure", kind: str, dpi: int = 300) -> bytes:
    """Text stays text in SVG and PDF, so that a journal can edit it."""
    file = io.BytesIO()
    with _while_saving(_STYLES.get(kind, {})):
        figure.savefig(file, format=kind, dpi=dpi, metadata=_BLANK.get(kind), facecolor="white")
    return file.getvalue()


def inline_svg(figure: "Figure") -> str:
    return re.sub(r"\A.*?(?=<svg)", "", saved(figure, "svg").decode(), flags=re.S)
