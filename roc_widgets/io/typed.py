"""Files whose columns have types: Stata, SPSS and Parquet."""

import io
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core.support.errors import DataError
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


def _stata(data: bytes) -> pd.DataFrame:
    try:
        return pd.read_stata(io.BytesIO(data))
    except ValueError:  # Two codes with one label.
        return pd.read_stata(io.BytesIO(data), convert_categoricals=False)


def _spss(data: bytes) -> Any:
    read = _extra("pyreadstat", "spss", "SPSS").read_sav
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.sav"
        path.write_bytes(data)
        about = read(str(path), metadataonly=True)[1]
        check_shape(about.number_rows or 0, about.number_columns)
        check_unpacked((about.number_rows or 0) * sum(about.variable_storage_width.values()))
        table = read(str(path))[0]
    for name, labels in about.variable_value_labels.items():
        if table[name].dropna().isin(labels).all() and len(set(labels.values())) == len(labels):
            order = [labels[code] for code in sorted(labels)]
            table[name] = pd.Categorical(table[name].map(labels), order, ordered=True)
    return table


def _parquet(data: bytes) -> Any:
    file = _extra("pyarrow.parquet", "parquet", "Parquet").ParquetFile(io.BytesIO(data))
    about = file.metadata
    check_shape(about.num_rows, about.num_columns)
    check_unpacked(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
    table = file.read().to_pandas()
    return table.reset_index(drop=table.index.names == [None])


def read_typed(data: bytes, kind: str, decimal: str | None, log: Log) -> pd.DataFrame:
    try:
        table: pd.DataFrame = {"Stata": _stata, "SPSS": _spss, "Parquet": _parquet}[kind](data)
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
