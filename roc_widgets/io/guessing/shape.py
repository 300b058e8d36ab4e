"""Tables that have no column for the truth: a column for each class, or printed counts."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.study.cells.labels import matching
from ...core.study.shapes.reshape import class_columns, classes_axis, counts_table, rating_order
from ...core.support.errors import DataError
from ...core.support.formatting import listing, quoted
from ..names import RATING, guess_positive, is_identifier, names_a_class, words
from ..sheets import SHEET
from .classes import MOST_CLASSES, candidates
from .markers import holds_scores
from .state import Doubt, Guess, flag

MOST_RATINGS = 30

_TEST = re.compile(r"test|result|predict|index|screen|assay|rating", re.I)
_TRUTH = re.compile(r"truth|true|actual|disease|reference|gold|condition|biopsy", re.I)


def class_names(guess: Guess, shape: str | None) -> list[Any]:
    """What can be called positive or negative in a table of this shape."""
    if shape == "columns":
        return _score_columns(guess)
    table = counts_table(guess.table)
    return list(table.columns if shape == "counts-across" else table.index)


def _score_columns(guess: Guess) -> list[Hashable]:
    names = [k for k in guess.names if holds_scores(guess.values(k), guess.labels(k))]
    return [k for k in names if names_a_class(k) or not is_identifier(k)]


def _has_a_truth(guess: Guess) -> bool:
    """Whether some column has a few labels that recur, and is not one of two named as classes."""
    classes = [name for name in guess.names if names_a_class(name)]
    opposed = len(classes) > 1 and guess_positive(list(classes[:2]))[1]
    return any(
        len(guess.labels(name)) < guess.table[name].count() and not (opposed and name in classes)
        for name in candidates(guess)[0]
    )


def _are_counts(guess: Guess) -> bool:
    if guess.passed or len(guess.table) > MOST_RATINGS or guess.table.shape[1] > MOST_RATINGS:
        return False
    try:
        table = counts_table(guess.table)
    except DataError:
        return False
    first = table.index.name
    numbered = first is not None and guess.table[first].dtype.kind in "iuf"
    if first is not None and is_identifier(first) and (numbered or len(table) > 2):
        return False
    if numbered and len(table) > 2:  # Ratings down the side are a scale, or are called one.
        steps = np.abs(np.diff(table.index))
        scale = np.all(steps == 1) and not names_a_class(first) and table.shape[1] > 1
        if not (scale or RATING.search(words(first))) or guess.table.isna().any(axis=None):
            return False
    yes_or_no = (table.max() <= 1).any() and len(table) > 2
    named = any(map(names_a_class, [*table.index, *table.columns]))
    return not yes_or_no and (named or not _has_a_truth(guess))


def _counts_shape(guess: Guess) -> tuple[str, bool]:
    """Which way the classes run, and whether that is plain."""
    table, given = counts_table(guess.table), [*guess.layout.positive, *guess.layout.negative]

    def worth(names: list[Any]) -> int:
        text = " ".join(map(str, names))
        if len(names) > 2:
            return -2 if rating_order(names) or len(names) > MOST_CLASSES else -1
        signs = all(re.fullmatch(r"pos\w*|neg\w*|[-+]|\d", str(x), re.I) for x in names)
        plain = guess_positive(names)[1] and not signs
        return plain + bool(_TRUTH.search(text)) - 2 * bool(_TEST.search(text))

    down, across = worth(list(table.index)), worth(list(table.columns))
    if given and not all(
        matching(x, table.index) in table.index and matching(x, table.columns) in table.columns
        for x in given
    ):
        return "counts" if classes_axis(guess.table, given) == "rows" else "counts-across", True
    return "counts" if down >= across else "counts-across", down != across


def _prefixes(guess: Guess) -> list[str]:
    """The classes of columns such as "Cases CRP" and "Controls CRP"."""
    for end in (0, -1):
        found = list(
            dict.fromkeys(re.split(r"[ _:.]+", str(k))[end] for k in _score_columns(guess))
        )
        if len(found) == 2 < len(_score_columns(guess)) and guess_positive(list(found))[1]:
            return found
    return []


def _names_columns(guess: Guess, labels: list[Any]) -> bool:
    """Labels of a truth go first: caret names a column of probabilities after each."""
    if not labels or any(
        matching(labels[0], guess.labels(k)) in guess.labels(k) for k in candidates(guess)[0]
    ):
        return False
    try:
        return all(class_columns(guess.table, label) for label in labels)
    except DataError:
        return False


def _truth_names_rows_of_counts(guess: Guess) -> bool:
    """Whether the named truth has each class once, beside counts. As subjects, they are 1 + 1."""
    layout, table = guess.layout, guess.table
    if layout.truth is None or layout.truth != table.columns[0] or len(table) > MOST_CLASSES:
        return False
    roles = (layout.shape, layout.count, layout.subject, layout.weight, layout.group)
    if any(role is not None for role in roles) or layout.where or not table[layout.truth].is_unique:
        return False
    if guess.passed:  # A column holds neither labels nor numbers.
        return False
    try:
        counts_table(table)
    except DataError:
        return False
    if layout.markers:
        text = f"Each class of {quoted(layout.truth)} has one row. Is this a table of counts?"
        guess.warnings.append(Doubt(text, "If so, name no markers, and say --shape counts."))
    return not layout.markers


def guess_shape(guess: Guess) -> None:
    layout, given = guess.layout, [*guess.layout.positive, *guess.layout.negative]
    if layout.shape is None and (layout.score is not None or layout.marker is not None):
        guess.set(shape="long")
    if _truth_names_rows_of_counts(guess):
        guess.given = replace(guess.given, truth=None, markers=())
        guess.set(shape="counts", truth=None, markers=())
    named = layout.truth is not None or layout.markers or layout.count is not None
    if guess.layout.shape is None and not (named or guess.table.attrs.get(SHEET)):
        if _are_counts(guess):
            shape, plain = _counts_shape(guess)
            guess.set(shape=shape)
            if not plain:
                guess.ask(
                    "In this table of counts, is each row a true class, or each column?",
                    "Say --shape counts for the rows, or --shape counts-across for the columns.",
                )
        elif _names_columns(guess, given) or (
            not _has_a_truth(guess) and _has_class_columns(guess)
        ):
            guess.set(shape="columns")
    if not guess.layout.has_truth:
        _guess_classes(guess)


def _has_class_columns(guess: Guess) -> bool:
    names = _score_columns(guess)
    lengths = {guess.table[name].last_valid_index() for name in names}
    few = 1 < len(names) <= MOST_CLASSES and (len(lengths) > 1 or any(map(names_a_class, names)))
    return few or bool(_prefixes(guess))


def _guess_classes(guess: Guess) -> None:
    layout = guess.layout
    for option in ("truth", "markers", "count", "subject", "reader", "group", "where"):
        if getattr(layout, option) not in (None, (), {}):
            raise DataError(f"A table of this shape takes no {option}=. Leave that out.")
    names = (layout.shape == "columns" and _prefixes(guess)) or class_names(guess, layout.shape)
    positive = [matching(label, names) for label in layout.positive]
    negative = [matching(label, names) for label in layout.negative]
    if not positive and negative:
        positive = [name for name in names if name not in negative]
    if not positive:
        likely, plain = guess_positive([matching(x, (0, 1)) for x in names])
        positive = (
            [] if likely is None else [matching(likely, names) if likely in names else str(likely)]
        )
        if not plain:
            what = (
                "Does each column hold one class? If so, which"
                if layout.shape == "columns"
                else "Which class"
            )
            guess.ask(
                f"{what} has the condition ({listing(names)})?",
                f"Name it as in {flag('positive', *positive)}, and the other with --negative.",
            )
    if layout.shape == "columns" and not negative:
        negative = [name for name in names if name not in positive]
    guess.set(positive=positive, negative=negative)
