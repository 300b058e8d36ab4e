"""The sampling design that the curves of one Study share: classes, counts and clusters."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np
import pandas as pd

from ..support.arrays import Bools, Floats, Ints
from ..support.errors import DataError
from ..support.formatting import counted, exact


class Counts(NamedTuple):
    """What a result rests on. `n_subjects` is below the number of rows only with clusters."""

    n_positive: int
    n_negative: int
    n_dropped: int
    n_subjects: int
    positive_means: str
    n_readers: int = 0

    def __str__(self) -> str:
        text = f"{self.n_positive:,} positive ({self.positive_means}), {self.n_negative:,} negative"
        if self.n_subjects != self.n_positive + self.n_negative:
            text += f", from {counted(self.n_subjects, 'subject')}"
        if self.n_readers:
            text += f", {counted(self.n_readers, 'reader')}"
        return text


@dataclass(frozen=True, eq=False)
class Lineage:
    """Which table some rows come from. It survives copying, pickling and splitting."""

    study: int = field(default_factory=lambda: uuid4().int)
    rows: Ints | None = None  # Positions in the table that the first Study was given; None is all.
    draw: float | None = None  # Tells simulated studies apart, whose subjects are numbered alike.

    def at(self, rows: Ints) -> "Lineage":
        return replace(self, rows=rows if self.rows is None else self.rows[rows])


@dataclass(frozen=True, eq=False)
class Sample:
    """The usable rows of a Study, negatives first.

    The independent unit is the subject. Without `subjects`, a row with weight w is w subjects;
    with them, it is w rows of its subject. Variances and resampling both start from here.

    Two samples are equal, and their curves paired, if they are the same rows of one Study.
    """

    rows: Ints  # Positions in the Study's table.
    lineage: Lineage
    positive: Bools
    weights: Floats | None
    subjects: Ints | None  # Numbered in the order of their identifiers, not of the rows.
    identifiers: "pd.Index[Any]"  # Each row's subject, or else its label in the table's index.
    n_dropped: int
    positive_means: str
    label: str  # Which part of a split Study this is; otherwise empty.
    notes: tuple[str, ...]
    readers: Ints | None = None  # Positions in `reader_names`.
    reader_names: tuple[Any, ...] = ()

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Sample)
            and self.lineage.study == other.lineage.study
            and np.array_equal(self._origins, other._origins)
        )

    def __hash__(self) -> int:
        return hash((self.lineage.study, len(self.rows)))

    @property
    def _origins(self) -> Ints:
        assert self.lineage.rows is not None
        return self.lineage.rows

    @cached_property
    def classes(self) -> tuple[slice, slice]:
        """The rows of the negatives and of the positives."""
        boundary = len(self.positive) - int(np.count_nonzero(self.positive))
        return slice(0, boundary), slice(boundary, len(self.positive))

    @cached_property
    def sizes(self) -> tuple[int, int]:
        """(m, n): the negatives and the positives, with counts honoured."""
        m, n = (
            rows.stop - rows.start if self.weights is None else int(self.weights[rows].sum())
            for rows in self.classes
        )
        return m, n

    @cached_property
    def subject_sizes(self) -> tuple[int, int]:
        """The subjects that have a negative row, and those that have a positive row."""
        if self.subjects is None:
            return self.sizes
        m, n = np.count_nonzero(self.by_subject(np.ones(len(self.positive))), axis=1)
        return int(m), int(n)

    @cached_property
    def effective_sizes(self) -> tuple[float, float]:
        """As `subject_sizes`, but what they are worth in subjects with equally many rows (Kish)."""
        if self.subjects is None:
            return self.sizes
        rows = self.by_subject(np.ones(len(self.positive)))
        m, n = rows.sum(axis=1) ** 2 / (rows**2).sum(axis=1)
        return float(m), float(n)

    @cached_property
    def n_subjects(self) -> int:
        return sum(self.sizes) if self.subjects is None else int(self.subjects.max()) + 1

    @property
    def clustered(self) -> bool:
        return self.n_subjects < sum(self.sizes)

    @property
    def counts(self) -> Counts:
        m, n = self.sizes
        return Counts(
            n, m, self.n_dropped, self.n_subjects, self.positive_means, len(self.reader_names)
        )

    @cached_property
    def by_reader(self) -> dict[Any, tuple["Sample", Ints]]:
        """Each reader who saw both classes: their own sample, and its rows in this one."""
        assert self.readers is not None
        order = np.argsort(self.readers, kind="stable")
        parts = np.split(order, np.cumsum(np.bincount(self.readers))[:-1])
        return {
            name: (self._part(rows, name), rows)
            for name, rows in zip(self.reader_names, parts, strict=True)
            if self.positive[rows[0]] != self.positive[rows[-1]]
        }

    def _part(self, rows: Ints, reader: Any) -> "Sample":
        assert self.subjects is not None
        return replace(
            self,
            rows=self.rows[rows],
            lineage=self.lineage.at(rows),
            positive=self.positive[rows],
            weights=None if self.weights is None else self.weights[rows],
            subjects=np.unique(self.subjects[rows], return_inverse=True)[1],
            identifiers=self.identifiers[rows],
            label=", ".join(filter(None, [self.label, f"reader {exact(reader)}"])),
            readers=np.zeros(len(rows), dtype=np.intp),
            reader_names=(reader,),
        )

    def weighted(self, values: Floats) -> Floats:
        return values if self.weights is None else values * self.weights

    def by_subject(self, values: Floats) -> Floats:
        """Each subject's sum over its negative rows, and over its positive rows: shape (2, I)."""
        assert self.subjects is not None
        values = self.weighted(values)
        return np.array(
            [np.bincount(self.subjects[r], values[r], self.n_subjects) for r in self.classes]
        )

    def refuse_clusters(self, method: str, way_out: str) -> None:
        if self.clustered:
            raise DataError(
                f"{method} cannot allow for clusters (several rows of one subject). {way_out}"
            )

    def resembles(self, other: "Sample") -> bool:
        """Whether two samples have the same row or subject identifiers, with the same truths."""
        return (
            self.lineage.draw == other.lineage.draw
            and self.sizes == other.sizes
            and all(
                self.identifiers[mine].isin(other.identifiers[theirs]).all()
                for mine, theirs in zip(self.classes, other.classes, strict=True)
            )
        )

    def shares_subjects(self, other: "Sample") -> bool:
        """Whether two parts of a Study hold the same row, or rows of one subject."""
        related = self.lineage.study == other.lineage.study
        if self.subjects is None or other.subjects is None:
            return related and bool(np.isin(self._origins, other._origins).any())
        parts = related or bool(self.label and other.label)
        return parts and bool(self.identifiers.isin(other.identifiers).any())
