"""A report's figures, and their files."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.support.errors import quietly
from ..topics.charts import Forest, Histogram
from ..topics.figure import plot_arguments
from ..topics.palette import EXTREME, NEUTRAL
from ..topics.view import View
from .plot import plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("svg", "pdf", "png")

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


def roc_figure(view: View) -> "Figure":
    figure, (curves, options) = _figure(5, 5), plot_arguments(view)
    options["band"] = [view[name] for name in options["band"]]
    with quietly():  # The results hold the warnings.
        plot(*curves, ax=figure.subplots(), decimals=view.decimals, **options)
    return figure


def _histograms(charts: list[Histogram]) -> "Figure":
    figure = _figure(3.5 * len(charts), 1.9)
    for ax, chart in zip(figure.subplots(1, len(charts), squeeze=False)[0], charts, strict=True):
        bins, top = min(len(np.unique(chart.values)), 30), max(chart.values.max(), chart.observed)
        ax.hist(chart.values, bins, range=(0, 1.05 * top or 1), color=NEUTRAL, alpha=0.6)
        ax.axvline(chart.observed, color=EXTREME)
        ax.set(xlabel=chart.caption, yticks=[])
        ax.spines[["left", "right", "top"]].set_visible(False)
    return figure


def _forests(charts: list[Forest]) -> "Figure":
    figure = _figure(5 * len(charts), 0.8 + 0.22 * min(len(charts[0].names), 60))
    for ax, chart in zip(figure.subplots(1, len(charts), squeeze=False)[0], charts, strict=True):
        rows = -np.arange(len(chart.names))
        for x in chart.reference:
            ax.axvline(x, color=NEUTRAL, linewidth=0.8)
        for values, color in chart.series:
            ax.hlines(rows, values[:, 1], values[:, 2], color=color)
            ax.plot(values[:, 0], rows, "o", color=color)
        ax.set_yticks(rows, [name[:30] for name in chart.names], parse_math=False)
        ax.set_xlabel(chart.caption, parse_math=False)
        ax.spines[["right", "top"]].set_visible(False)
    return figure


# The charts that a report draws, with their captions.
PRINTABLE: dict[type, tuple[Callable[..., "Figure"], str]] = {
    Histogram: (_histograms, "What equal curves would give, and the observed value."),
    Forest: (_forests, "Each estimate, with its interval."),
}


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
