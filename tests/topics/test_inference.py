"""Small-sample inference, unlike scales and the band for a difference, on screen and in reports."""

import json
import re

import pytest
from matplotlib import pyplot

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
    assert "† The small-sample method was used, because the range spanned few subjects" in shown
    assert shown.count("scores are coarse") == 1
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
        ([], "small-sample", "small-sample method that is this software's own"),
        (
            ["--inference", "asymptotic"],
            "asymptotic",
            "compared with DeLong's test for paired data.",
        ),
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


PILOT = rw.simulate(25, 15, auc=(0.97, 0.8, 0.75), rng=4)  # Only DeLong's test is significant.


def reported(tmp_path, study, **settings):
    """The text of a report on one line, and its JSON."""
    for name in ("report.txt", "report.json"):
        rw.write_report(study, tmp_path / name, n_permutations=99, band=None, **settings)
    return (tmp_path / "report.txt").read_text(), json.loads((tmp_path / "report.json").read_text())


def test_delongs_numbers_stand_beside_the_small_sample_ones_and_the_answer_explains(explore):
    explorer = explore(PILOT, band=None)
    delong = rw.compare_auc(PILOT["a"], PILOT["b"], inference="asymptotic")
    assert delong.pvalue < 0.05 < explorer.results["auc"].pvalue
    numbers = f"{fmt.interval(delong.ci)}, p = {delong.pvalue:.3f}"
    assert f"By DeLong's method: {numbers}" in text(explorer, "roc-auc")
    own = rw.auc(PILOT["a"], inference="asymptotic")
    assert f"DeLong: {fmt.interval(own.ci)}" in text(explorer, "roc-legend")
    answer = text(explorer, "roc-answer")
    assert answer.startswith("No evidence that either is better")
    assert f"DeLong's test would find a difference (p = {delong.pvalue:.3f})." in answer
    assert "miss the hard cases" in answer
    explorer.marker_a, explorer.marker_b = "b", "c"
    assert "DeLong" not in text(explorer, "roc-answer") + text(explorer, "roc-auc")


def test_a_row_that_names_delong_has_his_numbers(tmp_path):
    page, _ = reported(tmp_path, PILOT)
    delong = rw.compare_auc(PILOT["a"], PILOT["b"], inference="asymptotic")
    together = rw.contrast_test(PILOT, inference="asymptotic")
    rows = [line for line in page.splitlines() if re.match(r"AUC \(DeLong\)", line)]
    assert [row.split()[-1] for row in rows] == [f"{delong.pvalue:.3f}", f"{together.pvalue:.3f}"]
    ours = [line for line in page.splitlines() if line.startswith("AUC (small-sample method)")]
    assert [row[-1] for row in ours] == ["†", "†"]
    assert f"{delong.statistic:.2f}" not in ours[0]
    assert f"{together.statistic:.3f}" not in ours[1]
    paragraph = " ".join(page.split())
    assert (
        f"By DeLong's test, the 95% CI was {fmt.interval(delong.ci)} (P = {delong.pvalue:.3f})"
        in paragraph
    )
    assert "The two methods thus disagree, and the small-sample result is preferred" in paragraph


@pytest.mark.parametrize("settings", [{"seed": 0}, {"seed": 5, "area": "partial"}])
def test_one_auc_has_one_interval_and_the_printed_seed_is_used(tmp_path, settings):
    study = rw.simulate(12, 15, auc=(0.9, 0.7, 0.8), rng=3)
    _, report = reported(tmp_path, study, **settings)
    results, seed = report["results"], settings["seed"]
    fpr = (0, 0.2) if "area" in settings else (0, 1)
    (row,) = [row for row in results["ranked"]["table"] if row["marker"] == "a"]
    assert (row["ci_low"], row["ci_high"]) == rw.auc(study["a"], fpr=fpr, rng=seed).ci
    assert tuple(results["auc_a"]["ci"]) == rw.auc(study["a"], rng=seed).ci
    partial = rw.compare_auc(study["a"], study["b"], fpr=(0, 0.2), rng=seed)
    assert tuple(results["partial_auc"]["ci"]) == partial.ci
    assert f"with seed {seed}." in report["methods"]


def test_the_methods_tell_a_choice_by_the_rules_from_the_authors_own(tmp_path):
    by_rule = "The software chose it from the data"
    methods = reported(tmp_path, PILOT)[1]["methods"]
    assert by_rule in methods
    assert "by inverting its confidence interval" in methods
    assert by_rule not in reported(tmp_path, PILOT, inference="small-sample")[1]["methods"]


def test_the_methods_mention_the_shrunk_correlation_only_for_paired_curves(tmp_path):
    assert "shrunk towards 0" in reported(tmp_path, PILOT)[1]["methods"]
    options = {"group": "site", "inference": "small-sample"}
    independent = reported(tmp_path, rw.datasets.assays(), **options)[1]["methods"]
    assert "Zou and Donner 2008" in independent
    assert "shrunk" not in independent


def test_the_methods_name_the_reason_that_applied_and_nothing_that_was_not_used(tmp_path):
    data = rw.simulate(600, 600, rng=0).data
    study = rw.Study(data.assign(w=data.index % 3 + 1), "truth", ["a", "b"], weight="w")
    _, report = reported(tmp_path, study)
    assert "because the subjects had unequal sampling weights" in report["methods"]
    assert report["results"]["auc"]["inference_reasons"] == ["sampling-weights"]
    for unused in ("few subjects", "tied", "Student's t", "strata", "DeLong's test"):
        assert unused not in report["methods"]
    assert any("“The small-sample method”" in entry for entry in report["references"])
    _, plain = reported(tmp_path, rw.datasets.screening())
    assert "small-sample" not in plain["methods"] + " ".join(plain["references"])


def test_one_curves_headline_has_a_p_that_ranks_can_show(explore):
    assert "(one-sided p < 0.001)" in text(explore(marker_b=None, band=None), "roc-answer")


def test_the_flag_interval_gives_procs_numbers_in_every_part(tmp_path, capsys):
    """pROC gives ci.auc(outcome ~ ndka) as 0.501245 to 0.722671."""
    public("asah.csv").to_csv(tmp_path / "asah.csv", index=False)
    options = "--truth outcome --positive Poor --markers ndka s100b wfns --interval wald"
    arguments = [*options.split(), "--format", "json", "--permutations", "99", "--band", "none"]
    assert main(["report", str(tmp_path / "asah.csv"), *arguments]) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    (row,) = [row for row in results["ranked"]["table"] if row["marker"] == "ndka"]
    for limits in (results["auc_a"]["ci"], [row["ci_low"], row["ci_high"]]):
        assert limits == pytest.approx([0.501245, 0.722671], abs=1e-6)
    assert {result.get("inference", "asymptotic") for result in results.values()} == {"asymptotic"}


def test_the_script_has_the_interval_and_the_seed(explore):
    explorer = explore(PILOT, band=None, seed=7, tab="markers")
    for interval in ("auto", "wald"):
        explorer.interval = interval
        explorer.wait()
        names = {"data": PILOT.data}
        exec(explorer.script(), names)
        pyplot.close(names["ax"].figure)
        for name, result in names["results"].items():
            assert repr(result) == repr(explorer.results[name]), name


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
    regions = explorer.results["difference_band"].regions
    said = text(explorer, "roc-summary")
    assert "b is the more sensitive at false positive rates of" in said
    assert len(regions) > 1
    assert all(fmt.span(region) in said for region in regions)
    assert "a is the more" not in said


def test_frankens_first_screen_has_no_caution():
    roles = {"truth": "truth", "marker": "treatment", "score": "rating"}
    study = rw.Study.from_long(public("franken.csv"), subject="case", reader="reader", **roles)
    assert cautions.first_screen(study) == set()
