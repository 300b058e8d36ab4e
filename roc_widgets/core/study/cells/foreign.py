"""Columns of Polars and Arrow, and plain lists, as pandas columns that lose no digit."""

import sys
from collections.abc import Sequence
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

LARGEST_EXACT_INTEGER = 2**53  # Beyond this, neighbouring integers become the same float64.


def as_chunked(values: Any) -> Any:
    """Return an Arrow array as a chunked one, which narwhals reads, and anything else as it is."""
    arrow = sys.modules.get("pyarrow")
    if arrow is not None and isinstance(values, arrow.Array):
        return arrow.chunked_array([values])
    return values


def from_narwhals(values: "nw.Series[Any]") -> "pd.Series[Any]":
    """Return another library's column as a Series. A Polars column needs no PyArrow for that."""
    dtype = values.dtype
    if isinstance(dtype, nw.Enum):
        return pd.Series(pd.Categorical(values.to_list(), list(dtype.categories), ordered=True))
    if dtype.is_nested():
        return pd.Series(values.to_list(), dtype=object)
    if isinstance(dtype, nw.Int128 | nw.UInt128 | nw.Unknown):  # NumPy has no such types.
        return from_cells(values.to_list())
    if isinstance(dtype, nw.Categorical) and values.null_count():
        return from_cells(values.to_list())  # For NumPy, Arrow may fill the gaps with a label.
    converted = pd.Series(values.to_numpy())
    if not dtype.is_float() and _may_have_merged(converted):
        return from_cells(values.to_list())
    return converted


def from_cells(cells: Any) -> "pd.Series[Any]":
    """Return a list or an array as a Series, in which large integers stay exact beside a gap."""
    converted = pd.Series(cells)
    if isinstance(cells, np.ma.MaskedArray) and cells.dtype.kind in "iu":
        cells = cells.tolist()
    if isinstance(cells, list | tuple) and _may_have_merged(converted):
        present = [cell for cell in cells if not pd.isna(cell)]
        if all(isinstance(cell, int | np.integer) for cell in present):
            return _exact_integers(cells)
    return converted


def _may_have_merged(values: "pd.Series[Any]") -> bool:
    """Return whether it holds floats so large that different integers may have become one."""
    return values.dtype == np.float64 and bool((values.abs() >= LARGEST_EXACT_INTEGER).any())


def _exact_integers(cells: Sequence[Any]) -> "pd.Series[Any]":
    """Return integers with gaps in the first of pandas' types that holds them all."""
    integers = [None if pd.isna(cell) else int(cell) for cell in cells]
    present = [integer for integer in integers if integer is not None]
    gaps = np.array([integer is None for integer in integers])
    for dtype in (np.int64, np.uint64):
        if np.iinfo(dtype).min <= min(present) and max(present) <= np.iinfo(dtype).max:
            filled = np.array([integer or 0 for integer in integers], dtype=dtype)
            return pd.Series(pd.arrays.IntegerArray(filled, gaps))
    return pd.Series(integers, dtype=object)


def with_native_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table, changed in place so that two kinds of Arrow column have pandas' own type.

    They are float32, whose cutoffs are compared in that precision, and integers that float64 cannot
    hold. Every later step, such as saving, then treats them as it treats any other such column.
    """
    for place, dtype in enumerate(table.dtypes):
        if not isinstance(dtype, pd.ArrowDtype):
            continue
        values = table.iloc[:, place]
        if dtype.kind == "f" and dtype.pyarrow_dtype.bit_width <= 32:
            table.isetitem(place, values.to_numpy(dtype=np.float32, na_value=np.nan))
        elif dtype.kind in "iu" and _may_have_merged(_as_floats(values)):
            table.isetitem(place, _exact_integers(values.tolist()).array)
    return table


def _as_floats(values: "pd.Series[Any]") -> "pd.Series[Any]":
    return pd.Series(values.to_numpy(dtype=float, na_value=np.nan))
