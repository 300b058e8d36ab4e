"""Which columns are markers, and why each of the others is not."""

import re
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...core.study.cells.columns import is_missing
from ...core.study.cells.grades import worded_order, written_order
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
    RATING,
    RISK_FACTOR,
    words,
)
from .cells import unreadable
from .design import is_fold
from .state import Doubt, Guess

_SAMPLE = 5000
_MANY = 5  # Measured columns, from which the first two are an arbitrary choice.
_MODEL_OUTPUT = re.compile(r"\b(?:pred\w*|prob|probability|proba|risk|yhat|model)\b")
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


def _without(
    names: list[Hashable], reasons: dict[Hashable, str], least: int, passed: dict[Hashable, str]
) -> list[Hashable]:
    """Pass over the columns that have a reason, if that leaves enough; and record why."""
    rest = [name for name in names if not reasons.get(name)]
    if len(rest) < least:
        return names
    passed |= {name: reasons[name] for name in names if reasons.get(name)}
    return rest


def _candidates(guess: Guess) -> tuple[list[Hashable], dict[Hashable, str]]:
    """The columns that may be markers, the likeliest first; and why each other is not."""
    free, passed = guess.free(), dict(guess.explained)
    state = (guess.layout, len(free))
    if guess.candidates and guess.candidates[0] == state:
        return guess.candidates[1]
    reasons = {name: _not_scores(guess, name) for name in free}
    unordered = [k for k in free if reasons[k] == _UNORDERED and not _by_name(guess, k, free)]
    if len(unordered) == 1 and all(reasons.values()):  # Its order will be asked for.
        reasons[unordered[0]] = ""
    names = _without(free, reasons, 0, passed)
    classes, filled = guess.class_rows(), {name: ~is_missing(guess.values(name)) for name in names}
    lopsided = [k for k in names if not all((filled[k] & rows).any() for rows in classes)]
    names = _without(names, dict.fromkeys(lopsided, "has values for one class only"), 1, passed)
    names = _without(names, _other_classes(guess, names), 1, passed)
    names = _without(names, {name: _by_name(guess, name, names) for name in names}, 1, passed)
    sizes = [name for name in names if BODY.fullmatch(words(name))]
    names = _without(names, dict.fromkeys(sizes, "describes the subject"), 2, passed)
    predictions = _predictions(guess, names)
    names.sort(
        key=lambda name: (
            name not in guess.first_markers,
            2 * filled[name].sum() < len(guess.table),  # Mostly empty.
            _is_a_yes_or_no_covariate(guess, name),
            name not in predictions,
        )
    )
    guess.candidates = state, (names, passed)
    return names, passed


def _is_a_yes_or_no_covariate(guess: Guess, name: Hashable) -> bool:
    return len(guess.labels(name)) == 2 and not RATING.search(words(name))


def _predictions(guess: Guess, names: list[Hashable]) -> list[Hashable]:
    """Among many columns, the one or two that their names single out as a model's output."""
    named = [name for name in names if _MODEL_OUTPUT.search(words(name))]
    return named if len(names) >= _MANY and len(named) <= 2 else []


def measured_columns(guess: Guess) -> list[Hashable]:
    """The columns of scores, given or likely, without yes-or-no columns while there are others."""
    if guess.layout.scored:
        return list(guess.layout.scored)
    names = _candidates(guess)[0]
    return [name for name in names if len(guess.labels(name)) != 2] or names


def guess_markers(guess: Guess) -> None:
    names, passed = _candidates(guess)
    measured = measured_columns(guess)
    guess.passed |= passed
    if guess.layout.long:
        guess.set(score=measured[-1] if measured else None)
    else:
        guess.set(markers=_readable(guess, names))
    if not guess.layout.scored and not names:
        guess.ask("Which columns hold the scores?", "Name them with --markers.", guessed=False)
    markers = guess.layout.markers
    said_which = guess.first_markers or len(_predictions(guess, names)) == 2
    if len(measured) >= _MANY and len(markers) > 2 and not said_which:
        which = (
            f"Which of the {len(markers):,} markers should be compared? Nothing in the table says, "
            f"so A is {quoted(markers[0])} and B is {quoted(markers[1])}."
        )
        guess.notes.append(Doubt(which, "Name others with --markers."))


def _readable(guess: Guess, names: list[Hashable]) -> list[Hashable]:
    """A slip stops the study only in a column that would have been compared."""
    kept: list[Hashable] = []
    for place, name in enumerate(names):
        if not (problem := unreadable(guess, name)):
            kept.append(name)
            continue
        guess.passed[name] = problem
        if place < 2:
            way_out = (
                "Or say so with --above-range or --below-range, or name the markers without it, "
                "with --markers."
            )
            guess.ask(problem, way_out, guessed=False)
        else:
            guess.warnings.append(Doubt(f"{exact(name)!r} is not among the markers.", problem))
    return kept
