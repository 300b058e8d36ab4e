"""Steps that put a table in a shape that a Study takes.

Each step can change a table, say in a sentence what it did, and write itself as pandas code for
the user's script. `Layout` holds which of them apply.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ..core.study.cells.columns import column, is_missing
from ..core.study.cells.labels import distinct, matching
from ..core.support.errors import DataError
from ..core.support.formatting import exact, listing, quoted
from .reader_formats import CASE, READER, TRUTH, imrmc_columns, truth_beside_ratings

Literal = Callable[[Any], str]  # Writes a value as Python source.


class Step(Protocol):
    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        """A new table; the one that is given stays as it is."""

    def describe(self, table: pd.DataFrame) -> str:
        """A sentence on what `apply` does to this table."""

    def code(self, table: pd.DataFrame, literal: Literal) -> list[str]:
        """Lines that do the same to a variable `data`, with `np` and `pd` imported."""


def unused_name(name: str, taken: Iterable[Hashable]) -> str:
    """A name for a new column, with underscores added until no other column has it."""
    taken = set(taken)
    while name in taken:
        name += "_"
    return name


@dataclass(frozen=True)
class TruthFromRows:
    """iMRMC's data frame gives each case's truth in a row of its own, among the ratings."""

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        if not (names := imrmc_columns(table)):
            raise DataError("The table does not have iMRMC's columns and rows of truth.")
        return truth_beside_ratings(table, names)

    def describe(self, table: pd.DataFrame) -> str:
        return "Each case's truth is taken from its row of truth, as in iMRMC."

    def code(self, table: pd.DataFrame, literal: Literal) -> list[str]:
        reader, case, _, score = map(literal, imrmc_columns(table))
        return [
            f"of_truth = data[{reader}].astype(str).str.lower().isin(['-1', '-1.0', 'truth'])",
            f"truths = data[of_truth].groupby({case}, observed=True)[{score}].first()",
            f"data = data[~of_truth].assign({TRUTH}=lambda rows: rows[{case}].map(truths))",
            f"data[{TRUTH!r}] = data[{TRUTH!r}].astype(int)",
        ]


def reader_columns(names: Iterable[Hashable], reader: object) -> dict[Hashable, str]:
    """One reader's columns, each with its test's name: "ai" for reader1's "reader1_ai"."""
    own = re.compile(
        rf"(?:(?<![^\W_])|(?<=[\da-z])(?=[A-Z]))(?i:{re.escape(exact(reader))})"
        r"(?:(?![^\W_])|(?<=\d)(?!\d)|(?<=[a-z])(?=[A-Z]))"
    )
    found = {}
    for name in names:
        if part := own.search(text := str(name)):
            rest = (text[: part.start()].strip(" _.:-"), text[part.end() :].strip(" _.:-"))
            found[name] = " ".join(filter(None, rest)) or "rating"
    return found


@dataclass(frozen=True)
class StackReaders:
    """From a column for each reader and test, to a row for each reader and case."""

    readers: tuple[Any, ...]

    def columns(self, table: pd.DataFrame) -> dict[Any, dict[Hashable, str]]:
        """By reader, the new name of each of their columns."""
        found = {reader: reader_columns(table.columns, reader) for reader in self.readers}
        used = [name for own in found.values() for name in own]
        if lacking := [reader for reader, own in found.items() if not own]:
            raise DataError(
                f"No column is named after the reader {listing(lacking)}. The columns are "
                f"{listing(table.columns)}."
            )
        if len(set(used)) < len(used) or any(len(set(o.values())) < len(o) for o in found.values()):
            raise DataError("Each column's name must have one reader, and one test of that reader.")
        rest = table.columns.drop(used)
        return {
            reader: {name: unused_name(test, rest) for name, test in own.items()}
            for reader, own in found.items()
        }

    def tests(self, table: pd.DataFrame) -> list[str]:
        """The new columns of ratings."""
        each = self.columns(table).values()
        return list(dict.fromkeys(test for own in each for test in own.values()))

    def keys(self, table: pd.DataFrame) -> tuple[str, str]:
        """The new columns that number the cases and name the readers."""
        taken = [*table.columns, *self.tests(table)]
        return unused_name(CASE, taken), unused_name(READER, taken)

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        columns, (case, reader) = self.columns(table), self.keys(table)
        rest = table.drop(columns=[name for own in columns.values() for name in own])
        rest[case] = range(1, len(table) + 1)
        parts = [
            pd.concat([rest, table[list(own)].rename(columns=own)], axis=1).assign(**{reader: who})
            for who, own in columns.items()
        ]
        return pd.concat(parts)

    def describe(self, table: pd.DataFrame) -> str:
        return (
            f"The columns are the ratings of the readers {listing(self.readers)} under "
            f"{listing(self.tests(table))}."
        )

    def code(self, table: pd.DataFrame, literal: Literal) -> list[str]:
        case, reader = self.keys(table)
        return [
            f"columns = {literal(self.columns(table))}",
            "rest = data.drop(columns=[name for own in columns.values() for name in own])",
            f"rest[{case!r}] = range(1, len(data) + 1)",
            "data = pd.concat(",
            "    pd.concat([rest, data[list(own)].rename(columns=own)], axis=1)"
            f".assign({reader}=who)",
            "    for who, own in columns.items()",
            ")",
        ]


@dataclass(frozen=True)
class JoinRecords:
    """A record's values lie on several rows, as in REDCap's export of several events."""

    record: Any

    def _columns(self, table: pd.DataFrame) -> tuple[list[Any], list[Any]]:
        """The columns that a record has one value of, and the measurements that it repeats."""
        if is_missing(column(table, self.record)).any():
            raise DataError(f"To join the rows by {quoted(self.record)}, every row needs one.")
        records = table.groupby(self.record, observed=True)
        once, repeated = [], []
        for name in table.columns.drop_duplicates(keep=False).drop([self.record]):
            if records[[name]].nunique().to_numpy().max() <= 1:
                once.append(name)
            elif table[name].dtype.kind == "f" and table[name].isna().any():
                repeated.append(name)
        return once, repeated

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        (once, repeated), data = self._columns(table), table.copy()
        data[once] = data.groupby(self.record, observed=True)[once].transform("first")
        measured = data[repeated].notna().any(axis=1)
        never = ~data[self.record].isin(data[self.record][measured])
        joined: pd.DataFrame = data[measured | (never & ~data.duplicated([self.record]))]
        return joined

    def describe(self, table: pd.DataFrame) -> str:
        return f"The rows of each {quoted(self.record)} are joined."

    def code(self, table: pd.DataFrame, literal: Literal) -> list[str]:
        (once, repeated), record = self._columns(table), literal(self.record)
        lines = [
            f"once = {literal(once)}",
            f"data[once] = data.groupby({record}, observed=True)[once].transform('first')",
        ]
        if not repeated:
            return [*lines, f"data = data.drop_duplicates([{record}])"]
        return [
            *lines,
            f"measured = data[{literal(repeated)}].notna().any(axis=1)",
            f"never = ~data[{record}].isin(data[{record}][measured])",
            f"data = data[measured | (never & ~data.duplicated([{record}]))]",
        ]


@dataclass(frozen=True)
class OutOfRange:
    """Cells that stand for a result beyond the measuring range, such as a Ct of 0."""

    cells: Mapping[Hashable, tuple[Any, ...]]  # By column.
    word: str  # Which a Study reads as one tie beyond every measured value.

    def _found(self, table: pd.DataFrame) -> dict[Hashable, list[Any]]:
        found = {}
        for name, given in self.cells.items():
            known = distinct(column(table, name))
            found[name] = [matching(value, known) for value in given]
            if unknown := [value for value in found[name] if value not in known]:
                raise DataError(f"Column {quoted(name)} never has {listing(unknown)}.")
        return found

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        data = table.copy(deep=False)
        for name, values in self._found(table).items():
            data[name] = data[name].astype(object).mask(data[name].isin(values), self.word)
        return data

    def describe(self, table: pd.DataFrame) -> str:
        each = [f"{listing(values)} in {quoted(name)}" for name, values in self.cells.items()]
        return f"{' and '.join(each)} means {self.word}."

    def code(self, table: pd.DataFrame, literal: Literal) -> list[str]:
        return [
            f"data[{literal(name)}] = data[{literal(name)}].astype(object)"
            f".mask(data[{literal(name)}].isin({literal(values)}), {self.word!r})"
            for name, values in self._found(table).items()
        ]


@dataclass(frozen=True)
class LogOdds:
    """One model's outputs for the classes become one score: the log odds of the first class."""

    outputs: tuple[Hashable, ...]

    def name(self, table: pd.DataFrame) -> str:
        """The new column's name, such as "logit_1 - logit_0"."""
        first, *others = self.outputs
        return unused_name(f"{first} - {others[0] if len(others) == 1 else 'rest'}", table.columns)

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        if len(self.outputs) < 2:
            raise DataError("Give a model's logits for two or more classes, the positive first.")
        for name in self.outputs:
            if column(table, name).dtype.kind not in "iuf":
                raise DataError(f"Column {quoted(name)} must hold numbers to be a logit.")
        first, *others = self.outputs
        data = table.copy(deep=False)
        with np.errstate(invalid="ignore"):  # A gap stays a gap.
            rest = np.logaddexp.reduce(data[others].to_numpy(dtype=float, na_value=np.nan), axis=1)
        data[self.name(table)] = data[first] - rest
        return data

    def describe(self, table: pd.DataFrame) -> str:
        return f"{listing(self.outputs)} are one model's outputs, and its score is the log odds."

    def code(self, table: pd.DataFrame, literal: Literal) -> list[str]:
        first, *others = self.outputs
        rest = f"data[{literal(others[0])}]"
        if len(others) > 1:
            rest = f"np.logaddexp.reduce(data[{literal(others)}].to_numpy(dtype=float), axis=1)"
        return [f"data[{self.name(table)!r}] = data[{literal(first)}] - {rest}"]
