"""Tables with no column for the truth: a column for each class, or a printed table of counts."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...support.arrays import Ints
from ...support.errors import DataError
from ...support.formatting import exact, listing
from ...support.numbers import read_number
from ..cells.columns import as_frame, cell, column, is_missing, read_counts
from ..cells.grades import worded_order, written_order
from ..cells.labels import as_values, matching

CLASS, SCORE, RATING, COUNT = "class", "score", "rating", "count"
TOTAL = re.compile(
    r"(?:(?:grand|row|column) )?(?:totals?|sum|all|overall|n|summe|gesamt|totale|σ)"
    r"(?: ?\(?(?:n|no\.?)\)?)?:?",
    re.I,
)
_WITH_PERCENT = re.compile(r"(\d+) ?[(\[][\d.,]+ ?%?[)\]]")


def ragged_frame(data: Any) -> pd.DataFrame:
    """Return a table as `as_frame` does, but a dict's columns may differ in length."""
    if not isinstance(data, Mapping):
        return as_frame(data)
    alone = {name: as_frame({name: values})[name] for name, values in data.items()}
    return pd.DataFrame({name: values.reset_index(drop=True) for name, values in alone.items()})


def class_columns(data: pd.DataFrame, label: Any) -> dict[Hashable, Hashable]:
    """Return a class's columns by marker: the one of that name, or all such as "Cases CRP"."""
    if (name := matching(label, data.columns)) in data.columns:
        return {SCORE: name}
    text = re.escape(exact(label))
    pattern = re.compile(rf"{text}[ _:.-]+(.+)|(.+?)[ _:.-]+{text}", re.I)
    found = {m[1] or m[2]: name for name in data.columns if (m := pattern.fullmatch(str(name)))}
    if not found:
        column(data, label)
    return found  # type: ignore[return-value]


def stacked(data: pd.DataFrame, classes: Sequence[Any]) -> pd.DataFrame:
    """Return a row for each subject. The index keeps the rows' labels, for messages."""
    parts: list[Any] = []
    for label in dict.fromkeys(classes):
        own = {marker: column(data, name) for marker, name in class_columns(data, label).items()}
        filled = ~np.logical_and.reduce([is_missing(values) for values in own.values()])
        part = pd.DataFrame(own)[filled]
        part.insert(0, CLASS, [matching(label, data.columns)] * len(part))
        parts.append(part)
    if len({frozenset(part.columns) for part in parts}) > 1:
        raise DataError(f"The classes {listing(classes)} do not have the same markers' columns.")
    table: pd.DataFrame = pd.concat(parts)
    return table


def table_of_classes(
    data: pd.DataFrame, positive: object, negative: object
) -> tuple[pd.DataFrame, object]:
    """Return a row for each subject in the classes' columns, and the Study's option `negative`.

    The table holds only the named classes, so the negatives are simply the rest. They are named
    only if a column is in both classes, which the Study then refuses.
    """
    positives = [matching(label, data.columns) for label in as_values(positive)]
    negatives = as_values(negative) or [name for name in data.columns if name not in positives]
    table = stacked(data, [*negatives, *positives])
    is_named_twice = set(as_values(negative)) & set(positives)
    return table, negative if is_named_twice else None


def _is_total(label: Any, counts: Any, rest: Any) -> bool:
    """Return whether a row or column is a total. "N" may be a rating, so it must also add up."""
    name = exact(label).strip()
    return bool(TOTAL.fullmatch(name)) and (len(name) > 1 or np.array_equal(counts, rest))


def counts_table(data: pd.DataFrame) -> pd.DataFrame:
    """Return the counts, with their rows' names as the index, and without totals."""
    named = isinstance(data.index, pd.MultiIndex) or data.index.name is not None
    if not named and (data.index.dtype.kind in "iu" or data.index.empty) and data.shape[1] > 1:
        data = data.set_axis(pd.Index(data.iloc[:, 0])).iloc[:, 1:]
    data = data.loc[[not TOTAL.fullmatch(exact(x)) or len(exact(x)) == 1 for x in data.index]]
    table = pd.DataFrame({name: _counts(column(data, name)) for name in data.columns}, data.index)
    for _ in range(2):
        if table.shape[1] > 2:
            rest = table.iloc[:, :-1].sum(axis=1)
            if _is_total(table.columns[-1], table.iloc[:, -1], rest):
                table = table.iloc[:, :-1]
        table = table.T
    if min(table.shape) < 2 or table.index.has_duplicates or table.index.hasnans:
        raise DataError(
            "A table of counts needs two or more rows, each with a name of its own in the first "
            "column, and two or more columns of counts."
        )
    return table


def _counts(values: "pd.Series[Any]") -> Any:
    """Return a column of counts as numbers. A cell such as "12 (30%)" gives its first number."""
    plain = values.astype(object).map(
        lambda x: found[1] if (found := _WITH_PERCENT.fullmatch(str(x))) else x
    )
    if (
        words := pd.to_numeric(plain, errors="coerce").isna().to_numpy() & ~is_missing(plain)
    ).any():
        raise DataError(f"{cell(values, words)}, which is not a count.")
    return np.nan_to_num(read_counts(plain))


def _sign(label: Any) -> str:
    """Return what a label of a 2 × 2 table says without its other words: "+" for "Test +"."""
    return re.sub(r"(?i)^.*?[ _]?(pos(?:itive)?|neg(?:ative)?|[-+−–])$", r"\1", exact(label))


def rating_order(ratings: Sequence[Any]) -> list[Any] | None:
    """Return the ratings from the lowest up, or None if their names do not show the order."""
    for names in (list(ratings), [_sign(rating) for rating in ratings]):
        numbers = [read_number(exact(name)) for name in names]
        if all(
            n and not n.limit and exact(x)[-1].isdigit()
            for n, x in zip(numbers, names, strict=True)
        ):
            keys = [min(number.values.values()) for number in numbers if number]
            return [ratings[k] for k in np.argsort(keys)]
        if (rungs := written_order(names) or worded_order(names)) and len(rungs) == len(names):
            return [ratings[names.index(rung[0])] for rung in rungs]
    return None


def unfolded(data: pd.DataFrame, classes: str) -> pd.DataFrame:
    """Return a row for each class and rating, with its count.

    Ratings whose names show no order rise as they are printed.
    """
    table = counts_table(data)
    table = table if classes == "rows" else table.T
    labels, ratings = (list(map(_plain, names)) for names in (table.index, table.columns))
    scores: Any = ratings * len(labels)
    if any(isinstance(rating, str) for rating in ratings):
        scores = pd.Categorical(scores, rating_order(ratings) or ratings, ordered=True)
    counts = table.to_numpy(dtype=np.int64).ravel()
    each = [label for label in labels for _ in ratings]
    return pd.DataFrame({CLASS: each, RATING: scores, COUNT: counts})


def grades_of_ratings(table: pd.DataFrame) -> dict[str, list[Any]] | None:
    """Return the option `grades` for an `unfolded` table, so that results state the order.

    Ratings that are numbers need none.
    """
    if pd.api.types.is_numeric_dtype(table[RATING]):
        return None
    return {RATING: list(table[RATING].cat.categories)}


def _plain(name: Any) -> Any:
    """Return a header as a number if it spells one, and otherwise as it is."""
    if isinstance(name, str) and re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", name):
        return float(name) if "." in name else int(name)
    return name


def classes_axis(data: pd.DataFrame, labels: Sequence[Any]) -> str:
    """Return whether these labels name a table's "rows" or its "columns". Rows are tried first."""
    table = counts_table(data)
    for axis, names in (("rows", table.index), ("columns", table.columns)):
        known = list(map(_plain, names))
        if all(matching(label, known) in known for label in labels):
            return axis
    raise DataError(
        f"{listing(labels)} must name rows of the table ({listing(table.index)}) or columns "
        f"({listing(table.columns)})."
    )


def one_by_one(data: pd.DataFrame, count: Hashable) -> tuple[pd.DataFrame, Ints]:
    """Return the table with each row repeated by its count, and the row that each came from."""
    counts = read_counts(data[count])
    rows = np.repeat(np.arange(len(data)), np.maximum(np.nan_to_num(counts), 1).astype(np.intp))
    table = data.take(rows)
    table[count] = np.minimum(counts, 1)[rows]
    return table, rows
