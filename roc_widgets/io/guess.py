"""Guesses at what a table's columns are, and the questions that they leave open."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.study.columns import column, is_missing
from ..core.support.formatting import exact, listing, quoted
from .layout import Layout
from .names import BACKGROUND, COUNT, MODALITY, READER, SUBJECT, TRUTH, UNIT, is_identifier

MAX_LABELS = 50


_POSITIVE = re.compile(
    r"yes|y|true|pos(itive)?|present|case|diseased?|ill|sick|abnormal|malignant|cancer|\+|ja|oui",
    re.I,
)
_NEGATIVE = re.compile(
    r"no|n|false|neg(ative)?|absent|control|healthy|well|normal|benign|-|nein|non", re.I
)
_SCALES = (
    "absent none no negative normal very-low low mild slight medium moderate intermediate high "
    "severe very-high",
    "benign probably-benign equivocal indeterminate suspicious probably-malignant malignant",
    "- +/- ± + ++ +++ ++++",
    "0 neg negative trace 1+ 2+ 3+ 4+",
    "i ii iii iv v",
)


def labels_of(values: "pd.Series[Any]") -> list[Any]:
    """A column's distinct values in order; nothing if there are too many to be labels."""
    try:
        if values.head(1000).nunique() > MAX_LABELS:
            return []
        labels = pd.factorize(values.mask(is_missing(values)), sort=True)[1].tolist()
    except TypeError:
        return []
    return list(labels) if len(labels) <= MAX_LABELS else []


def holds_numbers(values: "pd.Series[Any]") -> bool:
    """Mostly numbers is enough, so that one typo is reported and does not hide a marker."""
    if isinstance(values.dtype, pd.CategoricalDtype) and values.dtype.ordered:
        return True
    if values.dtype.kind in "biuf":
        return bool(values.count())
    if grade_order(values)[1]:
        return False
    text = values.dropna().head(5000).astype(str)
    return 2 * int(text.str.fullmatch(r"\s*[<>≤≥]?=?\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*").sum()) >= max(
        len(text), 1
    )


def grade_order(values: "pd.Series[Any]") -> tuple[tuple[Any, ...], bool]:
    """Text grades from the lowest up, and whether their words show that this is the order."""
    labels = labels_of(values)
    for scale in _SCALES:
        steps = [step.replace("-", " ") if step[0].isalpha() else step for step in scale.split()]
        if len(labels) > 1 and all(str(label).lower() in steps for label in labels):
            return tuple(sorted(labels, key=lambda x: steps.index(str(x).lower()))), True
    return tuple(labels), False


def matching(given: Any, known: Iterable[Any]) -> Any:
    """The known value that was meant by some text, as from a command line; else the text."""
    if not isinstance(given, str):
        return given
    known = list(known)
    same = [x for x in known if given in (str(x), exact(x))]
    alike = [x for x in known if given.strip().casefold() == exact(x).casefold()]
    return same[0] if same else alike[0] if len(alike) == 1 else given


def guess_positive(labels: list[Any]) -> tuple[Any, bool]:
    """The label that means positive, and whether that is plain."""
    if labels and (set(labels) <= {0, 1} or set(labels) <= {-1, 1}):
        return max(labels), True
    yes, no = ([x for x in labels if words.fullmatch(exact(x))] for words in (_POSITIVE, _NEGATIVE))
    if len(yes) == 1:
        return yes[0], len(labels) == 2 and bool(no)
    return next((label for label in labels[::-1] if label not in no), None), False


class _Guesser:
    def __init__(self, table: pd.DataFrame, given: Layout) -> None:
        self.table, self.questions = table, list[str]()
        self.names: list[Hashable] = list(table.columns.drop_duplicates(keep=False))
        roles = ("truth", "count", "subject", "reader", "group", "score", "marker", "unit")
        known: dict[str, Any] = {k: matching(getattr(given, k), self.names) for k in roles}
        known["markers"] = tuple(matching(name, self.names) for name in given.markers)
        known["grades"] = {matching(k, self.names): v for k, v in given.grades.items()}
        self.layout = replace(given, **known)
        for name in (*map(known.get, roles), *known["markers"], *known["grades"]):
            if name is not None:
                column(table, name)

    def set(self, **roles: Any) -> None:
        self.layout = replace(self.layout, **roles)

    def free(self, pattern: "re.Pattern[str] | None" = None) -> list[Hashable]:
        taken = [
            *self.layout.markers,
            *(v for k, v in vars(self.layout).items() if k not in ("positive", "long")),
        ]
        names = [name for name in self.names if name not in taken]
        return [name for name in names if pattern is None or pattern.fullmatch(str(name))]

    def repeats(self, name: Hashable) -> bool:
        return bool(self.table[name].dropna().duplicated().any())

    def is_identifier(self, name: Hashable) -> bool:
        values = self.table[name].to_numpy()
        if values.dtype.kind == "f" and np.any(values > np.floor(values)):
            return False  # Such as PT, the prothrombin time.
        if is_identifier(name):
            return True
        counting = values.dtype.kind == "i" and len(values) > 9 and np.all(np.diff(values) == 1)
        return bool(counting and name == self.names[0])

    def design(self) -> None:
        """Taking repeated subjects as independent would give wrong errors without a sign."""
        found = {
            "subject": [
                n
                for n in self.free(SUBJECT)
                if len(labels_of(self.table[n])) != 2 and self.is_identifier(n) and self.repeats(n)
            ],
            "count": [n for n in self.free(COUNT) if self.table[n].dtype.kind in "iuf"],
        }
        if found["subject"] or self.layout.subject is not None:
            found["reader"] = self.free(READER)
        for role, names in found.items():
            if names and getattr(self.layout, role) is None:
                self.set(**{role: names[0]})
                self.questions.append(
                    f"Is {quoted(names[0])} the {role} column? Say so with {role}=."
                )
        layout = self.layout
        if layout.subject is None or layout.long or layout.markers:
            return
        for name in self.free(MODALITY):
            if self.table[name].groupby(self.table[layout.subject].to_numpy()).nunique().max() > 1:
                self.set(long=True, marker=name, unit=next(iter(self.free(UNIT)), None))
                self.questions.append(
                    f"Is each row one reading, with its marker in {quoted(name)}? "
                    "Say so with score= and marker=."
                )
                return

    def truth(self) -> None:
        if self.layout.truth is None:
            counts = {name: len(labels_of(self.table[name])) for name in self.free()}
            binary = [name for name, count in counts.items() if count == 2]
            named = [n for n, count in counts.items() if 1 < count < 7 and TRUTH.search(str(n))]
            likely = (
                [n for n in binary if n in named]
                + named
                + [n for n in binary if not BACKGROUND.fullmatch(str(n))]
            )
            self.set(truth=next(iter(likely + binary), None))
            # Without a telling name, any other column of a few labels could be the truth too.
            rivals = [
                name
                for name, count in counts.items()
                if 2 < count < 7
                and not (holds_numbers(self.table[name]) or grade_order(self.table[name])[1])
            ]
            if len(set(likely)) != 1 or likely[0] not in binary or (rivals and not named):
                self.questions.append("Which column holds the truth? Name it with truth=.")
        if self.layout.truth is None:
            return
        labels = labels_of(column(self.table, self.layout.truth))
        if self.layout.positive is not None:
            self.set(positive=matching(self.layout.positive, labels))
            return
        positive, plain = guess_positive(labels)
        self.set(positive=positive)
        if not plain:
            self.questions.append(
                f"Which label of {quoted(self.layout.truth)} means that the condition is present"
                f"{f' ({listing(labels)})' * bool(labels)}? Name it with positive=."
            )

    def markers(self) -> None:
        if not self.layout.scored:
            free = [name for name in self.free() if not self.is_identifier(name)]
            scored = [
                n for n in free if holds_numbers(self.table[n]) or grade_order(self.table[n])[1]
            ]
            scored = [n for n in scored if not BACKGROUND.fullmatch(str(n))] or scored
            sparse = [n for n in scored if 2 * self.table[n].count() < len(self.table)]
            if sparse and len(sparse) < len(scored):
                scored = [name for name in scored if name not in sparse]
                self.questions.append(
                    f"Is {listing(sparse)} a marker? It is mostly empty, and so would drop most "
                    "rows. Say so with markers=."
                )
            if self.layout.long:
                self.set(score=scored[-1] if scored else None)
            else:
                self.set(markers=tuple(scored))
            if not scored:
                self.questions.append("Which columns hold the scores? Name them with markers=.")
        layout, grades = self.layout, dict(self.layout.grades)
        for name in layout.scored:
            values = column(self.table, name)
            if name in grades:
                grades[name] = tuple(matching(grade, labels_of(values)) for grade in grades[name])
            elif not holds_numbers(values) and (order := grade_order(values)[0]):
                grades[name] = order
                self.questions.append(
                    f"Do the grades of {quoted(name)} rise as {listing(order)}? "
                    "Give their order with grades=."
                )
        known = (
            labels_of(column(self.table, layout.marker))
            if layout.long and layout.marker is not None
            else layout.markers
        )
        self.set(grades=grades, lower=tuple(matching(name, known) for name in layout.lower))


def guess_layout(
    table: pd.DataFrame, given: Layout | None = None, *, design: bool = True
) -> tuple[Layout, list[str]]:
    """Fill in what is not given. The layout is only plain if no question comes with it.

    `design` is whether to look for columns of subjects, readers and counts too.
    """
    guesser = _Guesser(table, given or Layout())
    if design:
        guesser.design()
    guesser.truth()
    guesser.markers()
    return guesser.layout, guesser.questions


def design_hints(table: pd.DataFrame, layout: Layout) -> list[str]:
    """For a layout that was given in full: columns that suggest that a row is not one subject."""
    guesser = _Guesser(table, layout)
    guesser.design()
    return [f"Not allowed for: {question}" for question in guesser.questions]
