import gc
import threading
import weakref

import ipywidgets as w
import numpy as np
import pandas as pd
import pytest
import traitlets

import roc_widgets as rw
from roc_widgets.topics.compare import margins
from roc_widgets.topics.compare.compare import MAIN_RESULTS
from roc_widgets.topics.cutoffs import best
from roc_widgets.topics.plan import QUESTIONS

from ..data import BASE, binormal, curves
from ..servers import until
from .probe import OPEN, control, find, text

ASSAYS = rw.datasets.assays()
ALPHA, BETA, _ = curves(ASSAYS)


def test_a_tab_does_no_work_until_it_is_open(explore, monkeypatch):
    calls = []
    monkeypatch.setattr(margins, "equivalence_test", lambda *_, **__: calls.append("margins"))
    explorer = explore(tab="cutoffs")
    explorer.bounds = (-0.1, 0.1)
    assert (calls, find(explorer, "roc-margins"), find(explorer, "roc-results")) == ([], [], [])
    assert "campbell" not in explorer._runner.outcomes
    explorer.tab = "margins"
    explorer.tab = "cutoffs"
    explorer.bounds = (-0.2, 0.2)
    assert calls == ["margins"]


def test_the_main_results_are_there_on_any_tab(explore):
    explorer = explore(tab="margins")
    explorer.wait()
    assert set(explorer.results) >= MAIN_RESULTS
    explorer.fpr_range = (0.1, 0.3)
    assert explorer.results["partial_auc"].fpr == (0.1, 0.3)


def test_the_model_reaches_every_area(explore):
    options = {"model": "binormal", "transform": "log"}
    explorer = explore(ASSAYS, area="partial", **options)
    assert explorer.results["auc"].pvalue == rw.compare_auc(ALPHA, BETA, **options).pvalue
    assert "parametric T" in text(explorer, "roc-auc")
    options["fpr"] = (0, 0.2)
    explorer.tab = "margins"
    expected = rw.equivalence_test(ALPHA, BETA, bounds=0.05, **options)
    assert explorer.results["equivalence"].ci == expected.ci
    explorer.tab, explorer.contrast = "all_curves", np.array([[1, 1, -2]])
    expected = rw.contrast_test(ASSAYS, contrast=[1, 1, -2], **options)
    assert explorer.results["contrast"].pvalue == expected.pvalue
    explorer.details = True
    assert control(explorer, "Contrast").value == "1 1 -2"


def test_one_marker_in_two_groups(explore):
    explorer = explore(ASSAYS, group="site", marker_a="beta", details=True)
    control(explorer, "Group A").label = "screening"
    explorer.wait()
    parts = ASSAYS.split("site")
    a, b = parts["screening"]["beta"], parts["hospital"]["beta"]
    assert explorer.results["auc"].ci == rw.compare_auc(a, b).ci
    expected = rw.venkatraman_test(a, b, n_resamples=99, rng=0)
    assert explorer.results["venkatraman"].pvalue == expected.pvalue
    assert "groups themselves" in text(explorer, "roc-foot")
    explorer.study = rw.datasets.melanoma()
    assert explorer.results["auc"].paired
    with pytest.raises(traitlets.TraitError, match="does not divide"):
        explorer.group = "clinical"


def test_the_cutoff_follows_the_best_until_it_is_moved(explore):
    explorer = explore(ASSAYS, tab="cutoffs", cutoff_criterion="sensitivity")

    def current():
        return explorer.results["cutoff"].cutoff.item()

    assert (current(),) == rw.best_cutoffs(ALPHA, sensitivity=0.9).cutoffs
    control(explorer, "Cutoff").value = "10"
    explorer.required_rate = 0.5
    assert current() == 10
    control(explorer, "Move").value = 1
    assert current() == ASSAYS.data.alpha.min()
    explorer.cutoff_curve = "b"
    assert (current(),) == rw.best_cutoffs(BETA, sensitivity=0.5).cutoffs


@pytest.mark.skipif(
    w.__version__.startswith("7."),
    reason="without a kernel, ipywidgets 7 sends no message to record",
)
def test_the_slider_is_never_sent_a_value_outside_the_range_that_it_has(explore, monkeypatch):
    """A browser would clamp it and send it back, as if the user had moved the cutoff."""
    explorer = explore(rw.datasets.readers(), tab="cutoffs")
    slider, sent = control(explorer, "Move"), []
    held = slider.get_state(["min", "value", "max"])
    monkeypatch.setattr(slider, "_send", lambda message, **_: sent.append(message["state"]))
    for study in (ASSAYS, rw.datasets.melanoma()):
        explorer.study = study
    wider, narrower = (state["max"] for state in sent if "max" in state)
    assert held["max"] < narrower < wider
    for state in sent:
        for name, value in state.items():  # Whichever of a message's keys the browser takes first.
            after = held | {name: value}
            assert after["min"] <= after["value"] <= after["max"]
        held |= state


def test_the_best_cutoff_is_found_once(explore, monkeypatch):
    runs = []

    def counting(*arguments, **options):
        runs.append(options["by"])
        return rw.best_cutoffs(*arguments, **options)

    monkeypatch.setattr(best, "best_cutoffs", counting)
    explorer = explore(ASSAYS, tab="cutoffs")
    explorer.cutoff, explorer.cutoff_criterion = 5, "corner"
    assert "best_cutoffs" in explorer.results
    assert runs == ["youden", "corner"]


def test_the_table_computes_a_page_at_a_time(explore):
    study = rw.Study(binormal(5000, 5000), "y", "a")
    explorer = explore(study, tab="cutoffs", cutoff=0.5, band=None, prevalence=0.1, details=True)
    whole = rw.cutoff_table(study["a"], prevalence=0.1)
    page = explorer.results["cutoff_page"].rows
    assert page.cutoff.iloc[0] - 0.01 < 0.5 <= page.cutoff.iloc[-1]
    control(explorer, "Last").click()
    control(explorer, "Previous").click()
    page = explorer.results["cutoff_page"].rows
    pd.testing.assert_frame_equal(page.set_axis(range(9980, 9990)), whole.iloc[-20:-10])
    assert "9,981 to 9,990 of 10,000" in text(explorer, "roc-pager")


@pytest.mark.parametrize(
    ("tab", "settings", "hint"),
    [
        ("cutoffs", {"cutoff": "ten"}, "must be numbers"),
        ("cutoffs", {"prevalence": "10%"}, "The prevalence must be"),
        ("cutoffs", {"cutoff_list": "0:1(1e-9)"}, "limit of 100,000"),
        ("cutoffs", {"cutoff_criterion": "cost"}, "needs one cost ratio"),
        ("margins", {"bounds": (0.1, 0.2)}, "either side of 0"),
        ("all_curves", {"contrast": "1 -1"}, "needs 3 numbers"),
        ("whole_curve", {"coverage_half_width": 2.0}, "The half-width must lie"),
    ],
)
@pytest.mark.slow
def test_a_bad_setting_is_a_sentence_in_its_tab(explore, tab, settings, hint):
    explorer = explore(ASSAYS, tab=tab, details=True, **settings)
    explorer.wait()
    assert hint in text(explorer, f"roc-{tab.replace('_', '-')}")


@pytest.mark.parametrize(
    "scores",
    [
        {"only": BASE.A},
        {"<b>": [1] * 8, "$x$": ["<2", 3, 4, 3, 5, 6, 7, ">9"], 0: BASE.C * 1e300},
        {"a": pd.Categorical(list("aabcbccc"), ordered=True), "b": BASE.B * 1e-300},
        {"a": [np.inf, -np.inf] * 4, "b": 1 + BASE.B * 2.0**-52},
    ],
)
@pytest.mark.parametrize("direction", ["higher", "lower"])
@pytest.mark.slow
def test_every_tab_draws_awkward_studies(explore, scores, direction):
    explorer = explore(rw.Study.from_arrays(BASE.y, scores, direction=direction), model="binormal")
    explorer.details, explorer.log_fpr, explorer.zoom = True, *[direction == "lower"] * 2
    for tab in (*QUESTIONS, "margins"):
        for side in "ab":
            explorer.tab, explorer.cutoff_curve = tab, side
            explorer.wait()
            assert not text(explorer, "roc-failure")
            assert "unexpected" not in str(explorer.errors)
    for mark in (mark for figure in find(explorer, "roc-plot") for mark in figure.marks):
        assert np.isfinite(mark.x).all()
        assert np.isfinite(mark.y).all()


def test_readers_can_be_left_out(explore):
    study = rw.datasets.readers()
    explorer = explore(study, tab="readers", excluded_readers=["R2"], area="partial")
    (included,) = find(explorer, "roc-checklist")
    assert included.value == [0, 2, 3, 4]
    included.value = [0, 2]
    expected = rw.reader_test(*curves(study.select_readers(["R1", "R3"])), fpr=(0, 0.2))
    assert explorer.results["reader_test"].ci == expected.ci
    assert explorer.results["auc"].n_positive == 100
    included.value = [0]
    assert "two or more readers" in text(explorer, "roc-reader-tests")
    with pytest.raises(traitlets.TraitError, match="not all"):
        explorer.excluded_readers = study.readers
    explorer.marker_b = None
    explorer.study = ASSAYS
    assert explorer.excluded_readers == ()


def test_a_drag_only_looks_the_scan_up(explore):
    explorer = explore(rw.datasets.crossing(), details=True)
    explorer.wait()
    scan = explorer.results["scan"]
    explorer.fpr_range, explorer.specificity_window = (0.3, 0.6), (0.5, 0.923)
    assert explorer.results["scan"] is scan
    assert f"p if searched {scan.adjusted((0.3, 0.6)):.3f}" in text(explorer, "roc-partial-auc")
    assert "nearest steps" in text(explorer, "roc-notes")
    explorer.wieand_weight = "point"
    assert "not scanned" in text(explorer, "roc-wieand")


@pytest.mark.slow
def test_the_scan_swaps_what_the_permutation_test_swaps(explore):
    explorer = explore(rw.datasets.testicular(), tab="windows", details=True)
    explorer.wait()
    assert explorer.results["scan"].weighted
    explorer.exchange = "values"
    explorer.wait()
    assert (explorer.results["scan"].exchange, explorer.results["scan"].weighted) == (
        "values",
        False,
    )
    assert "about the polygon" in text(explorer, "roc-windows")


@pytest.mark.slow
def test_a_thousand_changes_leak_nothing(explore):
    explorer = explore(ASSAYS, n_permutations=9)

    def churn(count):
        for step in range(count):
            explorer.fpr_range = (0, 0.1 + step % 50 / 100)
            if step % 25 == 0:
                explorer.tab, explorer.seed = list(QUESTIONS)[step // 25 % 4], step
        explorer.wait()
        until(lambda: not [t for t in threading.enumerate() if "roc-widgets" in t.name])
        gc.collect()
        # pandas lets some hundreds of dead weak references gather before it drops them.
        return len(OPEN), sum(
            type(x) is not weakref.ref or x() is not None for x in gc.get_objects()
        )

    # A chart makes each mark and axis when it first needs it, so every chart is drawn in full once.
    for question in list(QUESTIONS)[:4]:
        explorer.tab = question
        explorer.wait()
    (widgets, objects), after = churn(100), churn(1000)
    assert after[0] == widgets
    assert after[1] < objects + 500


@pytest.mark.parametrize("last", [(0.125, 0.333), (0.004, 0.331), (0.6, 0.333)])
def test_a_range_sliders_late_echoes_change_nothing_in_the_end(explore, last):
    """A browser sends back each value that it is given, perhaps after the next one was set."""
    explorer, echoes = explore(), []
    (slider,) = (x for x in find(explorer, "roc-fpr-range")[0].children if hasattr(x, "readout"))
    for ends in ((0, 0.333), (0.0551, 0.4), last):
        explorer.fpr_range = ends
        echoes.append(list(slider.value))
    for echo in echoes:
        slider.set_state({"value": echo})
    assert explorer.fpr_range == last
    slider.set_state({"value": [0.2, 0.7]})
    slider.set_state({"value": [0.06, 0.4]})
    assert explorer.fpr_range == (0.06, 0.4)
