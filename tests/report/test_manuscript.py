"""The manuscript holds what the author chose, in a journal's words."""

import json
import re

import numpy as np
import pytest
from traitlets import TraitError

import roc_widgets as rw
from roc_widgets import cli
from roc_widgets.report import files
from roc_widgets.topics.manuscript.assemble import manuscript

from ..data import public
from ..widgets.probe import control, markup, text

pytestmark = pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")


def paper(study, **settings):
    values = {"n_permutations": 99, "band": None} | settings
    return manuscript(files.analyse(study, values, "md", None))


def pvalues(written):
    return re.findall(r"P [=<] [\d.]+", " ".join(written.results))


def headings(written):
    return [row[0] for row in written.tables[1].table.rows if row[0][0] != "\N{EM SPACE}"]


@pytest.fixture(scope="module")
def study():
    return rw.datasets.assays()


def test_by_default_it_has_one_test(study):
    written = paper(study)
    assert (len(pvalues(written)), headings(written)) == (1, ["AUC"])
    methods = " ".join(written.methods)
    assert "DeLong's test" in methods
    assert not re.search("permutation|search|partial|Wieand|Youden", methods + written.results[1])
    assert not any("Venkatraman" in entry for entry in written.references)


@pytest.mark.parametrize(
    ("settings", "added"),
    [
        ({"fpr_range": (0, 0.2)}, ["Partial AUC over FPR 0 to 0.2"]),
        (
            {"fpr_range": (0, 0.3), "specificity_window": (0.7, 1)},
            ["Partial AUC over FPR 0 to 0.3"],
        ),
        ({"bounds": (-0.1, 0.1)}, ["Non-inferiority in AUC (margin 0.1; one-sided α = 0.05)"]),
        ({"adjust": "site"}, ["AUC adjusted for site"]),
        ({"secondary": ["whole_curve"], "fpr_range": (0, 0.3)}, ["Whole ROC curves"]),
        (
            {"compared_cutoffs": (10, 50)},
            [f"{rate} at alpha ≥ 10 and beta ≥ 50" for rate in ("Sensitivity", "Specificity")],
        ),
    ],
)
def test_a_setting_adds_its_analysis(study, settings, added):
    assert headings(paper(study, **settings)) == ["AUC (primary)", *added]


def test_another_analysis_can_be_primary(study):
    written = paper(study, primary="partial_auc", fpr_range=(0, 0.3))
    assert headings(written) == ["Partial AUC over FPR 0 to 0.3"]
    assert (
        "primary analysis was the partial AUC over false positive rates of 0" in written.methods[0]
    )


def test_a_choice_that_cannot_be_met_is_refused(study, tmp_path):
    with pytest.raises(TraitError, match="no analysis 'best'"):
        paper(study, primary="best")
    with pytest.raises(rw.DataError, match="'noninferiority' needs a setting"):
        rw.write_report(study, tmp_path / "a.md", primary="noninferiority")


def test_what_is_set_after_ticking_joins_the_list(study, explore, tmp_path):
    explorer = explore(study, band=None, secondary=["venkatraman"])
    explorer.adjust = "site"
    assert explorer.secondary == ("venkatraman", "adjusted_auc")
    explorer.fpr_range = (0, 0.2)
    explorer.secondary = None
    explorer.save(tmp_path / "saved.zip")
    explore(tmp_path / "saved.zip").write_report(tmp_path / "paper.md")
    assert "partial AUC over FPR 0 to 0.2" in (tmp_path / "paper.md").read_text()


def test_the_accuracy_table_has_every_marker_and_typed_cutoff():
    table = public("asah.csv")
    study = rw.Study(table, "outcome", ["s100b", "ndka", "wfns"], positive="Poor")
    written = paper(study, compared_cutoffs=(0.2, 11), reported_cutoffs={"wfns": [3, 4]})
    rows = [row for row in written.tables[0].table.rows if row[3]]
    poor = table[table["outcome"] == "Poor"]
    cutoffs = [("s100b", 0.2), ("ndka", 11), ("wfns", 3), ("wfns", 4)]
    expected = [[k, f"≥ {c}", f"{(poor[k] >= c).sum()}/41"] for k, c in cutoffs]
    assert [[row[0], row[3], row[4].split()[0]] for row in rows] == expected


def test_a_claim_gives_its_level_and_its_deciding_limit(explore):
    study = rw.simulate(100, 100, auc=(0.8, 0.8), rng=1)
    whole = rw.compare_auc(study["a"], study["b"], inference="asymptotic")
    limit = whole.estimate - 1.6448536 * whole.se
    margin = round(-(limit + whole.ci.low) / 2, 3)  # Between the one-sided and two-sided limits.
    settings = {"bounds": (-margin, margin), "inference": "asymptotic"}
    written, shown = paper(study, **settings), f"{limit:.3f}".replace("-", "−")
    assert "was shown at a one-sided α of 0.05" in written.results[1]
    assert f"one-sided 95% lower confidence limit was {shown}" in written.results[1]
    assert f"lower 95% limit, {shown}" in written.tables[1].table.rows[1][3]
    assert "reaches below the margin" in " ".join(written.cautions)
    assert "was not shown" in paper(study, alpha=0.025, **settings).results[1]
    explorer = explore(study, band=None, **settings)
    assert "Equivalence in" not in text(explorer, "roc-margins")
    control(explorer, "Test equivalence too").click()
    assert "Equivalence in AUC" in text(explorer, "roc-margins")


def test_the_users_names_are_everywhere(study, tmp_path):
    names = {"figure_labels": {"alpha": "Troponin", "beta": "BNP"}, "condition": "infarction"}
    written = paper(study, compared_cutoffs=(10, 50), bounds=(-0.1, 0.1), **names)
    cells = [
        cell
        for own in written.tables
        for row in (own.table.header, *own.table.rows)
        for cell in row
    ]
    everything = " ".join([*written.methods, *written.results, *cells])
    assert not re.search("alpha|beta|the condition", everything)
    assert "with infarction" in written.results[0]


def test_a_reader_study_leads_with_the_readers_mean():
    study = rw.datasets.readers()
    written = paper(study)
    means = rw.reader_test(study["standard"], study["assisted"]).estimates
    cases = study.data.drop_duplicates("case")
    assert f"5 readers and {len(cases)} cases, {cases['disease'].sum()} with" in written.results[0]
    assert all(f"{mean:.3f} (95% CI" in written.results[0] for mean in means)
    assert "pooled" not in " ".join(written.results)
    assert len(pvalues(written)) == 1


def test_a_combination_is_not_tested_against_its_own_marker(study, explore):
    settings = {"combine": ["alpha", "beta"], "marker_a": "alpha & beta", "marker_b": "alpha"}
    answer = text(explore(study, band=None, **settings), "roc-answer")
    assert "beta adds to alpha" in answer
    assert "better overall" not in answer
    assert paper(study, **settings).tables[1].table.rows[0][-1] == "Not tested"


def test_crossing_curves_are_one_sentence_and_a_mentioned_caution_is_shown(explore):
    crossing = explore(rw.datasets.screening(), n_permutations=999)
    crossing.wait()
    assert re.findall("<b>(.*?)</b>", markup(crossing, "roc-answer")) == [
        "No evidence that the AUCs differ, but the ROC curves cross."
    ]
    keys = {"truth": "truth", "score": "rating", "marker": "treatment", "subject": "case"}
    franken = explore(rw.Study.from_long(public("franken.csv"), **keys, reader="reader"), band=None)
    for franken.tab in ("compare", "where", "cutoffs", "readers"):
        assert re.search("see the caution.*degrees of freedom", text(franken, "roc-answer"))


def test_the_rest_of_a_report_is_marked_as_exploratory(study, tmp_path, capsys):
    study.data.to_csv(tmp_path / "data.csv", index=False)
    command = ["report", str(tmp_path / "data.csv"), "--permutations", "99", "--band", "none"]
    assert cli.main([*command, "--bounds", "-0.1", "0.1", "--alpha", "0.025"]) == 0
    chosen, _, rest = " ".join(capsys.readouterr().out.split()).partition("Exploratory analyses")
    assert ("α of 0.025" in chosen, "permutation" in chosen, "permutation" in rest) == (
        True,
        False,
        True,
    )
    assert cli.main([*command, "--format", "json", "--secondary"]) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    assert np.isfinite([results[name]["pvalue"] for name in ("wieand", "venkatraman")]).all()
