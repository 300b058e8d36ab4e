"""Whatever a table holds, guessing ends in a study, a question or a clear refusal."""

import contextlib
import warnings

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw
from benchmarks.generated_tables import NOT_PLAIN, PLAIN
from roc_widgets.io.guessing.command import all_questions
from roc_widgets.io.guessing.guess import guess_layout
from roc_widgets.io.layout import Layout

NAMES = ["id", "case", "reader", "time", "Ct", "n", "split", "fold", "wgt", "model", 3, ("a", 1)]


def odd_column(rng, size):
    numbers = rng.integers(0, rng.choice([2, 4, 50]), size)
    kinds = [
        lambda: [[1, 2]] * size,
        lambda: [None] * size,
        lambda: np.full(size, np.nan),
        lambda: np.zeros(size),
        lambda: pd.array(np.where(numbers == 1, None, numbers), dtype="Int64"),
        lambda: pd.array(np.where(numbers == 1, None, numbers > 0), dtype="boolean"),
        lambda: pd.Categorical(numbers),
        lambda: pd.Categorical(numbers.astype(str), ordered=True),
        lambda: pd.to_datetime(numbers, unit="D", utc=True),
        lambda: pd.to_timedelta(numbers, unit="D"),
        lambda: np.where(numbers == 0, np.inf, numbers * -1.5),
        lambda: [x if x else "none" for x in numbers.tolist()],
        lambda: numbers * 1j,
        lambda: np.where(numbers == 0, 999, rng.normal(size=size)),
    ]
    return kinds[rng.integers(len(kinds))]()


def spoiled(rng):
    """A generated table, with odd columns, gaps, or only its first rows."""
    makers = list((PLAIN | NOT_PLAIN).values())
    made = makers[rng.integers(len(makers))](rng)
    table = made.table.head(rng.choice([1, 3, 12, 80, 80, 200])).copy()
    for _ in range(rng.integers(3)):
        name = NAMES[rng.integers(len(NAMES))]
        table.insert(rng.integers(table.shape[1]), name, odd_column(rng, len(table)), True)
    if rng.random() < 0.4:
        position = rng.integers(table.shape[1])
        values = table.iloc[:, position]
        table.isetitem(position, values.mask(rng.random(len(table)) < rng.choice([0.1, 0.6])))
    return table, made.truth


def try_one(seed):
    rng = np.random.default_rng(seed)
    table, truth = spoiled(rng)
    given = [Layout(), Layout(truth=truth), Layout(truth=truth, markers=table.columns[-1:])]
    with contextlib.suppress(rw.DataError), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", rw.RocWarning)
        guess = guess_layout(table, given[rng.integers(3)], asks=bool(rng.integers(2)))
        if guess.questions:
            return all_questions(guess, "")
        return guess.layout.study(table).markers
    return "refused"


@pytest.mark.parametrize("batch", range(3))
def test_no_table_ends_in_a_raw_error(batch):
    assert all(try_one([batch, number]) for number in range(50))
