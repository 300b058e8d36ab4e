"""A report's figures, and their files."""

import io
import re
from textwrap import fill
from typing import TYPE_CHECKING, Any

from ..core.support import formatting as fmt
from ..topics import figure as figure_topic
from ..topics.compare import precision_chart
from ..topics.framework.axis import FprAxis
from ..topics.framework.charts import Curves, Layer
from ..topics.framework.view import View
from ..topics.readers.charts import area_forest, difference_forest
from ..topics.settings.export import LAYERS
from ..topics.where.charts import has_ribbon
from ..topics.where.charts import ribbon as difference_ribbon
from .drawing import Sheet, entry
from .fonts import cover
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


@own_style()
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
        sheet.precisions(precision_chart.precisions(view), "chance" in drawn)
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
        draw_plot(axes[1], difference_ribbon(view), points, s.greyscale)
        axes[0].set(xlabel="", xticklabels=[])
    for ax in axes:
        ax.tick_params(labelsize=points - 1)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(points)
    return figure


def roc_caption(view: View) -> str:
    """Return the caption of `roc_figure`."""
    return figure_topic.caption(view)


def readers_figure(view: View) -> "Figure":
    """Return the readers' forest plots, side by side."""
    plots = [area_forest(view, False), *([difference_forest(view, False)] if view.compares else [])]
    return plot_figure(*plots, width=6.7, grey=view.settings.greyscale)


def readers_caption(view: View) -> str:
    """Return the caption of `readers_figure`."""
    return area_forest(view, False).caption


@own_style()
def lacking_letters(figure: "Figure") -> str:
    """A sentence, if some of its letters will be boxes."""
    letters = cover(figure)[0]
    return letters and (
        f"No font on this machine has {letters[:12]}. Install one, such as Noto Sans, or change "
        "the label. SVG uses the reader's fonts."
    )


@own_style()
def saved(figure: "Figure", kind: str, dpi: int = 300, grey: bool = False) -> bytes:
    """Text stays text in SVG and PDF, so that a journal can edit it."""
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
