"""Choosing among a workbook's sheets, and joining those that hold a class each."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..core.study.cells.labels import matching
from ..core.support.errors import DataError
from ..core.support.formatting import listing
from .names import (
    BACKGROUND,
    RISK_FACTOR,
    TRUTH,
    guess_positive,
    is_identifier,
    names_a_class,
    words,
)

SHEET = "sheet"  # The column that names each row's sheet, and the key in `attrs` that says so.

_NOTES = re.compile(
    r"read ?me|notes?\b|code ?book|dictionary|legend|\bkey\b|variables|about|info|cover|contents"
    r"|instructions|metadata|summary|pivot"
)
_DESCRIBING = re.compile(r"variable|field|description|meaning|definition|coding|explanation")


def _scores(table: pd.DataFrame) -> list[Any]:
    def is_numeric(values: "pd.Series[Any]") -> bool:
        return values.dtype.kind in "iuf" or any(isinstance(x, float) and x == x for x in values)

    return [k for k, values in table.items() if is_numeric(values) and not is_identifier(k)]


def _truths(table: pd.DataFrame) -> dict[Any, bool]:
    """The columns of a few labels that recur, and whether each looks like a truth."""
    found = {}
    for name, values in table.items():
        labels, said = values.dropna().unique().tolist(), words(name)
        telling = bool(TRUTH.search(said))
        aside = BACKGROUND.fullmatch(said) or RISK_FACTOR.fullmatch(said)
        if 1 < len(labels) <= (6 if telling else 2) and len(labels) < values.count() and not aside:
            found[name] = telling or (len(labels) == 2 and guess_positive(labels)[1])
    return found


def _merit(name: str, tables: Mapping[str, pd.DataFrame]) -> tuple[bool, ...]:
    table = tables[name]
    others = {str(k) for sheet, other in tables.items() if sheet != name for k in other.columns}
    lists_columns = any(
        len(others & set(map(str, v.dropna()))) > 1 for _, v in table.items() if v.dtype.kind == "O"
    )
    describes = lists_columns or any(_DESCRIBING.search(words(k)) for k in table.columns[:3])
    truths, scores = _truths(table), _scores(table)
    complete = any(set(scores) - {truth} for truth in truths)
    plain = not _NOTES.search(words(name))
    return bool(scores), not describes, plain, complete, any(truths.values()), len(table) > 3


def choose(tables: Mapping[str, pd.DataFrame], classes: Sequence[Any]) -> list[str]:
    """From a sample of each sheet: the first with a truth and a marker, or those of the classes."""
    best = max(tables, key=lambda name: _merit(name, tables))
    named = [matching(label, tables) for label in classes]
    if not (named and all(name in tables for name in named)):
        named = []
    first = tables[named[0] if named else best]
    alike = [
        name
        for name, table in tables.items()
        if _scores(table)
        and (
            set(_scores(table)) & set(_scores(first))
            or len(_scores(table)) == len(_scores(first)) == 1
        )
    ]
    truths = [found for name in alike for found in _truths(tables[name]).items()]
    if named and not any(
        matching(classes[0], first[k].unique()) in set(first[k]) for k in _truths(first)
    ):
        return list(dict.fromkeys([*alike, *named])) if len(alike) > 1 or named[1:] else [best]
    telling = any(TRUTH.search(words(name)) for name, _ in truths)
    by_class = not truths or (not telling and any(map(names_a_class, alike)))
    return alike if len(alike) > 1 and by_class else [best]


def joined(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The sheets one above the other. A lone column of scores is one marker, whatever its name."""
    parts = dict(tables)
    scores = [_scores(table) for table in parts.values()]
    if all(len(own) == 1 for own in scores) and len({own[0] for own in scores}) > 1:
        parts = {
            k: t.rename(columns={own[0]: "score"})
            for (k, t), own in zip(parts.items(), scores, strict=True)
        }
    elif not set.intersection(*(set(table.columns) for table in parts.values())):
        raise DataError(f"The sheets {listing(parts)} have no column in common.")
    labelled = [
        table.rename(columns={SHEET: f"{SHEET}_"})
        .assign(**{SHEET: name})
        .set_axis([f"{row} of {name}" for row in table.index])
        for name, table in parts.items()
    ]
    table = pd.concat(labelled)
    table = table[[SHEET, *table.columns.drop(SHEET)]]
    table.attrs[SHEET] = True
    return table
