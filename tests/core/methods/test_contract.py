"""What holds for every method: invariances, and how results behave."""

import dataclasses
import html

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import roc_widgets as rw

from ...data import BASE, binormal, curves, one, paired, tables

pytestmark = pytest.mark.slow

RESAMPLED = {"n_resamples": 59, "rng": 3}
BETA = stats.beta(5, 2)
METHODS = {
    "auc": lambda a, b: rw.auc(a),
    "partial": lambda a, b: rw.auc(a, fpr=(0.1, 0.5)),
    "compare": lambda a, b: rw.compare_auc(a, b, fpr=(0, 0.4)),
    "window": lambda a, b: rw.wieand_test(a, b),
    "point": lambda a, b: rw.wieand_test(a, b, specificity=0.7),
    "weight": lambda a, b: rw.wieand_test(a, b, weight=BETA),
    "ranks": lambda a, b: rw.venkatraman_test(a, b, **RESAMPLED),
    "common": lambda a, b: rw.venkatraman_test(a, b, ties="common", **RESAMPLED),
    "values": lambda a, b: rw.venkatraman_test(a, b, exchange="values", **RESAMPLED),
    "campbell": lambda a, b: rw.campbell_test(a, b, slope="spearman", **RESAMPLED),
    "scan": lambda a, b: rw.window_scan(a, b, step=0.1, **RESAMPLED),
    "equivalence": lambda a, b: rw.equivalence_test(a, b, bounds=0.1),
    "contrast": lambda a, b: rw.contrast_test([a, b], fpr=(0.1, 0.6)),
    "mantel": lambda a, b: rw.sensitivity_interval(a, specificity=0.6),
    "kolmogorov": lambda a, b: rw.confidence_band(a, method="kolmogorov"),
    "band": lambda a, b: rw.confidence_band(a, **RESAMPLED),
    "tapered": lambda a, b: rw.confidence_band(a, method="tapered", **RESAMPLED),
    "pointwise": lambda a, b: rw.confidence_band(a, method="pointwise", **RESAMPLED),
}
COMPARISONS = [
    "compare",
    "window",
    "point",
    "weight",
    "ranks",
    "common",
    "values",
    "campbell",
    "scan",
]

every_method = pytest.mark.parametrize("name", METHODS)
quick = settings(max_examples=12)


def assert_same(first, second):
    for field in dataclasses.fields(first):
        x, y = getattr(first, field.name), getattr(second, field.name)
        if np.asarray(x).dtype.kind == "f":
            np.testing.assert_allclose(x, y, rtol=1e-9, atol=1e-12, err_msg=field.name)


@every_method
@quick
@given(table=tables(), seed=st.integers(0, 99))
def test_row_order_changes_nothing(name, table, seed):
    shuffled = table.sample(frac=1, random_state=seed)
    assert_same(METHODS[name](*paired(table)), METHODS[name](*paired(shuffled)))


@every_method
@quick
@given(table=tables())
def test_monotone_transforms_change_nothing(name, table):
    moved = table.assign(a=np.exp(table.a), b=np.exp(table.b) if name == "values" else table.b**3)
    expected = METHODS[name](*paired(table))
    assert_same(expected, METHODS[name](*paired(moved)))
    negated = table.assign(a=-table.a, b=-table.b)
    assert_same(expected, METHODS[name](*paired(negated, direction="lower")))


@every_method
@quick
@given(table=tables(), seed=st.integers(0, 99))
def test_counts_equal_repeated_rows(name, table, seed):
    counts = np.random.default_rng(seed).integers(1, 4, len(table))
    counted = paired(table.assign(n=counts), count="n")
    assert_same(
        METHODS[name](*counted), METHODS[name](*paired(table.loc[table.index.repeat(counts)]))
    )


def with_gaps(table):
    """Each marker lacks a row of each class that the other has."""
    gaps = {"y": [0, 1, 0, 1], "a": [np.nan, np.nan, 1, 0], "b": [2, 1, np.nan, np.nan]}
    return pd.concat([table, pd.DataFrame(gaps)], ignore_index=True)


@pytest.mark.parametrize("name", [*COMPARISONS, "equivalence", "contrast"])
def test_with_available_rows_a_comparison_takes_those_that_both_have(name):
    table = binormal(14, 12, decimals=1)
    found = METHODS[name](*paired(with_gaps(table), missing="available"))
    assert_same(found, METHODS[name](*paired(table)))
    assert (found.n_negative, found.n_positive, found.n_dropped) == (14, 12, 4)


@pytest.mark.parametrize("name", sorted(METHODS.keys() - {*COMPARISONS, "equivalence", "contrast"}))
def test_with_available_rows_a_curve_keeps_its_own(name):
    table = with_gaps(binormal(14, 12, decimals=1))
    found = METHODS[name](*paired(table, missing="available"))
    assert_same(found, METHODS[name](one(table.y, table.a), None))
    assert (found.n_negative, found.n_positive, found.n_dropped) == (15, 13, 2)


@pytest.mark.parametrize("name", COMPARISONS)
@quick
@given(table=tables())
def test_swapping_the_markers_changes_the_sign_alone(name, table):
    a, b = paired(table)
    forward, backward = METHODS[name](a, b), METHODS[name](b, a)
    assert backward.pvalue == pytest.approx(forward.pvalue, nan_ok=True)
    sign = 1 if hasattr(forward, "null_distribution") else -1
    assert backward.statistic == pytest.approx(sign * forward.statistic, nan_ok=True)


@pytest.mark.parametrize("name", ["auc", "partial", "compare", "window", "point", "weight", "band"])
def test_copying_rows_under_their_subject_gains_nothing(name):
    table = binormal(20, 15, decimals=1).assign(id=range(35))
    once = METHODS[name](*paired(table, subject="id"))
    assert_same(once, METHODS[name](*paired(table.loc[table.index.repeat(2)], subject="id")))
    if name != "band":
        assert_same(once, METHODS[name](*paired(table)))


@every_method
def test_results_are_frozen_and_print_names_as_text(name):
    hostile = "<b>$x$</b>"
    study = rw.Study(BASE.rename(columns={"A": hostile, "y": "<i>y"}), "<i>y", [hostile, "B"])
    result = METHODS[name](*curves(study))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.method = ""
    assert hostile in str(result)
    assert result.method in str(result)
    page = result._repr_html_()
    assert html.escape(hostile) in page
    assert "<b>" not in page
    assert "<i>" not in page
    assert (result.n_positive, result.n_negative, result.n_dropped) == (4, 4, 0)
    frame = result.to_frame()
    if hasattr(result, "pvalue"):
        assert frame.pvalue.item() == pytest.approx(result.pvalue, nan_ok=True)
    elif hasattr(result, "upper"):
        assert list(frame.upper) == list(result.upper)
