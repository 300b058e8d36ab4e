"""Which rows, classes and columns make the study."""

import pandas as pd
import pytest

import roc_widgets as rw
from roc_widgets.io.guessing.guess import guess_layout

from ..data import BASE, binormal, published
from .files import areas, origin, saved, table, workbook
from .test_cases import AB, CASES, CONTROLS, PATIENTS, A, B, sheet


@pytest.mark.parametrize("name", ["id", "Patient ID", "patientId", "MRN", "case_no", "lesion"])
def test_an_identifier_is_not_a_marker(name):
    guess = guess_layout(
        BASE.assign(**{name: [31, 7, 90, 4, 11, 12, 5, 66]}, age=BASE.A, sex=[0, 1] * 4)
    )
    assert (guess.layout.truth, guess.layout.markers, guess.questions) == ("y", ("A", "B", "C"), [])
    assert (guess.passed[name], "subject" in guess.passed["age"]) == ("an identifier", True)


def test_a_running_number_is_not_a_marker():
    data = binormal(8, 8).rename_axis("lfd").reset_index()
    assert guess_layout(data).layout.markers == ("a", "b")


def test_a_typo_does_not_hide_a_marker():
    (asked,) = guess_layout(BASE.assign(B=[1, 4, "6x", 7, 2, 3, 5, 8])).questions
    assert "'6x' in row 2" in asked.text


def test_a_mostly_empty_column_is_neither_a_nor_b():
    data = BASE.assign(first=[3.5, None, None, None, 1, 2, None, None])[["first", *BASE]]
    assert guess_layout(data).layout.markers == ("A", "B", "C", "first")


@pytest.mark.parametrize(
    ("columns", "expected", "question"),
    [
        ({"smoker": [0, 1] * 4, "treated": [0, 1] * 4, "y": None, "ill": BASE.y}, {}, "the truth"),
        ({"y": ["Good"] * 4 + ["Poor"] * 4}, {"positive": ("Poor",)}, "Which label"),
        ({"patient": [1, 1, 2, 2, 3, 3, 4, 4]}, {"subject": "patient"}, "subject column"),
        ({"n": range(8)}, {"count": "n"}, "count column"),
    ],
)
def test_doubts_become_questions_with_a_guess(columns, expected, question):
    guess = guess_layout(BASE.assign(**columns))
    (asked,) = guess.questions
    assert {role: getattr(guess.layout, role) for role in expected} == expected
    assert question in asked.text


def test_long_form_is_recognized():
    wide = rw.datasets.readers()
    data = pd.melt(wide.data, ["case", "reader", "disease"], var_name="modality")
    study = guess_layout(data).layout.study(data)
    assert rw.auc(study["standard"]).se == pytest.approx(rw.auc(wide["standard"]).se)
    assert study.readers == wide.readers


@pytest.mark.parametrize("rival", [["case", "control"] * 4, ["AD", "MCI", "CN", "AD"] * 2])
def test_a_yes_or_no_column_is_not_the_truth_by_default(rival):
    guess = guess_layout(BASE.rename(columns={"y": "smoker"}).assign(group=rival, PT=BASE.A + 0.5))
    assert "holds the truth" in guess.questions[0].text
    assert "PT" in guess.layout.markers


ONCE = pd.DataFrame(
    {
        "y": [0] * 6 + [1] * 6,
        "a": [1, 2, 3, 4, 6, 8, 5, 7, 9, 10, 11, 12],
        "b": [1, 3, 2, 6, 8, 9, 4, 7, 5, 10, 12, 11],
    }
)


@pytest.mark.parametrize(
    ("row", "repeat", "label"),
    [
        ("rowIndex", "Resample", "Fold1.Rep{:02}".format),
        (".row", "id", "Repeat{:02}".format),
        (".row", "id", int),
        ("sample_idx", "seed", int),
    ],
)
def test_repeats_of_a_cross_validation_are_not_new_subjects(tmp_path, row, repeat, label):
    stack = pd.concat(ONCE.assign(**{row: range(1, 13), repeat: label(k)}) for k in range(10))
    path = saved(tmp_path, stack.to_csv(index=False))
    with pytest.raises(rw.DataError, match=f"--subject {row}"):
        origin(path)
    study = origin(path, f"--subject {row}").study
    assert study.markers == ("a", "b")
    assert published.compare_auc(study["a"], study["b"]).pvalue == pytest.approx(0.181, abs=5e-4)
    warning, *_ = origin(path, "--truth y --markers a b").doubts
    assert f"--subject {row}" in warning


def test_copies_with_no_identifier_are_asked_about(tmp_path):
    with pytest.raises(rw.DataError, match="10 times over"):
        origin(saved(tmp_path, pd.concat([ONCE] * 10).to_csv(index=False)))


def test_named_markers_stay_as_released_and_a_doubt_is_a_warning(tmp_path):
    path = saved(tmp_path, CASES["a sparse column"].content)
    complete = {"a": 8 / 9, "b": 7 / 9, "c": 8 / 9}
    assert areas(origin(path, "--markers a b c").study) == pytest.approx(complete)
    assert areas(origin(path, "--markers a b c --missing available").study)["a"] == AB["a"]
    path = saved(tmp_path, CASES["999"].content)
    named = origin(path, "--markers s")
    assert (areas(named.study), "999 may be a code" in named.doubts[0]) == ({"s": 0.5}, True)
    assert origin(path, "--missing-codes").doubts == []


GROUPS = table(
    group="healthy healthy benign benign cancer cancer cancer cancer",
    hba1c="5.1 5.5 6.0 6.4 6.5 7 8.2 9",
    site="x y x y x y x y",
    a=A,
    b=B,
)


@pytest.mark.parametrize(
    ("flags", "sizes", "area"),
    [
        ("--positive cancer", (4, 4, 0), 14 / 16),
        ("--positive cancer --positive benign", (6, 2, 0), 1),
        ("--positive cancer --negative benign", (4, 2, 2), 6 / 8),
        ("--truth hba1c --positive '>=6.5'", (4, 4, 0), 14 / 16),
        ("--truth hba1c --positive '>6.5' --negative '6 to 6.5'", (3, 3, 2), 8 / 9),
        ("--positive cancer --where site y", (2, 2, 4), 3 / 4),
        ("--positive cancer --where 'hba1c<8'", (2, 4, 2), 6 / 8),
    ],
)
def test_any_classes_against_any_others(tmp_path, flags, sizes, area):
    study = origin(saved(tmp_path, GROUPS), f"--markers a {flags}").study
    assert (study.n_positive, study.n_negative, study.n_dropped) == sizes
    assert areas(study) == pytest.approx({"a": area})


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "Which label of 'group'"),
        ("--truth hba1c", "a rule such as"),
        ("--positive cancer --negative cancer", "both positive and negative"),
        ("--positive cancer --where site z", "never has 'z'"),
    ],
)
def test_unclear_classes_stop_with_the_cause(tmp_path, flags, message):
    with pytest.raises(rw.DataError, match=message):
        origin(saved(tmp_path, GROUPS), flags)


def test_the_classes_may_name_two_of_three_columns_or_sheets(tmp_path):
    groups = {"AD": PATIENTS, "MCI": "1 2 3", "HC": CONTROLS}
    for content in (table(**groups), workbook({k: sheet("tau", v) for k, v in groups.items()})):
        study = origin(saved(tmp_path, content), "--positive AD --negative HC").study
        assert list(areas(study).values()) == pytest.approx([29 / 35])


def test_a_two_by_two_table_that_could_be_read_both_ways_is_asked_about(tmp_path):
    path = saved(tmp_path, ",Positive,Negative\nPositive,40,20\nNegative,10,30\n")
    with pytest.raises(rw.DataError, match="--shape counts-across"):
        origin(path)
    assert areas(origin(path, "--shape counts-across").study) == pytest.approx({"rating": 0.7})
    assert areas(origin(path, "--shape counts").study) == pytest.approx({"rating": 17 / 24})
