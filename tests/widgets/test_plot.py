"""One Plot, drawn on the screen and on paper."""

import dataclasses

import numpy as np
import pytest

from roc_widgets.report.printed_plot import plot_figure
from roc_widgets.topics.framework.plot import (
    Axis,
    Band,
    Bars,
    Handles,
    Intervals,
    Labels,
    Line,
    Plot,
    Points,
    Rules,
)
from roc_widgets.topics.framework.topic import Chart
from roc_widgets.topics.plan import TOPICS
from roc_widgets.widgets.figures.plot import PlotFigure
from roc_widgets.widgets.lifetime import descendants

from .probe import find, text


def example(top=10.0):
    layers = [
        Band([0, 4], 1, [2, 3]),
        Bars([0, 1, 2], [5, 7]),
        Line([0, 4], [1, top], label="_a <b>$x$"),
        Intervals([1, 2], [3, 4], [8, 9]),
        Rules(x=[3]),
        Points([2], [6]),
        Labels([1], [1], ["$text$"], relative=True),
    ]
    return Plot(Axis(0, 4, "x"), Axis(0, top, "y"), layers, handles=Handles([1], [2], along="x"))


BAND = [[0, 4, 4, 0], [2, 3, 1, 1]]
BARS = [[0, 0, 1, 1, 2, 2], [0, 5, 5, 7, 7, 0]]


def test_the_screen_draws_each_layer():
    figure = PlotFigure()
    figure.show(example())
    assert [[mark.x.tolist(), mark.y.tolist()] for mark in figure.widget.marks] == [
        BAND,
        BARS,
        [[0, 4], [1, 10]],
        [[[1, 3], [2, 4]], [[8, 8], [9, 9]]],
        [[3, 3], [0, 10]],
        [[2], [6]],
        [[4], [10]],
        [[1], [2]],
    ]
    assert "_a &lt;b&gt;" in figure.legend.value


def test_paper_has_the_same_layers_and_plain_text():
    figure = plot_figure(example())
    (ax,) = figure.axes
    assert [patch.get_xy()[:-1].T.tolist() for patch in ax.patches] == [BAND, BARS]
    assert [line.get_xydata().T.tolist() for line in ax.lines] == [
        [[0, 4], [1, 10]],
        [[1, 3], [8, 8]],
        [[2, 4], [9, 9]],
        [[3, 3], [0, 10]],
        [[2], [6]],
    ]
    texts = [*ax.texts, *figure.legends[0].texts]
    assert [(t.get_text(), t.get_parse_math()) for t in texts] == [
        ("$text$", False),
        ("_a <b>$x$", False),
    ]


def test_marks_are_made_once_and_cleared_when_unused():
    figure = PlotFigure()
    figure.show(example())
    made = descendants(figure.widget)
    figure.show(dataclasses.replace(example(), layers=[Line([1, 2], [3, 4])]))
    assert [mark.x.size for mark in figure.widget.marks] == [0, 0, 2, 0, 0, 0, 0, 1]
    figure.show(None)
    figure.show(example(20))
    assert descendants(figure.widget) == made
    assert figure.widget.marks[4].y.tolist() == [0, 20]


def test_a_drag_stays_within_axes_that_hold_still():
    moves = []

    def moved(*where):
        moves.append(where)
        figure.show(example(99))

    figure = PlotFigure(moved)
    figure.show(example())
    handles, point = figure.widget.marks[-1], {"index": 0, "point": {"x": 7, "y": 2}}
    for event in ("drag_start", "drag"):
        handles._handle_custom_msgs(None, {"event": event, **point})
    assert moves == [(0, 4, 2)]
    assert figure.widget.scale_y.max == 10


@pytest.mark.slow
def test_a_topics_chart_is_live_and_printed(explore, monkeypatch, tmp_path):
    def make(view):
        line = Line(view.settings.fpr_range, [0, 1], label="The range")
        across = Axis(title="A new axis")
        return Plot(across, Axis(), [line], caption="A new caption.", css="roc-new")

    topic = TOPICS["compare"]
    changed = dataclasses.replace(topic, layout=[*topic.layout, Chart(Plot, make)])
    monkeypatch.setitem(TOPICS, "compare", changed)
    explorer = explore(band=None)
    explorer.fpr_range = (0.1, 0.4)
    assert np.array_equal(find(explorer, "roc-new")[0].marks[0].x, [0.1, 0.4])
    assert "The range" in text(explorer, "roc-legend")
    explorer.write_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "A new axis" in page
    assert "A new caption." in page


def test_dragging_the_margin_of_non_inferiority_asks_for_no_equivalence(explore):
    explorer = explore(band=None, bounds=(-0.05, 0.05))
    handles = find(explorer, "roc-margin-figure")[0].marks[-1]
    assert handles.x.tolist() == [-0.05]
    event = {"event": "drag_end", "index": 0, "point": {"x": -0.06, "y": 0.2}}
    handles._handle_custom_msgs(None, event)
    assert explorer.bounds == (-0.06, 0.06)
    explorer.bounds = (-0.06, 0.1)
    assert handles.x.tolist() == [-0.06, 0.1]
