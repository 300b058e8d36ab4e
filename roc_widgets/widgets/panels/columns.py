"""The part of the Data panel that says what each column is."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import ipywidgets as w
import pandas as pd

from ...core.support.formatting import exact
from ...io.guess import grade_order, guess_positive, holds_numbers, labels_of, matching
from ...io.layout import Layout
from ..controls import Controls, Options, box, html

_HINTS = {
    "truth": "The column with the true status",
    "score": "The column with the scores",
    "marker": "The column that names each score's test",
    "subject": "Whose row it is, if a subject has several",
    "unit": "Tells a subject's lesions apart",
    "reader": "Who gave the scores",
    "count": "How many subjects a row stands for",
    "group": "Compare one marker between these groups",
}


class ColumnChoices:
    """Holds a table and its Layout, and lets the user change the Layout."""

    def __init__(self, controls: Controls, changed: Callable[[], None]) -> None:
        self.table, self.layout = pd.DataFrame(), Layout()
        self._controls, self._changed = controls, changed
        self._labels: dict[Hashable, list[Any]] = {}
        self._graded: Hashable | None = None
        roles = {role: self._role(role) for role in _HINTS}
        for role in ("score", "marker", "unit"):
            controls.reveal(roles[role], lambda: self.layout.long)
        controls.reveal(roles["count"], lambda: not self.layout.long)
        form = controls.picker(
            "Each row has",
            lambda: [("a score for every marker", False), ("one reading (long form)", True)],
            lambda: self.layout.long,
            lambda long: self._set(long=long, lower=()),
        )
        positive = controls.picker(
            "Positive",
            self._positives,
            lambda: (
                self.layout.positive
                if self.layout.positive in self._labels_of(self.layout.truth)
                else None
            ),
            lambda label: self._set(positive=label),
            "The label that means that the condition is present",
        )
        markers = self._ticks("Markers", "markers", self._candidates)
        self.widget = box(
            "roc-stack roc-columns",
            box("roc-row", form, roles["truth"], positive, roles["score"], roles["marker"]),
            controls.reveal(markers, lambda: not self.layout.long),
            self._ticks("Lower is positive", "lower", self._curves),
            self._grades(),
            box("roc-row", *(roles[k] for k in ("subject", "unit", "reader", "count", "group"))),
        )

    def show(self, table: pd.DataFrame, layout: Layout) -> None:
        self.table, self.layout, self._labels = table, layout, {}

    def _labels_of(self, name: Hashable | None) -> list[Any]:
        if name is not None and name not in self._labels:
            self._labels[name] = labels_of(self.table[name])
        return self._labels.get(name, [])

    def _names(self) -> list[Hashable]:
        return list(self.table.columns.drop_duplicates(keep=False))

    def _candidates(self) -> list[Hashable]:
        taken = [getattr(self.layout, role) for role in ("truth", "subject", "reader", "count")]
        return [name for name in self._names() if name not in taken]

    def _curves(self) -> list[Any]:
        return (
            self._labels_of(self.layout.marker) if self.layout.long else list(self.layout.markers)
        )

    def _positives(self) -> Options:
        return [("(choose)", None), *((exact(x), x) for x in self._labels_of(self.layout.truth))]

    def _set(self, **roles: Any) -> None:
        layout = self.layout = replace(self.layout, **roles)
        if "truth" in roles:
            self.layout = replace(layout, positive=guess_positive(self._labels_of(layout.truth))[0])
        free = [name for name in self._candidates() if name != layout.group]
        self.layout = replace(self.layout, markers=tuple(m for m in layout.markers if m in free))
        grades = {
            name: layout.grades.get(name) or grade_order(self.table[name])[0]
            for name in self.layout.scored
            if name in layout.grades or not holds_numbers(self.table[name])
        }
        lower = tuple(name for name in layout.lower if name in self._curves())
        self.layout = replace(
            self.layout, grades={k: v for k, v in grades.items() if v}, lower=lower
        )
        self._changed()

    def _role(self, role: str) -> w.Dropdown:
        blank = "(choose)" if role in ("truth", "score", "marker") else "(none)"
        return self._controls.picker(
            role.capitalize(),
            lambda: [(blank, None), *((str(name), name) for name in self._names())],
            lambda: getattr(self.layout, role),
            lambda name: self._set(**{role: name}),
            _HINTS[role],
        )

    def _ticks(self, label: str, field: str, choices: Callable[[], list[Any]]) -> w.Box:
        ticks = self._controls.checklist(
            label,
            choices,
            lambda name: name in getattr(self.layout, field),
            lambda names: self._set(**{field: tuple(names)}),
        )
        return box(f"roc-group roc-{field}", html("roc-offer", label), ticks)

    def _grades(self) -> w.Box:
        def graded() -> Hashable | None:
            grades = self.layout.grades
            return self._graded if self._graded in grades else next(iter(grades), None)

        def pick(name: Hashable) -> None:
            self._graded = name
            self._controls.refresh()

        def write(text: str) -> None:
            known = self._labels_of(graded())
            order = dict.fromkeys(
                matching(x.strip(), known) for x in text.split(" < ") if x.strip()
            )
            self._set(grades={**self.layout.grades, graded(): tuple(order)})

        def update() -> None:
            order.value = " < ".join(map(exact, self.layout.grades.get(graded(), ())))

        controls = self._controls
        which = controls.picker(
            "Grades of", lambda: [(str(k), k) for k in self.layout.grades], graded, pick
        )
        order = w.Text(description="rise as", continuous_update=False).add_class("roc-order")
        row = box("roc-row", which, controls.bind(order, update, write))
        return controls.reveal(row, lambda: self.layout.grades)
