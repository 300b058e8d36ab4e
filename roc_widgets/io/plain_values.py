"""Values that JSON and CSV cannot hold, such as dates and tuples: as text, and back again."""

import ast
import datetime as dt
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

# What it takes to read some texts back: their "kind", and perhaps a "zone" or a "frequency".
Kind = dict[str, Any]

_INTERVAL = re.compile(r"([(\[])(.+), (.+)([)\]])")
_CLOSED = {"(]": "right", "[)": "left", "[]": "both", "()": "neither"}
_OFFSET = re.compile(r"UTC([+-]\d\d:\d\d)")
_UNREADABLE = (ValueError, TypeError, ArithmeticError, LookupError, SyntaxError, RecursionError)


def scalar(value: Any) -> Any:
    """As JSON can hold it. Dates, intervals and the like become their text."""
    is_numpy = isinstance(value, np.number | np.bool_ | np.str_)
    value = value.item() if is_numpy and not isinstance(value, np.timedelta64) else value
    return value if isinstance(value, str | int | float | None) else str(value)


def zone_named(name: str) -> dt.tzinfo:
    """The time zone of that name. UTC stands in for an unknown one, and keeps every instant."""
    if offset := _OFFSET.fullmatch(name):
        return dt.datetime.strptime(offset[1], "%z").tzinfo or dt.UTC
    with suppress(ValueError, LookupError, OSError):
        return dt.UTC if name == "UTC" else ZoneInfo(name)
    return dt.UTC


def timestamp(text: str) -> pd.Timestamp:
    """The date that is written so. Pandas writes an offset with seconds, but does not read one."""
    try:
        return pd.Timestamp(text)
    except ValueError:
        return pd.Timestamp(dt.datetime.fromisoformat(text).astimezone(dt.UTC))


def _timestamp(text: str, kind: Kind) -> pd.Timestamp:
    moment = timestamp(text)
    return moment.tz_convert(zone_named(kind["zone"])) if "zone" in kind else moment


def _interval(text: str, _: Kind) -> "pd.Interval[Any]":
    """Of numbers, as `pandas.cut` gives; or of dates."""
    found = _INTERVAL.fullmatch(text)
    if found is None:
        raise ValueError(text)

    def end(written: str) -> Any:
        for read in (int, float):
            with suppress(ValueError):
                return read(written)
        return pd.Timestamp(written)

    closed: Any = _CLOSED[found[1] + found[4]]
    return pd.Interval(end(found[2]), end(found[3]), closed)


def _literal(node: ast.expr) -> Any:
    """The value that Python wrote so, inside a tuple. Nothing is run."""
    if isinstance(node, ast.Tuple):
        return tuple(map(_literal, node.elts))
    if not isinstance(node, ast.Call):
        return ast.literal_eval(node)
    maker, arguments = ast.unparse(node.func), [_literal(argument) for argument in node.args]
    if maker == "Timestamp":
        zones = [_literal(keyword.value) for keyword in node.keywords if keyword.arg == "tz"]
        return _timestamp(arguments[0], {"zone": zones[0]} if zones else {})
    if maker == "datetime.date":
        return dt.date(*arguments)
    if maker.startswith("np."):  # Such as np.int64(1).
        return arguments[0]
    raise ValueError(maker)


def _tuple(text: str, _: Kind) -> Any:
    return _literal(ast.parse(text, mode="eval").body)


# By name, the type and what reads its text. A datetime is a date too, so it must come first.
_KINDS: dict[str, tuple[Any, Callable[[str, Kind], Any]]] = {
    "timestamp": (dt.datetime, _timestamp),
    "date": (dt.date, lambda text, _: dt.date.fromisoformat(text)),
    "time": (dt.time, lambda text, _: dt.time.fromisoformat(text)),
    "duration": (dt.timedelta, lambda text, _: pd.Timedelta(text)),
    "period": (pd.Period, lambda text, kind: pd.Period(text, kind["frequency"])),
    "interval": (pd.Interval, _interval),
    "decimal": (Decimal, lambda text, _: Decimal(text)),
    "fraction": (Fraction, lambda text, _: Fraction(*map(int, text.split("/")))),
    "complex": (complex, lambda text, _: complex(text)),
    "bytes": (bytes, lambda text, _: ast.literal_eval(text)),
    "uuid": (UUID, lambda text, _: UUID(text)),
    "tuple": (tuple, _tuple),
}


def kind_of(values: Sequence[Any]) -> Kind:
    """How to read these values back from their text. Empty if they need not, or cannot, be."""
    name = next((k for k, (own, _) in _KINDS.items() if values and isinstance(values[0], own)), "")
    if not name or not all(isinstance(value, _KINDS[name][0]) for value in values):
        return {}
    kind, first = {"kind": name}, values[0]
    if name == "timestamp" and first.tzinfo is not None:
        kind["zone"] = str(first.tzinfo)
    if name == "period":
        kind["frequency"] = first.freqstr
    with suppress(*_UNREADABLE):
        if all(from_text(str(value), kind) == value for value in values):
            return kind
    return {}


def from_text(text: Any, kind: Kind) -> Any:
    """The value that `scalar` wrote so. Without a kind, that is the text itself."""
    return _KINDS[kind["kind"]][1](text, kind) if kind else text


def tuple_or_text(text: Any) -> Any:
    """The tuple that is written so; anything else as it is."""
    if isinstance(text, str) and text.startswith("("):
        with suppress(*_UNREADABLE):
            if isinstance(value := _tuple(text, {}), tuple):
                return value
    return text
