"""Campbell's test, and both whole-curve tests on independent samples."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import roc_widgets as rw

from ... import plain
from ...data import BASE, binormal, curves, independent, one, pair, paired, tables

ONCE = {"n_resamples": 1, "rng": 0}
TESTS = pytest.mark.parametrize("test", [rw.campbell_test, rw.venkatraman_test])


@pytest.mark.parametrize(
    ("data", "distance", "p"), [("pancreas", 0.19608, 0.012), ("melanoma", 0.03922, 0.94)]
)
def test_reference_values(request, data, distance, p):
    study = getattr(rw.datasets, data, lambda: request.getfixturevalue(data))()
    result = rw.campbell_test(*curves(study), rng=0)
    assert round(result.statistic, 5) == distance
    assert result.pvalue == pytest.approx(p, abs=0.001 + 4 * result.monte_carlo_se)


@given(table=tables())
def test_the_distance_and_where_it_is(table):
    result = rw.campbell_test(*paired(table), **ONCE)
    slope = ((table.y == 0).sum() / table.y.sum()) ** 0.5
    lines = [plain.curve(table.y, table[name]) for name in "ab"]
    assert result.statistic == pytest.approx(plain.slanted_distance(*lines, slope), abs=1e-11)
    assert abs(result.fpr_a - result.fpr_b) == pytest.approx(result.statistic, abs=1e-11)
    assert result.tpr_a - result.tpr_b == pytest.approx(slope * (result.fpr_b - result.fpr_a))


def test_the_null_distribution_is_the_papers():
    table, rng, null = binormal(7, 5, decimals=1), np.random.default_rng(0), []
    ranks = table[["a", "b"]].rank().to_numpy()
    for _ in range(600):
        drawn = ranks[np.append(rng.integers(7, size=7), 7 + rng.integers(5, size=5))]
        lines = [plain.curve(table.y, s) for s in plain.swapped(*drawn.T, rng.random(12) < 0.5)]
        null.append(plain.slanted_distance(*lines, (7 / 5) ** 0.5))
    ours = rw.campbell_test(*paired(table), rng=0).null_distribution
    assert stats.ks_2samp(np.round(null, 8), ours.round(8)).pvalue > 0.01


def test_the_three_slopes():
    table = binormal(30, 20, decimals=1)
    negatives, positives = (table[table.y == c].corr("spearman").a.b for c in (0, 1))
    spearman = rw.campbell_test(*paired(table), slope="spearman", **ONCE)
    assert spearman.slope == pytest.approx((30 * (1 - positives) / (20 * (1 - negatives))) ** 0.5)
    apart = one(table.y, table.a), one(BASE.y, BASE.A)
    assert rw.campbell_test(*apart, **ONCE).slope == pytest.approx((30**0.5 + 2) / (20**0.5 + 2))
    with pytest.raises(rw.DataError, match="needs paired"):
        rw.campbell_test(*apart, slope="spearman")
    same = rw.campbell_test(*pair(BASE.y, BASE.A, BASE.A), slope="spearman", rng=0)
    assert (same.statistic, same.pvalue, same.slope) == (0, 1, 1)


@pytest.mark.parametrize(("marker", "expected"), [("wfns", 0.045111), ("s100b", 0.041453)])
def test_asah_by_gender(asah, marker, expected):
    a, b = (part[marker] for part in asah.split("gender").values())
    result = rw.venkatraman_test(a, b, **ONCE)
    assert (round(result.statistic, 6), result.paired) == (expected, False)
    assert "groups themselves" in " ".join(result.notes)


@given(table=tables())
def test_the_unpaired_statistic(table):
    expected = plain.unpaired_statistic((table.y, table.a), (table.y[1:], table.b[1:]))
    found = rw.venkatraman_test(*independent(table), **ONCE).statistic
    assert found == pytest.approx(expected, abs=1e-7)


def test_the_unpaired_null_is_that_of_every_relabelling():
    y, a, b = [0, 0, 1, 1], [1, 3, 2, 4], [4, 1, 2, 3, 3]
    other_y, kappa = [0, 0, 0, 1, 1], 4 / 9
    pooled = [], []
    for truth, scores in ((y, a), (other_y, b)):
        groups = plain.split(truth, scores)
        for d, s in zip(truth, scores, strict=True):
            below = [np.mean(np.sign(s - np.array(g)) + 1) / 2 for g in groups]
            pooled[d].append(round((1 - kappa) * below[0] + kappa * below[1], 9))
    exact = []
    for chosen in product(combinations(range(5), 2), combinations(range(4), 2)):
        parts = [
            [
                v
                for own, c in zip(pooled, chosen, strict=True)
                for i, v in enumerate(own)
                if (i in c) == first
            ]
            for first in (True, False)
        ]
        exact.append(plain.unpaired_statistic((y, parts[0]), (other_y, parts[1])))
    null = rw.venkatraman_test(one(y, a), one(other_y, b), rng=0).null_distribution
    assert np.abs(null[:, None] - exact).min(axis=1).max() < 1e-6
    assert null.mean() == pytest.approx(np.mean(exact), rel=0.02)


@TESTS
@given(table=tables())
@pytest.mark.slow
def test_sample_order_and_row_order_change_nothing(test, table):
    a, b = independent(table)
    shuffled = one(table.y[::-1], table.a[::-1])
    first, second = (test(*two, n_resamples=49, rng=1) for two in ((a, b), (b, shuffled)))
    assert (first.statistic, first.pvalue) == pytest.approx((second.statistic, second.pvalue))


@TESTS
@pytest.mark.slow
def test_size_on_independent_samples_with_unlike_scales_and_prevalences(test):
    rejected = 0
    for seed in range(150):
        first, second = binormal(30, 15, seed), binormal(15, 25, 1000 + seed)
        apart = one(first.y, first.a), one(second.y, np.exp(second.a))
        rejected += test(*apart, n_resamples=99, rng=seed).pvalue <= 0.05
    assert 1 <= rejected <= 14


@given(table=tables())
def test_the_error_difference_by_rank(table):
    first, second = (plain.positives_below(table.y, table[name])[0] for name in "ab")
    result = rw.venkatraman_test(*paired(table), **ONCE)
    expected = 2 * (np.array(first, dtype=float) - np.array(second, dtype=float))
    np.testing.assert_allclose(result.error_difference, expected, atol=1e-12)
