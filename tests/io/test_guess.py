import pandas as pd
import pytest

import roc_widgets as rw
from roc_widgets.io.guess import guess_layout
from roc_widgets.io.layout import Layout

from ..data import BASE, binormal


@pytest.mark.parametrize("name", ["id", "Patient ID", "patientId", "MRN", "case_no", "lesion"])
def test_an_identifier_is_not_a_marker(name):
    layout, questions = guess_layout(
        BASE.assign(**{name: [31, 7, 90, 4, 11, 12, 5, 66]}, age=BASE.A, sex=[0, 1] * 4)
    )
    assert (layout, questions) == (Layout("y", 1, ("A", "B", "C")), [])


def test_a_running_number_is_not_a_marker():
    table = binormal(8, 8).rename_axis("lfd").reset_index()
    assert guess_layout(table)[0].markers == ("a", "b")


def test_a_typo_does_not_hide_a_marker():
    table = BASE.assign(B=[1, 4, "6x", 7, 2, 3, 5, 8])
    with pytest.raises(rw.DataError, match="'6x' in row 2"):
        guess_layout(table)[0].study(table)


@pytest.mark.parametrize(
    ("columns", "guess", "question"),
    [
        ({"smoker": [0, 1] * 4}, {"truth": "y"}, "holds the truth"),
        ({"y": ["Good"] * 4 + ["Poor"] * 4}, {"positive": "Poor"}, "Which label"),
        ({"patient": [1, 1, 2, 2, 3, 3, 4, 4]}, {"subject": "patient"}, "subject column"),
        ({"mean": [3.5, 2.5, 1] + [None] * 5}, {"markers": ("A", "B", "C")}, "mostly empty"),
        ({"n": range(8)}, {"count": "n"}, "count column"),
        (
            {"g": ["low", "high", "medium", "low"] * 2},
            {"grades": {"g": ("low", "medium", "high")}},
            "rise as",
        ),
    ],
)
def test_doubts_become_questions_with_a_guess(columns, guess, question):
    layout, (asked,) = guess_layout(BASE.assign(**columns))
    assert {role: getattr(layout, role) for role in guess} == guess
    assert question in asked


def test_long_form_is_recognized():
    wide = rw.datasets.readers()
    table = pd.melt(wide.data, ["case", "reader", "disease"], var_name="modality")
    study = guess_layout(table)[0].study(table)
    assert rw.auc(study["standard"]).se == pytest.approx(rw.auc(wide["standard"]).se)
    assert study.readers == wide.readers


@pytest.mark.parametrize("rival", [["case", "control"] * 4, ["AD", "MCI", "CN", "AD"] * 2])
def test_a_yes_or_no_column_is_not_the_truth_by_default(rival):
    table = BASE.rename(columns={"y": "smoker"}).assign(group=rival, PT=BASE.A + 0.5)
    layout, questions = guess_layout(table)
    assert ("holds the truth" in questions[0], "PT" in layout.markers) == (True, True)
