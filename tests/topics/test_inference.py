"""Small-sample inference, unlike scales and the band for a difference, on screen and in reports."""

import json

import pytest

import roc_widgets as rw
from benchmarks import cautions
from roc_widgets.cli import main
from roc_widgets.core.support import formatting as fmt

from ..data import LIKE, UNLIKE, curves, public
from ..widgets.probe import text

SMALL = rw.simulate(14, 16, auc=(0.85, 0.8), ratings=5, rng=1)


def test_a_small_rated_study_has_marks_and_each_note_once_but_no_caution(explore):
    explorer = explore(SMALL, details=True)
    explorer.wait()
    shown, partial = text(explorer, "roc-body"), explorer.results["partial_auc"]
    assert (shown.count("† Small-sample intervals"), shown.count("scores are coarse")) == (1, 1)
    assert f"p {fmt.pvalue(partial.pvalue)} †" in text(explorer, "roc-partial-auc")
    assert not any(result.warnings for result in explorer.results.values())
    explorer.inference = "asymptotic"
    explorer.wait()
    shown = text(explorer, "roc-body")
    assert "†" not in shown
    assert shown.count("The range spans only") == 1
    assert explorer.results["partial_auc"].pvalue == partial.asymptotic_pvalue


@pytest.mark.parametrize("tab", ["compare", "cutoffs", "margins", "all_curves", "readers"])
def test_the_trait_reaches_every_result_and_the_script(explore, tab):
    readers = {} if tab == "margins" else {"readers": 2}  # Their margins have only one recipe.
    study = rw.simulate(30, 30, auc=(0.7, 0.8, 0.8), rng=0, **readers)
    explorer = explore(study, tab=tab, band=None)
    for inference in ("small-sample", "asymptotic"):
        explorer.inference = inference
        explorer.wait()
        found = {getattr(result, "inference", inference) for result in explorer.results.values()}
        assert found == {inference}
    assert "inference='asymptotic'" in explorer.script()


@pytest.mark.parametrize(
    ("flags", "used", "said"),
    [
        ([], "small-sample", "cast doubt on the normal approximation, small-sample"),
        (["--inference", "asymptotic"], "asymptotic", "intervals and p-values are asymptotic"),
    ],
)
def test_the_flag_and_the_methods_text(tmp_path, capsys, flags, used, said):
    SMALL.data.to_csv(tmp_path / "a.csv", index=False)
    options = "--format json --permutations 99 --band none --truth truth"
    assert main(["report", str(tmp_path / "a.csv"), *options.split(), *flags]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["results"]["partial_auc"]["inference"] == used
    assert said in report["methods"]
    assert any("Zou" in entry for entry in report["references"]) == (used == "small-sample")


def test_unlike_scales_show_the_smooth_comparison_beside_the_empirical_one(explore):
    study = rw.simulate(100, 100, ratings=UNLIKE, rng=0)
    explorer = explore(study, band=None)
    for section, fpr in (("roc-auc", (0, 1)), ("roc-partial-auc", (0, 0.2))):
        smooth = rw.compare_auc(*curves(study), fpr=fpr, model="binormal-ml")
        assert "maximum likelihood" in text(explorer, section)
        assert fmt.p_equals(smooth.pvalue) in text(explorer, section)
    explorer.tab = "whole_curve"
    assert fmt.pvalue(rw.binormal_test(*curves(study)).pvalue) in text(
        explorer, "roc-binormal-test"
    )
    explorer.tab, explorer.study = "compare", rw.simulate(100, 100, ratings=LIKE, rng=0)
    assert "maximum likelihood" not in text(explorer, "roc-results")


def test_a_yes_or_no_test_has_no_smooth_curve_and_the_screen_says_why(explore):
    explorer = explore(rw.simulate(80, 80, ratings=([0.5], LIKE), rng=0), band=None)
    assert "is degenerate" in text(explorer, "roc-auc")


def test_the_windows_tab_names_the_regions_of_the_band(explore):
    explorer = explore(rw.simulate(300, 300, auc=(0.7, 0.9), rng=0), tab="windows", band=None)
    explorer.wait()
    widest = max(explorer.results["difference_band"].regions, key=lambda ends: ends[1] - ends[0])
    said = text(explorer, "roc-summary")
    assert "b is the more sensitive at FPR" in said
    assert fmt.span(widest) in said
    assert "a is the more" not in said


def test_frankens_first_screen_has_no_caution():
    roles = {"truth": "truth", "marker": "treatment", "score": "rating"}
    study = rw.Study.from_long(public("franken.csv"), subject="case", reader="reader", **roles)
    assert cautions.first_screen(study) == set()
