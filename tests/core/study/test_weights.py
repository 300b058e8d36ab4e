"""Sampling weights."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score, roc_curve

import roc_widgets as rw

from ...data import binormal, one, paired, public, published, tables
from ..methods import twins

TABLE = binormal(30, 20, decimals=1).assign(w=np.random.default_rng(1).uniform(0.2, 4, 50))


def test_asah():
    table = public("asah.csv").assign(w=lambda t: 1 + np.arange(len(t)) % 3)
    found = rw.auc(rw.Study(table, "outcome", "s100b", positive="Poor", weight="w")["s100b"])
    assert (found.estimate, found.se) == pytest.approx((0.729594, 0.054137), abs=1e-6)
    assert (found.n_positive, found.n_negative) == (41, 72)


@given(table=tables(), seed=st.integers(0, 99))
def test_a_difference_and_its_error_from_the_definition(table, seed):
    w = np.random.default_rng(seed).uniform(0.1, 5, len(table))

    y, a, b = table.to_numpy().T

    def gap(w):
        return twins.area(y, a, w) - twins.area(y, b, w)

    found = published.compare_auc(*paired(table.assign(w=w), weight="w"))
    assert found.estimate == pytest.approx(gap(w), abs=1e-12)
    assert found.se == pytest.approx(twins.linearised_error(gap, table.y, w), abs=1e-7)


def test_the_curve_and_its_areas_are_those_of_scikit_learn():
    y, scores, w = TABLE.y, TABLE.a, TABLE.w
    a = one(y, scores, weight=w)
    expected = roc_curve(y, scores, sample_weight=w, drop_intermediate=False)
    assert np.array([a.fpr, a.tpr, a.thresholds]) == pytest.approx(np.array(expected))
    assert rw.auc(a).estimate == pytest.approx(roc_auc_score(y, scores, sample_weight=w))
    partial = roc_auc_score(y, scores, sample_weight=w, max_fpr=0.3)
    assert rw.auc(a, fpr=(0, 0.3)).standardized == pytest.approx(partial)


def test_the_error_of_a_partial_area_from_the_definition():
    def partial(w):
        return published.auc(one(TABLE.y, TABLE.a, weight=w), fpr=(0.1, 0.6))

    expected = twins.linearised_error(lambda w: partial(w).estimate, TABLE.y, TABLE.w)
    assert partial(TABLE.w).se == pytest.approx(expected, rel=1e-6)


def test_downsampled_negatives_keep_delongs_error_and_restore_the_prevalence():
    a = one(TABLE.y, TABLE.a, weight=np.where(TABLE.y, 1, 40))
    assert rw.auc(a).se == pytest.approx(twins.delong_variance(twins.wins(TABLE.y, TABLE.a)) ** 0.5)
    called = TABLE.y[TABLE.a >= 1]
    ppv = called.sum() / (called.sum() + 40 * (1 - called).sum())
    assert rw.cutoff_table(a, cutoffs=[1]).ppv.item() == pytest.approx(ppv)


def test_seeing_no_false_positive_among_downsampled_negatives_proves_little():
    y, calls = np.repeat([0, 1], 20), np.repeat([0, 1], [30, 10])
    found = rw.cutoff_table(one(y, calls, weight=np.where(y, 1, 100)), cutoffs=[1])
    # A single false positive would have made it 10/110.
    assert found.ppv.item() == 1
    assert found.ppv_low.item() < 10 / 110


def test_a_rates_limits_leave_room_for_heavy_subjects_in_the_far_cell():
    """Of 12 positives, the two that weigh 10 are both called, and so are five that weigh 1."""
    y, w = np.repeat([0, 1], 12), np.repeat([1, 10, 1], [12, 2, 10])
    row = rw.cutoff_table(one(y, np.repeat([0, 1, 0], [12, 7, 5]), weight=w), cutoffs=[1]).iloc[0]
    z, share, worth = 1.959964, 25 / 30, 30**2 / 210
    ends = np.roots([1 + z**2 / worth, -2 * share - z**2 / worth, share**2])  # Wilson's.
    kept = 30 / (30 + z**2 / 2 * (10 - 210 / 30))
    expected = ends.min() * kept, 1 - (1 - ends.max()) * kept
    assert (row.sensitivity_low, row.sensitivity_high) == pytest.approx(expected)
    plain = rw.cutoff_table(one(y, np.repeat([0, 1, 0], [12, 7, 5])), cutoffs=[1]).iloc[0]
    assert row.specificity_low == pytest.approx(plain.specificity_low)


@pytest.mark.parametrize("factor", [1e-300, 1e307])
def test_extreme_scales(factor):
    usual, extreme = (one(TABLE.y, TABLE.a, weight=TABLE.w * k) for k in (1, factor))
    expected = published.average_precision(usual).ci
    assert published.average_precision(extreme).ci == pytest.approx(expected)


def test_a_weight_is_not_a_count():
    weighted, counted = (one(TABLE.y, TABLE.a, **{k: [9] * 50}) for k in ("weight", "count"))
    assert (weighted.n_positive, counted.n_positive) == (20, 180)
    assert rw.auc(weighted).se == pytest.approx(3 * rw.auc(counted).se, rel=0.03)


def test_a_weight_of_0_leaves_the_row_out():
    found = rw.auc(one(TABLE.y, TABLE.a, weight=TABLE.w.mask(TABLE.index == 0, 0)))
    expected = rw.auc(one(TABLE.y[1:], TABLE.a[1:], weight=TABLE.w[1:]))
    assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se))
    assert found.n_dropped == 1


@pytest.mark.parametrize(
    ("role", "value", "said"),
    [
        ("weight", -1, "has -1 in row 7. A sampling weight must be a number, 0 or more"),
        ("weight", np.inf, "has inf in row 7"),
        ("weight", np.nan, "has no sampling weight in row 7. Fill it in"),
        ("count", 1.5, r"has 1.5 in row 7\. .* whole number.* name the column with weight="),
    ],
)
def test_a_bad_value_is_refused_by_row(role, value, said):
    table = TABLE.assign(w=np.where(TABLE.index == 7, value, 1))
    with pytest.raises(rw.DataError, match=said):
        rw.Study(table, "y", "a", **{role: "w"})


def test_weights_and_counts_together_are_refused():
    with pytest.raises(rw.DataError, match=r"both count= and weight=\. Give each subject a row"):
        rw.Study(TABLE.assign(n=2), "y", "a", weight="w", count="n")
