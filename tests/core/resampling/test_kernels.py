"""The fast kernels against their plain twins, and the threads that run them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.methods.venkatraman import summed_gap_by_level
from roc_widgets.core.resampling.bootstrap import Bootstrap
from roc_widgets.core.resampling.exchange import Exchange
from roc_widgets.core.resampling.rank_swaps import RankSwaps
from roc_widgets.core.resampling.staircase import RunCounts, Staircase
from roc_widgets.core.study.curve import ranking_of
from roc_widgets.core.support import threads
from roc_widgets.core.support.randomness import draws, random_bytes

from ... import plain
from ...data import binormal, paired, tables


def exchange(table, **roles):
    return Exchange.of(*map(ranking_of, paired(table, **roles)), "ranks", "", break_ties=True)


def assert_untied_ranks_are_those_of_a_sort(pairs, members):
    kernel, rng = RankSwaps(pairs, members), np.random.default_rng(0)
    swaps, flips = random_bytes(rng, 1, pairs.n_subjects), random_bytes(rng, 1, kernel.n_coins)
    entries = np.sort(np.append(pairs.first[members], pairs.second[members]))
    for lane, found in enumerate(kernel.lanes(swaps, flips)):
        swapped = pairs.by_row(np.unpackbits(swaps, axis=0)[lane : lane + 1])[0]
        keys = np.arange(pairs.n_levels) // 2 + 0.5  # A member's coin puts it before or after.
        keys[entries] += np.where(np.unpackbits(flips, axis=0)[lane], 0.25, -0.25)
        sides = np.where(swapped, [pairs.second, pairs.first], [pairs.first, pairs.second])
        for ranks, side in zip(found, sides, strict=True):
            assert np.array_equal(ranks[0], np.flatnonzero(members[np.argsort(keys[side])]))


@given(table=tables(levels=0), which=st.booleans(), clustered=st.booleans())
def test_untied_ranks(table, which, clustered):
    pairs = exchange(table.assign(id=table.index // 2), subject="id" if clustered else None)
    assert_untied_ranks_are_those_of_a_sort(pairs, pairs.positive == which)


@pytest.mark.parametrize("size", [2**13 - 1, 2**13 + 1])
def test_untied_ranks_on_both_sides_of_the_narrow_type(size):
    pairs = exchange(binormal(size, size))
    assert_untied_ranks_are_those_of_a_sort(pairs, pairs.positive)


@given(table=tables(most=20))
def test_the_summed_gap_by_level(table):
    found = summed_gap_by_level(*exchange(table).tables(np.zeros((1, len(table)), dtype=bool)))
    assert found[0] == pytest.approx(plain.venkatraman(table.y, table.a, table.b), abs=1e-9)


def test_like_subjects_swap_as_they_would_one_by_one():
    table = binormal(900, 600, decimals=0).assign(id=range(1500))
    grouped, single = (
        rw.venkatraman_test(*paired(table, subject=subject), n_resamples=2999, rng=0)
        for subject in (None, "id")
    )
    quartiles = (np.quantile(r.null_distribution, [0.25, 0.5, 0.95]) for r in (grouped, single))
    np.testing.assert_allclose(*quartiles, rtol=0.05)


def test_draws_are_even():
    counts = np.bincount(draws(np.random.default_rng(0), 7, 100, 700).ravel())
    assert counts == pytest.approx([10_000] * 7, abs=400)


@pytest.mark.parametrize(
    "method",
    [
        lambda a, b: rw.venkatraman_test(a, b, n_resamples=999, rng=1).null_distribution,
        lambda a, b: rw.campbell_test(a, b, n_resamples=199, rng=1).null_distribution,
        lambda a, b: rw.window_scan(a, b, n_resamples=999, rng=1).null_distribution,
        lambda a, b: rw.band_coverage(a, half_width=0.1, n_resamples=499, rng=1).distances,
    ],
)
def test_a_seed_gives_one_result_whatever_the_threads(monkeypatch, method):
    curves, found = paired(binormal(1000, 1000)), []
    for count in "13":
        monkeypatch.setenv(threads.VARIABLE, count)
        found.append(method(*curves).tolist())
    assert found[0] == found[1]


@given(table=tables(levels=0, most=30), slope=st.sampled_from([0.3, 1, 2**0.5, 4]))
def test_staircase_distances(table, slope):
    stairs = Staircase(*Bootstrap(ranking_of(paired(table)[0])).counts, slope)
    fp, tp = stairs.draw(np.random.default_rng(0), 8)
    m, n = table.y.value_counts().sort_index()
    for x, y, found in zip(fp, tp, np.maximum(*stairs.strays(fp, tp)), strict=True):
        corners = np.c_[np.repeat(x, 2) / m, np.r_[0, np.repeat(y, 2), n] / n]
        expected = plain.slanted_distance(plain.curve(table.y, table.a), corners, slope)
        assert found == pytest.approx(expected)


def test_run_counts_are_multinomial():
    runs = np.array([1, 0, 2, 5, 32, 33, 127])
    counts, shares = RunCounts(runs).draw(np.random.default_rng(0), 100_000), runs / 200
    assert set(counts.sum(axis=1)) == {200}
    assert counts.mean(axis=0) == pytest.approx(runs, rel=0.01)
    expected = 200 * (np.diag(shares) - np.outer(shares, shares))
    np.testing.assert_allclose(np.cov(counts.T), expected, rtol=0.03, atol=0.06)
    found = np.bincount(counts[:, 3], minlength=16)[:16] / len(counts)
    assert found == pytest.approx(stats.binom.pmf(range(16), 200, shares[3]), abs=0.004)
