"""Groups, classes, runs and risks: on the screen, in the manuscript and in what is saved."""

import docx
import numpy as np
import pytest

import roc_widgets as rw
from roc_widgets.topics.groups import groups
from roc_widgets.topics.plan import questions
from roc_widgets.topics.risks import charts

from ..core.study.test_averages import ILL, MARKS, RUNS, SCORES
from ..data import reference
from .probe import control, text

RISKS = rw.datasets.risk_models().data.rename(columns={"calibrated": "new", "overfitted": "old"})
RISKS.attrs = {}


def tabs(explorer):
    return list(questions(explorer._view).values())


def manuscript(explorer, tmp_path):
    explorer.write_report(tmp_path / "paper.md")
    return (tmp_path / "paper.md").read_text()


def test_a_click_on_a_group_draws_its_curves(explore):
    explorer = explore(rw.datasets.assays(), tab="groups", band=None)
    screening = rw.datasets.assays().split("site")["screening"]["alpha"]
    assert f"{rw.auc(screening).estimate:.3f}" in text(explorer, "roc-groups")
    assert "There is evidence that the AUC of alpha varies with site" in text(
        explorer, "roc-groups"
    )
    groups._clicked(explorer._view, 0, 0.5, -1.2)
    (overlay,) = groups._overlays(explorer._view)
    assert np.array_equal(overlay.lines[0][1], screening.tpr)
    assert "site: screening" in text(explorer, "roc-legend")


def test_the_manuscript_has_subgroups_only_if_they_were_chosen(explore, tmp_path):
    explorer = explore(rw.datasets.assays(), band=None)
    assert "heterogeneity" not in manuscript(explorer, tmp_path)
    explorer.by, explorer.reported_cutoffs = "site", {"alpha": 8}
    paper = manuscript(explorer, tmp_path)
    test = rw.subgroup_analysis(explorer.study, "site", markers=["alpha", "beta"]).heterogeneity
    assert f"for heterogeneity = {test.pvalue.iloc[-1]:.3f}" in paper
    for part in ("Cochran WG.", "Sensitivity and specificity by subgroup", "**Figure 3.**"):
        assert part in paper


def test_a_report_by_three_groups_leads_with_all_of_them(explore, tmp_path):
    table = rw.datasets.screening().data.assign(site=lambda t: np.array(list("xyz"))[t.index % 3])
    explorer = explore(rw.Study(table, "disease", "new"), group="site", band=None)
    paper = manuscript(explorer, tmp_path)
    assert "The primary analysis was the comparison of all 3 AUCs" in paper
    assert "excluded" not in paper
    explorer.group_b = "z"
    assert "The primary analysis was the difference in AUC" in manuscript(explorer, tmp_path)


def test_the_picker_goes_from_the_average_to_a_class_and_back(explore):
    study = rw.datasets.lesions()
    explorer = explore(study, fpr_range=(0, 0.3), band=None)
    assert "macro-averaged AUC is 0.886 for large" in text(explorer, "roc-answer")
    assert tabs(explorer) == ["Compare", "Groups"]
    control(explorer, "Class").label = "melanoma"
    assert explorer.results["partial_auc"].fpr == (0, 0.3)
    assert explorer.results["auc"].n_positive == 90
    assert "Cutoffs" in tabs(explorer)
    control(explorer, "Class").label = "macro average"
    assert explorer.study is study


@pytest.mark.parametrize(
    ("study", "settings", "said"),
    [
        (rw.datasets.lesions(), {"by": "camera"}, "large had the larger AUC for melanoma"),
        (rw.Study.from_multiclass(MARKS, SCORES), {"directions": {"b": "lower"}}, "macro-averaged"),
        (rw.Study.from_runs(ILL, RUNS, weight=1 + np.arange(80) % 3), {}, "over the 3 runs of b"),
        (
            rw.Study(RISKS.assign(new=100 * RISKS.new), "cancer", ["new", "old"]),
            {"risk_scale": {"new": "percent"}, "threshold": 0.2, "tab": "risks"},
            "At a threshold of 20%",
        ),
    ],
    ids=["classes", "labels", "runs", "risks"],
)
def test_the_manuscript_the_script_and_the_saved_file_agree(
    explore, tmp_path, study, settings, said
):
    explorer = explore(study, band=None, **settings)
    assert said in (paper := manuscript(explorer, tmp_path))
    assert " reader" not in paper
    explorer.save(tmp_path / "saved.zip")
    reopened, script = rw.load(tmp_path / "saved.zip"), {"data": study.data}
    exec(explorer.script().partition("for result in")[0], script)
    assert manuscript(reopened, tmp_path) == paper
    reopened.close()
    for name in script["results"].keys() & explorer.results.keys():
        ours, its = (
            own[name].to_frame().select_dtypes("number")
            for own in (explorer.results, script["results"])
        )
        assert ours.equals(its)


def test_one_threshold_moves_the_point_the_table_and_the_sentence(explore):
    explorer = explore(rw.Study(RISKS, "cancer", ["new", "old"]), tab="risks", band=None)
    explorer.condition, explorer.intervention = "cancer", "operations"
    charts.set_threshold(explorer._view, 0.2031)
    ill, called = RISKS.cancer == 1, RISKS[["new", "old"]] >= 0.2
    hits, alarms = called[ill].sum(), called[~ill].sum()
    more = 1000 * ((hits - alarms / 4) / 2000).diff(-1).iloc[0]
    said = text(explorer, "roc-decision")
    assert f"At 20%, new finds {more:.0f} more cases of cancer per 1,000 patients than old" in said
    assert "needless operations" in said
    assert f"old {hits.old} {alarms.old} {500 - hits.old}" in said
    line, handle, _ = charts.overlays(explorer._screen())
    assert np.ravel(handle.lines) == pytest.approx([alarms.new / 1500, hits.new / 500])
    fpr, tpr = line.lines[0]
    assert 0.25 * tpr - 0.75 * fpr / 4 == pytest.approx((hits.new - alarms.new / 4) / 2000)
    charts.handle_dragged(explorer._screen(), *((RISKS.new >= 0.4).groupby(ill).mean()))
    assert explorer.threshold == 0.4


def test_risks_that_were_divided_by_ten_are_not_passed_as_the_same(explore):
    study = rw.Study(RISKS.assign(old=RISKS.new / 10), "cancer", ["new", "old"])
    explorer = explore(study, bounds=(-0.05, 0.04), band=None)
    assert "but old is badly calibrated." in text(explorer, "roc-answer")
    assert "The risks of old are too low (2.5% on average" in text(explorer, "roc-answer")
    assert "Equivalence in AUC" in text(explorer, "roc-results")


def test_the_guess_shows_and_can_be_changed(explore, tmp_path):
    assert tabs(explore(band=None)) == ["Compare", "Where", "Cutoffs"]
    explorer = explore(rw.Study(RISKS, "cancer", "new"), band=None, details=True)
    assert "Risks" in tabs(explorer)
    assert "alibration" not in manuscript(explorer, tmp_path)  # Only their range says so.
    explorer.threshold = 0.1
    assert "Calibration of new" in manuscript(explorer, tmp_path)
    control(explorer, "Scores of A").label = "not risks"
    assert "Risks" not in tabs(explorer)
    percent = rw.Study(RISKS.assign(risk=100 * RISKS.new), "cancer", "risk")
    found = explore(percent, band=None).results["calibration_a"]
    assert found.mean_risk == pytest.approx(RISKS.new.mean())


def test_adnex_goes_from_its_file_to_word(explore, tmp_path):
    explore(reference("public/adnex.csv"), band=None).write_report(tmp_path / "paper.docx")
    paper = docx.Document(tmp_path / "paper.docx")
    words = " ".join(paragraph.text for paragraph in paper.paragraphs).replace("\xa0", " ")
    assert len(paper.inline_shapes) == 5
    for part in (
        "expected was 1.23",
        "intercept 0.81",
        "slope 0.93",
        "0.443 for risk",
        "0.428 for",
    ):
        assert part in words
