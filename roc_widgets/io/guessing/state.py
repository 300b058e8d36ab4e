"""A guess as it is built up, and what it knows of each column."""

import re
import shlex
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.study.cells.columns import column, is_missing
from ...core.study.cells.labels import Choice, matching
from ...core.study.cells.meaning import Meaning
from ...core.study.cells.truth import names_blank
from ...core.study.exclusions import Exclusions, Filter
from ...core.support.arrays import Bools, Floats
from ...core.support.errors import DataError
from ...core.support.formatting import exact
from ..layout import ROLES, Layout
from ..names import BACKGROUND, RISK_FACTOR, SEXES, is_identifier, words

_OBJECTS = "holds lists or other objects"
MAX_LABELS = 50
MOST_EXAMINED = 60  # In a wider table, only the first columns are searched for patterns.

Candidates = tuple[list[Hashable], dict[Hashable, str]]  # Likely markers, and why others are not.


class Doubt(NamedTuple):
    text: str
    way_out: str  # On the command line. The screen has controls instead.
    guessed: bool = True  # Whether the layout holds a likely answer.

    def __str__(self) -> str:
        return f"{self.text} {self.way_out}"


def flag(name: str, *values: Any) -> str:
    """A flag with its values, as they would be typed in a shell."""
    typed = [shlex.quote(exact(value)) for value in values]
    if len(typed) == 1 and re.match(r"-[^\d.]", exact(values[0])):  # It would be taken for a flag.
        return f"--{name}={typed[0]}"
    return " ".join([f"--{name}", *typed])


def codes_flag(codes: Mapping[Hashable, Iterable[Any]], name: str = "missing-codes") -> str:
    return flag(name, *(f"{k}={exact(x)}" for k, own in codes.items() for x in own))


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
    """A layout as it is filled in. It is only plain if no question comes with it.

    `table` is the prepared table, without the rows that the layout filters out.
    """

    def __init__(self, table: pd.DataFrame, given: Layout) -> None:
        self.raw = table
        self.questions: list[Doubt] = []
        self.warnings: list[Doubt] = []
        self.notes: list[Doubt] = []  # Choices that are valid, but that the user may not want.
        self.passed: dict[Hashable, str] = {}  # Why a column is not among the markers.
        self.explained: dict[Hashable, str] = {}  # What a column is, if it has no role in a Study.
        self.first_markers: list[Hashable] = []  # Those that the table's format makes A and B.
        # The likely markers, beside the layout that they were found for.
        self.candidates: tuple[Any, Candidates] | None = None
        self.needs_named_markers = False  # Whether only naming the markers answers a question.
        self.needs_named_shape = False  # Likewise.
        self.layout = given = _with_known_steps(given, table)
        self._prepared = given.prepared(table)
        self.names: list[Hashable] = list(self._prepared.columns.drop_duplicates(keep=False))
        known: dict[str, Any] = {k: _known(getattr(given, k), self.names) for k in ROLES}
        known["markers"] = tuple(_known(name, self.names) for name in given.markers)
        for option in ("grades", "own_codes", "where"):
            known[option] = {_known(k, self.names): v for k, v in getattr(given, option).items()}
        self.given = self.layout = replace(given, **known)
        for name in (*map(known.get, ROLES), *known["markers"]):
            if name is not None:
                column(self._prepared, name)
        self._select_rows()

    def _select_rows(self) -> None:
        table, layout = self._prepared, self.layout
        kept = Exclusions(len(table))
        codes = layout.codes_for(layout.where)
        Filter.of(table, layout.where, Meaning.of(table, codes, None, False)).apply(table, kept)
        self.table = table if kept.kept.all() else table[kept.kept]
        self.kinds = {name: dtype.kind for name, dtype in table.dtypes.items()}
        self.names = []
        for name in table.columns.drop_duplicates(keep=False):
            if self.kinds[name] == "c" or (self.kinds[name] == "O" and _holds_lists(table[name])):
                self.passed[name] = _OBJECTS
            else:
                self.names.append(name)
        self._numbers: dict[Hashable, Floats] = {}
        self._values: dict[Hashable, pd.Series[Any]] = {}
        self._labels: dict[Hashable, list[Any]] = {}

    def set(self, **fields: Any) -> None:
        """Change the layout, and the table with it if its preparation or its filter changes."""
        before, self.layout = self.layout, replace(self.layout, **fields)
        if self.layout.steps != before.steps:
            self._prepared = self.layout.prepared(self.raw)
        if self.layout.steps != before.steps or "where" in fields:
            self._select_rows()

    def ask(self, text: str, way_out: str, guessed: bool = True) -> None:
        self.questions.append(Doubt(text, way_out, guessed))

    def doubt(self, text: str, way_out: str, **proposal: Any) -> None:
        """Ask, and fill in the likely answer; or only warn, if the user named the markers."""
        if self.given.scored:
            self.warnings.append(Doubt(text, way_out))
        else:
            self.set(**proposal)
            self.ask(text, way_out)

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
        taken |= {*self.explained}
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

    def is_ordinary(self, name: Hashable) -> bool:
        """Whether a column plainly describes the subjects, as sex and site do."""
        said, labels = words(name), self.labels(name)
        sexes = len(labels) == 2 and all(SEXES.fullmatch(exact(x).casefold()) for x in labels)
        return bool(sexes or BACKGROUND.fullmatch(said) or RISK_FACTOR.fullmatch(said))

    def label_columns(self) -> list[Hashable]:
        """The columns with no role that hold a few labels, each on several rows."""
        return [
            name
            for name in self.free()[:MOST_EXAMINED]
            if 1 < len(self.labels(name)) <= len(self.table) / 2 and name not in self.layout.where
        ]

    def numbers(self, name: Hashable) -> Floats:
        """A column's numbers; NaN for a gap or a word."""
        if self.passed.get(name) == _OBJECTS:
            return np.full(len(self.table), np.nan)
        if name not in self._numbers:
            numeric = pd.to_numeric(self.values(name), errors="coerce")
            numbers = numeric.to_numpy(dtype=float, na_value=np.nan)
            self._numbers[name] = np.where(np.isfinite(numbers), numbers, np.nan)
        return self._numbers[name]

    def class_rows(self) -> list[Bools]:
        """The positive rows and the negative rows; nothing until both classes are known."""
        layout = self.layout
        if layout.truth is None or not layout.positive:
            return []
        values, labels = self.values(layout.truth), self.labels(layout.truth)
        try:
            positive = Choice.of(layout.positive, labels, None, "positive").rows(values)
            negative = ~positive & ~is_missing(values)
            if layout.negative:
                negative = Choice.of(layout.negative, labels, None, "negative").rows(values)
        except DataError:  # The Study will say so.
            return []
        if any(map(names_blank, layout.negative)):
            negative = negative | is_missing(self.table[layout.truth])
        return [positive, negative] if positive.any() and negative.any() else []


def _holds_lists(values: "pd.Series[Any]") -> bool:
    return not all(map(pd.api.types.is_hashable, values.head(1000)))


def _known(given: Any, names: Iterable[Hashable]) -> Any:
    """The column that was meant by a name from the command line."""
    return matching(given, names) if isinstance(given, str) else given


def _with_known_steps(given: Layout, table: pd.DataFrame) -> Layout:
    if not given.steps:
        return given
    names = list(table.columns)
    return replace(
        given,
        join_by=_known(given.join_by, names),
        above_range={_known(k, names): v for k, v in given.above_range.items()},
        below_range={_known(k, names): v for k, v in given.below_range.items()},
        logits=tuple(tuple(_known(k, names) for k in model) for model in given.logits),
    )
