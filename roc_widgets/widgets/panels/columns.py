"""The controls of the Data panel that say what the columns, the classes and the cells are."""

import re
from collections.abc import Callable, Hashable
from typing import Any

import ipywidgets as w

from ...core.study.cells.grades import flattened
from ...core.study.cells.labels import matching
from ...core.study.cells.scores import written_rungs
from ...core.support.formatting import exact
from ...io.guessing.classes import is_measurement
from ...io.shapes import SHAPES
from ..controls import Controls, box, html
from .draft import MOST_OFFERED, Draft

_HINTS = {
    "truth": "The column with the true status",
    "score": "The column with the scores",
    "marker": "The column that names each score's test",
    "subject": "Whose row it is, if a subject has several",
    "unit": "Tells a subject's lesions apart",
    "reader": "Who gave the scores",
    "count": "How many subjects a row stands for",
    "weight": "Sampling weights, as for downsampled negatives",
    "fold": "Which cross-validated model gave the score",
    "repeat": "Which repeat of the folds it is",
    "time": "The time to the event or to censoring",
    "stratum": "A survey's strata",
    "psu": "A survey's primary sampling units",
    "group": "Compare one marker between these groups",
}
_LABELS = {"time": "Follow-up time", "psu": "PSU"}
_GAPS = [("each curve keeps its rows", "available"), ("leave the row out of all", "complete")]


def _listed(text: str) -> list[str]:
    return [part.strip() for part in re.split(r";|,(?=\s|-|\d{2}|[^\W\d])", text) if part.strip()]


def _with_count(label: Any, count: int | None) -> str:
    return exact(label) if count is None else f"{exact(label)} ({count:,})"


class ColumnChoices:
    """What most files need comes first. The rest shows on request, or once it is in use."""

    def __init__(self, controls: Controls, draft: Draft) -> None:
        self._controls, self._draft = controls, draft
        self._graded: Hashable | None = None
        self._filtered: Hashable | None = None
        self._more = False
        roles = {role: self._role(role) for role in _HINTS}
        shape = controls.picker(
            "The table has",
            lambda: [(text, name) for name, text in SHAPES.items()],
            lambda: draft.layout.shape,
            draft.reshape,
        )
        markers = self._ticks(
            "Markers",
            "markers",
            lambda: draft.candidates[:MOST_OFFERED],
            lambda name: name in draft.layout.markers,
            draft.tick_markers,
        )
        gaps = controls.picker(
            "Missing scores",
            lambda: _GAPS,
            lambda: draft.layout.missing,
            lambda way: draft.set(missing=way),
        )
        more = self._checkbox("More choices", lambda: self._more, self._show_more)
        self.widget = box(
            "roc-stack roc-columns",
            box("roc-row", shape, roles["truth"], roles["time"], roles["score"], roles["marker"]),
            self._rearrangements(),
            *self._classes(),
            self._blanks(),
            controls.reveal(markers, lambda: draft.layout.shape == "rows"),
            *self._cells(),
            box("roc-row", *(roles[k] for k in ("subject", "unit", "reader", "count", "group"))),
            box("roc-row", *(roles[k] for k in ("weight", "stratum", "psu", "fold", "repeat"))),
            self._filter(),
            box(
                "roc-row",
                controls.reveal(
                    self._typed_codes(),
                    lambda: self._has_cells() and (self._more or draft.layout.missing_codes),
                ),
                controls.reveal(gaps, lambda: self._has_cells() and self._more),
            ),
            box("roc-row", self._out_of_range("above"), self._out_of_range("below")),
            more,
        )

    def _show_more(self, more: bool) -> None:
        self._more = more
        self._controls.refresh()

    def _has_cells(self) -> bool:
        return self._draft.layout.shape in ("rows", "long", "columns")

    def _checkbox(self, label: str, read: Callable[[], bool], write: Callable[[bool], None]) -> Any:
        tick = w.Checkbox(description=label, indent=False)
        return self._controls.bind(tick, lambda: setattr(tick, "value", read()), write)

    def _text(
        self, label: str, hint: str, read: Callable[[], str], write: Callable[[str], None]
    ) -> Any:
        field = w.Text(description=label, placeholder=hint, continuous_update=False)
        field.add_class("roc-wide")
        return self._controls.bind(field, lambda: setattr(field, "value", read()), write)

    def _ticks(self, label: str, css: str, *how: Any, **options: Any) -> w.Box:
        ticks = self._controls.checklist(label, *how, **options)
        return box(f"roc-group roc-{css}", html("roc-offer", label), ticks)

    def _rearrangements(self) -> w.Box:
        draft = self._draft
        ticks = self._controls.checklist(
            "How the table is rearranged",
            lambda: list(draft.rearrangements),
            lambda name: getattr(draft.layout, name) not in (None, ()),
            draft.rearrange,
            text=lambda name: draft.rearrangements[name],
        )
        return self._controls.reveal(box("roc-steps", ticks), lambda: draft.rearrangements)

    def _blanks(self) -> w.Checkbox:
        draft = self._draft
        tick = self._checkbox(
            "An empty truth counts as negative",
            lambda: draft.blank_is_negative,
            draft.count_blanks_as_negative,
        )

        def shown() -> bool:
            in_doubt = len(draft.classes) == 1 or set(draft.classes) == {-1, 1}
            return bool(draft.blanks and (self._more or in_doubt or draft.blank_is_negative))

        return self._controls.reveal(tick, shown)

    def _out_of_range(self, side: str) -> w.Text:
        draft, name = self._draft, f"{side}_range"
        field = self._text(
            f"{side.capitalize()} the range",
            "such as 0; overflow" if side == "above" else "such as low",
            lambda: "; ".join(map(exact, draft.out_of_range(name))),
            lambda typed: draft.set_out_of_range(name, _listed(typed)),
        )

        def shown() -> bool:
            wanted = self._more or draft.unread or draft.out_of_range(name)
            return draft.layout.has_truth and bool(wanted)

        return self._controls.reveal(field, shown)

    def _role(self, role: str) -> w.Dropdown:
        draft, needed = self._draft, role in ("truth", "score", "marker")

        def shown() -> bool:
            layout = draft.layout
            fits = layout.long if role in ("score", "marker", "unit") else layout.has_truth
            wanted = needed or self._more or getattr(layout, role) is not None
            return (
                fits
                and (wanted or (layout.long and role == "subject"))
                and not (layout.long and role == "count")
                and not (layout.long and role in ("time", "stratum", "psu"))
                and not (layout.fold is None and role == "repeat")
            )

        picker = self._controls.picker(
            _LABELS.get(role, role.capitalize()),
            lambda: [
                ("(choose)" if needed else "(none)", None),
                *((str(k), k) for k in draft.offered),
            ],
            lambda: getattr(draft.layout, role),
            lambda name: draft.set(**{role: name}),
            _HINTS[role],
        )
        return self._controls.reveal(picker, shown)

    def _classes(self) -> list[w.Box]:
        draft, reveal = self._draft, self._controls.reveal

        def set_positive(labels: list[Any]) -> None:
            before = draft.layout.positive
            if len(draft.classes) == 2 and len(labels) == 2:  # Ticking the other swaps the two.
                labels = [label for label in labels if label not in before]
            negatives = [
                x for x in draft.classes if x not in labels and x in (*draft.negatives, *before)
            ]
            draft.set_classes(labels, negatives)

        def set_negative(labels: list[Any]) -> None:
            positives = [label for label in draft.layout.positive if label not in labels]
            if len(draft.classes) == 2 and not positives:
                positives, labels = draft.negatives, list(draft.layout.positive)
            draft.set_classes(positives, labels)

        def text(label: Any) -> str:
            return _with_count(label, draft.classes[label])

        def rule(role: str, hint: str) -> Any:
            return self._text(
                f"{role.capitalize()} if",
                hint,
                lambda: "; ".join(map(exact, getattr(draft.layout, role))),
                lambda typed: draft.set(**{role: _listed(typed)}),
            )

        def labels() -> list[Any]:
            return [] if draft.is_cut else list(draft.classes)

        positive = self._ticks(
            "Positive",
            "positive",
            labels,
            lambda x: x in draft.layout.positive,
            set_positive,
            text=text,
        )
        negative = self._ticks(
            "Negative",
            "negative",
            labels,
            lambda x: x in draft.negatives,
            set_negative,
            text=text,
            fewest=1,
        )
        competing = self._ticks(
            "Competing event",
            "competing",
            lambda: [x for x in labels() if x not in draft.layout.positive],
            lambda x: x in draft.layout.competing,
            lambda ticked: draft.set(competing=ticked),
            text=text,
        )
        competing.children += (html("roc-offer", "The rest are censored."),)
        rules = box("roc-row", rule("positive", "such as >=6.5"), rule("negative", "the rest"))
        return [
            reveal(positive, labels),
            reveal(negative, lambda: draft.layout.time is None and labels()),
            reveal(competing, lambda: draft.layout.time is not None and labels()),
            reveal(rules, lambda: draft.is_cut),
        ]

    def _cells(self) -> list[w.Widget]:
        draft, reveal = self._draft, self._controls.reveal

        def declare(ticked: list[tuple[Hashable, Any]]) -> None:
            """A column whose codes are all unticked is known to have none."""
            offered = draft.codes
            draft.set(own_codes={k: [x for name, x in ticked if name == k] for k, _ in offered})

        codes = self._ticks(
            "Means missing",
            "codes",
            lambda: draft.codes,
            lambda entry: entry[1] in draft.layout.own_codes.get(entry[0], ()),
            declare,
            text=lambda entry: f"{exact(entry[1])} in {entry[0]}",
        )
        limits = self._checkbox(
            "Tie all values beyond a detection limit",
            lambda: draft.layout.tie_limits,
            lambda tie: draft.set(tie_limits=tie),
        )
        return [
            reveal(codes, lambda: draft.codes),
            reveal(limits, lambda: draft.has_unordered_limits),
            self._grades(),
        ]

    def _typed_codes(self) -> Any:
        draft = self._draft
        return self._text(
            "Also missing",
            "such as 999; refused",
            lambda: "; ".join(map(exact, draft.layout.missing_codes or ())),
            lambda typed: draft.set(missing_codes=_listed(typed) or None),
        )

    def _grades(self) -> w.Box:
        draft, controls = self._draft, self._controls

        def names() -> list[Hashable]:
            return [name for name in draft.scores.columns if draft.order(name)]

        def graded() -> Hashable | None:
            return self._graded if self._graded in names() else next(iter(names()), None)

        def pick(name: Hashable) -> None:
            self._graded = name
            controls.refresh()

        def write(text: str) -> None:
            known = [grade for rung in draft.order(graded()) for grade in rung]
            rungs = tuple(
                tuple(matching(grade.strip(), known) for grade in rung.split(" = "))
                if rung.strip() not in known
                else (rung.strip(),)
                for rung in text.split(" < ")
                if rung.strip()
            )
            draft.set(grades={**draft.layout.grades, graded(): flattened(rungs)})

        which = controls.picker("Grades of", lambda: [(str(k), k) for k in names()], graded, pick)
        order = self._text(
            "rise as", "", lambda: written_rungs(draft.order(graded())) if names() else "", write
        )
        return controls.reveal(box("roc-row", which, order.add_class("roc-order")), names)

    def _filter(self) -> w.Box:
        """It shows one column's filter at a time; those on other columns stay in force."""
        draft, controls = self._draft, self._controls

        def column() -> Hashable | None:
            chosen = self._filtered in draft.names
            return self._filtered if chosen else next(iter(draft.layout.where), None)

        def pick(name: Hashable | None) -> None:
            self._filtered = name
            draft.set(**({"where": {}} if name is None else {}))

        def labels() -> list[Any]:
            found = draft.labels(column())
            measured = column() is not None and is_measurement(draft.table[column()], found)
            return found if set(kept()) <= set(found) and not measured else []

        def kept() -> tuple[Any, ...]:
            known = draft.labels(column())
            return tuple(matching(x, known) for x in draft.layout.where.get(column(), ()))

        def keep(values: list[Any]) -> None:
            where = {name: own for name, own in draft.layout.where.items() if name != column()}
            self._filtered = column()
            draft.set(where=where | ({column(): values} if values and values != labels() else {}))

        which = controls.picker(
            "Keep rows by",
            lambda: [("(keep all)", None), *((str(k), k) for k in draft.offered)],
            column,
            pick,
        )
        ticks = controls.checklist(
            "Rows to keep",
            labels,
            lambda label: label in kept() or not kept(),
            keep,
            fewest=1,
            text=lambda label: _with_count(label, draft.tally(column())[label]),
        )
        rule = self._text(
            "if",
            "such as >=18",
            lambda: "; ".join(map(exact, kept())),
            lambda typed: keep(_listed(typed)),
        )
        controls.reveal(rule, lambda: column() is not None and not labels())
        row = box("roc-row roc-filter", which, ticks, rule)
        return controls.reveal(
            row, lambda: draft.layout.has_truth and (self._more or draft.layout.where)
        )
