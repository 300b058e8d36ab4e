"""What the cells of a marker mean: codes and words for a missing value, limits, and grades."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.study.assay import UnorderedLimitError
from ...core.study.codes import suspect_codes
from ...core.study.grades import flattened, worded_order, written_order
from ...core.study.labels import distinct
from ...core.support.errors import DataError
from ...core.support.formatting import counted, exact, listing, quoted
from ...core.support.lab import split_result
from ...core.support.numbers import says_missing
from ..layout import Layout
from .state import Guess, codes_flag, flag, labels_of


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
    if named:
        return
    found = {name: likely_codes(table, guess.layout, name) for name in names}
    if found := {name: codes for name, codes in found.items() if codes}:
        own = guess.layout.own_codes
        guess.set(own_codes={**own, **{k: (*own.get(k, ()), *v) for k, v in found.items()}})
        each = [
            f"{listing(codes)} in {quoted(name)} "
            f"({counted(int(table[name].isin(codes).sum()), 'cell')})"
            for name, codes in list(found.items())[:5]
        ]
        guess.ask(
            f"Does {' and '.join(each)} mean that the value is missing?",
            f"If so, say {codes_flag(found)}.",
        )
    for name in names:
        if table[name].dtype.kind == "O" and not guess.layout.tie_limits:
            _guess_limits(guess, table, name)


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
