"""A report's figures, and their files."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.support import formatting as fmt
from ..topics import figure as figure_topic
from ..topics.compare import precision_chart
from ..topics.framework.axis import FprAxis
from ..topics.framework.charts import Curves, Forest, Histogram, Layer
from ..topics.framework.palette import EXTREME, NEUTRAL
from ..topics.framework.view import View
from ..topics.settings.export import LAYERS
from ..topics.where.charts import has_ribbon
from ..topics.where.charts import ribbon as difference_ribbon
from .drawing import Sheet, entry
from .fonts import cover

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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


def _frame(width: float, points: int, title_lines: int, two: bool) -> tuple["Figure", list[Any]]:
    """A square, and perhaps a strip beneath it, on a figure of exactly this many inches."""
    from matplotlib.figure import Figure

    line = 1.25 * points / 72
    left, bottom, top = (4.3 if two else 3.4) * line, 2.9 * line, (0.6 + 1.2 * title_lines) * line
    side = width - left - 1.1 * line
    strip, gap = (0.36 * side, 0.8 * line) if two else (0, 0)
    height = bottom + strip + gap + side + top
    figure, rows = Figure((width, height)), [(bottom + strip + gap, side), (bottom, strip)]
    boxes = [(left / width, y / height, side / width, tall / height) for y, tall in rows]
    return figure, [figure.add_axes(box) for box in boxes[: 1 + two]]


def _draw_curves(sheet: Sheet, view: View, chart: Curves, drawn: set[str]) -> list[Layer]:
    """It returns what the legend is to name."""
    sheet.square("chance" in drawn)
    layers = [layer if "bands" in drawn else layer._replace(band=None) for layer in chart.layers]
    for overlay in chart.overlays:
        kind = "range" if overlay.kind == "heights" else overlay.kind
        if (kind if kind in LAYERS else "marks") not in drawn:
            continue
        if overlay.key.detail:
            sheet.overlay(overlay)
        elif not view.model.smooth:  # Other markers, which may have no fit.
            others = overlay.lines[: figure_topic.MOST_PRINTED - len(layers)]
            layers += [
                Layer(c, color, None, None, figure_topic.area_of(view, c)) for c, color in others
            ]
    for layer in layers:
        sheet.layer(layer, chart.fit_alone)
    return layers


def roc_figure(view: View, shaded: bool = False) -> "Figure":
    """What the screen shows, with the layers that the settings choose."""
    s, chart = view.settings, figure_topic.chart(view)
    drawn = {*s.figure_layers, *(["range"] if shaded else [])} - ({"range"} if s.zoom else set())
    ribbon = has_ribbon(view) and "difference" in drawn and view["difference_band"]
    width = (s.figure_width or 127) / 25.4
    points = 8 if width < 4.2 else 9 if width < 6 else 10
    title = fill(s.figure_title, int(120 * (width - 0.8) / points))
    figure, axes = _frame(width, points, len(title.splitlines()), bool(ribbon))
    if precision_chart.is_shown(view):
        sheet, measure = Sheet(axes[0], FprAxis(), s.greyscale), "Average precision"
        sheet.precisions(precision_chart.chart(view), "chance" in drawn)
        each = zip("ab", chart.layers, strict=False)
        layers = [layer._replace(area=view[f"precision_{side}"]) for side, layer in each]
    else:
        sheet = Sheet(axes[0], chart.axis, s.greyscale)
        layers = _draw_curves(sheet, view, chart, drawn)
        measure = f"{fmt.capitalized(s.model)} AUC" if view.model.smooth else "AUC"
    names = [s.figure_labels.get(layer.curve.label, layer.curve.label) for layer in layers]
    areas = [layer.area if "areas" in drawn else None for layer in layers]
    heading = f"{measure} ({fmt.percent(s.confidence)} CI)" if any(areas) else ""
    sheet.legend(
        [entry(*each, view.decimals) for each in zip(names, areas, strict=True)],
        heading,
        points - 1,
    )
    axes[0].set_title(title, size=points + 1, parse_math=False)
    if ribbon:
        Sheet(axes[1], chart.axis, s.greyscale).ribbon(difference_ribbon(view))
        axes[0].set(xlabel="", xticklabels=[])
    for ax in axes:
        ax.tick_params(labelsize=points - 1)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(points)
    return figure


def lacking_letters(figure: "Figure") -> str:
    """A sentence, if some of its letters will be boxes."""
    letters = cover(figure)[0]
    return letters and (
        f"No font on this machine has {letters[:12]}. Install one, such as Noto Sans, or change "
        "the label. SVG uses the reader's fonts."
    )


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


def saved(figure: "Figure", kind: str, dpi: int = 300, grey: bool = False) -> bytes:
    """Text stays text in SVG and PDF, so that a journal can edit it."""
    file, style, as_text = io.BytesIO(), _STYLES.get(kind, {}), cover(figure)[1]
    with _while_saving(style if as_text or kind != "pdf" else {"pdf.fonttype": 3}):
        figure.savefig(
            file,
            format="png" if kind == "tiff" else kind,
            dpi=dpi,
            facecolor="white",
            metadata=_BLANK.get(kind),
        )
    if kind == "tiff":  # Journals ask for no alpha channel, and for compression without loss.
        from PIL import Image

        picture, file = Image.open(file).convert("L" if grey else "RGB"), io.BytesIO()
        picture.save(file, "TIFF", compression="tiff_lzw", dpi=(dpi, dpi))
    return file.getvalue()


def inline_svg(figure: "Figure") -> str:
    return re.sub(r"\A.*?(?=<svg)", "", saved(figure, "svg").decode(), flags=re.S)
