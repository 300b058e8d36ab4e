import asyncio
import gc
import threading
import weakref

import numpy as np
import pytest
import traitlets
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.support.polyline import thinned
from roc_widgets.topics import figure as figure_topic
from roc_widgets.topics.compare.compare import MAIN_RESULTS
from roc_widgets.widgets.figures.marks import HALF_PIXEL_STEP
from roc_widgets.widgets.lifetime import descendants

from ..data import BASE, binormal, curves, one
from ..servers import until
from .probe import OPEN, control, find, markup, text

A, B = curves(rw.datasets.melanoma())
ENDLESS = 10_000_000


def test_results_are_the_librarys(explore):
    explorer = explore(fpr_range=(0.1, 0.3), specificity_window=(0.7, 0.9), confidence=0.9, seed=4)
    explorer.wait()
    results, level = explorer.results, {"confidence": 0.9}
    assert results["auc"].ci == rw.compare_auc(A, B, **level).ci
    assert results["partial_auc"].ci == rw.compare_auc(A, B, fpr=(0.1, 0.3), **level).ci
    assert results["wieand"].ci == rw.wieand_test(A, B, specificity=(0.7, 0.9), **level).ci
    assert results["venkatraman"].pvalue == rw.venkatraman_test(A, B, n_resamples=99, rng=4).pvalue
    assert results["band_b"].half_width == rw.confidence_band(B, rng=4, **level).half_width


@pytest.mark.parametrize(
    ("shape", "options"),
    [("point", {"specificity": 0.9}), ("triangular", {"weight": stats.triang(0.5, 0.8, 0.2)})],
)
def test_weights(explore, shape, options):
    result = explore(wieand_weight=shape).results["wieand"]
    assert result.statistic == pytest.approx(rw.wieand_test(A, B, **options).statistic)


@pytest.mark.parametrize(
    ("trait", "value", "recomputed"),
    [
        ("fpr_range", (0, 0.5), {"partial_auc"}),
        ("specificity_window", (0.5, 1), {"wieand"}),
        ("n_permutations", np.int64(199), {"venkatraman", "scan"}),
        ("band", "pointwise", {"band_a", "band_b"}),
        (
            "seed",
            1,
            MAIN_RESULTS | {"scan", "difference_band", "auc_a", "auc_b", "band_a", "band_b"},
        ),
        (
            "directions",
            {"clinical": "lower"},
            MAIN_RESULTS | {"scan", "difference_band", "auc_a", "band_a"},
        ),
    ],
)
@pytest.mark.slow
def test_only_what_depends_on_a_setting_is_computed_again(explore, trait, value, recomputed):
    explorer = explore()
    explorer.wait()
    before, widgets = explorer.results, descendants(explorer)
    setattr(explorer, trait, value)
    explorer.wait()
    assert {name for name in before if explorer.results[name] is not before[name]} == recomputed
    assert descendants(explorer) == widgets


def test_traits_and_controls_follow_each_other(explore):
    explorer = explore()
    slider, count = control(explorer, "FPR"), control(explorer, "Permutations")
    explorer.fpr_range, explorer.n_permutations = [0.123, 0.4], 1234
    assert (slider.value, count.label) == ((0.12, 0.4), "1,234")
    slider.value, count.label = (0.12, 0.5), "999"
    assert (explorer.fpr_range, explorer.n_permutations) == ((0.123, 0.5), 999)
    control(explorer, "A").label = "dermoscope"
    assert (explorer.marker_a, explorer.marker_b) == ("dermoscope", "clinical")


def test_a_new_study_resets_the_markers_and_the_users_own_stays_on_offer(explore):
    own = rw.Study(BASE, "y", ["A", "B", "C"], direction={"C": "lower"})
    explorer = explore(own, marker_b="C", directions={"A": "lower"})
    assert control(explorer, "Direction of B").label == "lower is positive"
    control(explorer, "Study").label = "Testicular cancer"
    assert (explorer.results["auc"].markers, explorer.directions) == (("test_x", "test_y"), {})
    control(explorer, "Study").label = "Your data"
    assert explorer.study is own
    assert (explorer.results["auc"].markers, explorer.directions) == (("A", "C"), {"A": "lower"})
    assert explorer.results["auc"].estimates[0] == 1 / 16


def test_an_outdated_result_is_never_current(explore):
    explorer = explore()
    explorer.wait()
    explorer.n_permutations = ENDLESS
    assert "venkatraman" not in explorer.results
    assert "curves differ" not in text(explorer, "roc-results")
    with pytest.raises(TimeoutError, match="venkatraman"):
        explorer.wait(timeout=0.01)
    for count in (ENDLESS - 1, 5, ENDLESS - 2, 49):
        explorer.n_permutations = count
    explorer.wait()
    assert explorer.results["venkatraman"].n_resamples == 49


def test_results_arrive_with_no_event_loop_and_no_wait(explore):
    explorer = explore()
    assert until(lambda: explorer.results.get("venkatraman")).statistic == 64


@pytest.mark.slow
def test_wait_works_while_it_blocks_the_event_loop(explore):
    async def notebook():
        explorer = explore()
        explorer.wait()
        assert explorer.results["venkatraman"].n_resamples == 99
        explorer.n_permutations = 49
        while "venkatraman" not in explorer.results:
            await asyncio.sleep(0.01)
        return text(explorer, "roc-venkatraman")

    assert "Resamples 49" in asyncio.run(asyncio.wait_for(notebook(), 60))


@pytest.mark.parametrize(
    ("trait", "value", "name", "hint"),
    [
        ("fpr_range", (0.2, 0.2), "partial_auc", "no width"),
        ("fpr_range", (0, float("nan")), "partial_auc", "finite number"),
        ("specificity_window", (0.8, 100), "wieand", "outside 0 to 1"),
        ("n_permutations", 0, "venkatraman", "from 1 to"),
    ],
)
@pytest.mark.slow
def test_a_bad_setting_fails_in_its_own_panel(explore, trait, value, name, hint):
    explorer = explore()
    good = getattr(explorer, trait)
    setattr(explorer, trait, value)
    explorer.wait()
    assert hint in text(explorer, f"roc-{name.replace('_', '-')}")
    assert (explorer.errors.keys() - {"scan"}, MAIN_RESULTS - set(explorer.results)) == (
        {name},
    ) * 2
    setattr(explorer, trait, good)
    explorer.wait()
    assert not explorer.errors


def test_a_surprise_in_the_background_is_a_sentence(explore, monkeypatch):
    def broken(*_, **__):
        raise MemoryError("no room")

    monkeypatch.setattr(figure_topic, "confidence_band", broken)
    explorer = explore()
    explorer.wait()
    assert "No band: This could not be computed" in text(explorer, "roc-left")
    assert "venkatraman" in explorer.results


def test_warnings_are_shown_and_not_raised(explore, recwarn):
    explorer = explore(rw.datasets.testicular(), directions={"test_x": "lower"})
    explorer.wait()
    assert "Check its direction" in text(explorer, "roc-cautions")
    assert not [w for w in recwarn if w.category is rw.RocWarning]


@pytest.mark.parametrize(
    ("y", "a", "b"),
    [
        ([0, 1], [1, 2], [2, 1]),
        ([0, 0, 1, 1], [1, 1, 1, 1], [1, 1, 1, 1]),
        ([0, 0, 1, 1], [1, 3, 2, np.inf], ["<2", 3, 4, ">9"]),
    ],
)
@pytest.mark.slow
def test_awkward_studies_draw(explore, y, a, b):
    explorer = explore(rw.Study.from_arrays(y, {0: a, "<b>x</b>": b}), tab="compare")
    explorer.wait()
    assert not explorer.errors
    assert "<b>x" not in markup(explorer, "roc-panel")
    for figure in find(explorer, "roc-plot"):
        assert all(np.isfinite(mark.x).all() and np.isfinite(mark.y).all() for mark in figure.marks)


def test_bad_keywords_raise_at_once_and_leak_nothing():
    before = len(OPEN)
    with pytest.raises(TypeError, match="Did you mean 'fpr_range'"):
        rw.explore(fpr_rang=(0, 1))
    with pytest.raises(traitlets.TraitError, match="no marker 'x'"):
        rw.explore(marker_a="x")
    with pytest.raises(rw.DataError, match="not list"):
        rw.explore([1, 2])
    assert len(OPEN) == before


def test_two_explorers_are_independent(explore):
    first, second = explore(), explore(BASE)
    assert not set(descendants(first)) & set(descendants(second))
    first.fpr_range = (0.3, 0.4)
    first.close()
    second.wait()
    assert second.results["partial_auc"].fpr == (0, 0.2)


def test_close_frees_everything():
    widgets, threads = set(OPEN), set(threading.enumerate())
    explorer = rw.explore(n_permutations=ENDLESS)
    explorer.fpr_range = (0.1, 0.2)
    explorer.close()
    explorer.close()
    explorer.fpr_range = (0.2, 0.3)
    explorer.wait()
    assert (set(OPEN), dict(explorer.results)) == (widgets, {})
    assert set(threading.enumerate()) <= threads
    reference = weakref.ref(explorer)
    del explorer
    gc.collect()
    assert reference() is None


def test_thinning_stays_within_half_a_pixel():
    table = binormal(20_000, 300)
    curve = one(table.y, table.a)
    x, y = curve.fpr, curve.tpr
    keep = thinned(x, y, HALF_PIXEL_STEP)
    assert len(keep) < 2300
    after = np.searchsorted(keep, np.arange(1, len(x)))
    start, stop = keep[after - 1], keep[after]
    dx, dy = x[stop] - x[start], y[stop] - y[start]
    off = np.abs(dx * (y[1:] - y[start]) - dy * (x[1:] - x[start])) / np.hypot(dx, dy)
    assert off.max() * 790 < 0.5
