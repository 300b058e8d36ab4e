"""From a header and the cells beneath it to a table, without the rows that are not data."""

import re

import numpy as np
import pandas as pd

from ..core.study.exclusions import LeftOut
from ..core.support.arrays import Bools, Ints
from ..core.support.errors import DataError
from ..core.support.formatting import listing, quoted
from .cells import Cells
from .header import Header
from .summaries import summary_rows
from .unlabelled import unlabelled_summaries
from .values import Column, Log

_ROW_NAMES = re.compile(r"|unnamed: 0|row\.names", re.I)


def assemble(
    header: Header, columns: list[Cells], decimal: str | None, separator: str, log: Log
) -> pd.DataFrame:
    """The table, with the file's own row numbers as its index."""
    size = len(columns[0].codes) if columns else 0
    names = [*header.names, *[""] * len(columns)][: len(columns)]
    rows = header.start + 1 + np.arange(size)
    columns = _without_summary_cells(columns, rows, log)
    kept = _data_rows(names, columns, rows, log)
    if not kept.any():
        raise DataError("The table has a header, but no rows beneath it.")
    table: dict[str, Column] = {}
    for position, (name, cells) in enumerate(zip(names, columns, strict=True)):
        if not kept.all():
            cells = cells.where(kept)
        if not name and not cells.filled.any():
            continue
        row_names = header.names and not table and _ROW_NAMES.fullmatch(name) and all_differ(cells)
        if row_names and not (header.printed or _may_be_counts(columns[position + 1 :], kept)):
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


def _may_be_counts(columns: list[Cells], kept: Bools) -> bool:
    """Whether the first column may name classes or ratings: no other has labels or a 0/1 truth."""
    if kept.sum() > 12:
        return False
    used = [cells.where(kept) for cells in columns if cells.filled.any()]
    numbers = [cells.numbers[~np.isnan(cells.numbers)] for cells in used]
    counts = all(re.fullmatch(r"[-–—]|\d[\d,]*(?: ?\(.*\))?", t) for c in used for t in c.texts)
    whole = all(np.all((x >= 0) & (x == np.rint(x))) for x in numbers)
    return counts and whole and not any(len(x) > 2 and x.max() <= 1 for x in numbers)


def all_differ(cells: Cells) -> bool:
    numbers = cells.numbers[~np.isnan(cells.numbers)]
    counting = np.all(numbers == np.rint(numbers)) and not cells.marks
    return bool(counting and len(np.unique(numbers)) + len(cells.texts) == len(cells.codes))


def _without_summary_cells(columns: list[Cells], rows: Ints, log: Log) -> list[Cells]:
    """The columns, with any means or totals that stand unlabelled beneath them emptied."""
    starts = unlabelled_summaries(columns)
    if not starts:
        return columns
    emptied = list(columns)
    touched = np.zeros(len(rows), dtype=bool)
    for position, start in starts.items():
        below = np.arange(len(rows)) >= start
        touched |= below & columns[position].filled
        emptied[position] = columns[position].without(below)
    where = rows[touched].tolist()
    log.assumptions.append(
        f"The last numbers, in row{'s' * (len(where) > 1)} {listing(where)}, are the means, "
        "medians or totals of those above, and are left out."
    )
    still_filled = np.logical_or.reduce([cells.filled for cells in emptied])
    if whole_rows := int((touched & ~still_filled).sum()):
        log.left_out.append(LeftOut(whole_rows, "of means or totals"))
    return emptied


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
        log.left_out.append(LeftOut(int(repeats.sum()), "that repeat the header"))
    footer = summary_rows(columns, kept, filled)
    for row, text in footer.items():
        kept[row] = False
        log.notes.append(text)
        log.assumptions.append(
            f"Row {rows[row]} ({quoted(text)}) is a note or a summary, and is left out."
        )
    if footer:
        log.left_out.append(LeftOut(len(footer), "of notes, totals or other summaries"))
    return kept
