import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy import stats
from scipy.special import expit, logit

import roc_widgets as rw
from roc_widgets.core.methods.cutoffs.lists import parse_numbers

from ... import plain
from ...data import BASE, ncss, one, tables

Z = stats.norm.ppf(0.975)

# The chapter's two tables: tp, fp, PPV, accuracy and sensitivity + specificity from cutoff 1 up.
PRINTED = {
    "Method1": [
        [15, 14, 14, 14, 12, 10, 10, 7, 2],
        [45, 40, 35, 24, 17, 10, 5, 1, 0],
        [0.25, 0.2593, 0.2857, 0.3684, 0.4138, 0.5, 0.6667, 0.875, 1],
        [0.25, 0.3167, 0.4, 0.5833, 0.6667, 0.75, 0.8333, 0.85, 0.7833],
        [1, 1.0444, 1.1556, 1.4, 1.4222, 1.4444, 1.5556, 1.4444, 1.1333],
    ],
    "Method2": [
        [15, 15, 13, 13, 12, 10, 7, 3, 2, 1],
        [45, 40, 36, 29, 22, 12, 8, 5, 0, 0],
        [0.25, 0.2727, 0.2653, 0.3095, 0.3529, 0.4545, 0.4667, 0.375, 1, 1],
        [0.25, 0.3333, 0.3667, 0.4833, 0.5833, 0.7167, 0.7333, 0.7167, 0.7833, 0.7667],
        [1, 1.1111, 1.0667, 1.2222, 1.3111, 1.4, 1.2889, 1.0889, 1.1333, 1.0667],
    ],
}


@pytest.mark.parametrize("method", PRINTED)
def test_ncss_cutoff_tables(method):
    table = rw.cutoff_table(ncss(method))
    columns = ["tp", "fp", "ppv", "accuracy", "sensitivity_plus_specificity"]
    assert table[columns].round(4).to_numpy().T.tolist() == PRINTED[method]
    assert list(table.cutoff) == list(range(1, len(table) + 1))


def test_every_rate_of_one_table():
    row = rw.cutoff_table(ncss("Method1"), cutoffs=7, cost_ratio=0.5).iloc[0]  # 10, 5, 5, 40
    expected = {
        **{"sensitivity": 2 / 3, "specificity": 8 / 9, "fnr": 1 / 3, "fpr": 1 / 9, "npv": 8 / 9},
        **{"false_discovery_rate": 1 / 3, "false_omission_rate": 1 / 9, "prevalence": 1 / 4},
        **{"error_rate": 1 / 6, "youden": 5 / 9, "corner_distance": 10**0.5 / 9},
        **{"lr_positive": 6, "lr_negative": 3 / 8, "odds_ratio": 16, "cost_index": 1 / 2},
        "lr_positive_low": 6 * np.exp(-Z * np.sqrt(1 / 10 - 1 / 15 + 1 / 5 - 1 / 45)),
        "lr_negative_high": 3 / 8 * np.exp(Z * np.sqrt(1 / 5 - 1 / 15 + 1 / 40 - 1 / 45)),
        "odds_ratio_low": 16 * np.exp(-Z * np.sqrt(1 / 10 + 1 / 5 + 1 / 5 + 1 / 40)),
    }
    assert dict(row[list(expected)]) == pytest.approx(expected)


def test_wilson_intervals_are_scipys():
    for row in rw.cutoff_table(ncss("Method1"), confidence=0.9).iloc[1:].to_dict("records"):
        cells = {"sensitivity": "tp fn", "specificity": "tn fp", "ppv": "tp fp", "npv": "tn fn"}
        for name, pair in cells.items():
            hits, misses = (row[cell] for cell in pair.split())
            expected = stats.binomtest(hits, hits + misses).proportion_ci(0.9, "wilson")
            assert (row[f"{name}_low"], row[f"{name}_high"]) == pytest.approx(tuple(expected))


def test_a_known_prevalence_uses_bayes_and_the_logit_method():
    table = rw.cutoff_table(ncss("Method1"), cutoffs=[7], prevalence=0.1)
    row, se, sp = table.iloc[0], 2 / 3, 8 / 9
    assert (row.ppv, row.npv) == pytest.approx((0.4, 0.96))
    errors = np.sqrt(
        [(1 - se) / se / 15 + sp / (1 - sp) / 45, se / (1 - se) / 15 + (1 - sp) / sp / 45]
    )
    assert (row.ppv_low, row.npv_low) == pytest.approx(expit(logit([0.4, 0.96]) - Z * errors))
    assert (row.ppv_high, row.npv_high) == pytest.approx(expit(logit([0.4, 0.96]) + Z * errors))
    assert not any("prevalence" in note for note in table.attrs["notes"])


def test_costs():
    curve, options = ncss("Method1"), {"cutoffs": 7, "prevalence": 0.1}
    four = rw.cutoff_table(curve, costs={"fp": 3, "tn": 1, "fn": 10, "tp": 2}, **options)
    assert four.cost_index.item() == pytest.approx(2 / 3 - 1 / 4)
    several = rw.cutoff_table(curve, cost_ratio="0.5:0.8(0.1)", **options).filter(like="cost")
    assert dict(several.iloc[0]) == pytest.approx(
        {f"cost_index_{r}": 2 / 3 - r for r in (0.5, 0.6, 0.7, 0.8)}
    )
    with pytest.raises(rw.DataError, match="false negative must cost more"):
        rw.cutoff_table(curve, costs={"fp": 3, "tn": 1, "fn": 2, "tp": 2})


@given(table=tables())
@pytest.mark.parametrize("direction", ["higher", "lower"])
def test_counts_follow_the_rule(table, direction):
    cutoffs = np.arange(-1, 9, 0.5)
    found = rw.cutoff_table(one(table.y, table.a, direction=direction), cutoffs=cutoffs)
    for row in found.itertuples():
        called = table.query(f"a {row.rule} {row.cutoff}").y
        assert (row.tp, row.fp) == (called.sum(), (1 - called).sum())
    assert set(found.rule) == {">=" if direction == "higher" else "<="}


@pytest.mark.parametrize("prevalence", [None, 0.2])
def test_a_cutoff_that_calls_nobody_positive(prevalence):
    row = rw.cutoff_table(one(BASE.y, BASE.A), cutoffs=99, prevalence=prevalence).iloc[0]
    assert row[["ppv", "ppv_low", "lr_positive"]].isna().all()
    assert row.npv == pytest.approx(1 - (prevalence or 0.5))


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1 2 3", [1, 2, 3]),
        ("1 TO 10 BY 3", [1, 4, 7, 10]),
        ("1:10(3)", [1, 4, 7, 10]),
        ("0.1:0.3(0.1)", [0.1, 0.2, 0.3]),
        (" −1, .5; 3 to 1 ", [-1, 0.5, 3, 2, 1]),
        ("1,2,1e2", [1, 2, 100]),
    ],
)
def test_lists(text, numbers):
    assert parse_numbers(text, "cutoffs") == numbers


@pytest.mark.parametrize(
    ("cutoffs", "message"),
    [
        ("0:1(1e-300)", "limit of 100,000"),
        (range(10**15), "limit of 100,000"),
        ("1:10(0)", "never lead"),
        ("1 TO 10 BY -1", "never lead"),
        ("1 two", "at 'two'"),
        ("", "Cannot read"),
        ("1,5 2,5", "with a point"),
        ("1,000", "with a point"),
        ([1, np.nan], "must be numbers"),
    ],
)
def test_bad_lists(cutoffs, message):
    with pytest.raises(rw.DataError, match=message):
        rw.cutoff_table(one(BASE.y, BASE.A), cutoffs=cutoffs)


def test_grades_and_limits():
    order = ["low", "so so", "high"]
    grades = one([0, 0, 1, 1], pd.Categorical(["low", "so so", "so so", "high"], order, True))
    assert list(rw.cutoff_table(grades).cutoff) == order
    assert list(rw.cutoff_table(grades, cutoffs="so so, high").tp) == [2, 1]
    with pytest.raises(rw.DataError, match="no grade 'top'"):
        rw.cutoff_table(grades, cutoffs="top")
    censored = rw.cutoff_table(one([0, 0, 1, 1], ["<4", 5, 6, 7]), cutoffs=2)
    assert "beyond a detection limit" in censored.attrs["warnings"][0]


def test_best_cutoffs():
    tied = rw.best_cutoffs(one([0, 1, 0, 1], [1, 2, 3, 4]))
    assert tied.cutoffs == (2, 4)
    assert "looks too good" in str(tied)
    curve = ncss("Method1")  # Read off the printed table.
    goals = [
        ({}, 7),
        ({"by": "corner"}, 7),
        ({"by": "cost", "cost_ratio": 0.1}, 4),
        ({"cost_ratio": 1}, 8),
        ({"sensitivity": 0.8}, 5),
        ({"sensitivity": 0.9}, 4),
        ({"specificity": 0.7}, 7),
        ({"specificity": 1}, 9),
    ]
    assert [rw.best_cutoffs(curve, **goal).cutoffs for goal, _ in goals] == [(c,) for _, c in goals]
    nobody = rw.best_cutoffs(one([0, 1, 1, 0], [1, 2, 3, 4]), specificity=0.9)
    assert nobody.cutoffs == (np.inf,)
    assert "calling nobody positive" in nobody.warnings[0]
    with pytest.raises(rw.DataError, match="one cost ratio"):
        rw.best_cutoffs(curve, by="cost")


@given(table=tables())
@pytest.mark.parametrize(
    ("goal", "merit"),
    [
        ({"by": "youden"}, lambda fpr, tpr: tpr - fpr),
        ({"by": "corner"}, lambda fpr, tpr: -(fpr**2) - (1 - tpr) ** 2),
        ({"cost_ratio": 0.5, "prevalence": 0.2}, lambda fpr, tpr: tpr - 2 * fpr),
    ],
    ids=["youden", "corner", "cost"],
)
def test_the_best_cutoffs_are_those_of_a_plain_search(table, goal, merit):
    cutoffs = [np.inf, *sorted(set(table.a), reverse=True)]
    merits = [merit(*point) for point in plain.curve(table.y, table.a)]
    expected = {c for c, value in zip(cutoffs, merits, strict=True) if value == max(merits)}
    assert set(rw.best_cutoffs(one(table.y, table.a), **goal).cutoffs) == expected


def test_cutoffs_in_the_users_own_terms():
    y = [0, 0, 1, 1]
    assert rw.cutoff_table(one(y, np.float32([0.1, 0.3, 0.7, 0.9])), cutoffs=0.7).tp.item() == 2
    censored = one(y, ["<4", 5, ">9", ">9"])
    assert rw.best_cutoffs(censored).cutoffs == (">9",)
    assert rw.cutoff_table(censored, cutoffs=[">9", 5]).fp.tolist() == [0, 1]
    rated = one(y, pd.Categorical([1, 2, 2, 3], ordered=True))
    assert rw.cutoff_table(rated, cutoffs="1 TO 3").tp.tolist() == [2, 2, 1]


@pytest.mark.parametrize("n", [12, 26, 44, 100])
@pytest.mark.slow
def test_the_sensitivitys_interval_misses_over_7_percent_only_with_a_warning(n):
    truth, silent = np.linspace(0.001, 0.999, 999), 0
    for tp in range(n + 1):
        curve = one([1, 1, 0, 0], [1, 0, 1, 0], count=[tp, n - tp, 50, 50])
        table = rw.cutoff_table(curve, cutoffs=1)
        missed = (truth < table.sensitivity_low.item()) | (truth > table.sensitivity_high.item())
        warned = any("fewer than 10" in text for text in table.attrs["warnings"])
        assert warned == (min(tp, n - tp) < 10)
        silent += stats.binom.pmf(tp, n, truth) * missed * (not warned)
    assert np.max(silent) <= 0.07


def test_the_thin_ends_of_a_whole_table_get_a_note_and_no_warning():
    table = rw.cutoff_table(rw.simulate(100, 100, rng=0)["a"])
    thin = (table[["tp", "fp", "fn", "tn"]].min(axis=1) < 10).sum()
    assert table.attrs["warnings"] == ()
    assert f"At {thin} cutoffs" in table.attrs["notes"][0]
