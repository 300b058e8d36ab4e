"""A table as plain CSV, with what it takes to read every value back exactly.

Release 0.2.0 described each column by its "name" and "type", and by its "categories". The other
keys were added later, so each is optional.
"""

import csv
import io
import json
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..core.support.formatting import listing
from .plain_values import from_text, kind_of, scalar, timestamp, zone_named

About = dict[str, Any]  # The description of one column.

# Such text gets a leading apostrophe: a spreadsheet would run it, or it would read as a number.
_GUARDED = re.compile(r"\s|$|[='+\-@\d]|(?:true|false|null|NaN|Infinity)$")
_UNWRITABLE = re.compile(r"[\0\ud800-\udfff]")  # What CSV or UTF-8 would lose.
_NUMBERS = re.compile(r"bool(?:ean)?|[uU]?[iI]nt(?:8|16|32|64)|[fF]loat(?:32|64)")
_UTC_OFFSET = re.compile(r":\d\d(?:\.\d+)?([+-]\d\d:\d\d(?::\d\d)?)$")
_LARGEST_EXACT_INTEGER = 2**53  # As a float.
# From 3.1 pandas reads every float exactly, and deprecates the option that asks for it.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def _written(value: Any) -> str:
    value = scalar(value)
    if not isinstance(value, str):
        return json.dumps(value)
    if _UNWRITABLE.search(value):
        return f" {json.dumps(value)}"  # After a space, it is read as JSON.
    return f"'{value}" if _GUARDED.match(value) else value


def _meant(text: str) -> Any:
    if text.startswith("'"):
        return text[1:]
    return json.loads(text) if _GUARDED.match(text) else text


def _with_plain_numbers(values: "pd.Series[Any]") -> "pd.Series[Any]":
    """A sparse or an Arrow column of numbers in pandas' own type of the same precision."""
    dtype: Any = values.dtype
    if isinstance(dtype, pd.SparseDtype):
        return pd.Series(np.asarray(values))
    precision: Any = getattr(dtype, "numpy_dtype", None)
    if isinstance(dtype, pd.ArrowDtype) and _NUMBERS.fullmatch(str(precision)):
        no_numbers: Any = np.zeros(0, precision)
        return pd.Series(values.array.astype(pd.array(no_numbers).dtype))
    return values


def _distinct(values: "pd.Series[Any]") -> list[Any]:
    """Its values without the missing ones; nothing if they are lists or the like."""
    with suppress(TypeError):
        return list(dict.fromkeys(values.dropna().tolist()))
    return []


def _stored(values: "pd.Series[Any]") -> tuple["pd.Series[Any]", About]:
    """A column's cells as the file has them, and its description."""
    values = _with_plain_numbers(values)
    dtype: Any = values.dtype
    about: About
    if _NUMBERS.fullmatch(str(dtype)):
        return values, {"type": str(dtype)}
    if isinstance(dtype, pd.CategoricalDtype):
        names = list(map(scalar, dtype.categories))
        about = {"type": "categories", "categories": names, "ordered": bool(dtype.ordered)}
        about["cells"] = kind_of(dtype.categories.tolist())
    elif dtype.kind == "M" and not isinstance(dtype, pd.ArrowDtype):
        zone = values.dt.tz
        about = {"type": "dates", "unit": values.dt.unit, "zone": zone and str(zone)}
    else:
        about = {"type": "values", "cells": kind_of(_distinct(values))}
        about["objects"] = pd.api.types.is_object_dtype(dtype)
    cells = values.astype(object).to_numpy()
    missing = values.isna().to_numpy()
    texts = [None if gap else _written(cell) for cell, gap in zip(cells, missing, strict=True)]
    return pd.Series(texts, dtype=object), about


def _objects(values: Sequence[Any]) -> Any:
    """An array with one cell for each value, even if the values are tuples."""
    return np.fromiter(values, dtype=object, count=len(values))


def _dates(texts: list[str], about: About) -> pd.DatetimeIndex:
    """The dates that are written so, in the zone and the unit that they had."""
    offsets = {found[1] for text in texts if (found := _UTC_OFFSET.search(text))}
    try:
        dates = pd.to_datetime(texts, format="ISO8601", utc=bool(offsets))
    except ValueError:  # Such as an offset with seconds, from before there were time zones.
        dates = pd.to_datetime(list(map(timestamp, texts)), utc=bool(offsets))
    zone = about.get("zone")
    if "zone" not in about and len(offsets) == 1:  # The zone itself was not kept.
        zone = f"UTC{offsets.pop()}"
    if zone:
        dates = (dates if dates.tz else dates.tz_localize("UTC")).tz_convert(zone_named(zone))
    return dates.as_unit(about["unit"]) if "unit" in about else dates


def _restored(cells: "pd.Series[Any]", about: About) -> "pd.Series[Any]":
    """The column that was stored so."""
    if _NUMBERS.fullmatch(about["type"]):
        return cells.astype(about["type"])
    codes, texts = pd.factorize(cells)  # An empty cell has the code -1.
    meant, kind = [_meant(text) for text in texts], about.get("cells", {})
    if about["type"] == "dates":
        return pd.Series(_dates(meant, about).array.take(codes, allow_fill=True))
    if about["type"] == "categories":
        place = {name: k for k, name in enumerate(about["categories"])}
        # A number that was edited into the file may be no category, and must not become a gap.
        if unknown := [value for value in meant if value not in place]:
            raise ValueError(f"{about['name']!r} has no category {listing(unknown)}")
        places = np.array([*(place[value] for value in meant), -1])[codes]
        names = _index([from_text(name, kind) for name in about["categories"]])
        return pd.Series(pd.Categorical.from_codes(places, names, about["ordered"]))
    values = _objects([*(from_text(value, kind) for value in meant), None])[codes]
    is_large = any(isinstance(x, int) and abs(x) > _LARGEST_EXACT_INTEGER for x in meant)
    if about.get("objects", is_large or len(set(map(type, values))) > 2):
        return pd.Series(values, dtype=object)
    return pd.Series(values.tolist())


def _index(labels: Sequence[Any]) -> "pd.Index[Any]":
    """An index of exactly these labels: among floats, a whole number stays one."""
    index: pd.Index[Any] = pd.Index(_objects(labels), dtype=object, tupleize_cols=False)
    return index.infer_objects() if len(set(map(type, labels))) == 1 else index


def column_index(names: Sequence[Hashable]) -> "pd.Index[Any]":
    """A table's columns. Tuples of one length are the levels of a MultiIndex."""
    lengths = {len(name) if isinstance(name, tuple) else 0 for name in names}
    if len(lengths) == 1 and lengths.pop() > 1:
        return pd.MultiIndex.from_tuples(names)  # type: ignore[arg-type]
    return _index(names)


def to_csv(table: pd.DataFrame) -> tuple[bytes, list[About]]:
    """The file, and each column's name and type. The first column has the rows' labels."""
    columns = [table.index.to_flat_index().to_series(), *(values for _, values in table.items())]
    stored = [_stored(values.reset_index(drop=True)) for values in columns]
    names = ["row", *table.columns]
    frame = pd.DataFrame({k: cells for k, (cells, _) in enumerate(stored)})
    text = frame.to_csv(header=list(map(_written, names)), index=False, lineterminator="\r\n")
    about = [
        {"name": scalar(name), "named": kind_of([name])} | own
        for name, (_, own) in zip(names, stored, strict=True)
    ]
    return text.encode(), [{k: v for k, v in own.items() if v != {}} for own in about]


def _heading(name: Any) -> str:
    """A column's name as it can be compared, whichever release wrote it."""
    text = name if isinstance(name, str) else json.dumps(name)
    return text.encode(errors="replace").decode()


def _places(content: bytes, about: list[About]) -> list[int]:
    """Where each described column stands in the file. They are matched by name."""
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8-sig", newline="")
    places: dict[str, list[int]] = defaultdict(list)
    for place, cell in enumerate(next(csv.reader(lines), [])):
        try:
            places[_heading(_meant(cell))].append(place)
        except ValueError:  # A spreadsheet has taken the apostrophe away.
            places[cell].append(place)
    found, lacking = [], []
    for column in about:
        if own := places[_heading(column["name"])]:
            found.append(own.pop(0))
        else:
            lacking.append(column["name"])
    if lacking:
        raise ValueError(f"its table has lost the column {listing(lacking)}")
    if added := [name for name, own in places.items() if own]:
        raise ValueError(f"its table has gained the column {listing(added)}")
    return found


def _type_to_read(stored: str) -> Any:
    """pandas 2 can miss a nullable float's last digit, so such a column is read as plain floats."""
    return stored.replace("Float", "float") if _NUMBERS.fullmatch(stored) else object


def from_csv(content: bytes, about: list[About], rows: int) -> pd.DataFrame:
    """The table that `to_csv` wrote. A ValueError says how the file differs from `about`."""
    described = dict(zip(_places(content, about), about, strict=True))
    types = {place: _type_to_read(column["type"]) for place, column in described.items()}
    cells = pd.read_csv(
        io.BytesIO(content),
        header=0,
        names=range(len(about)),
        dtype=types,
        nrows=rows + 1,
        na_values=[""],
        keep_default_na=False,
        skip_blank_lines=False,
        quoting=csv.QUOTE_MINIMAL,
        **_EXACT,
    )
    if len(cells) != rows:
        raise ValueError(f"it should have {rows:,} rows")
    if not cells.index.equals(pd.RangeIndex(rows)):  # Where pandas puts the cells to spare.
        raise ValueError("a row of its table has more cells than there are columns")
    labels, *columns = (_restored(cells[place], column) for place, column in described.items())
    names = [from_text(column["name"], column.get("named", {})) for column in about[1:]]
    table = pd.DataFrame(dict(enumerate(columns))).set_axis(column_index(names), axis=1)
    return table.set_axis(pd.Index(labels.array, dtype=labels.dtype, tupleize_cols=False))
