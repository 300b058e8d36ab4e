"""A manuscript's figures: how each kind is drawn, its caption, and its files."""

import io
import zipfile
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ..core.support.errors import warn
from ..topics.common.account import account
from ..topics.common.choice import chosen_analyses, studied_curves
from ..topics.cutoffs.findings import chosen_cutoffs
from ..topics.framework.manuscript_parts import NumberedFigure
from ..topics.framework.view import View
from . import figures
from .flow import Flow, draw_flow, flow, flow_in_words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PRINT_DPI = 300


class Picture(NamedTuple):
    """A figure as a PNG file at print resolution, with its size in inches."""

    png: bytes
    width: float
    height: float


class CaptionedFigure(NamedTuple):
    """All that a file needs in order to show a figure, or to refer to it."""

    label: str
    caption: str
    description: str  # For those who cannot see it.
    picture: Callable[[], Picture]

    @property
    def file_stem(self) -> str:
        return file_stem(self.label)


def file_stem(label: str) -> str:
    """Return the name of a figure's files, such as "figure-1"."""
    return label.lower().replace(" ", "-")


def flow_of(view: View) -> Flow:
    """Return what the flow diagram says, with its branches at the chosen cutoffs."""
    rows = account(view.settings._study_at_horizon, studied_curves(view))
    return flow(rows, chosen_cutoffs(view), view.name, view.settings.condition)


def drawn(view: View, numbered_figure: NumberedFigure) -> tuple[Callable[[], "Figure"], str]:
    """Return a function that makes the figure, and its caption without its label."""
    if numbered_figure.kind == "flow":
        said = flow_of(view)
        return partial(draw_flow, said), said.caption
    if plots := numbered_figure.plots:
        return partial(figures.plots_figure, view, plots), plots[0].caption
    if numbered_figure.kind == "readers":
        return partial(figures.readers_figure, view), figures.readers_caption(view)
    shaded = any(analysis.shades_range for analysis in chosen_analyses(view))
    return partial(figures.roc_figure, view, shaded), figures.roc_caption(view, shaded)


def described(view: View, numbered_figure: NumberedFigure) -> str:
    """Return the figure's alternative text."""
    if numbered_figure.kind == "flow":
        return flow_in_words(flow_of(view))
    first_sentence = drawn(view, numbered_figure)[1].partition(". ")[0].removesuffix(".")
    return f"{first_sentence}. The tables give the numbers."


def _checked(make: Callable[[], "Figure"]) -> "Figure":
    figure = make()
    if lacking := figures.lacking_letters(figure):
        warn(lacking)
    return figure


def _dpi(view: View) -> int:
    return max(int(view.settings.figure_dpi), _PRINT_DPI)


def _picture(make: Callable[[], "Figure"], dpi: int) -> Picture:
    figure = _checked(make)
    return Picture(figures.saved(figure, "png", dpi), figure.get_figwidth(), figure.get_figheight())


def captioned(view: View, numbered_figures: Sequence[NumberedFigure]) -> list[CaptionedFigure]:
    """Return the figures with their words. None is drawn until its picture is asked for."""
    found = []
    for numbered in numbered_figures:
        make, caption = drawn(view, numbered)
        picture = partial(_picture, make, _dpi(view))
        found.append(CaptionedFigure(numbered.label, caption, described(view, numbered), picture))
    return found


def as_zip(view: View, numbered_figures: Sequence[NumberedFigure]) -> bytes:
    """Return a zip of each figure as PDF, PNG and TIFF, named as LaTeX and Markdown expect."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for numbered in numbered_figures:
            figure = _checked(drawn(view, numbered)[0])
            for kind in ("pdf", "png", "tiff"):
                content = figures.saved(figure, kind, _dpi(view), view.settings.greyscale)
                archive.writestr(f"{file_stem(numbered.label)}.{kind}", content)
    return file.getvalue()
