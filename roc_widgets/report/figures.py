"""A report's figures, their captions and their files."""

import io
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..core.support import formatting as fmt
from ..topics.figure_for_print import PrintedFigure, printed_figure
from ..topics.framework.axis import FprAxis
from ..topics.framework.plot import Plot
from ..topics.framework.view import View
from ..topics.readers import charts as reader_charts
from ..topics.settings.export import DEFAULT_WIDTH
from . import captions
from .drawing import Sheet
from .fonts import cover
from .layout import Size, frame
from .legend import Entry, place_legend
from .printed_plot import draw_plot, plot_figure
from .style import own_style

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
_TWO_COLUMNS = 170  # In mm.


def _draw(sheet: Sheet, content: PrintedFigure, decimals: int) -> list[Entry]:
    """Draw every mark. Return the legend's entries: the curves, and then a key to the rest."""
    chart, keys = content.chart, []
    level = [content.precisions.chance] * 2 if content.precisions else [0, 1]
    chance = [Entry(sheet.chance([0, 1], level), "Chance")] if content.chance else []
    for overlay in chart.overlays:
        text = overlay.key.detail  # A cutoff's begins with the user's own name for a marker.
        text = text if overlay.kind == "cutoff" else fmt.capitalized(text)
        keys.append(Entry(sheet.overlay(overlay), text))
    bands = []
    if content.precisions:
        sheet.precisions(content.precisions)
    else:
        sheet.square()
        for layer in chart.layers:
            if band := sheet.layer(layer, chart.fit_alone):
                whose = f", {layer.name}" if chart.layers[1:] else ""
                bands.append(Entry(band, f"{fmt.percent(layer.band.confidence)} band{whose}"))
    curves = [
        Entry(line, layer.name, content.numbers(layer, decimals))
        for line, layer in zip(sheet.curves, chart.layers, strict=True)
    ]
    return [*curves, *bands, *keys, *chance]


@own_style()
def roc_figure(view: View, shaded: bool = False) -> "Figure":
    """Return the ROC figure, with the layers that the settings choose.

    `shaded` adds the range of the partial AUC, whatever they say.
    """
    s, content = view.settings, printed_figure(view, shaded)
    size = Size.of(s.figure_width or DEFAULT_WIDTH)
    figure, axes = frame(size, s.figure_title, with_strip=content.difference is not None)
    axis = FprAxis() if content.precisions else content.chart.axis
    sheet = Sheet(axes[0], axis, s.greyscale, scale=1.6 if size.is_slide else 1)
    entries = _draw(sheet, content, view.decimals)
    if content.difference:
        draw_plot(axes[1], content.difference, size.points, s.greyscale)
        axes[1].set_ylabel("Difference")
        axes[0].set_xlabel("")
        axes[0].tick_params(labelbottom=False)
    for ax in axes:
        ax.tick_params(labelsize=size.points - 1)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(size.points)
    place_legend(axes[0], entries, content.heading, sheet.marks, size)
    return figure


def roc_caption(view: View, shaded: bool = False) -> str:
    """Return the caption of `roc_figure`, which explains every mark and gives the n."""
    return captions.of_curves(view, printed_figure(view, shaded))


def _forests(view: View) -> list[Plot]:
    plots = [reader_charts.area_forest(view, pooled=False)]
    return [*plots, reader_charts.difference_forest(view, pooled=False)] if view.compares else plots


def readers_figure(view: View) -> "Figure":
    """Return the forest plot of the readers' own results, and beside it that of A − B."""
    return plots_figure(view, _forests(view))


def plots_figure(view: View, plots: Sequence[Plot]) -> "Figure":
    """Return some plots side by side, at the width that the settings give or that they need."""
    millimetres = view.settings.figure_width or DEFAULT_WIDTH
    size = Size.of(max(millimetres, _TWO_COLUMNS) if plots[1:] else millimetres)
    return plot_figure(*plots, width=size.width, size=size.points, grey=view.settings.greyscale)


def readers_caption(view: View) -> str:
    """Return the caption of `readers_figure`."""
    return captions.of_readers(view, _forests(view))


@own_style()
def lacking_letters(figure: "Figure") -> str:
    """Return a sentence if some of its letters will be boxes, and otherwise nothing."""
    letters = cover(figure)[0]
    return letters and (
        f"No font on this machine has {letters[:12]}. Install one, such as Noto Sans, or change "
        "the label. SVG uses the reader's fonts."
    )


@own_style()
def saved(figure: "Figure", kind: str, dpi: int = 300, grey: bool = False) -> bytes:
    """Return its file. Text stays text in SVG and PDF, so that a journal can edit it."""
    file, style, as_text = io.BytesIO(), _STYLES.get(kind, {}), cover(figure)[1]
    with own_style(style if as_text or kind != "pdf" else {"pdf.fonttype": 3}):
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
