import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import roc_widgets as rw

from ... import plain
from ...data import BASE, curves, one, pair, tables

Y = [0, 0, 1, 1]


@given(tables())
def test_curve_has_a_point_for_every_cutoff(table):
    curve = one(table.y, table.a)
    expected = np.array(plain.curve(table.y, table.a), dtype=float)
    np.testing.assert_allclose(np.column_stack([curve.fpr, curve.tpr]), expected)
    assert list(curve.thresholds) == [np.inf, *sorted(set(table.a), reverse=True)]


def test_an_infinite_score_is_just_the_highest():
    curve = one(Y, [1, 3, 2, np.inf])
    assert rw.auc(curve).estimate == 0.75
    assert (curve.fpr[0], curve.tpr[0], curve.fpr[-1], curve.tpr[-1]) == (0, 0, 1, 1)
    assert not np.inf >= curve.thresholds[0]


@pytest.mark.parametrize(
    "scores", [1 + np.finfo(float).eps * np.arange(4), 1e-9 + 1e-20 * np.arange(4)]
)
def test_close_scores_stay_distinct(scores):
    curve = one([0, 1, 0, 1], scores)
    assert list(curve.thresholds[1:]) == list(scores[::-1])
    assert rw.auc(curve).estimate == 0.75


@pytest.mark.parametrize(("y", "absent"), [([0] * 4, "no positives"), ([1] * 4, "no negatives")])
def test_one_class_is_refused_by_name(y, absent):
    with pytest.raises(rw.DataError, match=absent):
        one(y, [1, 2, 3, 4])


def test_a_class_lost_to_missing_values_says_so():
    with pytest.raises(rw.DataError, match=r"no positives.*2 rows dropped.*'s'"):
        one(Y, [1, 2, None, None])


@pytest.mark.parametrize(
    "y",
    [Y, [-1, -1, 1, 1], [False, False, True, True], [0.0, 0.0, 1.0, 1.0], pd.array(Y, "boolean")],
)
def test_plain_labels_need_no_positive(y):
    assert rw.auc(one(y, [1, 3, 2, 4])).estimate == 0.75


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_other_labels_need_a_positive(dtype):
    y = pd.Series(["healthy", "healthy", "cancer", "cancer"], dtype=dtype)
    with pytest.raises(rw.DataError, match=r"'cancer', 'healthy'.*positive="):
        one(y, [1, 2, 3, 4])
    with pytest.raises(rw.DataError, match=r"never has 'tumour'.*'cancer', 'healthy'"):
        one(y, [1, 2, 3, 4], positive="tumour")
    assert rw.auc(one(y, [1, 2, 3, 4], positive="cancer")).estimate == 1


def test_one_and_two_are_not_guessed():
    with pytest.raises(rw.DataError, match="1, 2"):
        one([1, 1, 2, 2], [1, 2, 3, 4])


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, "", "  "])
def test_other_labels_are_negative_but_a_missing_one_never_is(missing):
    result = rw.auc(one(["a", "b", missing, "c", "c"], [1, 3, 9, 2, 4], positive="c"))
    assert (result.estimate, result.n_negative, result.n_dropped) == (0.75, 2, 1)
    assert any("counts as negative: 'a', 'b'" in note for note in result.notes)


def test_ordered_grades_are_shown_by_name():
    grades = ["low", "medium", "medium", "high"]
    curve = one(Y, pd.Categorical(grades, ["low", "medium", "high"], ordered=True))
    assert rw.auc(curve).estimate == 0.875
    assert list(curve.thresholds) == [None, "high", "medium", "low"]
    assert curve.rule(2) == "≥ medium"
    for unordered in (grades, pd.Categorical(grades)):
        with pytest.raises(rw.DataError, match=r"'s' has 'low' in row 0.*grades="):
            one(Y, unordered)


def test_lower_direction_keeps_the_users_units():
    curve = one(Y, [40, 20, 30, 10], direction="lower")
    assert list(curve.thresholds) == [-np.inf, 10, 20, 30, 40]
    assert curve.rule(1) == "≤ 10"
    assert rw.auc(curve).estimate == 0.75


def test_direction_by_marker():
    a, b = curves(rw.Study(BASE.assign(B=-BASE.B), "y", ["A", "B"], direction={"B": "lower"}))
    assert (a.direction, b.direction) == ("higher", "lower")
    assert rw.compare_auc(a, b).statistic == pytest.approx(1.966830, abs=1e-6)


def test_a_missing_score_drops_the_row_from_both_markers():
    table = BASE.astype(float)
    table.loc[0, "A"] = table.loc[7, "B"] = np.nan
    study = rw.Study(table, "y", ["A", "B"])
    assert (study.n_positive, study.n_negative, study.n_dropped, len(study.data)) == (3, 3, 2, 8)
    a, b = curves(study)
    assert rw.auc(a).estimate == pytest.approx(8 / 9)
    for result in (
        rw.auc(a),
        rw.compare_auc(a, b),
        rw.wieand_test(a, b),
        rw.venkatraman_test(a, b, n_resamples=9),
        rw.confidence_band(b, n_resamples=99),
    ):
        assert result.n_dropped == 2
        assert "2 rows dropped" in str(result)


def test_counts_stand_for_repeated_rows():
    result = rw.auc(one([*Y, 0], [1, 3, 2, 4, 9], count=[1, 3, 1, 2, 0]))
    assert (result.estimate, result.n_negative, result.n_dropped) == (0.75, 4, 0)
    assert result.se**2 == pytest.approx(0.069444, abs=1e-6)


@pytest.mark.parametrize("count", [-1, 1.5, np.inf, "many"])
def test_a_bad_count_is_named(count):
    with pytest.raises(rw.DataError, match=rf"'count' has '?{count}'? in row 1"):
        one(Y, [1, 3, 2, 4], count=[1, count, 1, 2])


def test_detection_limits_tie_beyond_every_measured_value():
    curve = one([0, 0, 1, 0, 1, 1], ["<4", "4", "< 2", "12.5", ">1000", 1000])
    twin = one([0, 0, 1, 0, 1, 1], [0, 4, 0, 12.5, 2000, 1000])
    assert (list(curve.fpr), list(curve.tpr)) == (list(twin.fpr), list(twin.tpr))
    notes = " ".join(rw.auc(curve).notes)
    assert "'<4' is read as one tie below" in notes
    assert "'>1000' is read as one tie above" in notes
    assert curve.rule(1) == ">1000"


@pytest.mark.parametrize(
    ("scores", "named"),
    [
        (["<4", "3", "5", "6"], "'<4'.* 3,"),
        (["1", "3", ">5", "6"], "'>5'.* 6,"),
        (["<9", "<9", ">5", ">5"], "'<9'.* >5,"),
    ],
)
def test_a_value_beyond_a_limit_is_refused(scores, named):
    with pytest.raises(rw.DataError, match=named):
        one(Y, scores)


def test_series_are_never_realigned():
    y, scores = pd.Series(Y), pd.Series([1, 3, 2, 4], index=[3, 2, 1, 0])
    with pytest.raises(rw.DataError, match="different indexes"):
        one(y, scores)
    with pytest.raises(rw.DataError, match="different indexes"):
        rw.Study({"y": y, "s": scores}, "y", "s")
    assert rw.auc(one(Y, scores)).estimate == 0.75


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rw.Study(BASE, "y", ["AA"]), "no column 'AA'.*Did you mean 'A'"),
        (lambda: rw.Study(BASE, "y", []), "at least one marker"),
        (lambda: rw.Study(BASE, "y", ["A", "y"]), "'y' is named twice"),
        (lambda: rw.Study(BASE, BASE.y, ["A"]), "from_arrays"),
        (lambda: rw.Study([[0, 1], [1, 2]], 0, [1]), "DataFrame"),
        (lambda: rw.Study(BASE[:0], "y", ["A"]), "no labels"),
        (lambda: rw.Study(BASE[["y", "A", "A"]], "y", ["A"]), "Several columns"),
        (lambda: rw.Study(BASE, "y", ["A"], direction="up"), "'higher', 'lower'"),
        (lambda: rw.Study(BASE, "y", ["A"], direction={"B": "lower"}), "direction names 'B'"),
        (lambda: rw.Study(BASE, "y", ["A"], positive=[[1]]), "one of the labels"),
        (lambda: rw.Study(BASE, "y", ["A"])["B"], "no marker 'B'"),
        (lambda: one(Y, [1, 2, 3]), "lengths differ"),
        (lambda: one(Y, np.ones((4, 2))), "predict_proba"),
        (lambda: one(Y, pd.date_range("2020", periods=4)), "real numbers"),
        (lambda: rw.auc(BASE.A), "Expected a Curve"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(rw.DataError, match=message):
        make()


def test_a_study_is_safe_from_edits():
    table = BASE.astype(float)
    study = rw.Study(table, "y", ["A"])
    table.loc[:, "A"] = 0.0
    assert rw.auc(study["A"]).estimate == 0.9375
    assert study.data.A.max() == 8
    with pytest.raises(ValueError, match="read-only"):
        study["A"].tpr[0] = 1


def test_a_marker_may_be_called_truth():
    study = rw.Study.from_arrays(Y, {"truth": [1, 3, 2, 4]})
    assert rw.auc(study["truth"]).estimate == 0.75


def test_pickling_keeps_the_pairing(base):
    assert rw.compare_auc(*curves(pickle.loads(pickle.dumps(base)))).paired


def test_split_gives_independent_studies():
    table = BASE.assign(site=["x", "z"] * 4).set_axis([7] * 8)
    parts = rw.Study(table, "y", ["A"], direction="lower").split("site")
    assert list(parts) == ["x", "z"]
    assert rw.auc(parts["z"]["A"]).estimate == 0
    result = rw.compare_auc(parts["x"]["A"], parts["z"]["A"])
    assert (result.paired, result.markers) == (False, ("A (site = x)", "A (site = z)"))
    with pytest.raises(rw.DataError, match="Where y = 0: There are no positives"):
        rw.Study(BASE, "y", ["A"]).split("y")


def test_two_studies_of_the_same_subjects_warn():
    a, b = rw.Study(BASE, "y", "A")["A"], rw.Study(BASE[::-1], "y", "B")["B"]
    with pytest.warns(rw.RocWarning, match="same subjects"):
        assert not rw.compare_auc(a, b).paired
    other = rw.Study(BASE.set_axis(range(8, 16)), "y", "B")["B"]
    assert "same subjects" not in str(rw.compare_auc(a, other))
    assert rw.compare_auc(*pair(BASE.y, BASE.A, BASE.B)).paired
