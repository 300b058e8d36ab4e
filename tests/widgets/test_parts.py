"""Pieces of the explorer in a layout of one's own, the axis, and what the screen remembers."""

import numpy as np
import pytest

import roc_widgets as rw
from roc_widgets.topics.all_settings import SETTINGS
from roc_widgets.topics.framework.axis import FprAxis

from .probe import OPEN, control, find, text

ASSAYS = rw.datasets.assays()


def test_parts_follow_the_explorer_and_move_it(explore):
    explorer = explore(ASSAYS, band=None)
    slider, cutoffs, answer = map(explorer.part, ("fpr_range", "Cutoffs", "answer"))
    control(slider, "FPR").value = (0.1, 0.4)
    control(cutoffs, "Cutoff").value = "10"
    ill = ASSAYS.data.disease == 1
    assert (explorer.fpr_range, explorer.tab) == ((0.1, 0.4), "compare")
    assert f"Test positive {(ASSAYS.data.alpha[ill] >= 10).sum()} " in text(cutoffs, "roc-fourfold")
    explorer.marker_a = "gamma"
    assert "for gamma" in text(answer, "roc-answer")
    assert explorer.part("cutoffs") is cutoffs
    assert "no such question" in text(explorer.part("readers"), "roc-remarks")
    assert find(explorer.part("where"), "roc-gap")
    with pytest.raises(rw.DataError, match="Did you mean 'fpr_range'"):
        explorer.part("fpr")


@pytest.mark.slow
def test_every_part_draws_and_closes_with_its_explorer():
    before = set(OPEN)
    explorer = rw.explore(ASSAYS, n_permutations=99)
    names = ["figure", "answer", "compare", "where", "cutoffs", "markers", *SETTINGS]
    parts = {name: explorer.part(name) for name in names}
    explorer.wait()
    assert [name for name, part in parts.items() if text(part, "roc-failure")] == []
    explorer.close()
    assert set(OPEN) == before


def test_each_curve_keeps_its_cutoff(explore):
    explorer = explore(ASSAYS, tab="cutoffs", band=None, cutoff=7.5)
    explorer.cutoff_curve = "b"
    assert explorer.cutoff is None
    explorer.cutoff = 60
    control(explorer, "A").label = "beta"
    assert explorer.cutoff == 7.5  # B is now alpha.
    explorer.cutoff_curve = "a"
    assert explorer.cutoff == 60
    explorer.study = rw.datasets.assays()
    assert explorer.cutoff is None


def test_a_click_on_a_region_sets_the_range(explore):
    explorer = explore(rw.datasets.screening(), tab="where", band=None)
    explorer.wait()
    clicks = find(explorer, "roc-gap")[0].marks[-1]
    for fpr, expected in ((0.3, (0, 0.2)), (0.7, explorer.results["difference_band"].regions[-1])):
        with clicks.hold_trait_notifications():
            clicks.x, clicks.y = [0, fpr], [-2, 0]
        assert explorer.fpr_range == expected


def test_the_axis_cuts_a_curve_and_places_it():
    x, y = np.array([0, 0, 0.2, 1]), np.array([0, 0.5, 0.9, 1])
    zoomed = FprAxis.of((0.1, 0.6), False, False, 50)
    across, up = zoomed.cut(x, y)
    assert (zoomed.place(across), up) == (
        pytest.approx([0, 0.2, 1]),
        pytest.approx([0.7, 0.9, 0.95]),
    )
    log = FprAxis.of((0, 1), True, True, 500)
    assert log.place([0, 0.001, 0.01, 1]) == pytest.approx([0, 0, 1 / 3, 1])
    assert (log.rate(2 / 3), log.ticks()[1]) == (pytest.approx(0.1), ["0.999", "0.99", "0.9", "0"])
    across, up = log.cut(x, y)
    assert up == pytest.approx(np.interp(across, x[1:], y[1:]))
