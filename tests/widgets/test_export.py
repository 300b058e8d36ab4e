"""The Export panel's choices and downloads, and a lesson's Draw buttons."""

import threading

import pytest

import roc_widgets as rw
from roc_widgets.topics.common.choice import offered
from roc_widgets.widgets.teaching.lessons import bands

from .probe import control, find, text


@pytest.mark.slow
def test_the_authors_choices_reach_the_settings_and_the_text(explore):
    explorer = explore(band=None, panel="report")
    explorer.wait()
    titles = offered(explorer._view)
    (ticks,) = (group.children[1] for group in find(explorer, "roc-secondary"))
    assert titles["auc"] not in ticks.options
    before = find(explorer, "roc-copy")[0].html.count("<tr>")

    ticks.value = [ticks.options.index(titles["partial_auc"])]
    explorer.wait()
    assert explorer.secondary == ("partial_auc",)
    assert find(explorer, "roc-copy")[0].html.count("<tr>") > before

    primary = control(explorer, "Primary analysis")
    primary.value = dict(primary.options)[titles["partial_auc"]]
    assert explorer.primary == "partial_auc"
    assert titles["auc"] in ticks.options
    assert titles["partial_auc"] not in ticks.options


def test_a_second_download_does_not_cancel_the_first_or_hide_its_failure(explore):
    explorer = explore(band=None, panel="report")
    panel, all_asked, arrived = explorer._drawers["report"], threading.Event(), {}

    def maker(kind):
        def make(progress):
            all_asked.wait(30)
            if kind == "tex":
                raise rw.DataError("There is no room.")
            return kind.encode()

        return make

    panel._maker = maker
    for kind in ("docx", "tex", "md"):
        panel._asked(kind, arrived.__setitem__)
    all_asked.set()
    panel.runner.wait(None)
    assert sorted(arrived.values()) == [b"docx", b"md"]
    status = text(explorer, "roc-status")
    assert all(fact in status for fact in (*arrived, "There is no room."))


@pytest.mark.slow
def test_a_draw_adds_to_those_that_are_under_way(monkeypatch):
    monkeypatch.setattr(bands, "_AT_ONCE", 10)
    lesson = rw.lesson("bands")
    with lesson._lock:  # Nothing can arrive between the two presses.
        control(lesson, "Draw 10").click()
        control(lesson, "Draw another sample").click()
    lesson.wait()
    assert "Of 12" in text(lesson, "roc-readout")
    lesson.close()
