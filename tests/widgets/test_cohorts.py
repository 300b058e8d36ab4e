"""Follow-up times and surveys: from a file to the screen, the manuscript and what is saved."""

import json

import pytest
import traitlets as tr

import roc_widgets as rw
from roc_widgets.topics.where import over_time

from ..core.study.test_surveys import TABLE as SURVEY
from .probe import text

COHORT = rw.datasets.prognosis()
TABLE = COHORT.data.assign(died=lambda t: t.died.mask((t.died == 0) & (t.index % 5 == 0), 2))
COLUMNS = {"truth": "died", "time": "years", "markers": ["acute", "chronic"], "positive": 1}


def difference(cohort, horizon):
    study = cohort.at(horizon)
    return rw.compare_auc(study["acute"], study["chronic"])


def test_the_horizon_moves_the_answer_and_the_counts(explore):
    explorer = explore(COHORT, horizon=1, band=None)
    assert "At 1 year: acute" in text(explorer, "roc-answer")
    explorer.horizon = 8
    assert "At 8 years: chronic" in text(explorer, "roc-answer")
    assert explorer.results["auc"].ci == difference(COHORT, 8).ci
    table = COHORT.data
    events, at_risk = ((table.died == 1) & (table.years <= 8)).sum(), (table.years > 8).sum()
    assert f"{events} with the event, {at_risk} at risk" in text(explorer, "roc-at-risk")
    with pytest.raises(tr.TraitError, match="Choose a horizon from"):
        explorer.horizon = 99
    assert explorer.horizon == 8


def test_the_auc_over_time_is_kept_while_a_click_moves_the_horizon(explore):
    explorer = explore(COHORT, tab="where", band=None)
    explorer.wait()
    before = explorer.results["over_time"]
    assert "larger for acute at" in text(explorer, "roc-by-horizon")
    over_time._horizon_clicked(explorer._view, 0, 3.01, 0.7)
    assert (explorer.horizon, explorer.results["over_time"]) == (3, before)
    explorer.directions = {"acute": "lower"}
    assert explorer.results["concordance"].estimates[0] < 0.5


def test_another_study_has_no_horizon(explore):
    explorer = explore(COHORT, horizon=2, band=None)
    cohort, explorer.study = explorer.study, rw.datasets.melanoma()
    assert explorer.horizon is None
    with pytest.raises(tr.TraitError, match="needs follow-up times"):
        explorer.horizon = 2
    explorer.study = cohort
    assert explorer.horizon == 2


@pytest.mark.parametrize("from_a_table", [True, False])
def test_it_reaches_the_manuscript_the_script_and_the_saved_analysis(
    explore, tmp_path, from_a_table
):
    cohort = rw.FollowUp(TABLE, "years", "died", ["acute", "chronic"], positive=1, competing=2)
    data, columns = (TABLE, COLUMNS | {"competing": 2}) if from_a_table else (cohort, {})
    secondary = ["over_time", "concordance"]
    explorer = explore(data, **columns, horizon=7, tab="where", band=None, secondary=secondary)
    expected = difference(cohort, 7)
    explorer.write_report(tmp_path / "paper.md")
    paper = (tmp_path / "paper.md").read_text()
    for part in (
        f"included {len(TABLE)} subjects, among whom at 7 years there were",
        "censoring did not depend on the markers",
        "with a competing event",
        f"{expected.estimates[0]:.3f} (95% CI",
        "Blanche P",
        "Harrell FE",
    ):
        assert part in paper
    assert "DeLong" not in paper
    explorer.write_report(tmp_path / "report.json")
    flow = json.loads((tmp_path / "report.json").read_text())["data"]["flow"]
    assert [stage["n"] for stage in flow] == [len(TABLE)] * 2

    explorer.save(tmp_path / "saved.zip")
    reopened = rw.load(tmp_path / "saved.zip")
    names = {"data": TABLE, "__name__": "script"}
    exec(reopened.script(), names)
    assert reopened.results["auc"].ci == names["results"]["auc"].ci == expected.ci
    assert names["results"]["concordance"].ci == rw.concordance(cohort).ci
    reopened.close()


def test_a_survey_counts_its_people_and_names_its_design(explore, tmp_path):
    roles = {role: role for role in ("weight", "stratum", "psu")}
    explorer = explore(SURVEY, truth="disease", markers=["alpha", "beta"], **roles, band=None)
    explorer.write_report(tmp_path / "paper.md")
    paper = (tmp_path / "paper.md").read_text()
    for part in ("included 150 subjects", "20 sampling units in 4 strata", "design-based t test"):
        assert part in paper
    explorer.save(tmp_path / "saved.zip")
    reopened = rw.load(tmp_path / "saved.zip")
    assert reopened.results["auc"].df == 16
    assert "psu='psu'" in reopened.script()
    reopened.close()


def test_the_counts_add_up_where_a_marker_has_gaps(explore):
    table = COHORT.data.assign(acute=lambda t: t.acute.mask((t.index < 40) & (t.years > 5)))
    explorer = explore(table, **COLUMNS, missing="available", horizon=5, band=None)
    at_risk = ((table.years > 5) & table.acute.notna()).sum()
    assert f"{at_risk} at risk" in text(explorer, "roc-at-risk")
    assert f"{table.acute.count()} subjects" in text(explorer, "roc-title")
