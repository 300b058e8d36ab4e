"""The fast kernels against their plain twins, and the threads that run them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import roc_widgets as rw
from benchmarks.patterns import PATTERNS, simulated
from roc_widgets.core.methods.venkatraman import summed_gap_by_level
from roc_widgets.core.resampling import batches, bisection, rank_swaps
from roc_widgets.core.resampling.bisection import Bisection
from roc_widgets.core.resampling.bootstrap import Bootstrap, largest_gaps
from roc_widgets.core.resampling.exchange import Exchange
from roc_widgets.core.resampling.polygons import Polygons
from roc_widgets.core.resampling.pooled import Pooled, by_resample
from roc_widgets.core.resampling.rank_swaps import RankSwaps
from roc_widgets.core.resampling.widest import widest_gaps
from roc_widgets.core.study.curve import ranking_of
from roc_widgets.core.support import threads
from roc_widgets.core.support.randomness import coins, draws, exponentials, random_bytes

from ... import plain
from ...data import binormal, paired, tables


def patterned(size, pattern):
    truth, scores = simulated(size, pattern)
    return pd.DataFrame({"y": truth, **scores})


def exchange(table, **roles):
    return Exchange.of(*map(ranking_of, paired(table, **roles)), "ranks", "", break_ties=True)


def sorted_tables(pairs, swapped, shared, flips):
    """Both markers' counts by class and level, one entry at a time."""
    found = np.zeros((2, 2, pairs.n_levels), dtype=int)
    for row, swap in enumerate(pairs.by_row(swapped[None])[0].astype(int)):
        for marker, level in ((swap, pairs.first[row]), (1 - swap, pairs.second[row])):
            found[marker, int(pairs.positive[row]), level] += 1
    for table, own in zip(found, flips, strict=True):
        for low in shared[own.astype(bool)]:
            table[:, [low, low + 1]] = table[:, [low + 1, low]]
    return found


def plain_e(tables):
    rises = [np.repeat(t[1] / np.maximum(t.sum(axis=0), 1), t.sum(axis=0)) for t in tables]
    return 2 * np.abs(np.cumsum(rises[0] - rises[1])).sum()


def assert_e_is_that_of_the_tables(pairs):
    kernel, rng = RankSwaps(pairs), np.random.default_rng(0)
    swaps, flips = (
        random_bytes(rng, pairs.n_subjects, 1),
        random_bytes(rng, 2, len(kernel.tossed), 1),
    )
    found = kernel.statistics(swaps, flips)
    swaps, flips = np.unpackbits(swaps, axis=1), np.unpackbits(flips, axis=2)
    # Two single entries meet in one marker at most, so one coin says whether the member is behind.
    sizes, members = pairs.pooled_table.reshape(2, -1).sum(axis=0), kernel.members
    single = (sizes[kernel.tossed] == 1) & (sizes[kernel.tossed + 1] == 1)
    flips[:, single] = flips[0, single] ^ (members[kernel.tossed + 1][single, None] > 0)
    for lane in range(8):
        tables = sorted_tables(pairs, swaps[:, lane], kernel.tossed, flips[..., lane])
        assert found[lane] == pytest.approx(plain_e(tables), rel=1e-11, abs=1e-11)


def clustered(table, how):
    return exchange(table.assign(id=table.index // 3), subject="id" if how else None)


@given(table=tables(most=30), clusters=st.booleans())
def test_e_after_swaps(table, clusters):
    assert_e_is_that_of_the_tables(clustered(table, clusters))


@pytest.mark.parametrize("pattern", PATTERNS)
def test_e_over_several_stretches(pattern, monkeypatch):
    monkeypatch.setattr(rank_swaps, "_STRETCH", 100)
    assert_e_is_that_of_the_tables(exchange(patterned(700, pattern)))


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["5 decimals", "30% at a limit"])
def test_e_beyond_the_narrow_types(pattern):
    assert_e_is_that_of_the_tables(exchange(patterned(34_000, pattern)))


@given(table=tables(most=30), clusters=st.booleans())
def test_pooled_tables_draw_the_same_curves(table, clusters):
    pairs, rng, grid = clustered(table, clusters), np.random.default_rng(0), np.arange(8) / 7
    pooled = Pooled(pairs)
    swaps, flips = coins(rng, pairs.n_subjects, 4), coins(rng, 2 * len(pooled.tossed), 4)
    found = np.array([Polygons(*t).areas(grid) for t in pooled.tables(swaps, flips)])
    for lane in range(4):
        tables = sorted_tables(pairs, swaps[:, lane], pooled.tossed, flips[:, lane].reshape(2, -1))
        for areas, counts in zip(found[:, lane], tables, strict=True):
            points = list(zip(*vertices(counts), strict=True))
            assert areas == pytest.approx([plain.trapezoids(points, 0, end) for end in grid])


def vertices(counts):
    return [np.append(0, np.cumsum(c)) / c.sum() for c in counts]


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize(("size", "slope"), [(20, 0.3), (1500, 1), (1500, 4)])
def test_the_widest_gap_is_found_without_looking_everywhere(pattern, size, slope):
    drawn = Pooled(exchange(patterned(size, pattern))).bootstrapped(np.random.default_rng(0), 12)
    tables = [by_resample(table) for table in drawn]
    assert {tuple(t) for table in tables for t in table.sum(axis=2)} == {(size // 2, size // 2)}
    expected = [
        plain.slanted_distance(*(np.transpose(vertices(t)) for t in pair), slope)
        for pair in zip(*tables, strict=True)
    ]
    assert widest_gaps(*(Polygons(*t) for t in drawn), slope) == pytest.approx(expected)


@given(table=tables(most=20))
def test_the_summed_gap_by_level(table):
    found = summed_gap_by_level(*exchange(table).tables(np.zeros((1, len(table)), dtype=bool)))
    assert found[0] == pytest.approx(plain.venkatraman(table.y, table.a, table.b), abs=1e-9)


def test_like_subjects_swap_as_they_would_one_by_one():
    table = binormal(9000, 6000).assign(id=range(15_000))
    table[["a", "b"]] = table[["a", "b"]].clip(-1, 2).round()
    grouped, single = (
        rw.venkatraman_test(*paired(table, subject=subject), n_resamples=1999, rng=0)
        for subject in (None, "id")
    )
    quartiles = (np.quantile(r.null_distribution, [0.25, 0.5, 0.95]) for r in (grouped, single))
    np.testing.assert_allclose(*quartiles, rtol=0.05)


def test_resamples_that_are_drawn_again_are_the_same(monkeypatch):
    curves, found = paired(binormal(60, 40)), []
    for room in (2**20, 60_000):
        monkeypatch.setattr(batches, "_KEPT_CELLS", room)
        seen = {}
        scan = rw.window_scan(*curves, n_resamples=1999, rng=0, progress=seen.__setitem__)
        found.append(scan.null_distribution.tolist())
        assert (list(seen) == sorted(seen), max(seen)) == (True, 1999)
    assert found[0] == found[1]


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


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("slope", [0.3, 1, 4])
def test_halving_finds_the_distance_of_the_whole_curve(pattern, slope):
    counts = Bootstrap(ranking_of(paired(patterned(900, pattern))[0])).counts
    rng, observed = np.random.default_rng(0), np.transpose(vertices(counts))
    drawn = np.array([rng.multinomial(c.sum(), c / c.sum(), 12) for c in counts])
    passed = np.pad(drawn.cumsum(axis=2), [(0, 0), (0, 0), (1, 0)])

    def halve(kind, lane, _, first, middle, last):
        return passed[kind, lane, middle] - passed[kind, lane, first]

    marks = np.array([0, 2, len(counts[0])])
    below, above, either = (
        Bisection(*counts, slope).largest_gaps(marks, *passed[..., marks], halve, sides)
        for sides in ((True, False), (False, True), (True, True))
    )
    curves = [np.transpose(vertices(table)) for table in drawn.swapaxes(0, 1)]
    assert either == pytest.approx([plain.slanted_distance(observed, c, slope) for c in curves])
    whole = largest_gaps(
        Bootstrap(ranking_of(paired(patterned(900, pattern))[0])), *passed / 450, slope
    )
    np.testing.assert_allclose([below, above], whole, atol=1e-9)


@pytest.mark.parametrize("pattern", ["no ties", "30% at a limit"])
def test_halving_draws_the_bootstraps_distribution(pattern):
    bootstrap = Bootstrap(ranking_of(paired(patterned(600, pattern))[0]))
    rng = np.random.default_rng(0)
    halved = Bisection(*bootstrap.counts, 1).draw(rng, 4000, (True, True))
    whole = np.maximum(*largest_gaps(bootstrap, *bootstrap.curves(rng, 4000), 1))
    assert stats.ks_2samp(halved.round(9), whole.round(9)).pvalue > 0.01


def test_topped_up_poisson_counts_are_multinomial():
    runs = np.array([1, 0, 2, 5, 32, 33, 127])
    passed = bisection._multinomial(np.random.default_rng(0), np.append(0, runs.cumsum()), 100_000)
    counts, shares = np.diff(passed), runs / 200
    assert set(counts.sum(axis=1)) == {200}
    assert counts.mean(axis=0) == pytest.approx(runs, rel=0.01)
    expected = 200 * (np.diag(shares) - np.outer(shares, shares))
    np.testing.assert_allclose(np.cov(counts.T), expected, rtol=0.03, atol=0.06)
    found = np.bincount(counts[:, 3], minlength=16)[:16] / len(counts)
    assert found == pytest.approx(stats.binom.pmf(range(16), 200, shares[3]), abs=0.004)


def test_tabled_weights_are_exponential():
    exponentials(np.random.default_rng(0), drawn := np.empty(200_000, np.float32))
    assert stats.kstest(drawn, "expon").pvalue > 0.01
    assert (drawn.mean(), drawn.var()) == pytest.approx((1, 1), abs=0.02)
