"""The planner: its plans are the library's, and its sentences say what was assumed."""

import re

import pytest

import roc_widgets as rw
from roc_widgets.topics.planning import calls
from roc_widgets.topics.planning.assumptions import AIMS

from .probe import OPEN, control, find, text


@pytest.fixture
def planner(monkeypatch):
    """Opens planners with short simulations, and checks at the end that they leave no widget."""
    monkeypatch.setattr(calls, "CHECK_RUNS", 100)
    before, opened = set(OPEN), []

    def open_one(*pilot, **settings):
        opened.append(rw.planner(*pilot, **settings))
        opened[-1].wait()
        return opened[-1]

    yield open_one
    for page in opened:
        page.close()
    assert set(OPEN) <= before


def headline_total(page):
    return int(
        re.search(r"([\d,]+) (subjects|cases)", text(page, "roc-answer"))[1].replace(",", "")
    )


@pytest.mark.parametrize("aim", AIMS)
def test_the_line_of_python_gives_the_plan_on_the_screen(aim, planner):
    page, pilot = planner(aim=aim, prevalence=0.25), rw.datasets.readers()
    curves = dict(zip("ab", (pilot[name] for name in pilot.markers), strict=True))
    plan = eval(text(page, "roc-script"), {"rw": rw, **curves})
    total = plan.n_total_wilson if aim == "rates" else plan.n_positive + plan.n_negative
    assert headline_total(page) == total
    assert re.search(rf"the study needs (8 readers and )?{total:,} ", page.sentence)
    assert "simulated" in page.sentence


def test_the_sentence_has_every_assumption_and_the_losses(planner):
    settings = {"auc_a": 0.9, "auc_b": 0.8, "correlation": 0.3, "spread_b": 2, "power": 0.9}
    page = planner(**settings, prevalence=0.2, losses=0.2)
    assert page.plan.n_negative == 4 * page.plan.n_positive
    for words in (
        "AUCs of 0.9 for test A and 0.8 for test B (SD ratios 1 and 2)",
        "a correlation of 0.3",
        "a prevalence of 20%",
        "with 90% power at a two-sided α of 0.05",
        f"({page.plan.n_positive} with the condition and {page.plan.n_negative} without)",
        f"we will recruit {-(-headline_total(page) * 5 // 4)} subjects",
    ):
        assert words in page.sentence


def test_a_slider_changes_the_plan_and_the_old_check_goes_at_once(planner):
    page = planner()
    before = headline_total(page)
    with page._lock:  # The simulation cannot report meanwhile.
        control(page, "AUC of B").value = 0.8
        assert headline_total(page) > 3 * before
        assert "A simulation is checking it" in text(page, "roc-answer")
        assert "simulated studies" not in page.sentence
    page.wait()
    assert "In 100 simulated studies of this size" in page.sentence


def test_two_groups_count_twice_and_noninferiority_is_one_sided(planner):
    groups = planner(paired=False)
    assert headline_total(groups) == 2 * (groups.plan.n_positive + groups.plan.n_negative)
    margin = planner(aim="noninferiority", auc_a=0.8, auc_b=0.8, margin=0.1)
    assert margin.plan.alpha == 0.025
    assert "one-sided α of 0.025" in margin.sentence
    assert "truly better" not in text(margin, "roc-remarks")
    margin.auc_a = 0.85
    assert "A is truly better than B" in text(margin, "roc-remarks")


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"auc_a": 0.75}, "the true AUCs are equal. Assume a larger difference"),
        ({"auc_a": 0.75, "spread_b": 2.5}, "But these curves cross"),
        ({"aim": "window", "auc_a": 0.75}, "equally high in that window"),
        ({"aim": "noninferiority", "auc_a": 0.6}, "must be above that of B less the margin"),
        ({"aim": "chance", "auc_a": 0.5}, "Assume an AUC above 0.5"),
        ({"auc_a": 0.755, "prevalence": 0.01, "power": 0.99}, "over 1,000,000 subjects"),
        ({"aim": "readers", "n_readers": 2, "effect": 0.01}, "more readers"),
    ],
)
def test_an_impossible_aim_gets_a_sentence(settings, said, planner):
    page = planner(**settings)
    assert page.plan is None
    assert said in page.sentence
    assert text(page, "roc-answer").startswith("This aim cannot be reached.")


def test_a_bad_setting_is_refused(planner):
    with pytest.raises(TypeError, match="auc_a"):
        planner(auca=0.8)
    with pytest.raises(rw.DataError, match="pilot must be"):
        planner("melanoma")


def test_a_pilot_sets_the_assumptions_unless_they_are_given(planner):
    pilot = rw.simulate(3000, 1000, auc=(0.9, 0.8), spread=(1, 2), correlation=0.6, rng=0)
    page = planner(pilot, auc_b=0.7)
    assert (page.auc_a, page.auc_b, page.prevalence) == (pytest.approx(0.9, abs=0.015), 0.7, 0.25)
    found = page.spread_a, page.spread_b, page.correlation
    assert found == pytest.approx((1, 2, 0.6), rel=0.15)


def test_a_pilot_with_readers_plans_a_reader_study(planner):
    assert "rest on a simulated example" in text(planner(aim="readers"), "roc-remarks")
    page = planner(rw.simulate(40, 30, readers=4, reader_sd=0.1, rng=1), n_readers=20, effect=0.1)
    assert page.aim == "readers"
    assert "a pilot study with 4 readers and 70 cases" in page.sentence
    assert "simulated example" not in text(page, "roc-remarks")


def test_the_explorer_offers_its_study_as_the_pilot(monkeypatch):
    monkeypatch.setattr(calls, "CHECK_RUNS", 100)
    widgets, explorer = set(OPEN), rw.explore(rw.datasets.melanoma(), n_permutations=99)
    explorer.panel = "plan"
    (page,) = find(explorer, "roc-planner")
    assert (page.auc_a, page.auc_b, page.prevalence) == (0.905, 0.9, 0.29)  # 21 of 72.
    assert "A is clinical (AUC 0.906)" in text(page, "roc-remarks")
    explorer.close()
    assert set(OPEN) == widgets


@pytest.mark.slow
def test_only_the_auc_test_is_blind_to_crossing_curves(planner, monkeypatch):
    monkeypatch.setattr(calls, "COMPARED_SIZES", (100,))
    monkeypatch.setattr(calls, "COMPARED_RUNS", 100)
    page = planner(auc_a=0.75, spread_b=2.5, compare_tests=True)
    area, window, permutation = page.powers[100, 100].values()
    assert area < 0.12 < 0.6 < min(window, permutation)
    assert "the AUC test should reject in only about 5%" in text(page, "roc-powers")
