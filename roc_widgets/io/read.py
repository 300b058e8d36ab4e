"""Opening a user's file, whatever its format. The content decides, not the name."""

import gzip
import io
import os
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import pandas as pd

from ..core.support.errors import DataError, warn
from ..core.support.formatting import quoted
from ..core.support.options import check_choice
from .limits import MAX_BYTES, check_bytes
from .text import read_text
from .typed import read_typed
from .values import Log
from .workbook import read_workbook

File = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

_TYPED = {b"<stata_dta>": "Stata", b"$FL2": "SPSS", b"$FL3": "SPSS", b"PAR1\x15": "Parquet"}


@dataclass(frozen=True, eq=False)
class Reading:
    """A table whose index holds the file's own row numbers, and how it was read."""

    table: pd.DataFrame
    name: str = ""  # The file's; empty for a table that came from Python.
    options: dict[str, Any] = field(default_factory=dict)  # To read it the same way again.
    log: Log = field(default_factory=Log)

    @property
    def assumptions(self) -> list[str]:
        return list(dict.fromkeys(self.log.assumptions))


def read_table(
    path_or_file: File,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read delimited text, xlsx, xls, ods, Stata, SPSS or Parquet, as people really save them.

    `attrs["assumptions"]` lists what was assumed. What is ambiguous raises DataError. A column
    of numbers with a slip in it keeps that cell as text, with a RocWarning that names it.

    Parameters
    ----------
    sheet : a name, or a position from 0. By default, the first sheet that holds a table.
    encoding, separator, decimal : for where the guess is wrong or cannot be made

    >>> import io
    >>> read_table(io.StringIO("ill;score\\nNo;1,5\\nYes;2,25"))["score"].tolist()
    [1.5, 2.25]
    """
    reading = read(
        path_or_file, sheet=sheet, encoding=encoding, separator=separator, decimal=decimal
    )
    for doubt in reading.log.warnings:
        warn(doubt)
    table = reading.table.reset_index(drop=True)
    table.attrs["assumptions"] = reading.assumptions
    return table


def read(file: File, name: str = "", log: Log | None = None, **options: Any) -> Reading:
    """`log` is filled in as far as the reading gets, even if it fails."""
    log, options = log or Log(), {k: v for k, v in options.items() if v is not None}
    sheet, encoding, separator, decimal = map(
        options.get, ("sheet", "encoding", "separator", "decimal")
    )
    if decimal is not None:
        check_choice(decimal, "decimal", ".", ",")
    if separator is not None and (
        not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n'
    ):
        raise DataError(f"The separator must be one character, such as ';', not {separator!r}.")
    content = content_of(file)
    data = content.encode(errors="replace") if isinstance(content, str) else _unzipped(content)
    kind = next((kind for start, kind in _TYPED.items() if data.startswith(start)), None)
    if len(data) > 3 and 102 <= data[0] <= 115 and data[1] in (1, 2) and data[2] == 1:
        kind = "Stata"  # Before version 13.
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        table = read_workbook(data, sheet, decimal, log)
        options |= {"sheet": log.sheet} if len(log.sheets) > 1 else {}
    elif sheet is not None:
        raise DataError(f"There is no sheet {quoted(sheet)}: this file is not a workbook.")
    elif kind:
        table = read_typed(data, kind, decimal, log)
    else:
        encoding = "utf-8-sig" if isinstance(content, str) else encoding
        table = read_text(data, encoding, separator, decimal, log)
    return Reading(
        table,
        name or (os.fspath(file) if isinstance(file, str | os.PathLike) else ""),
        options,
        log,
    )


def content_of(file: File) -> bytes | str:
    content: Any = file
    if isinstance(file, str | os.PathLike):
        name = os.fspath(file)
        try:
            path = Path(name).expanduser()
            check_bytes(path.stat().st_size)
            with path.open("rb") as opened:
                content = opened.read(MAX_BYTES + 1)
        except FileNotFoundError:
            raise DataError(f"There is no file {name!r}.") from None
        except OSError as error:
            raise DataError(f"Cannot read {quoted(name)}: {error.strerror}.") from None
    elif hasattr(file, "read"):
        content = file.read(MAX_BYTES + 1)
    if not isinstance(content, str | bytes | bytearray | memoryview):
        raise DataError(f"Give a path, an open file or bytes, not {type(file).__name__}.")
    check_bytes(len(content))
    return content if isinstance(content, str) else bytes(content)


def _unzipped(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise DataError("The compressed file is damaged or incomplete.") from None
    if len(data) > MAX_BYTES:
        raise DataError(f"The file unpacks to more than the limit of {MAX_BYTES // 2**20} MB.")
    return data
