"""Spreadsheets: xlsx, xls and ods."""

import io
import pickle
import subprocess
import sys
import zipfile
from typing import Any

import pandas as pd

from ..core.support.errors import DataError
from ..core.support.formatting import exact, listing, quoted
from . import workbook_worker
from .cells import Cells, tidy
from .grid import SAMPLE_ROWS, assemble, find_header
from .limits import MAX_CELLS, MAX_COLUMNS, check_shape, check_unpacked
from .values import Log

_DAMAGED = "The workbook is damaged or has a password. Save it again as xlsx, without one."


def read_workbook(
    data: bytes, sheet: str | int | None, decimal: str | None, log: Log
) -> pd.DataFrame:
    if data.startswith(b"PK"):
        _check_archive(data)
    names, chosen, shape, rows = _in_a_process(data, sheet)
    log.sheets, log.sheet = names, chosen
    if chosen is None:
        raise DataError(f"There is no sheet {quoted(sheet)}. The sheets are {listing(names)}.")
    check_shape(*shape)
    if len(names) > 1:
        log.assumptions.append(f"The sheet is {quoted(chosen)}, of {listing(names)}.")
    header = find_header([[tidy(exact(c)) for c in row] for row in rows[:SAMPLE_ROWS]], log)
    columns = [Cells.of_values(cells) for cells in zip(*rows[header.start :], strict=True)]
    return assemble(header, columns, decimal, "", log)


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise DataError(_DAMAGED) from None
    check_unpacked(sum(part.file_size for part in parts))
    if not any(p.filename.startswith("xl/") or p.filename == "content.xml" for p in parts):
        raise DataError("This is an archive or a document, not a workbook. Give the table itself.")


def _in_a_process(data: bytes, sheet: str | int | None) -> Any:
    request = pickle.dumps((sys.path, data, sheet, MAX_CELLS, MAX_COLUMNS))
    command = [sys.executable, "-I", workbook_worker.__file__]
    try:
        worker = subprocess.run(command, input=request, capture_output=True, check=False)
    except OSError:  # No process can start on this host, so there is no cap on memory either.
        try:
            return workbook_worker.read(data, sheet, MAX_CELLS, MAX_COLUMNS)
        except Exception:
            raise DataError(_DAMAGED) from None
    if worker.returncode == 0:
        return pickle.loads(worker.stdout)
    if worker.returncode < 0 or any(word in worker.stderr for word in (b"emory", b"limit")):
        raise DataError(
            f"The sheet is too large to read: the limits are {MAX_CELLS:,} cells and "
            f"{MAX_COLUMNS:,} columns, up to its last filled cell. Copy the table to a new file."
        )
    raise DataError(_DAMAGED)
