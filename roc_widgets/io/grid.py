"""Finding the table in a grid of cells: its header, and the rows and columns that are not data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from ..core.support.arrays import Bools, Ints
from ..core.support.errors import DataError
from ..core.support.formatting import counted, listing, quoted
from .cells import Cells
from .numbers import MISSING_AMONG_NUMBERS, read_number
from .values import Column, Log

SAMPLE_ROWS = 200

_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|summe|gesamt|mean|average|median|sd|min|max):?", re.I
)
_ROW_NAMES = re.compile(r"|unnamed: 0|row\.names", re.I)


@dataclass
class Header:
    names: list[str]  # Empty where a column has none.
    start: int  # The position of the first row of data.


def _is_word(text: str) -> bool:
    return bool(text) and text.lower() not in MISSING_AMONG_NUMBERS and not read_number(text)


def _uncommented(sample: Sequence[Sequence[str]]) -> list[list[str]]:
    """NumPy writes the header as the last comment before the data. Other comments are titles."""
    rows = [list(row) for row in sample]
    for row, below in pairwise(rows):
        if row and (row[0].startswith("# ") or (row[0] == "#" and len(row) != len(below))):
            names = row[1:] if row[0] == "#" else [re.sub("^# (?!of )", "", row[0]), *row[1:]]
            is_header = len(names) == len(below) and any(map(read_number, below))
            row[:] = names if is_header else [" ".join(row)]
    return rows


def find_header(sample: Sequence[Sequence[str]], log: Log) -> Header:
    """From the first rows. The header is the first that reaches over the table's columns."""
    sample = _uncommented(sample)
    width = max(map(len, sample), default=0)
    rows = {i: [*row, *[""] * (width - len(row))] for i, row in enumerate(sample) if any(row)}
    wide = {i: r for i, r in rows.items() if sum(map(bool, r)) > 1}
    if not wide:
        problem = "has only one column" if rows else "is empty"
        raise DataError(f"The table {problem}. It needs a column for the truth and one for scores.")
    columns = list(zip(*list(wide.values())[len(wide) // 4 :], strict=True))
    used = [j for j, cells in enumerate(columns) if 2 * sum(map(bool, cells)) > len(cells)]
    numeric = [
        j for j in used if 2 * sum(bool(read_number(c)) for c in columns[j]) >= len(columns[j])
    ]

    def has_words_over_numbers(row: list[str]) -> bool:
        cells = [row[j] for j in numeric if row[j]]
        return bool(cells) and all(map(_is_word, cells))

    order = list(wide)
    # The first column may hold row names, and R then writes a header that is one short.
    spanning = (i for i in order if all(wide[i][j] for j in used[1:]) or _one_short(wide, i, used))
    at = order.index(next(spanning, order[0]))
    if not _is_header(wide, order[at], numeric):
        if at and has_words_over_numbers(wide[order[at - 1]]):
            at -= 1
        else:
            log.assumptions.append("No header was found, so the columns are numbered.")
            first = next(i for i in order if i == order[at] or any(map(read_number, wide[i])))
            return Header([], first)
    following = [i for i in rows if i > order[at]][:1]
    second = next((i for i in following if _is_second_header(rows, i, numeric)), None)
    if second in wide and (second != order[at] + 1 or wide[order[at]][used[0]].endswith(":")):
        at, second = at + 1, None  # The first was a title after all.
    if titles := sum(i < order[at] for i in rows):
        log.assumptions.append(
            f"The header is row {order[at] + 1}, below {counted(titles, 'title row')}."
        )
    if second is not None:
        log.assumptions.append(
            f"Row {second + 1} is a second header, such as units, and is left out."
        )
    return Header(list(sample[order[at]]), (order[at] if second is None else second) + 1)


def _is_second_header(rows: dict[int, list[str]], index: int, numeric: list[int]) -> bool:
    """Units or descriptions. One word among numbers is more likely a slip."""
    row, below = rows[index], [r for i, r in rows.items() if i > index]
    recurs = (_is_word(t) and any(r[j] == t for r in below) for j, t in enumerate(row))
    if any(read_number(row[j]) for j in numeric) or any(recurs):
        return False
    units = all(re.fullmatch(r"|[-–—%]|[(\[].*[)\]]|\D+/\D+", cell) for cell in row)
    return units or sum(_is_word(row[j]) for j in numeric) > 1


def _one_short(rows: dict[int, list[str]], index: int, used: list[int]) -> bool:
    row, below = rows[index], rows.get(index + 1)
    all_words = len(used) > 2 and all(_is_word(row[j]) for j in used[:-1])
    return all_words and below is not None and any(map(read_number, below))


def _is_header(rows: dict[int, list[str]], index: int, numeric: list[int]) -> bool:
    """It has a word over numbers, or one that does not recur over a column of a few labels."""
    row, below = rows[index], [r for i, r in rows.items() if i > index]
    if not any(map(read_number, row)) or any(_is_word(row[j]) for j in numeric):
        return True
    labels = [Counter(r[j].lower() for r in below) for j in range(len(row))]
    return any(
        _is_word(text) and text.lower() not in seen and 2 * len(seen) <= len(below)
        for text, seen in zip(row, labels, strict=True)
    )


def assemble(
    header: Header, columns: list[Cells], decimal: str | None, separator: str, log: Log
) -> pd.DataFrame:
    """The table, with the file's own row numbers as its index."""
    size = len(columns[0].codes) if columns else 0
    names = [*header.names, *[""] * len(columns)][: len(columns)]
    rows = header.start + 1 + np.arange(size)
    kept = _data_rows(names, columns, rows, log)
    if not kept.any():
        raise DataError("The table has a header, but no rows beneath it.")
    table: dict[str, Column] = {}
    for position, (name, cells) in enumerate(zip(names, columns, strict=True)):
        if not kept.all():
            cells = cells.where(kept)
        if not name and not cells.filled.any():
            continue
        if header.names and not table and _ROW_NAMES.fullmatch(name) and all_differ(cells):
            log.assumptions.append("The first column holds row names, and is left out.")
            continue
        name = unique = name or f"column {position + 1}"
        while unique in table or (unique != name and unique in names):
            unique += "_"
        if unique != name:
            log.assumptions.append(f"A second column {quoted(name)} is called {quoted(unique)}.")
        table[unique] = Column(unique, cells, rows[kept], log)
    marks = set().union(*(column.marks for column in table.values()))
    values = {name: column.values(decimal, marks, separator) for name, column in table.items()}
    return pd.DataFrame(values, copy=False).set_axis(rows[kept])


def all_differ(cells: Cells) -> bool:
    numbers = cells.numbers[~np.isnan(cells.numbers)]
    counting = np.all(numbers == np.rint(numbers)) and not cells.marks
    return bool(counting and len(np.unique(numbers)) + len(cells.texts) == len(cells.codes))


def _data_rows(names: list[str], columns: list[Cells], rows: Ints, log: Log) -> Bools:
    """All but empty rows, repeats of the header, and totals and footnotes at the end."""
    filled = np.zeros(len(rows), dtype=np.int16)
    for cells in columns:
        filled += cells.filled
    named = [cells.equal_to(name) for name, cells in zip(names, columns, strict=True) if name]
    repeats = np.logical_and.reduce(named) if len(named) > 1 else np.zeros(len(rows), dtype=bool)
    kept: Bools = (filled > 0) & ~repeats
    if repeats.any():
        log.assumptions.append(f"The header recurs in row {listing(rows[repeats])}; left out.")
    footer = []
    for row in np.flatnonzero(kept)[:-21:-1]:
        first = next(cells for cells in columns if cells.filled[row])
        text = first.text_at(row)
        alone = np.count_nonzero(first.equal_to(text)) == 1 and _is_word(text)
        # Max or Min with no other summary near is somebody's name.
        person = (
            text.lower() in ("max", "min")
            and sum(map(bool, map(_SUMMARY.fullmatch, first.texts))) < 2
        )
        if person or not (alone and (filled[row] == 1 or _SUMMARY.fullmatch(text))):
            break
        kept[row] = False
        footer.append(f"Row {rows[row]} ({quoted(text)}) is a note or a total, and is left out.")
    log.assumptions += footer[::-1]
    return kept
