"""Which column holds the truth, and which of its labels mean the condition."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from ...core.study.cells.codes import is_code_among_labels
from ...core.study.cells.columns import is_missing
from ...core.study.cells.grades import worded_order, written_order
from ...core.study.cells.labels import matching
from ...core.study.cells.meaning import labels_by_code
from ...core.study.cells.truth import BLANK, blanks_may_be_negative
from ...core.support.formatting import listing, quoted
from ..names import (
    BACKGROUND,
    BOOKKEEPING,
    CONDITION,
    PREDICTION,
    RATING,
    RISK_FACTOR,
    SEXES,
    SURVEY_DESIGN,
    TRUTH,
    guess_positive,
    names_a_class,
    words,
)
from ..sheets import SHEET
from .design import is_fold
from .state import Guess, codes_flag, flag

MOST_CLASSES = 6


def real_labels(labels: list[Any]) -> list[Any]:
    """Without those that look like codes for an unknown truth, if two or more remain."""
    real = [label for label in labels if not is_code_among_labels(label, labels)]
    return real if len(real) > 1 else labels


def _is_aside(guess: Guess, name: Hashable) -> bool:
    said = words(name)
    aside = (
        BACKGROUND.fullmatch(said) or PREDICTION.search(said) or BOOKKEEPING.fullmatch(str(name))
    )
    labels = [words(label) for label in guess.labels(name)]
    sexes = len(labels) == 2 and all(map(SEXES.fullmatch, labels)) and not TRUTH.search(said)
    return bool(aside or sexes or SURVEY_DESIGN.search(said)) or is_fold(guess, name)


def _is_named(name: Hashable) -> bool:
    return bool(TRUTH.search(words(name)) and not RISK_FACTOR.fullmatch(words(name)))


def candidates(guess: Guess) -> tuple[list[Hashable], bool]:
    """The columns that may be the truth, the likeliest first, and whether that one is plain."""
    sizes = {name: len(real_labels(guess.labels(name))) for name in guess.free()}
    few = [name for name, size in sizes.items() if 1 < size <= MOST_CLASSES]
    binary = [name for name in few if sizes[name] == 2]
    open_ones = [name for name in few if not _is_aside(guess, name)]
    named = [name for name in open_ones if _is_named(name)]
    # A column with many gaps, such as one of notes, is no rival to a fuller one that is so named.
    least = 0.75 * max((guess.table[name].count() for name in named), default=0)
    others = [k for k in open_ones if k in binary and guess.table[k].count() >= least]
    others.sort(
        key=lambda name: (
            bool(RISK_FACTOR.fullmatch(words(name))),
            not CONDITION.search(words(name)),
            not guess_positive(real_labels(guess.labels(name)))[1],
        )
    )
    likely = list(dict.fromkeys([*(k for k in binary if k in named), *named, *others]))
    likely = likely or [k for k in open_ones if any(map(names_a_class, guess.labels(k)))]
    if named or len(likely) != 1 or likely[0] not in binary:
        return list(dict.fromkeys(likely + binary)), len(likely) == 1
    rivals = [k for k in open_ones if k not in binary and _may_be_classes(guess, k, likely[0])]
    if RISK_FACTOR.fullmatch(words(likely[0])):
        return [*rivals, *likely], False
    return likely + rivals, not rivals


def _may_be_classes(guess: Guess, name: Hashable, chosen: Hashable) -> bool:
    """Whether a few labels could be diagnoses, beside a yes-or-no column with no telling name."""
    labels, values = guess.labels(name), guess.values(name)
    if worded_order(labels) or written_order(labels):
        return False
    if values.dtype.kind not in "iuf":
        return not all(isinstance(x, float) or str(x)[0] in "<>0123456789" for x in labels)
    if CONDITION.search(words(chosen)) or RATING.search(words(name)):
        return False
    # If no column is finer, then these few values are the scores.
    finer = any(
        guess.table[k].dtype.kind in "iuf"
        and not guess.is_identifier(k)
        and guess.table[k].nunique() > max(len(labels), MOST_CLASSES - 1)
        for k in guess.names
    )
    coded = all(x == int(x) for x in labels if abs(x) < 1e9) and values.count() >= 2 * len(labels)
    return coded and (finer or bool(guess.layout.markers))


def _holding_the_labels(guess: Guess) -> list[Hashable]:
    """The columns with every word that was given for a class."""
    given = [*guess.layout.positive, *guess.layout.negative]
    return [
        name
        for name in guess.free()
        if given
        and all(
            isinstance(found := matching(x, guess.labels(name)), str)
            and found in guess.labels(name)
            for x in given
        )
        and not _is_aside(guess, name)
    ]


def _has_only_ticks(guess: Guess, name: Hashable) -> bool:
    return len(guess.labels(name)) == 1 and guess.table[name].hasnans and not _is_aside(guess, name)


def guess_truth(guess: Guess) -> None:
    if guess.layout.truth is not None:
        return
    if guess.table.attrs.get(SHEET):
        guess.set(truth=SHEET)
        return
    found, plain = candidates(guess)
    if not plain and len(holding := _holding_the_labels(guess)) == 1:
        found, plain = holding, True
    found = found or [name for name in guess.free() if _has_only_ticks(guess, name)]
    guess.set(truth=next(iter(found), None))
    if not plain:
        among = f": {' or '.join(map(quoted, found[:4]))}" if found[1:] else ""
        guess.ask(f"Which column holds the truth{among}?", "Name it with --truth.", bool(found))


def likely_positive(labels: list[Any], codes: Any) -> tuple[Any, bool]:
    """Where the words do not tell, a code of 1 beside 0 is the best guess."""
    positive, plain = guess_positive(labels)
    if not plain and {code for code, label in codes.items() if label in labels} == {0, 1}:
        return codes[1], False
    return positive, plain


def is_measurement(values: "pd.Series[Any]", labels: list[Any]) -> bool:
    """Whether a truth's classes are better given by a rule than by its labels."""
    if values.dtype.kind not in "iuf" or not values.count():
        return False
    whole = all(float(label).is_integer() for label in labels)
    return not labels or len(labels) > (12 if whole else MOST_CLASSES)


def _asks_about_blanks(guess: Guess, truth: Hashable, labels: list[Any]) -> bool:
    """Ask whether an empty cell means negative, where only findings seem to be filled in."""
    blank = is_missing(guess.table[truth])
    if not blanks_may_be_negative(labels, blank) or truth in guess.given.own_codes:
        return False
    question = f"Does an empty cell of {quoted(truth)} mean negative ({int(blank.sum()):,} rows)"
    say = flag("negative", BLANK)
    if len(labels) == 1:
        guess.set(positive=labels, negative=[BLANK])
        guess.ask(f"{question}?", f"If so, say {say}.")
    elif not guess.given.scored:  # For named markers, the Study's own warning says it.
        mostly_blank = blank.sum() > guess.table[truth].eq(-1).sum()
        guess.set(positive=guess.layout.positive or [1], negative=[BLANK if mostly_blank else -1])
        guess.ask(
            f"{question}, and −1 uncertain? Or is −1 negative, and an empty cell unknown?",
            f"Say {say} for the first, or --negative -1 for the second; or give both.",
        )
    return bool(guess.layout.negative)


def guess_labels(guess: Guess) -> None:
    truth, layout = guess.layout.truth, guess.layout
    if truth is None:
        return
    labels, codes = guess.labels(truth), labels_by_code(guess.table, truth)
    guess.set(
        positive=[matching(x, labels, codes) for x in layout.positive],
        negative=[matching(x, labels, codes) for x in layout.negative],
    )
    real = real_labels(labels)
    if not layout.negative and _asks_about_blanks(guess, truth, labels):
        return
    if layout.positive or layout.negative:
        return
    if is_measurement(guess.table[truth], labels):
        guess.ask(
            f"{quoted(truth)} is a measurement. At which value does the condition begin?",
            "Give a rule such as --positive '>=6.5'.",
            guessed=False,
        )
        return
    positive, plain = likely_positive(real, codes)
    guess.set(positive=positive)
    if not plain:
        several = (
            " Repeat it for several, and name the other class with --negative." if real[2:] else ""
        )
        guess.ask(
            f"Which label of {quoted(truth)} means that the condition is present"
            f"{f' ({listing(labels)})' if labels else ''}?",
            f"Name it with --positive.{several}",
        )
    if unknown := [label for label in labels if label not in real]:
        guess.set(own_codes={**layout.own_codes, truth: unknown})
        guess.ask(
            f"Does {listing(unknown)} in {quoted(truth)} mean that the truth is unknown?",
            f"If so, say {codes_flag({truth: unknown})}; if not, name a class with --positive.",
        )
