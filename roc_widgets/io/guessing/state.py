"""A guess as it is built up, and what it knows of each column."""

import re
import shlex
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.study.columns import column, is_missing
from ...core.study.exclusions import Exclusions, Filter
from ...core.study.labels import matching
from ...core.study.meaning import Meaning
from ...core.support.formatting import exact
from ..layout import ROLES, Layout
from ..names import is_identifier

MAX_LABELS = 50


class Doubt(NamedTuple):
    text: str
    way_out: str  # On the command line. The screen has controls instead.

    def __str__(self) -> str:
        return f"{self.text} {self.way_out}"


def flag(name: str, *values: Any) -> str:
    return " ".join([f"--{name}", *(shlex.quote(exact(value)) for value in values)])


def codes_flag(codes: Mapping[Hashable, Iterable[Any]]) -> str:
    return flag("missing-codes", *(f"{k}={exact(x)}" for k, own in codes.items() for x in own))


def labels_of(values: "pd.Series[Any]") -> list[Any]:
    """A column's distinct values in order; nothing if there are too many to be labels."""
    try:
        if values.head(1000).nunique() > MAX_LABELS:
            return []
        labels = pd.factorize(values.mask(is_missing(values)), sort=True)[1].tolist()
    except TypeError:
        return []
    return list(labels) if len(labels) <= MAX_LABELS else []


class Guess:
    """The layout is only plain if no question comes with it."""

    def __init__(self, table: pd.DataFrame, given: Layout) -> None:
        self.names: list[Hashable] = list(table.columns.drop_duplicates(keep=False))
        self.questions: list[Doubt] = []
        self.warnings: list[Doubt] = []
        self.passed: dict[Hashable, str] = {}  # Why a column is not among the markers.
        known: dict[str, Any] = {k: self._named(getattr(given, k)) for k in ROLES}
        known["markers"] = tuple(map(self._named, given.markers))
        for option in ("grades", "own_codes", "where"):
            known[option] = {self._named(k): v for k, v in getattr(given, option).items()}
        self.given = self.layout = replace(given, **known)
        for name in (*map(known.get, ROLES), *known["markers"]):
            if name is not None:
                column(table, name)
        kept = Exclusions(len(table))
        Filter.of(table, known["where"], Meaning(given.missing_codes)).apply(table, kept)
        self.table = table if kept.kept.all() else table[kept.kept]
        self.kinds = {name: dtype.kind for name, dtype in table.dtypes.items()}
        self._values: dict[Hashable, pd.Series[Any]] = {}
        self._labels: dict[Hashable, list[Any]] = {}

    def _named(self, given: Any) -> Any:
        return matching(given, self.names) if isinstance(given, str) else given

    def set(self, **fields: Any) -> None:
        self.layout = replace(self.layout, **fields)

    def ask(self, text: str, way_out: str) -> None:
        self.questions.append(Doubt(text, way_out))

    def values(self, name: Hashable) -> "pd.Series[Any]":
        """A column without the codes that the user declared missing."""
        if name not in self._values:
            self._values[name] = self.given.meaning(self.table, name).cleaned(self.table, name)[0]
        return self._values[name]

    def labels(self, name: Hashable) -> list[Any]:
        if name not in self._labels:
            self._labels[name] = labels_of(self.values(name))
        return self._labels[name]

    def free(self, pattern: "re.Pattern[str] | None" = None) -> list[Hashable]:
        """The columns that have no role yet."""
        taken = {*self.layout.markers, *(getattr(self.layout, role) for role in ROLES)}
        names = [name for name in self.names if name not in taken]
        return [name for name in names if pattern is None or pattern.fullmatch(str(name))]

    def is_identifier(self, name: Hashable) -> bool:
        values = self.table[name].to_numpy()
        if values.dtype.kind == "f" and np.any(values > np.floor(values)):
            return False  # Such as PT, the prothrombin time.
        if is_identifier(name):
            return True
        counting = values.dtype.kind == "i" and len(values) > 9 and np.all(np.diff(values) == 1)
        return bool(counting and name == self.names[0])
