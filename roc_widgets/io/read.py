"""Opening a user's file, whatever its format. The content decides, not the name."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import pandas as pd

from ..core.support.errors import DataError, warn
from ..core.support.formatting import quoted
from ..core.support.options import check_choice
from .footnotes import NOTED_CODES, noted_codes
from .limits import MAX_BYTES, check_bytes
from .text import read_text
from .typed import read_typed
from .values import Log
from .workbook import read_workbook

File = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

SAVED_INDEX = "roc-widgets.json"

_TYPED = {b"<stata_dta>": "Stata", b"$FL2": "SPSS", b"$FL3": "SPSS", b"PAR1\x15": "Parquet"}
_TYPED |= {b"ARROW1\0": "Feather", b"FEA1": "Feather"}
_COMPRESSED: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_FROM_R = 'export the table: {}write.csv({}, "data.csv", row.names = FALSE)'
_FOREIGN = {
    rb"RD[ABX][23]\n": "This is an R workspace (.RData). In R, "
    + _FROM_R.format('load("your.RData"); ', "your_table"),
    rb"X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\n[23]\n\d{6}\n": "This is an R data file (.rds). In R, "
    + _FROM_R.format("", 'readRDS("your.rds")'),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "This is a SAS file. In SAS, export the "
    "table as CSV with PROC EXPORT.",
}
_OTHER_KINDS = {
    rb"\x89HDF\r\n": "an HDF5 file",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"SQLite format 3\0": "an SQLite database",
    rb"\x00\x01\x00\x00Standard (?:Jet|ACE)": "an Access database",
    rb"Obj\x01": "an Avro file",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a 7z, RAR or Zstandard archive",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "a picture",
}
_FOREIGN |= {
    start: f"This is {kind}, not a table that can be read here. Save the table as CSV or xlsx."
    for start, kind in _OTHER_KINDS.items()
}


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
    sheet: str | int | list[str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read delimited text, xlsx, xls, ods, Stata, SPSS, Parquet or Feather.

    Parameters
    ----------
    path_or_file : path, file object or bytes
        The file, of up to 200 MB.
    sheet : str, int or list of str, optional
        A name, or a position from 0. By default, the first with a truth and a marker. Several, as
        for a sheet per class, are read one above the other, with a column "sheet".
    encoding : str, optional
        The text's encoding, for where the guess is wrong.
    separator : str, optional
        The one character between cells, likewise.
    decimal : {".", ","}, optional
        The decimal mark, for where the guess is wrong or cannot be made.

    Returns
    -------
    DataFrame
        The table. ``attrs["assumptions"]`` lists what was assumed.

    Raises
    ------
    DataError
        If the file cannot be read, is over the limits, or is ambiguous.

    Notes
    -----
    The content decides the format, not the name. Titles, units, notes and summary rows are left
    out. A column of numbers with a slip in it keeps that cell as text, with a `RocWarning` that
    names it. A reader study in iMRMC's or RJafroc's format gives a row for each reading, with the
    columns reader, case, modality, truth and rating.

    Examples
    --------
    >>> import io
    >>> import roc_widgets as rw
    >>> rw.read_table(io.StringIO("ill;score\\nNo;1,5\\nYes;2,25"))["score"].tolist()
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


def read(
    file: File, name: str = "", log: Log | None = None, classes: Sequence[Any] = (), **options: Any
) -> Reading:
    """`log` is filled in as far as the reading gets, even if it fails. `classes` may be sheets."""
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
    if is_saved(data):
        raise DataError("This is a saved analysis, not a table. Open it with roc_widgets.load.")
    for start, refusal in _FOREIGN.items():
        if re.match(start, data):
            raise DataError(refusal)
    kind = next((kind for start, kind in _TYPED.items() if data.startswith(start)), None)
    if len(data) > 3 and 102 <= data[0] <= 115 and data[1] in (1, 2) and data[2] == 1:
        kind = "Stata"  # Before version 13.
    if b"SPSSPORT" in re.sub(rb"[\r\n]", b"", data[:600])[456:470]:
        kind = "SPSS portable"
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        table = read_workbook(data, sheet, classes, decimal, log)
        options |= {"sheet": log.sheet} if len(log.sheets) > 1 else {}
    elif sheet is not None:
        raise DataError(f"There is no sheet {quoted(sheet)}: this file is not a workbook.")
    elif kind:
        table = read_typed(data, kind, decimal, log)
    else:
        encoding = "utf-8-sig" if isinstance(content, str) else encoding
        table = read_text(data, encoding, separator, decimal, log)
    if codes := noted_codes(log.notes):
        table.attrs[NOTED_CODES] = codes
    return Reading(
        table,
        name or (os.fspath(file) if isinstance(file, str | os.PathLike) else ""),
        options,
        log,
    )


def is_saved(content: bytes | str) -> bool:
    """Whether it is a saved analysis: one that is cut short still begins so."""
    if not (isinstance(content, bytes) and content.startswith(b"PK")):
        return False
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError):
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        return any(re.split(r"[/\\]", name)[-1] == SAVED_INDEX for name in names)
    return SAVED_INDEX.encode() in content[:100]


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
    opener = next((found for start, found in _COMPRESSED.items() if re.match(start, data)), None)
    if opener is None:
        return data
    try:
        data = bytes(opener(io.BytesIO(data)).read(MAX_BYTES + 1))
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise DataError("The compressed file is damaged or incomplete.") from None
    if len(data) > MAX_BYTES:
        raise DataError(f"The file unpacks to more than the limit of {MAX_BYTES // 2**20} MB.")
    return data
