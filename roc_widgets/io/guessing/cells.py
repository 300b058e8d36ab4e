"""What the cells of a marker mean: codes and words for a missing value, limits, and grades."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.study.cells.assay import UnorderedLimitError
from ...core.study.cells.codes import distinctive, impossible_cycles, names_cycles, suspect_codes
from ...core.study.cells.grades import flattened, worded_order, written_order
from ...core.study.cells.labels import distinct
from ...core.support.arrays import Floats
from ...core.support.errors import DataError
from ...core.support.formatting import counted, exact, listing, quoted
from ...core.support.lab import split_result
from ...core.support.numbers import says_missing
from ..footnotes import NOTED_CODES
from ..layout import Layout
from .measures import present, rough_auc
from .state import MOST_EXAMINED, Doubt, Guess, codes_flag, flag, labels_of


def missing_words(values: "pd.Series[Any]") -> list[str]:
    """Those such as "pending", which a file's reading leaves as they are."""
    if values.dtype.kind != "O":
        return []
    return [x for x in distinct(values) if isinstance(x, str) and says_missing(x)]


def needed_order(values: "pd.Series[Any]") -> tuple[tuple[Any, ...], bool]:
    """For labels that a Study cannot order itself: the likeliest order, and whether it is sure."""
    ordered = isinstance(values.dtype, pd.CategoricalDtype) and values.dtype.ordered
    labels = [] if ordered or values.dtype.kind != "O" else labels_of(values)
    labels = [label for label in labels if not says_missing(str(label))]
    if not labels or written_order(labels):
        return (), True
    if rungs := worded_order(labels):
        return flattened(rungs), True
    results = [split_result(exact(label)) for label in labels]
    if any(parts and (parts.is_known or len(parts.unit) > 1) for parts in results):
        return (), True

    def naturally(label: Any) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(9), exact(label))

    return tuple(sorted(labels, key=naturally)), False


def likely_codes(table: pd.DataFrame, layout: Layout, name: Hashable) -> list[Any]:
    """The words and numbers of a marker that may mean missing, and are not declared so."""
    meaning = layout.meaning(table, name)
    found: list[Any] = missing_words(meaning.cleaned(table, name)[0])
    lenient = replace(meaning, missing_codes=(*meaning.codes_of(name), *found), tie_limits=True)
    try:
        scores = lenient.scores(table, name)
    except DataError:
        return found
    if scores.graded or meaning.settles(name):
        return found
    values, counts = np.unique(scores.values[~np.isnan(scores.values)], return_counts=True)
    codes = suspect_codes(values, counts.astype(float))
    return found + [int(code) if code.is_integer() else code for code in codes]


def unreadable(guess: Guess, name: Hashable) -> str:
    """Why a column gives no scores, even with the guesses that a question would offer."""
    values = guess.values(name)
    if values.dtype.kind != "O" or (name not in guess.layout.grades and needed_order(values)[0]):
        return ""
    meaning = guess.layout.meaning(guess.table, name)
    codes = (*meaning.codes_of(name), *missing_words(values))
    try:
        replace(meaning, missing_codes=codes, tie_limits=True).scores(guess.table, name)
    except DataError as error:
        return str(error)
    return ""


def guess_cells(guess: Guess, table: pd.DataFrame, names: list[Hashable], named: bool) -> None:
    """A code in a column that the user named gets the Study's own warning, and no question."""
    for name in names:
        if name not in guess.layout.grades:
            _guess_order(guess, table, name)
    if guess.layout.has_truth and _guess_no_amplification(guess, names):
        table = guess.table
    if named:
        _warn_of_noted_codes(guess, table, names)
        return
    _guess_codes(guess, table, names)
    for name in names:
        if table[name].dtype.kind == "O" and not guess.layout.tie_limits:
            _guess_limits(guess, table, name)


def _holding(guess: Guess, table: pd.DataFrame, name: Hashable, codes: list[float]) -> list[Any]:
    """Those of some codes that a column still holds, unless the user has said that it has none."""
    meaning = guess.layout.meaning(table, name)
    if not codes or meaning.settles(name) or table[name].dtype.kind not in "iufO":
        return []
    values = meaning.cleaned(table, name)[0]
    return [int(x) if x.is_integer() else x for x in codes if values.isin([x]).any()]


def _guess_codes(guess: Guess, table: pd.DataFrame, names: list[Hashable]) -> None:
    """A code that is suspected or declared anywhere is asked about wherever it stands."""
    found = {name: likely_codes(table, guess.layout, name) for name in names}
    own = guess.layout.own_codes
    suspected = distinctive(x for codes in (*found.values(), *own.values()) for x in codes)
    noted = guess.raw.attrs.get(NOTED_CODES, [])
    others = []
    if guess.layout.has_truth and (suspected or noted):  # They may become filters or covariates.
        others = [k for k in guess.free()[:MOST_EXAMINED] if not guess.is_identifier(k)]
    in_markers = sorted({*suspected, *noted})
    # An age of 99 or a weight of 88 is real.
    elsewhere = [code for code in distinctive(in_markers) if not 0 < code < 100]
    for columns, codes in ((names, in_markers), (others, elsewhere)):
        for name in columns if codes else ():
            more = _holding(guess, table, name, codes)
            found[name] = list(dict.fromkeys([*found.get(name, []), *more]))
    if not (found := {name: codes for name, codes in found.items() if codes}):
        return
    guess.set(own_codes={**own, **{k: (*own.get(k, ()), *v) for k, v in found.items()}})
    each = [
        f"{listing(codes)} in {quoted(name)} "
        f"({counted(int(table[name].isin(codes).sum()), 'cell')})"
        for name, codes in list(found.items())[:5]
    ]
    first = next(iter(found))
    guess.ask(
        f"Does {' and '.join(each)} mean that the value is missing?",
        f"If so, say {codes_flag(found)}. If a column has no codes, say so as in "
        f"{flag('missing-codes', f'{first}=')}.",
    )


def _warn_of_noted_codes(guess: Guess, table: pd.DataFrame, names: list[Hashable]) -> None:
    noted = guess.raw.attrs.get(NOTED_CODES, [])
    if found := {k: codes for k in names if (codes := _holding(guess, table, k, noted))}:
        text = f"A note in the file explains a code that {listing(found)} holds as a score."
        guess.warnings.append(Doubt(text, f"If it means missing, say {codes_flag(found)}."))


def _guess_no_amplification(guess: Guess, names: list[Hashable]) -> bool:
    """Ask about a Ct such as 0, which would rank as the strongest signal. True if it is changed."""
    found = {}
    for name in names[:MOST_EXAMINED]:
        if guess.kinds[name] not in "iufO" or guess.layout.meaning(guess.table, name).settles(name):
            continue
        numbers = guess.numbers(name)
        if not (codes := impossible_cycles(np.unique(present(numbers)))):
            continue
        if names_cycles(name):  # For a named marker, the Study's own warning says it.
            likely = not guess.given.scored
        else:
            likely = _behaves_like_cycles(guess, numbers, codes)
        if likely:
            found[name] = [int(code) if code.is_integer() else code for code in codes]
    if not found:
        return False
    each = " and ".join(f"{listing(codes)} in {quoted(name)}" for name, codes in found.items())
    guess.doubt(
        f"Does {each} mean that there was no signal, as when a PCR does not amplify? It then "
        "belongs above every measured value.",
        f"If so, say {codes_flag(found, 'above-range')}. If it means that the value is missing, "
        f"say {codes_flag(found)}.",
        above_range={**guess.layout.above_range, **found},
    )
    return not guess.given.scored


def _behaves_like_cycles(guess: Guess, numbers: Floats, codes: list[float]) -> bool:
    """Low values point to the condition, and yet the codes are mostly among the negatives."""
    if not (classes := guess.class_rows()):
        return False
    positive, negative = classes
    coded = np.isin(numbers, codes)
    measured = np.where(coded, np.nan, numbers)
    lower_is_positive = rough_auc(measured[positive], measured[negative])[0] < 0.4
    among_negatives = coded[negative].mean() > max(3 * coded[positive].mean(), 0.15)
    return bool(lower_is_positive and among_negatives and np.nanmin(measured) >= 10)


def _guess_order(guess: Guess, table: pd.DataFrame, name: Hashable) -> None:
    order, sure = needed_order(guess.layout.meaning(table, name).cleaned(table, name)[0])
    if order:
        guess.set(grades={**guess.layout.grades, name: order})
    if not sure:
        guess.ask(
            f"Do the grades of {quoted(name)} rise as {listing(order)}?",
            f"Give their order, the lowest first, as in {flag('grades', name, *order[:8])}.",
        )


def _guess_limits(guess: Guess, table: pd.DataFrame, name: Hashable) -> None:
    try:
        guess.layout.meaning(table, name).scores(table, name)
    except UnorderedLimitError as error:
        guess.set(tie_limits=True)
        guess.ask(
            f"{error.problem} May every value beyond that limit count as one tie?",
            "If so, say --tie-limits.",
        )
    except DataError:  # The Study will say so.
        return
