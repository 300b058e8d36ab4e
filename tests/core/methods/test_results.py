"""Results go where people put them: in a dict, a line, a cell and a table."""

import json

import pandas as pd
import pytest

import roc_widgets as rw

from .test_row_order import results_of, simulated, study_of

STUDY = rw.datasets.testicular()
X, Y = STUDY["test_x"], STUDY["test_y"]


def test_every_result_gives_a_plain_dict_and_one_line():
    table = simulated(0, tied=False)
    found = results_of(study_of(table, subject="case", reader="reader")) | {
        name: own for name, own in results_of(study_of(table)).items() if not isinstance(own, str)
    }
    results = [own for own in found.values() if isinstance(own, rw.Result)]
    assert len(results) > 25
    for result in results:
        assert json.loads(json.dumps(result.to_dict()))["method"] == result.method
        assert len(f"{result:.2f}".splitlines()) == 1
        assert f"{result}" == str(result)


def test_the_dict_and_the_line_hold_the_results_numbers():
    found = rw.compare_auc(X, Y)
    (low, high), plain = found.ci, found.to_dict()
    assert (plain["estimate"], plain["ci_low"], plain["estimates_b"]) == (
        found.estimate,
        low,
        found.estimates[1],
    )
    assert (
        f"{found:.2f}"
        == f"{found.estimate:.2f} (95% CI {low:.2f} to {high:.2f}), p = {found.pvalue:.4f}"
    )
    assert f"{found.ci:.1%}" == f"{low:.1%} to {high:.1%}"
    assert rw.pairwise_auc(STUDY).to_dict()["table"][0]["estimate"] == found.estimate


@pytest.mark.parametrize("options", [{}, {"fpr": (0, 0.3)}, {"sensitivity": (0.8, 1)}], ids=str)
def test_a_comparison_shows_each_curves_own_interval(options):
    found = rw.compare_auc(X, Y, **options)
    assert found.intervals == (rw.auc(X, **options).ci, rw.auc(Y, **options).ci)
    assert f"({found.intervals[1]:.4f})" in str(found)


def test_arrays_are_answered_with_lines_that_run():
    given = {"rw": rw, "y": [0, 0, 1, 1], "p_new": [1, 3, 2, 4], "p_old": [4, 1, 3, 2]}
    with pytest.raises(rw.DataError, match="not arrays") as refusal:
        rw.compare_auc(given["y"], given["p_new"], given["p_old"])
    first, second = str(refusal.value).splitlines()[-2:]
    exec(first.strip(), given)
    assert eval(second.strip(), given).estimates == (0.75, 0.5)


def test_a_wide_table_prints_its_useful_columns_and_keeps_the_rest():
    table = rw.cutoff_table(X, cutoffs=[5, 7])
    table["mine"] = 1
    for page in (repr(table), table._repr_html_()):
        assert all(name in page for name in ("sensitivity", "npv", "mine", "more columns"))
        assert "false_omission_rate" not in page
    assert type(table[["cutoff", "fnr"]]) is pd.DataFrame


def test_the_paired_tables_are_labelled_and_lead_to_their_rows():
    found, data = rw.compare_at_cutoffs(X, Y, cutoffs=(5, 7)), STUDY.data
    by_x, by_y, ill = data.test_x >= 5, data.test_y >= 7, data[STUDY.truth] == STUDY.positive
    cell = found.paired_tables.loc[("without the condition", "test positive"), "test negative"]
    assert cell == (by_x & ~by_y & ~ill).sum() > 0
    rows = found.disagreements
    assert rows.row.tolist() == data.index[by_x != by_y].tolist()
    assert (rows.right == "test_x").tolist() == (by_x == ill)[by_x != by_y].tolist()
    assert "without the condition" in str(found)
