"""`accuracy_table`, against counts made by hand and scikit-learn's areas."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import roc_auc_score

import roc_widgets as rw

from ...data import binormal, public

pytestmark = pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")

GRADES = ["none", "mild", "severe"]


@pytest.fixture
def table():
    data = binormal(60, 50, decimals=1)
    graded = pd.cut(data.a, [-9, 0, 1, 9], labels=GRADES)
    return data.assign(low=-data.b, grade=graded, rapid=data.b > 0.5, site=np.arange(110) % 2)


def cells(truth, is_called):
    each = [(1, True), (0, True), (1, False), (0, False)]
    return [int(((truth == y) & (is_called == called)).sum()) for y, called in each]


def test_each_marker_and_cutoff_has_its_row(table):
    markers = ["a", "b", "low", "grade", "rapid"]
    study = rw.Study(table, "y", markers, direction={"low": "lower"})
    chosen = {"a": [1, 0.2], "low": -0.3, "grade": "severe"}
    found = rw.accuracy_table(study, cutoffs=chosen).to_frame()
    assert found.marker.tolist() == ["a", "a", "b", "low", "grade", "rapid"]
    calls = [table.a >= 1, table.a >= 0.2, table.low <= -0.3, table.grade == "severe", table.rapid]
    with_cutoff = found.drop(index=2)
    counts = with_cutoff[["tp", "fp", "fn", "tn"]].to_numpy().tolist()
    assert counts == [cells(table.y, called) for called in calls]
    assert with_cutoff.rule.tolist() == [">=", ">=", "<=", ">=", ">="]
    scores = [table.a, table.a, table.b, table.b, table.grade.cat.codes, table.rapid]
    assert found.auc.tolist() == pytest.approx([roc_auc_score(table.y, x) for x in scores])
    assert found.loc[2, "cutoff":].isna().all()


def test_the_columns_are_those_of_the_cutoff_table(table):
    study = rw.Study(table, "y", ["a", "b"])
    expected = rw.cutoff_table(study["a"], cutoffs=[1], prevalence=0.1, confidence=0.9)
    found = rw.accuracy_table(study, cutoffs={"a": 1}, prevalence=0.1, confidence=0.9).to_frame()
    assert found.columns[:4].tolist() == ["marker", "auc", "auc_low", "auc_high"]
    assert sorted(found.columns[4:]) == sorted(expected.columns)
    assert found.iloc[0][expected.columns].tolist() == expected.iloc[0].tolist()
    tp, _, fn, _ = cells(table.y, table.a >= 1)
    wilson = stats.binomtest(tp, tp + fn).proportion_ci(0.9, "wilson")
    assert [found.sensitivity_low[0], found.sensitivity_high[0]] == pytest.approx(list(wilson))
    assert rw.accuracy_table(study).to_frame().columns.equals(found.columns)


def test_the_wald_interval_of_an_auc_is_procs():
    study = rw.Study(public("asah.csv"), "outcome", ["ndka"], positive="Poor")
    row = rw.accuracy_table(study, interval="wald").to_frame().iloc[0]
    assert [row.auc_low, row.auc_high] == pytest.approx([0.501245, 0.722671], abs=1e-6)


def test_a_small_study_has_the_interval_and_the_seed_of_auc():
    study = rw.simulate(12, 15, auc=(0.97, 0.7), rng=3)
    result = rw.accuracy_table(study, rng=5)
    alone = [list(rw.auc(study[name], rng=5).ci) for name in study]
    assert result.to_frame()[["auc_low", "auc_high"]].to_numpy().tolist() == alone
    assert result.inference == "small-sample"


def test_curves_take_their_cutoffs_by_label(table):
    groups = list(rw.Study(table, "y", ["a"]).split("site").values())
    first, second = (group["a"] for group in groups)
    found = rw.accuracy_table([first, second], cutoffs={second.label: 1}).to_frame()
    assert found.marker.tolist() == [first.label, second.label]
    assert np.isnan(found.tp[0])
    assert found.tp[1] == len(table.query("site == 1 and y == 1 and a >= 1"))


def test_a_marker_with_gaps_keeps_its_own_rows(table):
    table.loc[100:, "b"] = np.nan
    study = rw.Study(table, "y", ["a", "b"], missing="available")
    found = rw.accuracy_table(study, cutoffs={"a": 1, "b": 1}).to_frame()
    assert (found.tp + found.fn).tolist() == [50, 40]


def test_folds_keep_their_mean_auc_and_pool_their_calls(table):
    found = rw.accuracy_table(rw.Study(table, "y", ["a"], fold="site"), cutoffs={"a": 1})
    row = found.to_frame().iloc[0]
    by_fold = [roc_auc_score(own.y, own.a) for _, own in table.groupby("site")]
    assert row.auc == pytest.approx(np.mean(by_fold))
    assert [row.tp, row.fp, row.fn, row.tn] == cells(table.y, table.a >= 1)


def test_an_adjusted_curve_has_an_auc_but_no_cutoff(table):
    study = rw.Study(table, "y", ["a"]).adjust("site")
    assert rw.accuracy_table(study).to_frame().auc.notna().all()
    with pytest.raises(rw.DataError, match="adjusted curve"):
        rw.accuracy_table(study, cutoffs={"a": 1})


@pytest.mark.parametrize(
    ("cutoffs", "cause"),
    [({"c": 1}, "no such marker"), (1, "by marker"), ({"a": "high"}, "Cannot read")],
)
def test_bad_cutoffs_are_refused(table, cutoffs, cause):
    with pytest.raises(rw.DataError, match=cause):
        rw.accuracy_table(rw.Study(table, "y", ["a", "b"]), cutoffs=cutoffs)


def test_a_cutoff_in_other_units_is_a_warning(table):
    result = rw.accuracy_table(rw.Study(table, "y", ["a", "b"]), cutoffs={"b": 500})
    assert "The cutoff 500 calls nobody positive on b. Check its units." in result.warnings
