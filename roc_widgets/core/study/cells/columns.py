"""A user's columns, checked and turned into arrays: truth, counts and identifiers."""

from collections.abc import Hashable, Mapping
from difflib import get_close_matches
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from ...support.arrays import Bools, Floats, Ints
from ...support.errors import DataError
from ...support.formatting import listing, quoted
from .foreign import as_chunked, from_cells, from_narwhals, with_native_numbers

MAX_TOTAL_COUNT = 10**15  # Sums of counts stay exact in float64.


def as_frame(data: object) -> pd.DataFrame:
    """Return a private copy of a table. The arrays of a mapping are matched by position only."""
    if isinstance(data, pd.DataFrame):
        return with_native_numbers(data.copy())
    data = without_tensors(data)
    if (foreign := columns_of(data)) is not None:
        data = foreign
    elif isinstance(data, np.ndarray) and (data.ndim == 2 or data.dtype.names):
        return pd.DataFrame(data, copy=True).infer_objects()
    if not isinstance(data, Mapping):
        raise DataError(
            "The data must be a pandas or Polars DataFrame, a dict of columns or a 2-D array, not "
            f"{type(data).__name__}. For separate arrays use Study.from_arrays."
        )
    data = {name: _flat(without_tensors(as_chunked(values))) for name, values in data.items()}
    columns = {name: _as_series(values, name) for name, values in data.items()}
    if len({len(values) for values in columns.values()}) > 1:
        lengths = ", ".join(f"{quoted(name)} has {len(v):,}" for name, v in columns.items())
        raise DataError(f"Every array needs one value per row, but the lengths differ: {lengths}.")
    indexes = [(name, v.index) for name, v in data.items() if isinstance(v, pd.Series)]
    for name, index in indexes[1:]:
        if not index.equals(indexes[0][1]):
            raise DataError(
                f"The Series {quoted(indexes[0][0])} and {quoted(name)} have different indexes, so "
                "their rows may not be the same subjects. Align them first, or pass .to_numpy() "
                "to match them by position."
            )
    frame = with_native_numbers(pd.DataFrame(columns))
    return frame.set_axis(indexes[0][1]) if indexes else frame


def columns_of(data: Any) -> dict[Hashable, Any] | None:
    """Return the columns of any library's DataFrame, or None for anything else."""
    if isinstance(data, pd.DataFrame):
        return {name: column(data, name) for name in data.columns}
    frame = nw.from_native(data, pass_through=True)
    if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
        return None
    return {series.name: series for series in frame.lazy().collect().iter_columns()}


def without_tensors(values: Any) -> Any:
    """Return a tensor, or a list of them, as a NumPy array, and anything else as it is."""
    if isinstance(values, list | tuple) and values and hasattr(values[0], "detach"):
        return np.array([without_tensors(value) for value in values])
    if isinstance(values, pd.Series | pd.DataFrame):  # Whose labels are attributes too.
        return values
    if hasattr(values, "detach"):  # PyTorch
        values = values.detach().cpu()
        narrow = values.is_floating_point() and values.element_size() < 4
        return (values.float() if narrow else values).numpy()
    if hasattr(values, "__dlpack__"):  # NumPy, JAX, TensorFlow and others
        values = values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
        if "float" in values.dtype.name and values.dtype.itemsize < 4:
            return values.astype(np.float32)
    return values


def _flat(values: Any) -> Any:
    """Return the n values of a single column of shape (n, 1), such as a network's output."""
    if isinstance(values, pd.DataFrame):
        return values.iloc[:, 0] if values.shape[1] == 1 else values
    if isinstance(values, list | tuple) and values and np.shape(values[0]) == (1,):
        values = np.array(values, dtype=object)
        return values[:, 0].tolist() if values.ndim == 2 else values
    return values[:, 0] if isinstance(values, np.ndarray) and values.shape[1:] == (1,) else values


def _as_series(values: Any, name: Hashable) -> "pd.Series[Any]":
    """Return one array as a Series with no index of its own, and refuse any other shape."""
    if isinstance(values, pd.Series):
        return values.reset_index(drop=True)
    values = nw.from_native(values, allow_series=True, pass_through=True)
    if isinstance(values, nw.Series):
        return from_narwhals(values)
    shape = np.shape(np.asarray(values, dtype=object) if isinstance(values, list) else values)
    if len(shape) != 1:
        raise DataError(
            f"{quoted(name)} must hold one value per row, but its shape is {shape}. "
            "From predict_proba, pass the positive class's column, such as p[:, 1]."
        )
    return from_cells(values)


def column(data: pd.DataFrame, name: Hashable) -> "pd.Series[Any]":
    """Return the one column of that name, or refuse with the names that there are."""
    if not isinstance(name, Hashable) or isinstance(name, pd.Series):
        raise DataError(
            f"Expected a column's name, not a {type(name).__name__}. "
            "To pass arrays, use Study.from_arrays."
        )
    if name not in data.columns:
        close = get_close_matches(str(name), [str(other) for other in data.columns], n=1)
        hint = f" Did you mean {quoted(close[0])}?" if close else ""
        raise DataError(
            f"There is no column {quoted(name)}. The columns are {listing(data.columns)}.{hint}"
        )
    values: Any = data[name]
    if not isinstance(values, pd.Series):
        raise DataError(f"Several columns are named {quoted(name)}. Give each its own name.")
    return values


def is_missing(values: "pd.Series[Any]") -> Bools:
    """Return which cells are NaN, None or blank text."""
    missing = values.isna().to_numpy()
    if pd.api.types.is_numeric_dtype(values.dtype):
        return missing
    try:
        blanks = [x for x in values.unique() if isinstance(x, str) and not x.strip()]
    except TypeError:  # The cells hold lists.
        return missing
    return missing | values.isin(blanks).to_numpy() if blanks else missing


def cell(values: "pd.Series[Any]", where: Bools) -> str:
    """Return the words that name the first of the cells that a message is about."""
    at = int(np.argmax(where))
    value, row = quoted(values.iloc[at]), quoted(values.index[at])
    return f"Column {quoted(values.name)} has {value} in row {row}"


def read_identifiers(values: "pd.Series[Any]") -> tuple[Ints, "pd.Index[Any]"]:
    """Return a number for each row's subject or reader, and their names, in sorted order."""
    try:
        codes, names = pd.factorize(values, sort=True)
    except TypeError:
        raise DataError(f"Column {quoted(values.name)} must hold one name per row.") from None
    return codes, pd.Index(np.asarray(names))


def read_counts(values: "pd.Series[Any]") -> Floats:
    """Return how many subjects each row stands for, with NaN where that is missing."""
    counts = pd.to_numeric(values, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    whole = np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))
    bad = ~whole & ~is_missing(values)
    if bad.any():
        raise DataError(
            f"{cell(values, bad)}. A count is a number of subjects, so it must be a whole number, "
            "0 or more. If these are sampling weights, name the column with weight=."
        )
    if np.nansum(counts) > MAX_TOTAL_COUNT:
        raise DataError(
            f"The counts in column {quoted(values.name)} add up to more than the limit of "
            f"{MAX_TOTAL_COUNT:.0e}. Check that it is the column of counts."
        )
    return counts


def read_weights(values: "pd.Series[Any]", needed: Bools) -> Floats:
    """Return the sampling weights. Only the rows that are `needed` must have one."""
    weights = pd.to_numeric(values, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    if (absent := is_missing(values) & needed).any():
        row = quoted(values.index[int(np.argmax(absent))])
        raise DataError(
            f"Column {quoted(values.name)} has no sampling weight in row {row}. Fill it in, or "
            "give 0 to leave the row out."
        )
    if (bad := ~(np.isfinite(weights) & (weights >= 0)) & needed).any():
        raise DataError(f"{cell(values, bad)}. A sampling weight must be a number, 0 or more.")
    return weights
