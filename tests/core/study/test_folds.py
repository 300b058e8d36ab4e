"""Cross-validated scores, which are compared only within a fold."""

import re

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw

from ... import plain
from ...data import binormal, one, paired, published
from ..methods import twins

# The folds differ in size and in prevalence.
TABLE = binormal(31, 22, decimals=1).assign(id=range(53), f=np.arange(53) % 7 % 3)
FOLDS = [part for _, part in TABLE.groupby("f")]


def test_melanoma():
    study = rw.datasets.melanoma()
    table = study.data.assign(f=lambda t: np.arange(len(t)) % 5)
    found = rw.auc(rw.Study(table, study.truth, "clinical", fold="f")["clinical"])
    assert (found.estimate, found.se) == pytest.approx((0.901, 0.041976), abs=1e-6)
    assert rw.auc(study["clinical"]).estimate == pytest.approx(0.905696, abs=1e-6)
    assert "mean over 5 folds, and its interval is about these fitted models" in found.notes[0]


@pytest.mark.parametrize("fpr", [(0, 1), (0.1, 0.45)])
def test_a_difference_is_the_mean_of_the_folds_own(fpr):
    gaps, errors = [], []
    for part in FOLDS:
        a, b = (plain.influence(part.y, part[k], fpr) for k in "ab")
        gaps.append(float(plain.mean(a[1]) - plain.mean(b[1])))
        errors.append(plain.paired_error(a, b))
    found = published.compare_auc(*paired(TABLE, fold="f"), fpr=fpr)
    assert (found.estimate, found.se) == pytest.approx((np.mean(gaps), np.linalg.norm(errors) / 3))


def test_weights_within_folds():
    w = np.random.default_rng(0).uniform(0.2, 4, len(TABLE))
    areas, errors = [], []
    for part in FOLDS:
        own = w[part.index]
        areas.append(twins.area(part.y, part.a, own))
        errors.append(
            twins.linearised_error(lambda w, p=part: twins.area(p.y, p.a, w), part.y, own)
        )
    found = published.auc(one(TABLE.y, TABLE.a, fold=TABLE.f, weight=w))
    assert (found.estimate, found.se) == pytest.approx((np.mean(areas), np.linalg.norm(errors) / 3))


def test_the_curve_is_the_vertical_mean():
    a, at = one(TABLE.y, TABLE.a, fold=TABLE.f), np.linspace(0.0123, 0.9876, 40)
    each = [np.interp(at, *np.array(plain.curve(p.y, p.a), dtype=float).T) for p in FOLDS]
    assert np.interp(at, a.fpr, a.tpr) == pytest.approx(np.mean(each, axis=0))
    assert np.isnan(a.thresholds).all()


def test_each_fold_may_have_its_own_scale():
    moved = TABLE.assign(a=TABLE.a * (1 + TABLE.f) + 10 * TABLE.f)
    found, expected = (rw.compare_auc(*paired(table, fold="f")) for table in (moved, TABLE))
    assert (found.estimate, *found.ci) == pytest.approx((expected.estimate, *expected.ci))


def test_a_subjects_influence_values_are_added_over_different_splits():
    table = binormal(24, 18).assign(id=range(42))
    splits = [table.id % 3, table.id // 2 % 3]
    influence = np.zeros(42)
    for part in (part for split in splits for _, part in table.groupby(split)):
        pairs = twins.wins(part.y, part.a)
        for k in (0, 1):
            own = pairs.mean(axis=1 - k) - pairs.mean()
            influence[part.id[part.y == k]] += own / np.sqrt(len(own) * (len(own) - 1)) / 6
    both = pd.concat([table.assign(r=r, f=split) for r, split in enumerate(splits)])
    found = rw.auc(rw.Study(both, "y", "a", fold=["r", "f"], subject="id")["a"])
    assert found.se == pytest.approx(np.linalg.norm(influence))


def test_a_fold_with_under_two_of_a_class_pools_them_all():
    folds = np.where(TABLE.index.isin([0, 1, 52]), 9, TABLE.f)
    found = rw.auc(one(TABLE.y, TABLE.a, fold=folds))
    assert found.estimate == pytest.approx(twins.area(TABLE.y, TABLE.a))
    assert "under two subjects of a class, so the folds' scores are pooled" in found.notes[0]


@pytest.mark.parametrize("fold", ["label", ["r", "f"]])
def test_repeats_need_the_subject(fold):
    twice = pd.concat(
        [TABLE.assign(r=r, label=[f"Fold{k}.Rep{r}" for k in TABLE.f]) for r in (1, 2)]
    )
    with pytest.raises(rw.DataError, match=r"2 repeats, whose rows would count as new .* subject="):
        rw.Study(twice, "y", "a", fold=fold)
    found = rw.auc(rw.Study(twice, "y", "a", fold=fold, subject="id")["a"])
    assert found.se == pytest.approx(rw.auc(one(TABLE.y, TABLE.a, fold=TABLE.f)).se)
    said = rw.cutoff_table(rw.Study(twice, "y", "a", fold=fold, subject="id")["a"]).attrs["notes"]
    assert "a subject is tested in 2 folds" in " ".join(said)


def test_a_result_says_when_it_was_widened_for_a_learners_noise():
    """Two copies of each score, one in each fold, with an area of 0.5: the variance doubles."""
    y, x, f = np.tile([0, 1], 200), np.arange(400) // 4, np.arange(400) // 2 % 2
    folded, plain = one(y, x, fold=f), one(y, x)
    bands = [{"method": "pointwise"}, {"method": "tapered"}, {}]
    results = [rw.auc(folded), *(rw.confidence_band(folded, rng=0, **k) for k in bands)]
    for result in results:
        said = re.search(r"widened by (\d+)%", " ".join(result.notes))
        assert 1 + int(said[1]) / 100 == pytest.approx(2**0.5, abs=0.01)
    for result in (published.auc(folded), rw.auc(plain, inference="small-sample")):
        assert "widened" not in " ".join(result.notes)
    wide, narrow = results[1], rw.confidence_band(plain, method="pointwise", rng=0)
    wide, narrow = (np.interp(0.5, band.fpr, band.upper - band.lower) for band in (wide, narrow))
    assert wide / narrow == pytest.approx(2**0.5, rel=0.1)


@pytest.mark.parametrize("positives", [40, 1200])
def test_the_allowance_holds_in_a_large_study_with_repeats(positives):
    table = binormal(2400, positives).assign(id=lambda t: range(len(t)))
    table["a"] = np.random.default_rng(0).normal(size=len(table))
    twice = pd.concat([table.assign(f=table.id % 5 + 5 * repeat) for repeat in range(2)])
    found = rw.auc(rw.Study(twice, "y", "a", fold="f", subject="id")["a"])
    assert found.inference == "small-sample"
    assert "widened by 4" in " ".join(found.notes)
    assert np.ptp(found.ci) / np.ptp(found.asymptotic_ci) == pytest.approx(2**0.5, rel=0.06)


@pytest.mark.parametrize("role", ["fold", "weight"])
def test_every_pair_gets_the_allowance_that_it_gets_alone(role):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(400, 3)), columns=list("abc"))
    table = table.assign(y=np.arange(400) % 2, k=1 + np.arange(400) % 5)
    table[list("abc")] += 0.4 * table[["y"]].to_numpy()
    study = rw.Study(table, "y", list("abc"), **{role: "k"})
    row, alone = rw.pairwise_auc(study).to_frame().iloc[0], rw.compare_auc(study["a"], study["b"])
    assert (row.inference, alone.inference) == ("small-sample", "small-sample")
    assert (row.ci_low, row.ci_high, row.pvalue) == pytest.approx((*alone.ci, alone.pvalue))
