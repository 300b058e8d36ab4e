"""Plots side by side, each with its legend, and buttons that save them for a slide."""

from collections.abc import Sequence

import ipywidgets as w

from ...report import figures
from ...report.slide import slide_figure
from ...topics.framework.plot import Plot
from ..browser.widgets import Downloads, Save
from ..controls import box, html
from .plot import Moved, PlotFigure

_KINDS = [("Save as PNG", "png"), ("Save as SVG", "svg")]
_DPI = 200


def fixed(index: int, x: float, y: float) -> None:
    """For a plot that has nothing to drag."""


class Figures:
    """A figure for each function in `moved`, which follows its handles. `name` names the files."""

    def __init__(self, name: str, *moved: Moved) -> None:
        self._name = name
        self._figures = [PlotFigure(follow) for follow in moved or [fixed]]
        self.plots: tuple[Plot, ...] = ()
        self.controls: Sequence[w.Widget] = ()  # A saved picture states their values.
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
        caption = "; ".join(filter(None, map(_setting, self.controls)))
        save(f"{self._name}.{kind}", figures.saved(slide_figure(self.plots, caption), kind, _DPI))


def _setting(control: w.Widget) -> str:
    """Return a slider's name and value, as in "Prevalence: 20%". Other controls give nothing."""
    if isinstance(control, w.FloatRangeSlider):
        return "{}: {:g} to {:g}".format(control.description, *control.value)
    if not isinstance(control, w.IntSlider | w.FloatSlider | w.SelectionSlider):
        return ""
    name, _, unit = control.description.partition(", ")
    return f"{name}: {control.value:g}{unit}"
