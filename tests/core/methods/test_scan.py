from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given

import roc_widgets as rw
from roc_widgets.core.methods import scan
from roc_widgets.core.resampling.polygons import Polygons
from roc_widgets.core.study.curve import ranking_of

from ... import plain
from ...data import binormal, curves, pair, paired, tables

GRID = np.arange(5) / 4


@given(table=tables())
def test_cumulative_areas(table):
    grid = np.arange(11) / 10
    (found,) = Polygons.of(ranking_of(paired(table)[0]).table).areas(grid)
    points = plain.curve(table.y, table.a)
    assert found == pytest.approx([float(plain.trapezoids(points, 0, end)) for end in grid])


@pytest.mark.parametrize(
    ("a", "b"),
    [([1, 2, 4, 3, 5, 6], [6, 1, 4, 5, 2, 3]), ([1, 1, 3, 2, 4, 4], [4, 4, 1, 2, 5, 2])],
    ids=["untied", "tied"],
)
@pytest.mark.slow
def test_adjusted_pvalues_against_every_swap(a, b):
    y, rng, rows = [0, 0, 0, 1, 1, 1], np.random.default_rng(0), []
    ranks = [np.array(plain.mid_ranks(scores), dtype=float) for scores in (a, b)]

    def differences(first, second):
        lines = plain.curve(y, list(first)), plain.curve(y, list(second))
        return [
            float(plain.trapezoids(lines[0], *w) - plain.trapezoids(lines[1], *w))
            for w in combinations(GRID, 2)
        ]

    for swaps, _ in product(product([0, 1], repeat=6), range(8)):
        # Where a rank of A equals one of B, a coin orders them, anew for each marker.
        sides = [
            np.where(
                np.array(swaps) == side, ranks[0], ranks[1] + coins[(2 * ranks[1]).astype(int)]
            )
            for side, coins in enumerate(rng.choice([-0.1, 0.1], (2, 13)))
        ]
        rows.append(differences(*sides))
    spread = np.sqrt(np.mean(np.square(rows), axis=0))
    windows = rw.window_scan(*pair(y, a, b), step=0.25, rng=0).windows
    assert list(windows.estimate) == pytest.approx(differences(a, b))
    assert list(windows.spread) == pytest.approx(spread, rel=0.06)
    maxima = (np.abs(rows) / windows.spread.to_numpy()).max(axis=1)
    expected = [np.mean(maxima >= abs(z) - 1e-6) for z in windows.statistic]
    assert list(windows.adjusted_pvalue) == pytest.approx(expected, abs=0.04)


def test_looking_up_a_window():
    a, b = curves(rw.datasets.crossing())
    result = rw.window_scan(a, b, n_resamples=999, rng=0)
    assert (
        result.pvalue == result.adjusted(result.fpr) == result.windows.adjusted_pvalue.min() < 0.01
    )
    row = result.windows.query("fpr_low == 0.1 and fpr_high == 0.3").iloc[0]
    assert row.estimate == pytest.approx(rw.compare_auc(a, b, fpr=(0.1, 0.3)).estimate)
    assert result.adjusted((1 - 0.9, 0.3)) == row.adjusted_pvalue
    with pytest.warns(rw.RocWarning, match="nearest steps, 0.1 to 0.3"):
        assert result.adjusted((0.102, 0.298)) == row.adjusted_pvalue
    assert result.nearest((0.999, 1)) == (0.99, 1)
    with pytest.raises(rw.DataError, match="equal parts"):
        rw.window_scan(a, b, step=0.03)


def test_a_window_that_never_varies():
    a, b = paired(binormal(30, 30, shifts=(3.5, 3)))
    assert rw.window_scan(a, b, n_resamples=99, rng=0).adjusted((0.9, 1)) == 1
    assert rw.window_scan(a, a, n_resamples=99, rng=0).pvalue == 1


def test_the_windows_that_are_named_span_enough_negatives():
    result = rw.window_scan(*curves(rw.datasets.crossing()), n_resamples=999, rng=0)
    spans = (result.windows.fpr_high - result.windows.fpr_low) * result.n_negative
    usable = result.windows[(spans >= 8) & (result.windows.adjusted_pvalue <= 0.05)]
    rows = {"narrow": usable.statistic.idxmax(), "wide": usable.statistic.idxmin()}
    expected = {k: (usable.fpr_low[row], usable.fpr_high[row]) for k, row in rows.items()}
    assert scan.clearest_windows(result, 0.05) == expected
    assert expected["wide"][1] < 0.5 < expected["narrow"][0]  # Either side of the crossing.
    assert scan.clearest_windows(result, 1e-6) == {}


@pytest.mark.parametrize("design", [{}, {"paired": False}, {"cluster_size": (1, 4), "icc": 0.8}])
@pytest.mark.slow
def test_size(design):
    options = {"step": 0.05, "n_resamples": 39}
    assert (
        rw.power(rw.window_scan, 30, 30, options=options, n_runs=150, rng=0, **design).estimate
        < 0.09
    )


@pytest.mark.parametrize("is_paired", [True, False])
@pytest.mark.slow
def test_swapping_values_against_every_permutation(is_paired):
    y, a, b = [0, 0, 0, 1, 1, 1], np.array([1, 1, 3, 2, 3, 3]), np.array([3, 2, 1, 2, 3, 1])

    def differences(first, second):
        lines = plain.curve(y, list(first)), plain.curve(y, list(second))
        windows = combinations(GRID, 2)
        return [plain.trapezoids(lines[0], *w) - plain.trapezoids(lines[1], *w) for w in windows]

    if is_paired:
        given = pair(y, a, b)
        sides = [(np.where(s, a, b), np.where(s, b, a)) for s in product([0, 1], repeat=6)]
    else:
        given = [rw.Study.from_arrays(y, scores)["score"] for scores in (a, b)]
        splits = [
            [(pool[list(c)], np.delete(pool, c)) for c in combinations(range(6), 3)]
            for pool in (np.append(a[:3], b[:3]), np.append(a[3:], b[3:]))
        ]
        sides = [np.hstack(classes) for classes in product(*splits)]
    rows = np.array([differences(*both) for both in sides], dtype=float)
    windows = rw.window_scan(*given, step=0.25, exchange="values", rng=0).windows
    assert list(windows.spread) == pytest.approx(np.sqrt(np.mean(rows**2, axis=0)), rel=0.03)
    maxima = (np.abs(rows) / windows.spread.to_numpy()).max(axis=1)
    expected = [np.mean(maxima >= abs(z) - 1e-6) for z in windows.statistic]
    assert list(windows.adjusted_pvalue) == pytest.approx(expected, abs=0.02)


def test_swapping_values_needs_only_their_pooled_order():
    table = binormal(20, 20)
    on_one_scale = pair(table.y, table.a, table.b)
    stretched = pair(table.y, np.exp(table.a), np.exp(table.b))
    first, second = (
        rw.window_scan(*both, exchange="values", n_resamples=199, rng=0)
        for both in (on_one_scale, stretched)
    )
    assert first.null_distribution == pytest.approx(second.null_distribution)
    with pytest.raises(rw.DataError, match="exchange"):
        rw.window_scan(*on_one_scale, exchange="scores")
