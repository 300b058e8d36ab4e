"""What each column of a table is, and the Study that this gives."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..core.study.columns import cell, column, is_missing
from ..core.study.study import Study
from ..core.support.errors import DataError
from ..core.support.formatting import listing
from .read import Reading


@dataclass(frozen=True)
class Layout:
    """In long form `score` and `marker` name columns, and `markers` is not used."""

    truth: Hashable | None = None
    positive: Any = None
    markers: tuple[Hashable, ...] = ()
    lower: tuple[Hashable, ...] = ()
    grades: Mapping[Hashable, tuple[Any, ...]] = field(default_factory=dict)  # Lowest first.
    count: Hashable | None = None
    subject: Hashable | None = None
    reader: Hashable | None = None
    group: Hashable | None = None
    long: bool = False
    score: Hashable | None = None
    marker: Hashable | None = None
    unit: Hashable | None = None

    @classmethod
    def of(cls, study: Study) -> "Layout":
        lower = tuple(name for name in study.markers if study[name].direction == "lower")
        roles: Any = study._roles.columns
        return cls(positive=study.positive, markers=study.markers, lower=lower, **roles)

    @property
    def scored(self) -> tuple[Hashable, ...]:
        """The columns that hold scores."""
        return ((self.score,) if self.score is not None else ()) if self.long else self.markers

    def keywords(self) -> dict[str, Any]:
        """Those for `Study`, or for `Study.from_long`."""
        roles = ("score", "marker", "unit") if self.long else ("markers", "count")
        given = {k: getattr(self, k) for k in ("truth", *roles, "positive", "subject", "reader")}
        given["direction"] = dict.fromkeys(self.lower, "lower") or None
        if not self.long:
            given["markers"] = list(self.markers)
        return {keyword: value for keyword, value in given.items() if value is not None}

    def study(self, table: pd.DataFrame, name: str = "") -> Study:
        for role in ("truth", *(("score", "marker", "subject") if self.long else ())):
            if getattr(self, role) is None:
                raise DataError(f"Name the {role} column with {role}=.")
        table = table.copy(deep=False)
        for marker in self.scored:
            if order := self.grades.get(marker):
                values = column(table, marker).astype(object)
                if (unknown := ~values.isin(order).to_numpy() & ~is_missing(values)).any():
                    raise DataError(
                        f"{cell(values, unknown)}, which is not among {listing(order)}."
                    )
                table[marker] = pd.Categorical(values.where(values.isin(order)), order, True)
        return (Study.from_long if self.long else Study)(table, name=name, **self.keywords())


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a Study came from, for a report to say and for a script to repeat."""

    study: Study
    reading: Reading
    layout: Layout
    hints: tuple[str, ...] = ()  # Doubts about the layout that nobody was there to answer.
