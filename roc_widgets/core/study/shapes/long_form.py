"""One row per reading: checking such a table, and putting its markers side by side."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...support.arrays import Bools, Ints
from ...support.errors import DataError
from ...support.formatting import exact, listing, quoted
from ...support.remark import Remark
from ..cells.columns import column, is_missing, read_identifiers
from ..cells.labels import as_values
from ..cells.meaning import Meaning
from ..cells.truth import BLANK, names_blank
from ..exclusions import Exclusions, Filter, Source
from .resampled_rows import fold_columns

MAX_MARKERS = 100


class WideTable(NamedTuple):
    """A long table with its readings side by side, and what a Study should say of that."""

    table: pd.DataFrame
    markers: list[Hashable]
    subject: Hashable  # A new column of row numbers, if the readings had no identifiers.
    source: Source
    notes: dict[Hashable, tuple[Remark, ...]]  # By marker, as are the titles.
    titles: dict[Hashable, str]


def side_by_side(
    data: pd.DataFrame,
    meaning: Meaning,
    *,
    truth: Hashable,
    score: Hashable,
    marker: Hashable,
    subject: Hashable | None,
    reader: Hashable | None,
    unit: Hashable | None,
    weight: Hashable | None,
    fold: Any,
    negative: object,
    where: Any,
    complete: bool,
) -> WideTable:
    """Return the readings that pass the filter, with a column for each marker.

    The keywords are those of `Study.from_long`. `complete` is whether `missing` is "complete".
    """
    excluded = Exclusions(len(data))
    Filter.of(data, where, meaning).apply(data, excluded)
    readings = data[excluded.kept].copy()
    if any(map(names_blank, as_values(negative))):  # Before codes become empty cells too.
        labels = column(readings, truth).astype(object)
        readings[truth] = labels.mask(is_missing(labels), BLANK)
    readings[truth], notes = meaning.cleaned(readings, truth)

    if subject is None:
        if reader is not None:
            raise DataError("reader= needs subject= too, to tell whose each reading is.")
        subject = "row"
        while subject in readings:
            subject = f"{subject}_"
        readings[subject] = numbered_in_order(readings, truth, marker)
        notes += (Remark("paired-by-order", "Readings are paired by their rows' order."),)

    folds = fold_columns(data, fold)
    wide, markers = widened(
        readings, meaning, complete, truth, score, marker, subject, reader, unit, folds
    )
    if weight in data.columns and weight not in wide.columns:
        raise DataError(f"A subject's {quoted(weight)} differs between markers. Correct it.")
    wide.attrs = data.attrs
    notes += tuple(excluded.notes)
    return WideTable(
        wide,
        markers,
        subject,
        Source(len(data), excluded.left_out, "With their readings side by side"),
        notes=dict.fromkeys(markers, notes) if notes else {},
        # A marker that is called "1" says too little, so it is shown as "treatment 1" or the like.
        titles={name: f"{marker} {exact(name)}" for name in markers if exact(name).isdecimal()},
    )


def _combined(first: Ints, second: Ints) -> Ints:
    """Return one number for each combination of two, in their order."""
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def _mixed(groups: Ints, values: Ints | Bools) -> Bools:
    """Return whether each row's group holds more than one value."""
    last = np.zeros(groups.max() + 1, dtype=values.dtype)
    last[groups] = values
    return np.asarray(np.bincount(groups, values != last[groups])[groups] > 0)


def _truth_differs(truth: "pd.Series[Any]", who: str, way_out: str) -> DataError:
    """Return the error for a subject whose readings disagree on its truth."""
    firsts = truth.drop_duplicates()
    found = " and ".join(f"{quoted(v)} in row {quoted(row)}" for row, v in firsts.head(3).items())
    return DataError(
        f"The truth of {who} differs between readings: {quoted(truth.name)} is {found} (its rows "
        f"are {listing(truth.index)}). {way_out}"
    )


def check_readings(
    truth: "pd.Series[Any]", positive: Bools, subjects: Ints, readers: Ints, names: "pd.Index[Any]"
) -> None:
    """Refuse a subject with two truths, unless some reader rated it more than once."""
    readings = _combined(subjects, readers)
    several = np.bincount(subjects, np.bincount(readings)[readings] > 1)[subjects] > 0
    if (bad := _mixed(subjects, positive) & ~several).any():
        first = int(np.argmax(bad))
        rows = subjects == subjects[first]
        raise _truth_differs(truth[rows], f"subject {quoted(names[first])}", "Correct it.")


def numbered_in_order(data: pd.DataFrame, truth: Hashable, marker: Hashable) -> "pd.Series[Any]":
    """Return a subject's number for each row, if the markers list the subjects in one order."""
    markers = pd.factorize(column(data, marker))[0]
    places = pd.Series(markers).groupby(markers).cumcount().to_numpy()
    labels = pd.factorize(column(data, truth))[0]
    if len(data) and (len(set(np.bincount(markers + 1)) - {0}) > 1 or _mixed(places, labels).any()):
        raise DataError(
            f"The rows of each {quoted(marker)} do not have the same sequence of outcomes, so "
            "they cannot be paired by their order. Name the subject column with subject=."
        )
    return pd.Series(places + 1, data.index)


def widened(
    data: pd.DataFrame,
    meaning: Meaning,
    complete: bool,
    truth: Hashable,
    score: Hashable,
    marker: Hashable,
    subject: Hashable,
    reader: Hashable | None,
    unit: Hashable | None,
    folds: list[Hashable],
) -> tuple[pd.DataFrame, list[Hashable]]:
    """Return a table with a column for each marker, and the markers' names.

    It has a row for each subject, unit, fold and reader.
    """
    keys = [name for name in (subject, unit, *folds, reader) if name is not None]
    roles = [truth, score, marker, *keys]
    for name in roles:
        column(data, name)
        if roles.count(name) > 1:
            raise DataError(f"Column {quoted(name)} is named twice. Give each column one role.")
    if reader is not None:
        data = _with_lone_readers(data, marker, reader)
    nameless = np.logical_or.reduce([is_missing(data[name]) for name in (marker, *keys)])
    readings = data[~nameless]
    if readings.empty:
        raise DataError(f"No row has a value in each of {listing([marker, *keys])}.")
    markers, names = read_identifiers(readings[marker])
    _check_markers(names, marker, [truth, *keys])
    cases = read_identifiers(readings[subject])[0]
    for name in folds if unit is None else [unit, *folds]:
        cases = _combined(cases, read_identifiers(readings[name])[0])
    rows = cases if reader is None else _combined(cases, read_identifiers(readings[reader])[0])
    _check_repeats(readings, _combined(rows, markers), [*keys, marker])

    labelled = ~is_missing(readings[truth])
    labels, of_case = readings[truth][labelled], cases[labelled]
    if len(labels) and (bad := _mixed(of_case, read_identifiers(labels)[0])).any():
        first = int(np.argmax(bad))
        who = f"subject {quoted(readings[subject][labelled].iloc[first])}"
        way_out = "Correct it, or name the column that tells its lesions apart with unit=."
        raise _truth_differs(labels[of_case == of_case[first]], who, way_out)

    firsts = np.unique(rows, return_index=True)[1]
    wide = readings.iloc[firsts][[*keys, *_constant(readings, rows, [*roles, *names])]].copy()
    wide[truth] = _spread(labels, of_case, cases.max() + 1).take(cases[firsts])
    for code, name in enumerate(names.tolist()):
        scores = readings[score][markers == code]
        meaning.scores(readings, score, markers == code)  # A message names the user's own cell.
        wide[name] = _spread(scores, rows[markers == code], len(firsts))
    # Readers may see a case under one marker only, and an algorithm has its own rows.
    lone = reader is not None and readings[reader].groupby(markers).nunique().min() == 1
    paired = np.unique(cases * len(names) + markers) // len(names) if lone or not complete else rows
    if len(names) > 1 and np.bincount(paired).max() < (len(names) if complete else 2):
        way_out = ' If readers saw different cases, use missing="available".'
        crossed = way_out if reader and complete else ""
        raise DataError(
            f"No subject has a reading under every {quoted(marker)}, so none is paired. For "
            f"independent samples, split a Study of {quoted(score)} by {quoted(marker)}.{crossed}"
        )
    # A reading that belongs nowhere stays, with no scores, to be counted among the dropped rows,
    # unless the gap that it leaves in another row is counted already.
    gaps = len(firsts) * len(names) - len(readings)
    nameless[np.flatnonzero(nameless)[:gaps]] = False
    if nameless.any():
        wide = pd.concat([wide, data.loc[nameless, [*keys, truth]]])
    return wide, names.tolist()


def _with_lone_readers(data: pd.DataFrame, marker: Hashable, reader: Hashable) -> pd.DataFrame:
    """Return the table with the first reader's name for a marker that never has a reader.

    Such a marker is an algorithm or the like, whose rows would otherwise be dropped.
    """
    absent = is_missing(data[reader])
    lone = absent & ~data[marker].isin(data[marker][~absent]).to_numpy() & ~is_missing(data[marker])
    if absent.all() or not lone.any():
        return data
    data = data.copy()
    data[reader] = data[reader].mask(lone, data[reader][~absent].iloc[0])
    return data


def _spread(values: "pd.Series[Any]", places: Ints, size: int) -> Any:
    """Return an array of `size` with the values at their places, and missing elsewhere."""
    source = np.full(size, -1)
    source[places] = np.arange(len(places))
    return values.array.take(source, allow_fill=True)


def _check_markers(names: "pd.Index[Any]", marker: Hashable, taken: list[Hashable]) -> None:
    """Refuse too many markers, or one that has the name of another column."""
    if len(names) > MAX_MARKERS:
        raise DataError(
            f"Column {quoted(marker)} names {len(names):,} markers, and the limit is "
            f"{MAX_MARKERS}. It should say which test or modality gave each score."
        )
    for name in names:
        if name in taken:
            raise DataError(f"The marker {quoted(name)} has the name of a column. Rename one.")


def _check_repeats(readings: pd.DataFrame, cells: Ints, keys: list[Hashable]) -> None:
    """Refuse two rows that are the same reading."""
    if (repeated := np.bincount(cells)[cells] > 1).any():
        rows = readings[cells == cells[np.argmax(repeated)]]
        which = ", ".join(f"{name} {quoted(rows[name].iloc[0])}" for name in keys)
        raise DataError(
            f"Rows {listing(rows.index)} repeat one reading ({which}). Keep one, or name the "
            "column that tells them apart with reader= or unit=."
        )


def _constant(readings: pd.DataFrame, rows: Ints, but: list[Hashable]) -> list[Hashable]:
    """Return the other columns that are the same for every marker, such as a site to split by."""
    names = [name for name in readings.columns.drop_duplicates(keep=False) if name not in but]
    return [n for n in names if not _mixed(rows, pd.factorize(readings[n].astype(str))[0]).any()]
