"""Plots side by side, each with its legend, and buttons that save them for a slide."""

from dataclasses import replace

from ...report import figures
from ...report.printed_plot import plot_figure
from ...topics.framework.plot import Plot
from ..browser.widgets import Downloads, Save
from ..controls import box, html
from .plot import Moved, PlotFigure

_KINDS = [("Save as PNG", "png"), ("Save as SVG", "svg")]
_INCHES, _SQUARE_INCHES, _POINTS, _DPI = 11, 6.5, 15, 200


def fixed(index: int, x: float, y: float) -> None:
    """For a plot that has nothing to drag."""


class Figures:
    """A figure for each function in `moved`, which follows its handles. `name` names the files."""

    def __init__(self, name: str, *moved: Moved) -> None:
        self._name = name
        self._figures = [PlotFigure(follow) for follow in moved or [fixed]]
        self.plots: tuple[Plot, ...] = ()
        columns = []
        for figure in self._figures:
            figure.legend = html("roc-legend")
            columns.append(box("roc-stack", figure.widget, figure.legend))
        save = Downloads(_KINDS, self._asked).add_class("roc-downloads").add_class("roc-save")
        self.widget = box("roc-stack roc-slide", box("roc-side-by-side", *columns), save)

    def show(self, *plots: Plot) -> None:
        self.plots = plots
        for figure, plot in zip(self._figures, plots, strict=True):
            figure.show(plot)

    def _asked(self, kind: str, save: Save) -> None:
        plots = list(self.plots)
        if plots[1:]:  # They share one height.
            plots = [replace(plot, shape="square") for plot in plots]
        is_one_square = [plot.shape for plot in plots] == ["square"]
        figure = plot_figure(
            *plots, width=_SQUARE_INCHES if is_one_square else _INCHES, size=_POINTS
        )
        save(f"{self._name}.{kind}", figures.saved(figure, kind, _DPI))
