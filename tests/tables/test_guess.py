import pytest

import roc_widgets as rw
from roc_widgets.tables.guess import guess_study

from ..data import BASE


def test_identifiers_and_text_are_not_markers():
    study = guess_study(BASE.assign(patient_id=range(8), note=list("abcdefgh"), lipid=BASE.A))
    assert (study.truth, study.markers) == ("y", ("A", "B", "C", "lipid"))


@pytest.mark.parametrize("column", [{"count": range(8)}, {"patient": [1, 1, 2, 3, 4, 5, 6, 7]}])
def test_rows_that_are_not_subjects_are_not_guessed_at(column):
    with pytest.raises(rw.DataError, match="not one subject"):
        guess_study(BASE.assign(**column))


def test_options_from_a_command_line():
    study = guess_study(BASE.assign(y=BASE.y + 1.0), markers=["B", "A"], positive="1", lower=["A"])
    assert rw.auc(study["A"]).estimate == 0.9375
