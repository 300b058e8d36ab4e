"""The further questions about markers, cutoffs, readers and models: screen, report and script."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import average_precision_score, roc_auc_score

import roc_widgets as rw
from roc_widgets.cli import main
from roc_widgets.widgets.lifetime import descendants

from ..io.files import origin, saved
from ..report.test_saved import assert_reopens
from ..widgets.probe import control, find, text
from ..widgets.test_data import assert_script_repeats, upload

ASSAYS = rw.datasets.assays().data
MODELS = ASSAYS[["disease", "alpha", "beta"]]
FOLDED = MODELS.assign(fold=np.arange(len(MODELS)) % 5)
WEIGHTED = MODELS.assign(sample_weight=1 + np.arange(len(MODELS)) % 3)
CALLS = MODELS.assign(
    alpha=np.where(MODELS.alpha > MODELS.alpha.quantile(0.4), "positive", "negative"),
    beta=np.where(MODELS.beta > MODELS.beta.quantile(0.7), "positive", "negative"),
)
READINGS = pd.melt(rw.datasets.readers().data, ["case", "reader", "disease"], var_name="arm")
FIRST = READINGS.arm == READINGS.arm[0]
ALONE = READINGS[FIRST | (READINGS.reader == "R1")]
CROSSOVER = READINGS[((READINGS.case % 2 == 0) == READINGS.reader.isin(["R1", "R2"])) == FIRST]
LONG = "--truth disease --marker arm --score value --subject case --reader reader"
THREE = "--truth disease --markers alpha beta gamma"

# A table, its flags, the results that they add, and words of the methods text.
CASES = {
    "together": (
        ASSAYS,
        f"{THREE} --combine alpha gamma --adjust site",
        {"ranked", "combined_auc", "added_value_2", "adjusted_auc"},
        ("logistic", "adjusted for", "Benjamini"),
    ),
    "cutoffs": (
        MODELS,
        "--cutoffs 8 100 --sensitivity 0.9 1 --x-axis recall --prevalence 0.05",
        {"at_cutoffs", "cutoff_stability_a", "precision"},
        ("Tango", "Average precision", "sensitivit"),
    ),
    "yes or no": (CALLS, "--truth disease", {"at_cutoffs"}, ("McNemar",)),
    "folds": (FOLDED, "--bounds -0.05 0.05", {"difference_band", "equivalence"}, ("fold",)),
    "weights": (WEIGHTED, "--x-axis recall", {"difference_band", "precision"}, ("weight",)),
    "an algorithm": (ALONE, f"{LONG} --bounds -0.1 0.1", {"reader_test"}, ("Obuchowski",)),
    "a crossover": (CROSSOVER, LONG, {"reader_test"}, ("jackknife",)),
    "a rating": (
        READINGS,
        f"{LONG} --reader-measure sensitivity --reader-cutoff 3 --bounds -0.1 0.1",
        {"reader_test", "noninferiority"},
        ("sensitivity",),
    ),
}


def reported(tmp_path, table, flags, kind="json"):
    path, out = saved(tmp_path, table.to_csv(index=False)), tmp_path / f"report.{kind}"
    assert main(["report", path, "-o", str(out), "--permutations", "99", *flags.split()]) == 0
    return json.loads(out.read_text()) if kind == "json" else out.read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_flag_brings_its_results_and_their_methods(tmp_path, case):
    table, flags, names, words = CASES[case]
    report = reported(tmp_path, table, flags)
    assert names - report["results"].keys() == set()
    assert [word for word in words if word not in report["methods"]] == []
    assert reported(tmp_path, table, flags, "html").count(b"<svg")
    assert reported(tmp_path, table, flags, "xlsx").startswith(b"PK")


def study_of(tmp_path, table, flags=""):
    return origin(saved(tmp_path, table.to_csv(index=False)), flags).study


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "flags", "settings"),
    [
        (ASSAYS, THREE, {"tab": "all_curves", "combine": ["alpha", "beta"], "adjust": ["site"]}),
        (MODELS, "", {"tab": "cutoffs", "compared_cutoffs": (8, 100), "x_axis": "recall"}),
        (FOLDED, "", {"sensitivity_range": (0.8, 1)}),
        (WEIGHTED, "", {"tab": "cutoffs"}),
        (ALONE, LONG, {"tab": "readers", "bounds": (-0.1, 0.1)}),
    ],
)
def test_the_script_and_a_saved_analysis_repeat_the_screen(
    explore, tmp_path, table, flags, settings
):
    study = study_of(tmp_path, table, flags)
    explorer = explore(study, **settings)
    assert_script_repeats(explorer, data=study.data)
    assert_reopens(explorer, tmp_path / "analysis.zip")


def test_folds_and_weights_are_found_and_a_refused_test_gives_way_to_the_band(explore, tmp_path):
    weights = WEIGHTED.sample_weight
    areas = {
        "5 folds": np.mean([roc_auc_score(t.disease, t.alpha) for _, t in FOLDED.groupby("fold")]),
        "weighted": roc_auc_score(MODELS.disease, MODELS.alpha, sample_weight=weights),
    }
    for table, (said, area) in zip((FOLDED, WEIGHTED), areas.items(), strict=True):
        explorer = explore(panel="data")
        upload(explorer, table.to_csv(index=False).encode(), "models.csv")
        control(explorer, "Show the curves").click()
        explorer.wait()
        assert explorer.study.markers == ("alpha", "beta")
        assert explorer.results["auc_a"].estimate == pytest.approx(area)
        assert said in text(explorer, "roc-header")
        assert "permutation test does not carry over" in text(explorer, "roc-results")
        assert "difference_band" in explorer.results
        explorer.write_report(tmp_path / "report.txt")
        summary = (tmp_path / "report.txt").read_text().split("Measure")[0]
        assert re.search(r"cross-validated|sampling\sweights", summary)


def resampled(**columns):
    """Two repeats of five folds, as caret or tidymodels saves them."""
    rounds = [
        MODELS.assign(row=MODELS.index + 1, k=(MODELS.index // (1 + r)) % 5 + 1, r=r + 1)
        for r in range(2)
    ]
    table = pd.concat(rounds, ignore_index=True)
    named = {name: table.apply(lambda x, f=f: f.format(**x), axis=1) for name, f in columns.items()}
    return table.assign(**named).drop(columns=["k", "r"])


CARET = resampled(Resample="Fold{k:.0f}.Rep{r:.0f}").rename(columns={"row": "rowIndex"})
TIDY = resampled(id="Repeat{r:.0f}", id2="Fold{k:.0f}").rename(columns={"row": ".row"})


def test_the_files_of_caret_and_tidymodels_give_the_mean_over_their_folds(tmp_path):
    area = np.mean([roc_auc_score(t.disease, t.alpha) for _, t in CARET.groupby("Resample")])
    for table, row in ((CARET, "rowIndex"), (TIDY, ".row")):
        study = study_of(tmp_path, table, f"--subject {row}")
        assert rw.auc(study["alpha"]).estimate == pytest.approx(area)
    paired = rw.Study(TIDY, "disease", "alpha", fold=("id", "id2"), subject=".row")
    assert rw.auc(paired["alpha"]).estimate == pytest.approx(area)


@pytest.mark.parametrize(
    ("table", "roles", "message"),
    [
        (pd.concat([CARET] * 2), {"fold": "Resample", "subject": "rowIndex"}, "tuning settings"),
        (TIDY, {"fold": "id2", "subject": ".row"}, r"fold=\[repeat, fold\]"),
        (TIDY.assign(id2=TIDY.index // 60), {"fold": "id2"}, "'.row' repeats"),
    ],
)
def test_predictions_that_were_saved_twice_are_refused(table, roles, message):
    with pytest.raises(rw.DataError, match=message):
        rw.Study(table, "disease", "alpha", **roles)


def test_the_ranked_table_sorts_turns_pages_and_chooses(explore):
    rng = np.random.default_rng(0)
    y = np.arange(400) % 2
    table = pd.DataFrame(rng.normal(size=(400, 25)) + np.outer(y, np.linspace(-0.9, 0.6, 25)))
    table = table.add_prefix("m").assign(y=y)
    areas = table.drop(columns="y").apply(lambda scores: roc_auc_score(y, scores))
    explorer = explore(rw.Study(table, "y", list(areas.index)), tab="all_curves", band=None)
    explorer.wait()
    (ranks,) = find(explorer, "roc-ranks")

    def shown(action=None, value=None):
        if action:
            ranks._handle_custom_msg({"action": action, "value": value}, [])
        explorer.wait()
        return re.findall(r"Make (m\d+) A", ranks.value)[::2]

    furthest = list((areas - 0.5).abs().sort_values(ascending=False).index)
    assert shown() == furthest[:10]
    next(k for k in descendants(explorer) if getattr(k, "description", "") == "Next").click()
    assert shown() == furthest[10:20]
    assert shown("sort", "estimate") == list(areas.nlargest(10).index)
    shown("B", "24")
    assert explorer.marker_b == "m24"
    shown("reverse", "0")
    assert explorer.results["auc_a"].estimate == pytest.approx(1 - areas["m0"])


def test_two_yes_or_no_tests_open_on_their_comparison(explore, tmp_path):
    explorer = explore(study_of(tmp_path, CALLS, "--truth disease"))
    explorer.wait()
    ill = CALLS[CALLS.disease == 1]
    cells = pd.crosstab(ill.alpha, ill.beta).to_numpy()[::-1, ::-1]
    assert explorer.tab == "cutoffs"
    assert f"alpha + {cells[0, 0]} {cells[0, 1]}" in text(explorer, "roc-paired-table")
    assert "alpha is more sensitive" in text(explorer, "roc-answer")


def test_the_precision_view_gives_average_precision_and_chance(explore):
    explorer = explore(rw.datasets.assays(), x_axis="recall")
    explorer.wait()
    expected = average_precision_score(ASSAYS.disease, ASSAYS.alpha)
    assert f"{expected:.3f}" in text(explorer, "roc-average-precision")
    assert f"the prevalence, {ASSAYS.disease.mean():.3g}" in text(explorer, "roc-legend")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--combine alpha", "at least two"),
        ("--combine alpha delta", "no marker 'delta'"),
        ("--adjust colour", "'colour'"),
        ("--cutoffs 1e9 100", "calls nobody positive"),
        ("--sensitivity 1 0.9", "reversed"),
    ],
)
def test_a_bad_flag_is_one_sentence(tmp_path, capsys, flags, message):
    path = saved(tmp_path, ASSAYS.to_csv(index=False))
    assert main(["report", path, *THREE.split(), *flags.split()]) == 1
    assert message in capsys.readouterr().err
