"""Delimited text: its encoding, its separator, and its cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TextIO

import numpy as np
import pandas as pd

from ..core.support.errors import DataError
from ..core.support.formatting import quoted
from ..core.support.numbers import read_number
from .cells import Cells, tidy
from .grid import all_differ, assemble
from .header import SAMPLE_ROWS, Header, find_header
from .limits import check_shape
from .names import is_identifier
from .reader_formats import BEGIN_DATA, IMRMC_COLUMNS, from_imrmc
from .values import Log

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_MARKED = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5", "cp1252"]
_CHUNK_CELLS = 200_000
_FEWEST_ROWS = 40  # In a sample or a chunk of a very wide table.
_LONGEST_LINE = 1_000_000


def read_text(
    data: bytes, encoding: str | None, separator: str | None, decimal: str | None, log: Log
) -> pd.DataFrame:
    encoding = encoding or _encoding(data, log)
    try:
        return _read(data, encoding, separator, decimal, log)
    except LookupError:
        raise DataError(f"There is no encoding {quoted(encoding)}. Try 'cp1252'.") from None
    except UnicodeError:
        raise DataError(
            f"The file is not in {encoding}. Name the right one with encoding=."
        ) from None


def _encoding(data: bytes, log: Log) -> str:
    for mark, name in _MARKED:
        if data.startswith(mark):
            return name
    head = data[:4096]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 2**22):
            decoder.decode(data[start : start + 2**22], start + 2**22 >= len(data))
    except UnicodeDecodeError as error:
        near = error.object[max(error.start - 2000, 0) : error.start + 50_000]
        name = _legacy_encoding(near[near.find(b"\n") + 1 :] if error.start > 2000 else near)
        log.assumptions.append(f"The text is not UTF-8, and is read as {name}. Check the accents.")
        return name
    return "utf-8"


def _legacy_encoding(data: bytes) -> str:
    """Lone accents among plain letters are Western; detectors guess wildly on so little."""
    if re.search(rb"[\x80-\xff]{3}", data):
        from charset_normalizer import from_bytes

        if best := from_bytes(data[: data.rfind(b"\n") + 1] or data, cp_isolation=_LEGACY).best():
            return best.encoding
    # Windows has punctuation, or nothing, where the Mac has most of its accented letters.
    mac = re.search(rb"[\x81\x8d\x8f\x90\x9d]|[a-z][\x87-\x8b\x8e][a-z]", data)
    return "mac_roman" if mac else "cp1252"


def _open(data: bytes, encoding: str) -> TextIO:
    return io.TextIOWrapper(io.BytesIO(data), encoding)  # Every kind of line end becomes \n.


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _records(lines: list[str], separator: str) -> list[list[str]]:
    try:
        records = list(_reader(lines, separator))
    except csv.Error:
        return []
    check_shape(1, max(map(len, records), default=0))
    return records


def _separator(lines: list[str]) -> str:
    """Of those that split most lines, the one that leaves numbers, and no other separator."""

    def worth(cell: str) -> int:
        return 1 if read_number(cell) else -bool(re.search(r"[\t;|,]", cell))

    def merit(separator: str) -> tuple[bool, bool, float, int]:
        split = [record for record in _records(lines, separator) if len(record) > 1]
        cells = [cell.strip() for record in split for cell in record if cell.strip()][-400:]
        numbers = sum(map(worth, cells)) / max(len(cells), 1)
        most = 2 * len(split) >= sum(bool(line.strip()) for line in lines)
        return most and separator != " ", most, round(numbers, 1), len(split)

    return max(SEPARATORS, key=merit)


def _read(
    data: bytes, encoding: str, separator: str | None, decimal: str | None, log: Log
) -> pd.DataFrame:
    stream = _open(data, encoding)
    lines = list(islice(iter(lambda: stream.readline(_LONGEST_LINE), ""), SAMPLE_ROWS))
    while len(lines) > _FEWEST_ROWS and sum(map(len, lines)) > _CHUNK_CELLS:
        lines.pop()
    _check_is_a_table("".join(lines)[:4096])
    description = ""
    if begin := BEGIN_DATA.search(head := "".join(lines)):
        description = head[: begin.end()]
        lines = ["\n"] * (description.count("\n") + 1) + lines[description.count("\n") + 1 :]
    if declared := re.match(r'"?sep=(\\t|.)', "".join(lines[:1]), re.I):
        separator, lines[0] = separator or declared[1].replace("\\t", "\t"), "\n"
    separator = separator or _separator(lines)
    if separator != ",":
        between = SEPARATORS.get(separator, quoted(separator))
        log.assumptions.append(f"The columns are separated by {between}.")
    sample = [[tidy(cell) for cell in record] for record in _records(lines, separator)]
    if description:
        header = Header([*IMRMC_COLUMNS], description.count("\n") + 1)
    else:
        header = find_header(sample, log)
    width = max(len(header.names), *(len(record) for record in sample[header.start :]), 1)
    check_shape(max(data.count(b"\n"), data.count(b"\r")) - header.start, width)
    stream = _open(data, encoding)
    if description:  # Free text, whose quotation marks need not close.
        stream = io.StringIO("\n" * description.count("\n") + stream.read()[len(description) :])
    columns = _columns(stream, separator, header, width)
    first = next((line for line in lines[header.start :] if line.strip()), "")
    _fit_header(header, columns, separator != "," or first.startswith('"'))
    table = assemble(header, columns, decimal, separator, log)
    return from_imrmc(table, description, log) if description else table


def _check_is_a_table(head: str) -> None:
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > len(head) / 50 or head.startswith("%PDF"):
        raise DataError("This is not a table of text, nor a spreadsheet. Save it as CSV or xlsx.")
    if re.match(r'\s*(<\?xml|<!doctype|<html|<table|\{\\rtf|\[?\s*\{\s*")', head, re.I):
        raise DataError("This is a web page, XML, RTF or JSON. Save the table as CSV or xlsx.")


def _columns(stream: TextIO, separator: str, header: Header, width: int) -> list[Cells]:
    """Read in chunks, so that only a few cells exist as Python strings at any time."""
    reader = _reader(stream, separator)
    for _ in islice(reader, header.start):
        pass
    parts: list[list[Cells]] = [[] for _ in range(width)]
    done, names = header.start, [*header.names, *[""] * width]
    try:
        while True:
            flat: list[str] = []  # One flat list, or the garbage collector takes most of the time.
            for record in islice(reader, max(_CHUNK_CELLS // width, _FEWEST_ROWS)):
                if len(record) != width:
                    if any(map(str.strip, record[width:])):
                        raise _too_many_cells(done + len(flat) // width + 1)
                    record = (record + [""] * width)[:width]
                flat += record
            if not flat:
                break
            for position, part in enumerate(parts):
                cells = flat[position::width]
                _check_quotes(cells, separator, width, done)
                part.append(Cells.of_text(np.array(cells, object), is_identifier(names[position])))
            done += len(flat) // width
    except csv.Error:
        raise DataError(f"A quotation mark after row {done} is never closed. Remove it.") from None
    return [Cells.joined(parts.pop(0)) for _ in range(width)] if done > header.start else []


def _check_quotes(cells: list[str], separator: str, width: int, done: int) -> None:
    """A stray quotation mark swallows the rows after it into one cell."""
    if "\n" in "".join(cells):
        for position, cell in enumerate(cells):
            rest = [line.split(separator) for line in cell.split("\n")[1:]]
            if separator != " " and any(
                len(r) >= width and any(read_number(c.strip()) for c in r) for r in rest
            ):
                raise DataError(
                    f"A quotation mark in row {done + position + 1} is not closed there, so the "
                    "next rows would be lost in one cell. Remove it."
                )


def _too_many_cells(row: int) -> DataError:
    return DataError(
        f"Row {row} has more cells than the header has names. If a cell holds the separator, as "
        "a decimal comma may, put that cell in quotes."
    )


def _fit_header(header: Header, columns: list[Cells], may_have_row_names: bool) -> None:
    """Cells beyond the header are R's row names if every row has one, and otherwise a slip."""
    size = len(header.names)
    beyond = [cells.filled for cells in columns[size:] if cells.filled.any()]
    if not size or not beyond:
        return
    rows = columns[0].filled
    if (
        may_have_row_names
        and len(beyond) == 1
        and 2 * beyond[0].sum() > rows.sum()
        and all_differ(columns[0].where(rows))
    ):
        header.names.insert(0, "")
    else:
        raise _too_many_cells(header.start + 1 + int(np.argmax(beyond[0])))
