"""Spreadsheets: xlsx, xls and ods."""

import io
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..core.support.errors import DataError
from ..core.support.formatting import counted, exact, listing, quoted
from . import sheets, workbook_worker
from .cells import Cells, tidy
from .grid import assemble
from .header import SAMPLE_ROWS, find_header
from .limits import MAX_CELLS, MAX_COLUMNS, check_shape, check_unpacked
from .reader_formats import from_jafroc, jafroc_sheets
from .values import Log

_DAMAGED = "The workbook is damaged or has a password. Save it again as xlsx, without one."


def read_workbook(
    data: bytes, sheet: Any, classes: Sequence[Any], decimal: str | None, log: Log
) -> pd.DataFrame:
    """`sheet` may be a list, of a sheet for each class. So may `classes` turn out to be."""
    if data.startswith(b"PK"):
        _check_archive(data)
    wanted = [] if sheet is None else list(sheet) if isinstance(sheet, list | tuple) else [sheet]
    try:
        log.sheets, found = _in_a_process(data, wanted)
    except DataError:
        if wanted:
            raise
        log.sheets, found = _in_a_process(data, [0])  # Another sheet may be the one at fault.
    for name in wanted:
        if name not in log.sheets and name not in range(len(log.sheets)):
            raise DataError(
                f"There is no sheet {quoted(name)}. The sheets are {listing(log.sheets)}."
            )
    if not found:
        raise DataError("The workbook has no sheet of cells.")
    if (parts := jafroc_sheets(list(found))) and (not wanted or len(found) == len(parts)):
        log.sheet = list(parts.values())
        found = _in_a_process(data, log.sheet)[1]
        tables = {
            k: _rows_named(_table(found[n], decimal, log, False), n) for k, n in parts.items()
        }
        return from_jafroc(tables, log)
    chosen = list(found) if wanted or len(found) == 1 else _choose(found, classes)
    if not all(found[name]["whole"] for name in chosen):
        found = _in_a_process(data, chosen)[1]
    log.sheet = chosen if chosen[1:] else chosen[0]
    if chosen[1:]:
        log.assumptions.append(
            f"The sheets {listing(chosen)} are read one above the other, and the column "
            f"{sheets.SHEET!r} names each row's."
        )
        check_shape(
            sum(found[k]["shape"][0] for k in chosen), max(found[k]["shape"][1] for k in chosen)
        )
        return sheets.joined({name: _table(found[name], decimal, log, True) for name in chosen})
    if len(log.sheets) > 1:
        log.assumptions.append(f"The sheet is {quoted(chosen[0])}, of {listing(log.sheets)}.")
    return _table(found[chosen[0]], decimal, log, False)


def _rows_named(table: pd.DataFrame, sheet: str) -> pd.DataFrame:
    return table.set_axis([f"{row} of {sheet}" for row in table.index])


def _choose(found: dict[str, Any], classes: Sequence[Any]) -> list[str]:
    tables = {}
    for name, sheet in found.items():
        with suppress(DataError):
            tables[name] = _table(sheet, ".", Log(), True)
    if not tables:
        return [max(found, key=lambda name: found[name]["shape"])]
    return sheets.choose(tables, classes)


def _table(sheet: dict[str, Any], decimal: str | None, log: Log, narrow: bool) -> pd.DataFrame:
    check_shape(*sheet["shape"])
    rows = sheet["rows"]
    sample = [[tidy(exact(cell)) for cell in row] for row in rows[:SAMPLE_ROWS]]
    header = find_header(sample, log, sheet["across"], narrow)
    columns = [Cells.of_values(cells) for cells in zip(*rows[header.start :], strict=True)]
    table = assemble(header, columns, decimal, "", log)
    if hidden := int(np.isin(table.index, sheet["hidden"]).sum()):
        said = (
            f"The sheet has {counted(hidden, 'hidden or filtered row')}, read like the rest. To "
            "leave out such rows, delete them, or filter by a column here."
        )
        log.assumptions.append(said)
        log.cautions.append(said)
    return table


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise DataError(_DAMAGED) from None
    check_unpacked(sum(part.file_size for part in parts))
    names = [part.filename.lower().replace("\\", "/") for part in parts]
    if not any(
        k.startswith("xl/") or k.endswith("workbook.xml") or k == "content.xml" for k in names
    ):
        raise DataError("This is an archive or a document, not a workbook. Give the table itself.")


def _in_a_process(data: bytes, wanted: list[Any]) -> Any:
    request = pickle.dumps((sys.path, data, wanted, MAX_CELLS, MAX_COLUMNS))
    command = [sys.executable, "-I", workbook_worker.__file__]
    try:
        worker = subprocess.run(command, input=request, capture_output=True, check=False)
    except OSError:  # No process can start on this host, so there is no cap on memory either.
        try:
            return workbook_worker.read(data, wanted, MAX_CELLS, MAX_COLUMNS)
        except Exception:
            raise DataError(_DAMAGED) from None
    if worker.returncode == 0:
        return pickle.loads(worker.stdout)
    reason = worker.stderr.strip().rpartition(b"\n")[2]
    if worker.returncode < 0 or any(word in reason for word in (b"emory", b"limit")):
        raise DataError(
            f"The sheet is too large to read: the limits are {MAX_CELLS:,} cells and "
            f"{MAX_COLUMNS:,} columns, up to its last filled cell. Copy the table to a new file."
        )
    raise DataError(_DAMAGED)
