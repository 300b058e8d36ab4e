"""Markers combined by logistic regression, out of fold."""

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw

from ...data import binormal, published
from ..methods import twins

TABLE = binormal(18, 12, seed=3)


def combined(table, roles=None, **options):
    return rw.Study(table, "y", ["a", "b"], **roles or {}).combine(["a", "b"], **options)


def test_each_score_is_from_a_fit_without_that_subject():
    x, scores = TABLE[["a", "b"]].to_numpy(), combined(TABLE, cv=30).data["combined"]
    for row in (0, 11, 29):
        beta, _ = twins.logistic(np.delete(x, row, axis=0), TABLE.y.drop(row))
        assert scores[row] == pytest.approx(beta[0] + x[row] @ beta[1:], abs=1e-5)


def test_a_subjects_rows_share_a_fold():
    table = TABLE.assign(id=range(30))
    once = combined(table, {"subject": "id"}).data["combined"]
    twice = combined(pd.concat([table, table]), {"subject": "id"}).data["combined"]
    assert twice.to_numpy() == pytest.approx(np.tile(once, 2))


def test_the_formula_is_that_of_the_fit_to_everyone():
    beta, _ = twins.logistic(TABLE[["a", "b"]], TABLE.y)
    formula = f"log odds = {beta[0]:.4g} {beta[1]:+.4g} × a {beta[2]:+.4g} × b"
    said = rw.auc(combined(TABLE, name="both")["both"]).notes[0]
    assert formula.replace(" ", "").replace("-", "−") in said.replace(" ", "")


def test_the_seed_alone_decides_the_folds():
    first, again, other = (combined(TABLE, rng=seed).data["combined"] for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert combined(TABLE).data.equals(combined(TABLE).data)


def test_units_and_directions_change_nothing():
    moved = TABLE.assign(a=1e6 * TABLE.a + 1e7, b=-1e-6 * TABLE.b)
    found = combined(moved, {"direction": "lower"})
    assert found.data["combined"].to_numpy() == pytest.approx(combined(TABLE).data["combined"])
    assert found["combined"].direction == "higher"


def test_downsampled_negatives_move_only_the_intercept():
    found = combined(TABLE.assign(w=np.where(TABLE.y, 1, 500)), {"weight": "w"}).data["combined"]
    assert found.to_numpy() == pytest.approx(combined(TABLE).data["combined"] - np.log(500))


def test_ten_markers_of_pure_noise_give_an_area_near_a_half():
    y, areas, apparent = np.repeat([0, 1], 50), [], []
    for seed in range(25):
        x = np.random.default_rng(seed).normal(size=(100, 10))
        study = rw.Study.from_arrays(y, {f"x{k}": x[:, k] for k in range(10)})
        areas.append(published.auc(study.combine(study.markers)["combined"]).estimate)
        apparent.append(twins.area(y, x @ twins.logistic(x, y)[0][1:]))
    assert np.mean(areas) == pytest.approx(0.5, abs=0.04)
    assert np.mean(apparent) > 0.65


def test_separation_does_not_break_it():
    study = combined(TABLE.assign(b=TABLE.y + TABLE.b / 100))
    assert np.abs(study.data["combined"]).max() < 20
    assert rw.auc(study["combined"]).estimate == 1
    assert "Firth's penalty, since the classes separate" in rw.auc(study["combined"]).notes[0]


def test_delongs_test_against_its_own_marker_says_that_it_is_not_valid():
    study = rw.Study(TABLE.assign(c=TABLE.a**2), "y", ["a", "b", "c"]).combine(["a", "b"])
    own, other = (rw.compare_auc(study["combined"], study[k]) for k in "ac")
    assert own.paired
    assert "not valid between a combination and its own markers" in " ".join(own.warnings)
    assert "not valid" not in " ".join(other.warnings)


def test_a_missing_score_costs_the_other_markers_nothing():
    study = combined(TABLE.assign(a=TABLE.a.mask(TABLE.index == 0)), {"missing": "available"})
    assert [study[k].n_negative for k in study] == [17, 18, 17]


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        (TABLE.assign(b=1 - 2 * TABLE.a), {}, "'b' is collinear with 'a'.* Leave one out"),
        (TABLE.assign(b=4), {}, "'b' is the same for everyone.* Leave it out"),
        (TABLE[:19], {}, "each class needs at least two subjects"),
        (TABLE, {"name": "a"}, "There is a column 'a' already"),
        (TABLE, {"cv": 1}, "cv must be a number of folds from 2 to 30, not 1"),
        (TABLE, {"cv": 2.5}, "cv must be a number of folds"),
    ],
)
def test_refusals(table, options, said):
    with pytest.raises(rw.DataError, match=said):
        combined(table, **options)


def test_one_marker_is_no_combination():
    with pytest.raises(rw.DataError, match="Name two or more markers"):
        rw.Study(TABLE, "y", "a").combine(["a"])


def test_combinations_of_one_counted_study_are_paired_and_never_independent_of_it():
    study = rw.Study(TABLE.assign(k=1 + np.arange(30) % 3), "y", ["a", "b"], count="k")
    first, second = (study.combine(["a", "b"], rng=seed) for seed in (1, 2))
    rows = rw.Study(first.data.assign(other=second.data["combined"]), "y", ["combined", "other"])
    found = published.compare_auc(first["combined"], second["combined"])
    assert found.paired
    assert found.se == pytest.approx(published.compare_auc(rows["combined"], rows["other"]).se)
    for pair in ((first["combined"], study["a"]), (study["a"], first["b"])):
        with pytest.raises(rw.DataError, match="take both from the Study that combine returned"):
            rw.compare_auc(*pair)


def test_a_group_of_a_combined_study_is_independent_of_another_group():
    table = TABLE.assign(k=1 + np.arange(30) % 3, g=np.arange(30) % 2)
    study = rw.Study(table, "y", ["a", "b"], count="k")
    one, other = study.combine(["a", "b"]).split("g")[0], study.split("g")[1]
    assert not rw.compare_auc(one["combined"], other["a"]).paired
