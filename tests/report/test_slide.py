"""A figure that is saved for a slide."""

import io
import re
from dataclasses import replace

import ipywidgets as w
import pytest

from roc_widgets.report.slide import slide_figure
from roc_widgets.topics.common.roc_square import roc_square
from roc_widgets.topics.framework.plot import Line, Points
from roc_widgets.widgets.figures.slides import Figures

LEFT = roc_square(Points([], []), chance="A useless test")
RIGHT = replace(roc_square(Line([0, 1], [0, 0.5], label="Ours"), Points([], [])), shape="wide")


@pytest.mark.parametrize("plots", [[LEFT], [RIGHT], [LEFT, RIGHT]])
def test_each_plot_is_large_and_has_its_own_legend_clear_of_it(plots):
    figure = slide_figure(plots, "Cutoff: 60")
    figure.savefig(io.BytesIO(), format="png")
    for ax, legend, plot in zip(figure.axes, figure.legends, plots, strict=True):
        labels = [layer.label for layer in plot.layers if layer.label]
        assert [text.get_text() for text in legend.get_texts()] == labels
        assert min(ax.get_window_extent().size) > 3.8 * figure.dpi
        assert not legend.get_window_extent().overlaps(ax.get_tightbbox())


def test_the_picture_states_its_sliders():
    figures, saved = Figures("prevalence"), {}
    figures.show(LEFT)
    figures.controls = [
        w.IntSlider(20, description="Prevalence, %"),
        w.FloatRangeSlider(value=(0, 0.2), description="FPR range"),
        w.Button(description="Draw"),
    ]
    figures._asked("svg", saved.__setitem__)
    texts = re.findall(r">([^<]+)</text>", saved["prevalence.svg"].decode())
    assert "Prevalence: 20%; FPR range: 0 to 0.2" in texts
