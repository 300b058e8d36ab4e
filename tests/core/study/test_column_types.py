"""Columns of Polars and Arrow, and tests that answer yes or no."""

from datetime import date, time, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw

from ...data import binormal, one

pl = pytest.importorskip("polars")
pa = pytest.importorskip("pyarrow")

TABLE = binormal(31, 30)


def identifiers(first):
    """Return 30 patients with two rows each, and one row with none."""
    return [first + row // 2 for row in range(60)] + [None]


@pytest.mark.parametrize(
    "subject",
    [
        pl.Series(identifiers(2**60)),
        pl.Series(identifiers(-(2**60))),
        pl.Series(identifiers(2**53 - 9)),
        pl.Series(identifiers(2**63 + 1), dtype=pl.UInt64),
        pl.Series(identifiers(2**60), dtype=pl.Int128),
        pl.Series(identifiers(2**100), dtype=pl.Int128),
        pa.array(identifiers(2**60)),
        pa.array(identifiers(2**60)).dictionary_encode(),
        pa.chunked_array([identifiers(2**63 + 1)], pa.uint64()),
        pd.Series(identifiers(2**60), dtype="int64[pyarrow]"),
        pd.array(identifiers(2**60), dtype="Int64"),
        identifiers(2**60),
        [np.nan if name is None else name for name in identifiers(2**60)],
        np.ma.masked_equal([name or 0 for name in identifiers(2**60)], 0),
    ],
    ids=lambda values: type(values).__name__,
)
def test_large_identifiers_beside_a_gap_stay_apart(subject):
    study = rw.Study.from_arrays(TABLE.y, TABLE.a, subject=subject)
    small = rw.Study.from_arrays(TABLE.y, TABLE.a, subject=identifiers(0))
    assert (study.n_subjects, study.n_dropped) == (30, 1)
    assert rw.auc(study["a"]).se == pytest.approx(rw.auc(small["a"]).se)


@pytest.mark.parametrize(
    "frame",
    [
        pl.DataFrame,
        pl.LazyFrame,
        pa.table,
        lambda t: pa.table(t).to_pandas(types_mapper=pd.ArrowDtype),
    ],
)
def test_large_identifiers_in_a_table(frame):
    columns = TABLE.to_dict("list") | {"id": identifiers(2**60)}
    assert rw.Study(frame(columns), "y", "a", subject="id").n_subjects == 30
    long = {"id": 2 * [2**60 + row for row in range(60)] + [None], "y": [0, 1] * 60 + [0]}
    long |= {"test": ["a"] * 60 + ["b"] * 61, "x": list(range(121))}
    study = rw.Study.from_long(frame(long), truth="y", score="x", marker="test", subject="id")
    assert study.n_subjects == 60


SINGLE = np.array([0.1, 0.7, 0.3, 0.7, 0.7, 0.9], dtype=np.float32)


@pytest.mark.parametrize(
    "scores",
    [
        SINGLE,
        pd.Series(SINGLE, dtype="float32[pyarrow]"),
        pd.Series(SINGLE, dtype="Float32"),
        pd.Series(SINGLE).astype(pd.SparseDtype(np.float32)),
        pd.Series(SINGLE).astype("category"),
        pl.Series(SINGLE),
        pa.array(SINGLE),
        pa.chunked_array([SINGLE]),
    ],
    ids=lambda values: type(values).__name__,
)
def test_float32_scores_meet_a_cutoff_as_in_numpy(scores):
    row = rw.cutoff_table(one([0, 0, 0, 1, 1, 1], scores), cutoffs=0.7).iloc[0]
    assert (row.fp, row.tp) == (np.sum(SINGLE[:3] >= 0.7), np.sum(SINGLE[3:] >= 0.7)) == (1, 3)


def test_a_missing_code_in_arrows_float32():
    scores = pd.Series([0.1, 99.9, 0.3, None, 0.7, 0.9], dtype="float32[pyarrow]")
    table = pd.DataFrame({"y": [0, 0, 0, 1, 1, 1], "x": scores})
    assert rw.Study(table, "y", "x", missing_codes=[99.9]).n_dropped == 2
    assert table["x"].dtype == "float32[pyarrow]"


UNUSED = {
    "list": pl.Series([[1, 2]] * 4),
    "ragged": pl.Series([[1], [], None, [1, 2]]),
    "array": pl.Series([[1.0, 2.0]] * 4, dtype=pl.Array(pl.Float32, 2)),
    "struct": pl.Series([{"k": 1}] * 4),
    "int128": pl.Series([1, 2**100, None, 3], dtype=pl.Int128),
    "list of int128": pl.Series([[1]] * 4, dtype=pl.List(pl.Int128)),
    "decimal": pl.Series([Decimal("1.5")] * 4),
    "binary": pl.Series([b"x"] * 4),
    "null": pl.Series([None] * 4),
    "object": pl.Series([object()] * 4, dtype=pl.Object),
    "date": pl.Series([date(2020, 1, 1), None] * 2),
    "time": pl.Series([time(9), None] * 2),
    "duration": pl.Series([timedelta(1), None] * 2),
}


@pytest.mark.parametrize("kind", UNUSED)
def test_an_unused_column_may_have_any_type(kind):
    table = pl.DataFrame({"y": [0, 0, 1, 1], "x": [1, 3, 2, 4], "unused": UNUSED[kind]})
    assert rw.auc(rw.Study(table, "y", "x")["x"]).estimate == 0.75


def test_lists_are_refused_only_as_scores():
    table = pa.table({"y": [0, 0, 1, 1], "x": [1, 3, 2, 4], "both": [[0.4, 0.6]] * 4})
    assert rw.auc(rw.Study(table, "y", "x")["x"]).estimate == 0.75
    with pytest.raises(rw.DataError, match="'both' must hold one number per row"):
        rw.Study(table, "y", "both")


def test_tied_subjects_can_be_combined_beside_a_column_of_lists():
    table = pl.DataFrame(TABLE.round().to_dict("list") | {"unused": [[k, k] for k in range(61)]})
    first, second = (
        rw.Study(rows, "y", ["a", "b"]).combine(["a", "b"]).data["combined"].to_numpy()
        for rows in (table, table.reverse())
    )
    assert np.array_equal(first, second[::-1])


@pytest.mark.parametrize("kind", [list, pd.Categorical, pl.Series])
@pytest.mark.parametrize(
    ("no", "yes"),
    [
        ("no", "yes"),
        ("No", "YES "),
        ("N", "Y"),
        ("negative", "positive"),
        ("Neg.", "Pos."),
        ("absent", "present"),
        ("normal", "abnormal"),
        ("Non-reactive", "Reactive"),
        ("not detected", "detected"),
        ("FALSE", "TRUE"),
    ],
)
def test_a_test_that_answers_yes_or_no(no, yes, kind):
    """Its sensitivity and specificity are both 3 of 4, and the area is their mean."""
    curve = one([1, 1, 1, 1, 0, 0, 0, 0], kind([yes, yes, yes, no, yes, no, no, no]))
    assert rw.auc(curve).estimate == 0.75
    assert curve.thresholds.tolist() == [None, yes, no]


def test_spellings_of_an_answer_tie_and_a_group_may_have_only_one():
    table = {"y": [0, 0, 1, 1, 0, 1, 1], "x": ["no", "No", "yes", "Yes", "no", "no", ""]}
    study = rw.Study(table | {"site": [1, 1, 1, 1, 2, 2, 2]}, "y", "x")
    assert (len(study["x"].fpr), study.n_dropped) == (3, 1)
    assert [rw.auc(site["x"]).estimate for site in study.split("site").values()] == [1, 0.5]


def test_a_third_answer_needs_a_place():
    with pytest.raises(rw.DataError, match="grades="):
        one([0, 0, 1, 1], ["no", "maybe", "yes", "yes"])
