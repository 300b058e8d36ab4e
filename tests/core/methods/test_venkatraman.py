import tracemalloc
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy import stats

import roc_widgets as rw

from ... import plain
from ...data import UNLIKE, binormal, curves, pair, paired, tables

TIES = st.sampled_from(["interpolate", "common"])


@pytest.mark.parametrize(
    ("data", "options", "statistic", "pvalue"),
    [
        ("melanoma", {}, 64, 0.905),
        ("testicular", {"exchange": "values", "ties": "common"}, 64, 0.041),
        ("testicular", {"exchange": "values"}, 526, 0.018),
        ("pancreas", {}, 1457, 0.006),
        ("asah", {}, 614.27, 0.020),
    ],
)
def test_reference_values(request, data, options, statistic, pvalue):
    study = getattr(rw.datasets, data, lambda: request.getfixturevalue(data))()
    result = rw.venkatraman_test(*curves(study), n_resamples=30_000, rng=1, **options)
    assert result.statistic == approx(statistic, abs=0.005)
    assert result.pvalue == approx(pvalue, abs=4 * result.monte_carlo_se + 0.0005)
    if data == "melanoma":  # The paper's 0.88 is near the share strictly above E.
        assert np.mean(result.null_distribution > 64 + 1e-6) == approx(0.887, abs=0.008)


@given(tables(levels=0))
def test_without_ties_e_is_the_papers(table):
    result = rw.venkatraman_test(*paired(table), n_resamples=1)
    assert result.statistic == plain.error_matrix_statistic(table.y, table.a + 1, table.b + 1)


@given(tables(most=3), TIES)
def test_enumeration_equals_its_plain_twin(table, ties):
    y, a, b = (list(table[name]) for name in "yab")
    null = [
        plain.venkatraman(y, *plain.swapped(a, b, swaps), ties)
        for swaps in product([0, 1], repeat=len(y))
    ]
    result = rw.venkatraman_test(*paired(table), exchange="values", ties=ties)
    assert (result.exact, result.monte_carlo_se) == (True, 0)
    assert result.statistic == approx(null[0])
    assert sorted(result.null_distribution) == approx(sorted(null))
    assert result.pvalue == np.mean(np.array(null) >= null[0])


def test_enumeration_needs_enough_resamples_and_no_coins(base):
    a, b = curves(base)
    assert rw.venkatraman_test(a, b, exchange="values", n_resamples=256).exact
    assert not rw.venkatraman_test(a, b, exchange="values", n_resamples=255).exact
    assert not rw.venkatraman_test(a, b).exact


def exact_rank_null(y, a, b, ties):
    """Every swap and every fall of the coins, with its probability."""
    first, second = ([(r, origin) for r in plain.mid_ranks(s)] for origin, s in enumerate((a, b)))

    def orderings(entries):
        both = [r for r in {r for r, _ in entries} if {(r, 0), (r, 1)} <= set(entries)]
        for flips in product([0, 1], repeat=len(both)):
            flip = dict(zip(both, flips, strict=True))
            yield [(r, origin ^ flip.get(r, 0)) for r, origin in entries]

    chances = Counter()
    for swaps in product([0, 1], repeat=len(y)):
        cases = list(product(*map(orderings, plain.swapped(first, second, swaps))))
        for case in cases:
            chances[round(plain.venkatraman(y, *case, ties), 6)] += 2.0 ** -len(y) / len(cases)
    return chances


@pytest.mark.parametrize("ties", ["interpolate", "common"])
@pytest.mark.parametrize(
    ("y", "a", "b"),
    [
        ([0, 0, 0, 0, 1, 1, 1], [1, 2, 3, 5, 4, 6, 7], [4, 1, 7, 6, 2, 3, 5]),
        ([0, 0, 1, 1, 1, 1, 1], [1, 4, 3, 5, 2, 6, 7], [4, 6, 7, 1, 2, 3, 5]),
        ([0, 0, 0, 0, 1, 1, 1], [1, 1, 2, 3, 2, 3, 3], [3, 2, 1, 3, 1, 3, 2]),
        ([0, 0, 0, 1, 1, 1, 1], [1, 2, 2, 2, 3, 4, 5], [5, 1, 3, 2, 4, 6, 6]),
    ],
)
@pytest.mark.slow
def test_exchanged_ranks_have_the_exact_null_distribution(y, a, b, ties):
    chances = exact_rank_null(y, a, b, ties)
    result = rw.venkatraman_test(
        *pair(y, a, b), ties=ties, n_resamples=60_000, rng=2, inference="asymptotic"
    )
    seen = Counter(result.null_distribution.round(6))
    assert set(seen) <= set(chances)
    expected = [60_000 * chance for chance in chances.values()]
    assert stats.chisquare([seen[value] for value in chances], expected).pvalue > 1e-3


def test_a_resampled_p_is_never_zero():
    result = rw.venkatraman_test(*paired(binormal(80, 80, shifts=(4, 0))), n_resamples=99, rng=0)
    assert result.pvalue == 1 / 100
    assert len(result.null_distribution) == 99


def test_the_crossing_example_has_equal_areas_and_unequal_curves():
    study = rw.datasets.crossing()
    assert "simulated" in study.name
    assert rw.compare_auc(*curves(study)).estimates == approx((0.75, 0.75))
    assert rw.venkatraman_test(*curves(study), rng=0).pvalue < 0.05


def test_ties_with_little_overlap_are_a_caution_only_for_the_published_exchange_of_ranks():
    a, b = curves(rw.simulate(12, 12, auc=0.95, ratings=5, rng=0))
    as_published = rw.venkatraman_test(a, b, n_resamples=9, inference="asymptotic")
    assert "much too small" in as_published.warnings[0]
    assert not rw.venkatraman_test(a, b, n_resamples=9).warnings
    assert not rw.venkatraman_test(a, b, exchange="values", n_resamples=9).warnings


def test_coarse_scores_are_noted_and_unlike_scales_are_warned_of():
    alike = rw.venkatraman_test(*curves(rw.datasets.testicular()), n_resamples=9)
    assert ("coarse" in alike.notes[0], alike.warnings) == (True, ())
    study = rw.simulate(100, 100, ratings=UNLIKE, rng=0)
    for test in (rw.venkatraman_test, rw.campbell_test, rw.window_scan, rw.difference_band):
        with pytest.warns(rw.RocWarning, match="at different places.*binormal-ml"):
            test(*curves(study), n_resamples=19)
    assert not rw.venkatraman_test(*curves(rw.datasets.melanoma()), n_resamples=9).warnings


def test_progress_counts_up_and_can_cancel():
    a, b = curves(rw.datasets.melanoma())
    calls = []
    rw.venkatraman_test(a, b, progress=lambda *args: calls.append(args))
    assert len(calls) > 2
    assert calls == sorted(calls)
    assert calls[-1] == (9999, 9999)
    with pytest.raises(rw.Cancelled, match=f"after {calls[1][0]:,} of"):
        rw.venkatraman_test(a, b, progress=lambda done, _: done < calls[1][0])


def test_seeds_and_generators():
    a, b = curves(rw.datasets.melanoma())

    def null(rng):
        return list(rw.venkatraman_test(a, b, n_resamples=999, rng=rng).null_distribution)

    generator = np.random.default_rng(5)
    assert null(5) == null(generator) != null(generator)
    assert null(5)[:400] != null(5)[500:900]


@pytest.mark.parametrize("decimals", [1, 12])
@pytest.mark.slow
def test_batches_bound_the_memory_and_nothing_is_sorted_in_them(decimals, monkeypatch):
    a, b = paired(binormal(500, 500, decimals=decimals))

    def forbid_sorting(*_):
        for name in ("sort", "argsort", "unique", "lexsort"):
            monkeypatch.setattr(np, name, None)

    monkeypatch.setenv("ROC_WIDGETS_THREADS", "1")
    rw.venkatraman_test(a, b, n_resamples=1)
    peaks = []
    for count, progress in ((3_000, None), (30_000, forbid_sorting)):
        tracemalloc.start()
        rw.venkatraman_test(a, b, n_resamples=count, progress=progress)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_resamples": 0}, "from 1 to"),
        ({"n_resamples": 10.5}, "whole number"),
        ({"n_resamples": 10**12}, "10,000,000"),
        ({"ties": "first"}, "'interpolate', 'common'"),
        ({"exchange": "rank"}, "'ranks', 'values'"),
        ({"rng": -1}, "rng must be"),
        ({"progress": True}, "progress must be"),
    ],
)
def test_bad_options(base, options, message):
    with pytest.raises(rw.DataError, match=message):
        rw.venkatraman_test(*curves(base), **options)


def test_values_need_one_scale():
    with pytest.raises(rw.DataError, match="directions differ"):
        rw.venkatraman_test(*paired(binormal(5, 5), direction={"a": "lower"}), exchange="values")
