"""A table as plain CSV, with what it takes to read every value back exactly."""

import csv
import io
import json
import re
from typing import Any

import numpy as np
import pandas as pd

# Such text gets a leading apostrophe: a spreadsheet would run it, or it would read as a number.
_GUARDED = re.compile(r"\s|$|[='+\-@\d]|(?:true|false|null|NaN|Infinity)$")
_NUMBERS = re.compile(r"bool(?:ean)?|[uU]?[iI]nt(?:8|16|32|64)|[fF]loat(?:32|64)")
# From 3.1 pandas reads every float exactly, and deprecates the option that asks for it.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def scalar(value: Any) -> Any:
    """As JSON can hold it. Dates, intervals and the like become their text."""
    value = value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value
    return value if isinstance(value, str | int | float | None) else str(value)


def _written(value: Any) -> str:
    value = scalar(value)
    if not isinstance(value, str):
        return json.dumps(value)
    return f"'{value}" if _GUARDED.match(value) else value


def _meant(text: str) -> Any:
    if text.startswith("'"):
        return text[1:]
    return json.loads(text) if _GUARDED.match(text) else text


def _stored(values: "pd.Series[Any]") -> tuple["pd.Series[Any]", dict[str, Any]]:
    dtype = values.dtype
    if _NUMBERS.fullmatch(str(dtype)):
        return values, {"type": str(dtype)}
    about: dict[str, Any] = {"type": "dates" if dtype.kind == "M" else "values"}
    if isinstance(dtype, pd.CategoricalDtype):
        names = list(map(scalar, dtype.categories))
        about = {"type": "categories", "categories": names, "ordered": bool(dtype.ordered)}
    texts = values.astype(object).map(_written, na_action="ignore")
    return texts.mask(values.isna().to_numpy()), about


def _restored(cells: "pd.Series[Any]", about: dict[str, Any]) -> Any:
    if _NUMBERS.fullmatch(kind := about["type"]):
        return cells.astype(kind).array
    codes, texts = pd.factorize(cells)
    values = np.array([*map(_meant, texts), None], dtype=object)[codes]
    if kind == "categories":
        return pd.Categorical(values, about["categories"], about["ordered"])
    if kind == "dates":
        return pd.to_datetime(values, format="ISO8601", utc="+" in "".join(texts[:1])).array
    return pd.Series(
        values.tolist(), dtype=None if len(set(map(type, values))) < 3 else object
    ).array


def to_csv(table: pd.DataFrame) -> tuple[bytes, list[dict[str, Any]]]:
    """The file, and each column's name and type. The first column has the rows' labels."""
    columns = [table.index.to_flat_index().to_series(), *(values for _, values in table.items())]
    stored = [_stored(values.reset_index(drop=True)) for values in columns]
    names = [scalar(name) for name in ("row", *table.columns)]
    frame = pd.DataFrame({k: cells for k, (cells, _) in enumerate(stored)})
    text = frame.to_csv(header=list(map(_written, names)), index=False, lineterminator="\r\n")
    about = [{"name": name} | own for name, (_, own) in zip(names, stored, strict=True)]
    return text.encode(errors="replace"), about


def from_csv(content: bytes, about: list[dict[str, Any]], rows: int) -> pd.DataFrame:
    types = {k: c["type"] if _NUMBERS.fullmatch(c["type"]) else object for k, c in enumerate(about)}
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
    labels, *columns = (_restored(cells[k], column) for k, column in enumerate(about))
    table = pd.DataFrame(
        {k: pd.Series(v, dtype=object) if v.dtype == object else v for k, v in enumerate(columns)}
    )
    return table.set_axis([column["name"] for column in about[1:]], axis=1).set_axis(
        pd.Index(labels)
    )
