"""Rule-out and rule-in cutoffs under Cutoffs, and how a single cutoff is shown there."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import traitlets as tr
from scipy.special import expit

import roc_widgets as rw
from roc_widgets.cli import main
from roc_widgets.topics.common.rates import rule_text
from roc_widgets.topics.cutoffs import cutoffs, zones

from ..data import binormal, one
from .probe import control, text

pytestmark = pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")

ASSAYS = rw.datasets.assays()
DATA = ASSAYS.data
ILL, WELL = (DATA.alpha[DATA.disease == k] for k in (1, 0))


def counts(scores, low, high):
    return [(scores < low).sum(), scores.between(low, high, "left").sum(), (scores >= high).sum()]


@pytest.fixture
def explorer(explore):
    return explore(ASSAYS, tab="cutoffs", band=None)


def test_the_zones_are_off_until_they_are_asked_for(explorer):
    assert explorer.zones is None
    assert "zones" not in explorer.results
    control(explorer, "Use rule-out and rule-in cutoffs").click()
    low, high = explorer.zones
    assert low < high
    assert (low <= ILL).mean() >= 0.9
    assert (high > WELL).mean() >= 0.9
    control(explorer, "Back to one cutoff").click()
    assert "zones" not in explorer.results


def test_typed_cutoffs_give_the_table(explorer):
    explorer.zones = (1, 30)
    control(explorer, "Rule out <").value = "4,5"
    control(explorer, "Rule in ≥").value = "12"
    assert explorer.zones == (4.5, 12)
    ill, well = counts(ILL, 4.5, 12), counts(WELL, 4.5, 12)
    shown = text(explorer, "roc-zones")
    assert "With the condition {} {} {} Without it {} {} {}".format(*ill, *well) in shown
    assert f"Likelihood ratio {ill[0] / len(ILL) / (well[0] / len(WELL)):.2f} (" in shown
    control(explorer, "Rule out <").value = "20"
    assert "reversed" in text(explorer, "roc-zones")


@pytest.mark.parametrize("direction", ["higher", "lower"])
def test_a_dragged_cutoff_stops_at_the_other(explore, direction):
    sign = 1 if direction == "higher" else -1
    study = rw.Study.from_arrays([0, 0, 1, 0, 1, 1], sign * np.arange(1, 7), direction=direction)
    explorer = explore(study, tab="cutoffs", band=None, zones=sorted([sign * 2, sign * 4]))

    def drag(handle, fpr, tpr):
        view = replace(explorer._view, outcomes=explorer._outcomes())
        cutoffs.TOPIC.handle_dragged(view, fpr, tpr, handle)

    drag(zones.RULE_IN, 0, 2 / 3)
    assert list(explorer.zones) == sorted([sign * 2, sign * 5])
    drag(zones.RULE_OUT, 0, 0)
    assert explorer.zones == (sign * 5, sign * 5)


def test_the_zones_follow_their_curve_and_stay_with_their_study(explorer):
    explorer.zones = (4, 12)
    explorer.cutoff_curve = "b"
    assert explorer.zones is None
    explorer._choose("B", "alpha")  # That swaps A and B.
    assert explorer.zones == (4, 12)
    explorer.study = rw.datasets.melanoma()
    assert explorer.zones is None
    explorer.study = ASSAYS
    assert explorer.results["zones"].markers == ("alpha",)


def test_grades_make_zones_and_are_saved(explore, tmp_path):
    data = binormal(40, 30)
    grades = pd.cut(data.a, [-9, 0, 0.5, 1, 9], labels=["none", "mild", "bad", "worst"])
    explorer = explore(rw.Study.from_arrays(data.y, grades), tab="cutoffs", zones=("mild", "bad"))
    control(explorer, "Rule in ≥").value = "Worst"
    explorer.save(tmp_path / "saved.zip")
    loaded = rw.load(tmp_path / "saved.zip")
    assert loaded.zones == ("mild", "worst")
    assert loaded.results["zones"].to_frame().n_positive[2] == (data.a[data.y == 1] > 1).sum()
    loaded.close()


@pytest.mark.parametrize("value", [5, (1, 2, 3), (None, 1), "ab"])
def test_zones_that_are_no_pair_are_refused(explorer, value):
    with pytest.raises(tr.TraitError, match="a low and a high cutoff"):
        explorer.zones = value


def test_the_flag_puts_the_zones_in_a_report(tmp_path):
    DATA.to_csv(table := tmp_path / "assays.csv", index=False)
    columns = ["--truth", "disease", "--markers", "alpha"]
    main(["report", str(table), *columns, "--zones", "4", "12", "-o", str(tmp_path / "r.json")])
    report = json.loads((tmp_path / "r.json").read_text())
    assert [row["n_positive"] for row in report["results"]["zones"]["table"]] == counts(ILL, 4, 12)
    assert "Simel" in " ".join(report["references"])


def test_the_script_prints_the_screens_numbers(explorer, capsys, tmp_path, monkeypatch):
    explorer.cutoff, explorer.zones = 8, (4, 12)
    explorer.wait()
    monkeypatch.chdir(tmp_path)
    exec(explorer.script(), {})
    printed = capsys.readouterr().out
    estimates = re.findall(r"[\d.]+ \([\d.]+ to [\d.]+\)", text(explorer, "roc-rates"))
    assert len(estimates) == 6
    assert [estimate for estimate in estimates if estimate not in printed] == []
    assert "≥ 4 and < 12" in printed
    assert "columns]" not in printed


def test_a_sensitivity_has_one_interval_until_details_is_open(explorer):
    assert "rectangle" not in text(explorer, "roc-legend")
    assert "specificity" not in text(explorer, "roc-legend")
    explorer.details = True
    assert "rectangle" in text(explorer, "roc-legend")
    interval = re.search(r"Sensitivity [\d.]+ \((.*?)\)", text(explorer, "roc-rates"))[1]
    assert f"(Wilson) {interval}" in text(explorer, "roc-region")


@pytest.mark.parametrize("direction", ["higher", "lower"])
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_rounded_cutoff_classifies_the_same_subjects(direction, kind):
    data = binormal(150, 150)
    scores = (data.a * 10.0 ** (data.index % 7 - 3)).to_numpy(kind)
    curve = one(data.y, scores, direction=direction)
    is_positive = np.greater_equal if direction == "higher" else np.less_equal
    lengths = []
    for cutoff in curve.thresholds[1:]:
        written = rule_text(curve, cutoff)[2:].replace("−", "-")
        assert (is_positive(scores, kind(written)) == is_positive(scores, kind(cutoff))).all()
        lengths.append(len(written.lstrip("-0.").replace(".", "")))
    assert np.median(lengths) == 3


def test_a_typed_or_measured_cutoff_keeps_its_digits():
    curve = one([0, 1, 0, 1], [1, 1234.56, 2000, 98765432])
    assert rule_text(curve, 1234.56) == "≥ 1234.56"
    assert rule_text(curve, 98765432.0) == "≥ 98765432"


def test_a_combinations_rule_is_short_and_also_a_probability(explore):
    study = ASSAYS.combine(["alpha", "beta"])
    scores = study.data["combined"]
    explorer = explore(study, marker_a="combined", tab="cutoffs", band=None)
    explorer.wait()
    best = explorer.results["cutoff"].cutoff.item()
    rule = re.search(r"≥ (\S+) \(probability ≥ (\S+)\)", text(explorer, "roc-rule"))
    assert ((scores >= float(rule[1].replace("−", "-"))) == (scores >= best)).all()
    assert ((expit(scores) >= float(rule[2])) == (scores >= best)).all()
    explorer.details = True
    control(explorer, "Use rule-out and rule-in cutoffs").click()
    assert not re.search(r"\.\d{7}", text(explorer, "roc-cutoffs"))
