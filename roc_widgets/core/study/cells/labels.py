"""Picking rows by what a column holds: by label, or by a rule such as ">=6.5"."""

import operator
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...support.arrays import Bools, Floats
from ...support.errors import DataError
from ...support.formatting import exact, listing, quoted
from .columns import cell, is_missing
from .scores import read_scores

VALUE_LABELS = "value_labels"  # The key in a table's `attrs`: by column, the label of each code.

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_RULE = re.compile(rf"\s*(?:([<>]=?|[≤≥])\s*({_NUMBER})|({_NUMBER}) to ({_NUMBER}))\s*", re.I)
_TESTS = {"<": operator.lt, "≤": operator.le, ">": operator.gt, "≥": operator.ge}


def as_values(given: Any) -> tuple[Any, ...]:
    """Return None, one value or several as a tuple."""
    if given is None:
        return ()
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, set | frozenset):
        return tuple(sorted(given, key=exact))
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    return tuple(given) if several else (given,)


def matching(given: Any, known: Iterable[Any], codes: Mapping[Any, str] | None = None) -> Any:
    """Return the known value that was meant, as by text from a command line, or else `given`.

    `codes` has the label of each code, as in an SPSS file. Either stands for the other.
    """
    known = list(known)
    if any(x is given or (x == given) is True or (x == given) is np.True_ for x in known):
        return given
    text = exact(given).strip().casefold()
    if isinstance(given, str):
        same = [x for x in known if given in (str(x), exact(x))]
        alike = [x for x in known if text == exact(x).strip().casefold()]
        if not alike and re.fullmatch(_NUMBER, text):
            alike = [x for x in known if not isinstance(x, str) and x == float(text)]
        if same or len(alike) == 1:
            return (same or alike)[0]
    for code, label in (codes or {}).items():
        for mine, other in ((code, label), (label, code)):
            if text == exact(mine).casefold() and other in known:
                return known[known.index(other)]
    return given


def is_rule(given: Any) -> bool:
    return isinstance(given, str) and bool(_RULE.fullmatch(given))


def distinct(values: "pd.Series[Any]") -> list[Any]:
    """Return a column's distinct labels, without gaps, in the order of their text."""
    try:
        return sorted(values[~is_missing(values)].unique().tolist(), key=exact)
    except TypeError:
        raise DataError(f"Column {quoted(values.name)} must hold one label per row.") from None


@dataclass(frozen=True)
class Choice:
    """Some labels of a column, or rules for its numbers. A row needs to meet one of them."""

    labels: tuple[Any, ...]
    rules: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, given: Any, known: list[Any], codes: Mapping[Any, str] | None, keyword: str
    ) -> "Choice":
        """Return what a user's labels or rules mean. `keyword` names the option in a refusal."""
        values = as_values(given)
        if not values or not all(pd.api.types.is_scalar(x) and not pd.isna(x) for x in values):
            raise DataError(f"{keyword} must be one of the labels {listing(known)}, not {given!r}.")
        found = [matching(value, known, codes) for value in values]
        rules = [value for value in found if is_rule(value) and value not in known]
        return cls(tuple(x for x in found if x not in rules), tuple(rules))

    @property
    def given(self) -> Any:
        """As a user would pass it again."""
        values = (*self.labels, *self.rules)
        return values[0] if len(values) == 1 else values

    def rows(self, values: "pd.Series[Any]") -> Bools:
        """Return which rows have one of the labels, or meet one of the rules."""
        found = np.zeros(len(values), dtype=bool)
        for label in self.labels:
            found |= values.eq(label).to_numpy(dtype=bool, na_value=False)
        for rule in self.rules:
            numbers = _numbers(values, rule)
            found |= np.all([_TESTS[sign](numbers, at) for sign, at in _bounds(rule)], axis=0)
        return found

    def said(self, name: object) -> str:
        """Return it in words, such as "stage = 3 or 4", or "HbA1c ≥ 6.5"."""
        parts = [f"= {' or '.join(map(exact, self.labels))}"] if self.labels else []
        parts += [
            " and ".join(f"{sign} {exact(bound)}" for sign, bound in _bounds(rule))
            for rule in self.rules
        ]
        return f"{name} {' or '.join(parts)}"


def _bounds(rule: str) -> list[tuple[str, float]]:
    """Return a rule's one or two comparisons, each as a sign and a number."""
    found = _RULE.fullmatch(rule)
    assert found
    sign, bound, low, high = found.groups()
    if sign is None:
        return [("≥", float(low)), ("≤", float(high))]
    return [({"<=": "≤", ">=": "≥"}.get(sign, sign), float(bound))]


def _numbers(values: "pd.Series[Any]", rule: str) -> Floats:
    """Return a column as numbers for a rule to cut, and refuse grades or an unknown side."""
    scores = read_scores(values)
    if scores.graded:
        raise DataError(
            f"Column {quoted(values.name)} holds grades, so it cannot be cut at {quoted(rule)}. "
            f"List the grades instead: they are {listing(scores.names.values())}."
        )
    for side, limit in zip((-1, 1), scores.measured, strict=True):
        unmeasured = scores.values == side * np.inf
        if unmeasured.any() and any(side * bound > side * limit for _, bound in _bounds(rule)):
            raise DataError(
                f"{cell(values, unmeasured)}, which may lie on either side of {quoted(rule)}. "
                "Cut within the detection limits."
            )
    return scores.values.astype(np.float32) if scores.single else scores.values  # type: ignore[return-value]
