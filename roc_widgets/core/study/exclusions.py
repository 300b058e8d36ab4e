"""Who is in the study: the rows that are left out, each for the first reason that applies."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..support.arrays import Bools, Floats
from ..support.errors import DataError
from ..support.formatting import counted, listing, quoted
from ..support.remark import Remark
from .cells.columns import column
from .cells.labels import Choice, distinct
from .cells.meaning import Meaning, labels_by_code


class LeftOut(NamedTuple):
    size: int
    reason: str  # Follows a number of rows, as in "3 rows with no value for 'age'".
    positives: int = 0  # Of those rows, the ones that are known to be in each class.
    negatives: int = 0


class Source(NamedTuple):
    """The table that a Study's own was made from, if that had another shape."""

    size: int
    left_out: list[LeftOut]
    step: str  # Names the new table's rows.


class Exclusions:
    """The rows that are `kept` so far, and how many were left out for each reason.

    A row with a count stands for that many, so a row with a count of 0 is not reported as lost.
    """

    def __init__(
        self, size: int, counts: Floats | None = None, classes: tuple[Bools, ...] = ()
    ) -> None:
        """`classes` are the positive and the negative rows, if those are known."""
        self._classes = classes
        self.kept: Bools = np.ones(size, dtype=bool) if counts is None else counts != 0
        self.left_out: list[LeftOut] = []
        self.notes: list[Remark] = []
        self._counts, self._noun = counts, "row" if counts is None else "observation"

    def _take(self, rows: Bools, reason: str) -> int:
        """Leave out those of the rows that are still kept, and return how many they stand for."""
        rows = rows & self.kept
        if not rows.any():
            return 0
        self.kept = self.kept & ~rows
        by_class = (self._size(rows & own) for own in self._classes)
        self.left_out.append(LeftOut(self._size(rows), reason, *by_class))
        return self.left_out[-1].size

    def _size(self, rows: Bools) -> int:
        """The number of subjects in some rows."""
        if self._counts is None:
            return int(rows.sum())
        return int(np.nan_to_num(self._counts[rows], nan=1).sum())

    def leave_out(self, rows: Bools, reason: str) -> None:
        """Leave out some rows, with a note that gives the reason."""
        if size := self._take(rows, reason):
            self.notes.append(
                Remark("left-out", f"Left out: {counted(size, self._noun)} {reason}.")
            )

    def by_label(self, truth: "pd.Series[Any]", neither: Bools) -> None:
        """Leave out the rows whose truth is in neither class."""
        if (rows := neither & self.kept).any():
            labels = listing(distinct(truth[rows]), 5)
            self.leave_out(rows, f"in neither class ({quoted(truth.name)} is {labels})")

    def by_gaps(self, gaps: Mapping[Hashable, Bools]) -> None:
        """Leave out every row that lacks any of these columns."""
        names = [name for name, absent in gaps.items() if (absent & self.kept).any()]
        if size := sum(self._take(gaps[k], f"with no value for {quoted(k)}") for k in names):
            said = (
                f"{counted(size, self._noun)} dropped from every marker for a missing value in "
                f"{listing(names)}."
            )
            self.notes.append(Remark("dropped-rows", said))

    def without_scores(self, gaps: Mapping[Hashable, Bools]) -> None:
        """Leave out the rows that have no score for any marker."""
        which = "any marker" if len(gaps) > 1 else listing(gaps)
        self.leave_out(np.logical_and.reduce(list(gaps.values())), f"with no value for {which}")


@dataclass(frozen=True)
class Filter:
    """By column, what a row must hold to be kept."""

    choices: Mapping[Hashable, Choice]
    meaning: Meaning

    @classmethod
    def of(cls, data: pd.DataFrame, where: Any, meaning: Meaning) -> "Filter":
        """Return the filter for the option `where`, and refuse a label that never occurs."""
        if not isinstance(where, Mapping | None):
            raise DataError("where must give the values to keep by column, as in {'site': 'A'}.")
        choices = {}
        for name, given in (where or {}).items():
            known = distinct(column(data, name))
            choices[name] = Choice.of(given, known, labels_by_code(data, name), "where")
            if unknown := [label for label in choices[name].labels if label not in known]:
                raise DataError(
                    f"Column {quoted(name)} never has {listing(unknown)}, only {listing(known)}. "
                    "Check where=."
                )
        return cls(choices, meaning)

    def apply(self, data: pd.DataFrame, out: Exclusions) -> None:
        """Leave out the rows that fail the filter."""
        for name, choice in self.choices.items():
            rows = choice.rows(self.meaning.cleaned(data, name)[0])
            out.leave_out(~rows, f"outside the filter {choice.said(name)}")
            out.notes += self.meaning.undeclared_codes(data, name) if choice.rules else ()
