"""Which columns are markers, and why each of the others is not."""

import re
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...core.study.columns import is_missing
from ...core.study.grades import worded_order, written_order
from ...core.study.labels import Choice
from ...core.support.arrays import Bools
from ...core.support.errors import DataError
from ...core.support.formatting import exact, quoted
from ...core.support.lab import split_result, unmeasured_side
from ...core.support.numbers import says_missing
from ..names import (
    BACKGROUND,
    BODY,
    BOOKKEEPING,
    COORDINATE,
    POSITION,
    PREDICTION,
    RISK_FACTOR,
    words,
)
from .cells import unreadable
from .design import is_fold
from .state import Doubt, Guess

_SAMPLE = 5000
_UNORDERED = "labels with no known order"
_ANSWERS = {"no", "yes", "n", "y", "neg", "pos", "negative", "positive", "absent", "present"}
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*|\d\d:\d\d:\d\d.*")


def holds_scores(values: "pd.Series[Any]", labels: list[Any]) -> bool:
    """Some numbers are enough, so that words among them are reported and do not hide a marker."""
    if isinstance(values.dtype, pd.CategoricalDtype) and values.dtype.ordered:
        return True
    if values.dtype.kind in "biufmM":
        return values.dtype.kind in "biuf" and bool(values.count())
    real = [label for label in labels if not says_missing(str(label))]
    if written_order(real) or worded_order(real):
        return True
    texts = values.dropna().head(_SAMPLE).astype(str).value_counts()
    results = [split_result(str(text)) for text in texts.index]
    units = [parts.unit for parts in results if parts and not parts.is_known]
    one_unit = len(set(units)) == 1 and len(units) > 1
    numbers = np.array([bool(parts and (parts.is_known or one_unit)) for parts in results], bool)
    known = [bool(unmeasured_side(str(x))) or says_missing(str(x)) for x in texts.index]
    if not numbers.any():
        return False
    mostly = 2 * texts[numbers | known].sum() >= texts.sum()
    return bool(mostly or (numbers.sum() > 1 and 2 * numbers.sum() >= len(texts)))


def _not_scores(guess: Guess, name: Hashable) -> str:
    """Why a column cannot be a marker, whatever else the table has."""
    values, labels = guess.values(name), guess.labels(name)
    first = values.dropna().head(20)
    if first.empty:
        return "empty"
    if guess.is_identifier(name):
        return "an identifier"
    if is_fold(guess, name) or _numbers_repeats(guess, name):
        return "numbers the folds or repeats"
    if values.dtype.kind in "mM" or all(_DATE.fullmatch(str(value)) for value in first):
        return "dates or times"
    if name in guess.layout.grades or holds_scores(values, labels):
        return ""
    return _UNORDERED if labels else "text"


def _numbers_repeats(guess: Guess, name: Hashable) -> bool:
    """Every subject has each of its values equally often, so it can say nothing of the truth."""
    subject, size = guess.layout.subject, len(guess.labels(name))
    if subject is None or size < 2 or len(guess.table) % size:
        return False
    sizes = guess.table.groupby([subject, name], observed=True).size()
    return bool(sizes.nunique() == 1 and len(sizes) == size * guess.table[subject].nunique())


def _by_name(guess: Guess, name: Hashable, names: list[Hashable]) -> str:
    said, labels = words(name), guess.labels(name)
    if BOOKKEEPING.fullmatch(str(name)):
        return "a checkbox or a field for bookkeeping"
    if BACKGROUND.fullmatch(said) or RISK_FACTOR.fullmatch(said):
        return "describes the subject or the visit"
    if POSITION.fullmatch(said) or (COORDINATE.fullmatch(said) and {"x", "y"} <= _axes(names)):
        return "a coordinate"
    if len(labels) == 1:
        return "the same in every row"
    if (
        len(labels) == 2
        and PREDICTION.search(said)
        and set(labels) == set(guess.labels(guess.layout.truth or name))
    ):
        return "a predicted class"
    if labels and {str(label).casefold() for label in labels} <= _ANSWERS:
        return "yes or no"
    return ""


def _axes(names: list[Hashable]) -> set[str]:
    coordinates = filter(COORDINATE.fullmatch, map(words, names))
    return {re.sub(r"[^xyz]", "", re.sub("px|pixel|max|b?box|voxel", "", k)) for k in coordinates}


def _other_classes(guess: Guess, names: list[Hashable]) -> dict[Hashable, str]:
    """Of a model's probabilities, one for each class, all but the positive class's."""
    truth, table = guess.layout.truth, guess.table
    floats = table[[k for k in names if guess.kinds[k] == "f"]].head(_SAMPLE)
    shares = list(floats.columns[~(floats.lt(0) | floats.gt(1)).any().to_numpy(bool)])
    if truth is None or len(shares) < 2:
        return {}
    labels = {words(label): label for label in guess.labels(truth)}
    models: dict[str, dict[Any, Hashable]] = {}
    for name in shares:
        said = words(name) if "(" not in str(name) else words(str(name).replace("(", " "))
        for text in sorted(filter(None, labels), key=len, reverse=True):
            if found := re.fullmatch(rf"(.*?) ?{re.escape(text)}|{re.escape(text)} (.*)", said):
                models.setdefault(found[1] or found[2] or "", {})[labels[text]] = name
                break
    passed: dict[Hashable, str] = {}
    for own in models.values():
        if len(own) > 1 and _add_up(table, list(own.values())):
            kept = [name for label, name in own.items() if label in guess.layout.positive]
            passed |= {
                k: "the probability of another class"
                for k in own.values()
                if kept and k not in kept
            }
    for first, second in pairwise(shares):
        if not {first, second} & passed.keys() and _add_up(table, [first, second]):
            passed[first] = f"1 minus {quoted(second)}"
    return passed


def _add_up(table: pd.DataFrame, names: list[Hashable]) -> bool:
    sums = table[names].head(_SAMPLE).dropna().sum(axis=1)
    return bool(len(sums)) and bool(np.allclose(sums, 1, atol=0.011))


def _class_rows(guess: Guess) -> list[Bools]:
    layout = guess.layout
    if layout.truth is None or not layout.positive:
        return []
    values, labels = guess.values(layout.truth), guess.labels(layout.truth)
    try:
        positive = Choice.of(layout.positive, labels, None, "positive").rows(values)
        negative = ~positive & ~is_missing(values)
        if layout.negative:
            negative = Choice.of(layout.negative, labels, None, "negative").rows(values)
    except DataError:  # The Study will say so.
        return []
    return [positive, negative] if positive.any() and negative.any() else []


def _without(
    guess: Guess, names: list[Hashable], reasons: dict[Hashable, str], least: int
) -> list[Hashable]:
    """Pass over the columns that have a reason, if that leaves enough."""
    rest = [name for name in names if not reasons.get(name)]
    if len(rest) < least:
        return names
    guess.passed |= {name: reasons[name] for name in names if reasons.get(name)}
    return rest


def guess_markers(guess: Guess) -> None:
    free = guess.free()
    reasons = {name: _not_scores(guess, name) for name in free}
    unordered = [k for k in free if reasons[k] == _UNORDERED and not _by_name(guess, k, free)]
    if len(unordered) == 1 and all(reasons.values()):  # Its order will be asked for.
        reasons[unordered[0]] = ""
    names = _without(guess, free, reasons, 0)
    classes, filled = _class_rows(guess), {name: ~is_missing(guess.values(name)) for name in names}
    lopsided = [k for k in names if not all((filled[k] & rows).any() for rows in classes)]
    names = _without(guess, names, dict.fromkeys(lopsided, "has values for one class only"), 1)
    names = _without(guess, names, _other_classes(guess, names), 1)
    names = _without(guess, names, {name: _by_name(guess, name, names) for name in names}, 1)
    sizes = [name for name in names if BODY.fullmatch(words(name))]
    names = _without(guess, names, dict.fromkeys(sizes, "describes the subject"), 2)
    # A mostly empty column is neither A nor B while there are fuller ones.
    names.sort(key=lambda name: 2 * filled[name].sum() < len(guess.table))
    if guess.layout.long:
        guess.set(score=names[-1] if names else None)
    else:
        guess.set(markers=_readable(guess, names))
    if not guess.layout.scored and not names:
        guess.ask("Which columns hold the scores?", "Name them with --markers.")


def _readable(guess: Guess, names: list[Hashable]) -> list[Hashable]:
    """A slip stops the study only in a column that would have been compared."""
    kept: list[Hashable] = []
    for place, name in enumerate(names):
        if not (problem := unreadable(guess, name)):
            kept.append(name)
            continue
        guess.passed[name] = problem
        if place < 2:
            guess.ask(problem, "Or name the markers without it, with --markers.")
        else:
            guess.warnings.append(Doubt(f"{exact(name)!r} is not among the markers.", problem))
    return kept
