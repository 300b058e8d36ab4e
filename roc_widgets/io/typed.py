"""Files whose columns have types: Stata, SPSS, Parquet and Feather."""

import io
import re
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core.study.cells.labels import VALUE_LABELS
from ..core.support.errors import DataError
from ..core.support.formatting import exact, listing, quoted
from ..core.support.numbers import says_missing
from .cells import Cells, tidy
from .limits import check_shape, check_unpacked
from .values import Column, Log


def _extra(module: str, extra: str, kind: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise DataError(
            f"Reading {kind} files needs the extra '{extra}'. Install roc-widgets[{extra}], or "
            f"run: pip install {module.split('.')[0]}"
        ) from None


def _labelled(table: pd.DataFrame, labels: dict[str, Any], log: Log) -> pd.DataFrame:
    """A column whose every value has a label becomes those labels, in the order of their codes."""
    known = {}
    for name, given in labels.items():
        own = {_whole(code): tidy(str(label)) for code, label in given.items()}
        unknown = [code for code, label in own.items() if says_missing(label)]
        if met := [code for code in unknown if table[name].eq(code).any()]:
            said = listing(f"{exact(code)} = {own[code]}" for code in met)
            log.assumptions.append(f"In {quoted(name)}, {said} means missing.")
            table[name] = table[name].mask(table[name].isin(met))
        own = {code: label for code, label in sorted(own.items()) if code not in unknown}
        if own and table[name].dropna().isin(own).all() and len(set(own.values())) == len(own):
            table[name] = pd.Categorical(table[name].map(own), list(own.values()), ordered=True)
        known[tidy(name)] = own
    table.attrs = {VALUE_LABELS: known} if known else {}
    return table


def _whole(code: Any) -> Any:
    return code if isinstance(code, str) else int(code) if float(code).is_integer() else float(code)


def _stata(data: bytes, log: Log) -> pd.DataFrame:
    def read(dates: bool) -> tuple[pd.DataFrame, Any]:
        options: Any = {"convert_categoricals": False, "convert_dates": dates, "iterator": True}
        with pd.read_stata(io.BytesIO(data), **options) as reader:
            return reader.read(), (reader.value_labels(), reader._lbllist, reader._fmtlist)

    try:
        table, (sets, used, _) = read(True)
    except (ValueError, OverflowError):
        table, (sets, used, formats) = read(False)
        _drop_dates(
            table, [k for k, f in zip(table, formats, strict=True) if re.match("%-?[td]", f)], log
        )
    labels = {name: sets[key] for name, key in zip(table.columns, used, strict=True) if key in sets}
    return _labelled(table, labels, log)


def _drop_dates(table: pd.DataFrame, names: list[Any], log: Log) -> None:
    """They stay as text, so that nobody takes them for scores."""
    for name in names:
        table[name] = table[name].map(lambda x: f"date {exact(x)}", na_action="ignore")
    log.assumptions.append(f"A date is out of range, so {listing(names)} stays as it is stored.")


def _spss(data: bytes, log: Log) -> Any:
    read = _extra("pyreadstat", "spss", "SPSS").read_sav
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.sav"
        path.write_bytes(data)
        about = read(str(path), metadataonly=True, user_missing=True)[1]
        check_shape(about.number_rows or 0, about.number_columns)
        check_unpacked((about.number_rows or 0) * sum(about.variable_storage_width.values()))
        try:
            table = read(str(path), user_missing=True)[0]
        except (ValueError, OverflowError):
            table = read(str(path), user_missing=True, disable_datetime_conversion=True)[0]
            formats = about.original_variable_types.items()
            _drop_dates(table, [k for k, f in formats if re.search("DATE|TIME|YMD", f)], log)
    for name, ranges in about.missing_ranges.items():
        with suppress(TypeError):  # A range of dates.
            gone = np.any([table[name].between(r["lo"], r["hi"]) for r in ranges], axis=0)
            if gone.any():
                said = listing(sorted(table[name][gone].unique()))
                log.assumptions.append(f"In {quoted(name)}, the file declares {said} missing.")
                table[name] = table[name].mask(gone)
    return _labelled(table, about.variable_value_labels, log)


def _parquet(data: bytes, log: Log) -> Any:
    file = _extra("pyarrow.parquet", "parquet", "Parquet").ParquetFile(io.BytesIO(data))
    about = file.metadata
    check_shape(about.num_rows, about.num_columns)
    check_unpacked(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
    return _from_arrow(file.read())


def _feather(data: bytes, log: Log) -> Any:
    """A compressed file does not state its unpacked size, so it is read a batch at a time."""
    arrow = _extra("pyarrow", "parquet", "Feather")
    if data.startswith(b"FEA1"):  # The first version, which has no compression.
        return _from_arrow(import_module("pyarrow.feather").read_table(io.BytesIO(data)))
    file = arrow.ipc.open_file(io.BytesIO(data))
    batches, rows, size = [], 0, 0
    for number in range(file.num_record_batches):
        batches.append(file.get_batch(number))
        rows, size = rows + batches[-1].num_rows, size + batches[-1].nbytes
        check_shape(rows, len(file.schema))
        check_unpacked(size)
    return _from_arrow(arrow.Table.from_batches(batches, file.schema))


def _from_arrow(arrow: Any) -> pd.DataFrame:
    """An Arrow table in pandas, with its index as columns and its identifiers intact."""
    table: pd.DataFrame = arrow.to_pandas(integer_object_nulls=True)
    if table.index.names != [None]:
        levels = [name for name in table.index.names if name not in table.columns]
        table = table.reset_index(levels) if levels else table
    table = table.reset_index(drop=True)
    for position in np.flatnonzero(table.dtypes == np.dtype(object)).tolist():
        values = table.iloc[:, position]
        if pd.api.types.infer_dtype(values) == "integer":  # Whole numbers, with gaps.
            fits_a_float = values.dropna().map(abs).max() < 2**53
            kept = values.astype(float) if fits_a_float else pd.Series(pd.array(values.tolist()))
            table.isetitem(position, kept.array)
    return table


def _spss_portable(data: bytes, log: Log) -> Any:
    read = _extra("pyreadstat", "spss", "SPSS").read_por
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.por"
        path.write_bytes(data)
        table, about = read(str(path))
    return _labelled(table, about.variable_value_labels, log)


_READERS = {
    "Stata": _stata,
    "SPSS": _spss,
    "SPSS portable": _spss_portable,
    "Parquet": _parquet,
    "Feather": _feather,
}


def read_typed(data: bytes, kind: str, decimal: str | None, log: Log) -> pd.DataFrame:
    try:
        table: pd.DataFrame = _READERS[kind](data, log)
    except DataError:
        raise
    except Exception as error:  # Each library has errors of its own for a damaged file.
        reason = " ".join(str(error).split())[:200]
        raise DataError(f"The {kind} file is damaged or cannot be read: {reason}") from None
    check_shape(*table.shape)
    rows = np.arange(len(table)) + 1
    table.columns = pd.Index([tidy(str(name)) for name in table.columns])
    for position, name in enumerate(table.columns):
        values = table.iloc[:, position]
        if pd.api.types.infer_dtype(values) in ("string", "decimal"):
            cells = Cells.of_values(values.astype(object).where(values.notna(), None).tolist())
            column = Column(name, cells, rows, log)
            table.isetitem(position, column.values(decimal, column.marks, "").array)
    return table.set_axis(rows)
