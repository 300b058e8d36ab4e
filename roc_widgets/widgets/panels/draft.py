"""A table and its Layout while the user changes it. Each change leaves the Layout consistent."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from ...core.study.cells.assay import UnorderedLimitError
from ...core.study.cells.columns import is_missing
from ...core.study.cells.grades import Rungs, as_rungs, written_order
from ...core.study.cells.labels import distinct, is_rule, matching
from ...core.study.cells.meaning import labels_by_code
from ...core.study.cells.truth import BLANK, names_blank
from ...core.support.errors import DataError
from ...io.guessing.cells import likely_codes, needed_order
from ...io.guessing.classes import is_measurement, likely_positive, real_labels
from ...io.guessing.guess import guess_layout
from ...io.guessing.shape import class_names
from ...io.guessing.state import Guess, labels_of
from ...io.layout import ROLES, Layout
from ...io.preparation import JoinRecords, LogOdds, StackReaders

MOST_OFFERED = 1_000


class Draft:
    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self.show(pd.DataFrame(), Layout(), {})

    def show(self, table: pd.DataFrame, layout: Layout, passed: dict[Hashable, str]) -> None:
        """Start on a table as it was read. `self.table` is that table after the layout's steps."""
        self.raw, self.layout, self.passed = table, layout, passed
        self.table, self._first = layout.prepared(table), layout
        self._known: dict[Any, Any] = {}

    @property
    def rearrangements(self) -> dict[str, str]:
        """The steps that the table came with, by the Layout's field, each with a sentence."""
        fields = {StackReaders: "wide_readers", JoinRecords: "join_by", LogOdds: "logits"}

        def describe() -> dict[str, str]:
            found: dict[str, str] = {}
            for step, table in self._first.steps_with_tables(self.raw):
                if name := fields.get(type(step)):
                    found[name] = f"{found.get(name, '')} {step.describe(table)}".strip()
            return found

        return dict(self.once("rearrangements", describe))

    def rearrange(self, ticked: list[str]) -> None:
        """Undo or redo those steps. The columns that an undone step had used become markers."""
        undone = {k: getattr(Layout(), k) for k in self.rearrangements if k not in ticked}
        layout, freed = replace(self._first, **undone), []
        if "logits" in undone:
            freed = [name for model in self._first.logits for name in model]
        if "wide_readers" in undone:
            columns = StackReaders(self._first.wide_readers).columns(self.raw)
            freed = [name for own in columns.values() for name in own]
        names = set(layout.prepared(self.raw).columns)
        gone = {role: None for role in ROLES if getattr(layout, role) not in names}
        markers = (*freed, *(name for name in layout.markers if name in names))
        own_codes = {name: codes for name, codes in layout.own_codes.items() if name in names}
        self.set(**vars(layout) | gone | {"markers": markers, "own_codes": own_codes})

    @property
    def unread(self) -> list[Hashable]:
        """The columns that were passed over for a word among their numbers."""

        def has_a_word(name: Hashable) -> bool:
            cells = self.raw[name].dropna().head(1000)
            return 0.5 < pd.to_numeric(cells, errors="coerce").notna().mean() < 1

        names = [k for k in self.passed if k in self.raw and self.raw[k].dtype == object]
        return list(self.once("unread", lambda: [k for k in names if has_a_word(k)]))

    def out_of_range(self, side: str) -> list[Any]:
        """The cells that count as "above_range" or "below_range", in any column."""
        return list(dict.fromkeys(x for own in getattr(self.layout, side).values() for x in own))

    def set_out_of_range(self, side: str, typed: list[str]) -> None:
        """Say it of every marker that holds such a cell, and of those passed over for one."""
        table = replace(self.layout, above_range={}, below_range={}, logits=()).prepared(self.raw)
        unread = self.unread
        cells = {}
        for name in (k for k in (*self.layout.scored, *unread) if k in table):
            known = distinct(table[name])
            if found := [x for x in (matching(text, known) for text in typed) if x in known]:
                cells[name] = found
        markers = [*self.layout.markers, *(name for name in unread if name in cells)]
        self.set(**{side: cells}, markers=list(dict.fromkeys(markers)))

    @property
    def blanks(self) -> int:
        """The rows with an empty truth."""
        truth = self.layout.truth
        if truth is None or not self.layout.has_truth:
            return 0
        return int(self.once(("blanks", truth), lambda: is_missing(self.table[truth]).sum()))

    @property
    def blank_is_negative(self) -> bool:
        return any(map(names_blank, self.layout.negative))

    def count_blanks_as_negative(self, negative: bool) -> None:
        labels = [label for label in self.negatives if not names_blank(label)]
        self.set(negative=[*labels, BLANK] if negative else labels)

    def once(self, key: Any, make: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]

    @property
    def names(self) -> list[Hashable]:
        return list(self.table.columns.drop_duplicates(keep=False))

    @property
    def offered(self) -> list[Hashable]:
        """For a role. Of thousands of columns, those at the ends and those that are no markers."""
        if len(names := self.names) <= MOST_OFFERED:
            return names
        ends, markers = (
            {*names[: MOST_OFFERED // 2], *names[-MOST_OFFERED // 2 :]},
            {*self.layout.markers},
        )
        others = [name for name in names if name not in markers][:MOST_OFFERED]
        return list(dict.fromkeys([*others, *(name for name in names if name in ends)]))

    def tick_markers(self, names: list[Hashable]) -> None:
        """Those beyond the ones on offer stay as they are."""
        rest = set(self.candidates[MOST_OFFERED:])
        self.set(markers=[*names, *(name for name in self.layout.markers if name in rest)])

    def labels(self, name: Hashable | None) -> list[Any]:
        return [] if name is None else list(self.tally(name))

    def tally(self, name: Hashable) -> dict[Any, int]:
        """A column's labels with their counts; nothing if it has too many."""

        def count() -> dict[Any, int]:
            labels = labels_of(self.table[name])
            counts: Any = self.table[name].value_counts() if labels else {}
            return {label: int(counts[label]) for label in labels}

        return dict(self.once(("tally", name), count))

    @property
    def classes(self) -> dict[Any, int | None]:
        """What can be called positive or negative, with its number of rows where that is known."""
        layout = self.layout
        if layout.has_truth:
            tally = {} if layout.truth is None else self.tally(layout.truth)
            codes = layout.own_codes.get(layout.truth, ())
            return {label: count for label, count in tally.items() if label not in codes}
        names = self.once(layout.shape, self._class_names)
        names = [*names, *(x for x in (*layout.positive, *layout.negative) if x not in names)]
        own = layout.shape == "columns"
        return {k: int(self.table[k].count()) if own and k in self.table else None for k in names}

    def _class_names(self) -> list[Any]:
        try:
            return class_names(Guess(self.table, Layout()), self.layout.shape)
        except DataError:
            return []

    @property
    def is_cut(self) -> bool:
        """Whether the truth is a measurement, whose classes are rules."""
        layout = self.layout
        if not layout.has_truth or layout.truth is None:
            return False
        rules = [x for x in layout.positive if is_rule(x) and x not in self.classes]
        measured = is_measurement(self.table[layout.truth], self.labels(layout.truth))
        return bool(rules) or measured or not self.classes

    @property
    def negatives(self) -> list[Any]:
        layout = self.layout
        return list(layout.negative or [x for x in self.classes if x not in layout.positive])

    @property
    def scores(self) -> pd.DataFrame:
        """The columns that hold scores."""
        layout = self.layout
        if layout.has_truth:
            return self.table[list(layout.scored)]
        try:
            key = layout.shape, layout.positive, layout.negative
            return self.once(key, lambda: layout.reshaped(self.table))  # type: ignore[no-any-return]
        except (DataError, ValueError):
            return pd.DataFrame()

    @property
    def curves(self) -> list[Any]:
        return self.labels(self.layout.marker) if self.layout.long else list(self.scores.columns)

    @property
    def candidates(self) -> list[Hashable]:
        roles = ("truth", "subject", "reader", "count", "weight", "fold", "repeat")
        taken = [getattr(self.layout, role) for role in (*roles, "time", "stratum", "psu")]
        return [name for name in self.names if name not in taken]

    def _about(self, what: str, name: Hashable, make: Callable[[], Any]) -> Any:
        layout = self.layout
        classes = None if layout.has_truth else (layout.shape, layout.positive, layout.negative)
        return self.once((what, name, classes, str(layout.codes_for([name]))), make)

    def _cleaned(self, name: Hashable) -> "pd.Series[Any]":
        return self.layout.meaning(self.scores, name).cleaned(self.scores, name)[0]

    def order(self, name: Hashable) -> Rungs:
        """A marker's grades, whether they are given or show in how they are written."""

        def own() -> Rungs:
            values = self._cleaned(name)
            if isinstance(values.dtype, pd.CategoricalDtype) and values.dtype.ordered:
                return as_rungs(values.dtype.categories)
            return written_order(labels_of(values)) if values.dtype.kind == "O" else ()

        return as_rungs(self.layout.grades.get(name, ())) or self._about("order", name, own)

    @property
    def codes(self) -> list[tuple[Hashable, Any]]:
        """Each value that is declared missing in one column, or looks as if it should be."""
        layout, scores = self.layout, self.scores
        found = [(name, code) for name, own in layout.own_codes.items() for code in own]
        if layout.shape in ("rows", "long", "columns"):
            for name in scores.columns:
                own = self._about("codes", name, lambda k=name: likely_codes(scores, Layout(), k))  # type: ignore[misc]
                found += [(name, code) for code in own]
        if layout.has_truth and (labels := self.labels(layout.truth)):
            found += [(layout.truth, x) for x in labels if x not in real_labels(labels)]
        offered = self.once("offered", dict)  # One that is unticked stays on offer.
        offered |= dict.fromkeys(found)
        return [(name, code) for name, code in offered if name in (layout.truth, *scores.columns)]

    @property
    def has_unordered_limits(self) -> bool:
        def conflict(name: Hashable) -> bool:
            try:
                replace(self.layout.meaning(scores, name), tie_limits=False).scores(scores, name)
            except DataError as error:
                return isinstance(error, UnorderedLimitError)
            return False

        scores = self.scores
        texts = [name for name in scores.columns if scores[name].dtype.kind == "O"]
        return any(self._about("limits", k, lambda k=k: conflict(k)) for k in texts)  # type: ignore[misc]

    def reshape(self, shape: str) -> None:
        """Start again from the guesses for another shape."""
        before = self.layout
        self.layout = Layout(shape=shape, missing=before.missing)
        if self.layout.has_truth and before.has_truth:
            self.layout = replace(before, shape=shape, lower=())
        else:
            with suppress(DataError):  # The Study will say why.
                guess = guess_layout(self.raw, self.layout)
                self.layout, self.passed = guess.layout, guess.passed
            self.table, self._known = self.layout.prepared(self.raw), {}
        self.set()

    def set_classes(self, positive: list[Any], negative: list[Any]) -> None:
        """Every other label as negative is the default, which needs no list."""
        rest = [label for label in self.classes if label not in positive]
        negative = [label for label in negative if not names_blank(label)]
        negative += [BLANK] if self.blank_is_negative else []
        self.set(
            positive=positive,
            negative=() if self.layout.has_truth and negative == rest else negative,
        )

    def _fit_follow_up(self) -> None:
        """With follow-up times no label is negative, and without them none is competing."""
        layout = self.layout
        if layout.shape not in (None, "rows"):
            layout = replace(layout, time=None, stratum=None, psu=None)
        if layout.time is None:
            self.layout = replace(layout, competing=())
        else:
            others = [x for x in self.classes if x not in layout.positive]
            competing = tuple(
                x for x in (matching(k, others) for k in layout.competing) if x in others
            )
            self.layout = replace(layout, negative=(), competing=competing)

    def set(self, **fields: Any) -> None:
        """Change the layout. A new truth gets its likeliest classes, unless those come with it."""
        steps = self.layout.steps
        self.layout = layout = replace(self.layout, **fields)
        if layout.steps != steps:
            self.table, self._known = layout.prepared(self.raw), {}
        if "truth" in fields and "positive" not in fields:
            codes = labels_by_code(self.table, layout.truth)
            positive = likely_positive(real_labels(self.labels(layout.truth)), codes)[0]
            self.layout = replace(layout, positive=(), negative=())
            self.layout = self.layout if self.is_cut else replace(self.layout, positive=positive)
        self._fit_follow_up()
        free = set(self.candidates) - {layout.group}
        self.layout = replace(self.layout, markers=tuple(m for m in layout.markers if m in free))
        names = list(self.scores.columns)
        grades = {
            name: layout.grades.get(name)
            or self._about("needed", name, lambda k=name: needed_order(self._cleaned(k))[0])  # type: ignore[misc]
            for name in names
        }
        self.layout = replace(
            self.layout,
            grades={name: order for name, order in grades.items() if order},
            lower=tuple(name for name in layout.lower if name in self.curves),
        )
        self._changed()
