"""How a table fits on an A4 page: its orientation, type size and columns. Lengths are points."""

import re
from typing import NamedTuple

from ..topics.framework.blocks import Table
from .characters import INDENT, NO_BREAK_SPACE, printable, unbroken

MARGIN_MM = 20
PORTRAIT_WIDTH = (210 - 2 * MARGIN_MM) * 72 / 25.4
LANDSCAPE_WIDTH = (297 - 2 * MARGIN_MM) * 72 / 25.4
CELL_PADDING = 3  # On each side.

# In ems. A line of words up to the first is kept whole; a word beyond the second may be divided.
_COMFORTABLE_LINE = 11
_LONGEST_WORD = 12
_WIDEST_COLUMN = 22
_BEFORE_INTERVAL = re.compile(rf"(?<=[\d%†]) (?=\([^()]*{NO_BREAK_SPACE}to{NO_BREAK_SPACE})")
_WORD = re.compile(r"[^\W\d_]{3}")


class Row(NamedTuple):
    cells: list[list[str]]  # The lines of each cell.
    indented: bool

    @property
    def is_heading(self) -> bool:
        """Whether it only names the rows beneath it."""
        return len(self.cells) > 1 and not any(line for cell in self.cells[1:] for line in cell)


class TableLayout(NamedTuple):
    header: Row
    rows: list[Row]
    landscape: bool
    type_size: int
    widths: list[float]  # Of the columns, with their padding.


def text_width(text: str) -> float:
    """Return about how many ems the text takes in Times. Numbers are exact."""
    width = 0.0
    for letter in text:
        if letter in f" {NO_BREAK_SPACE}.,":
            width += 0.25
        elif letter in "()-/:;'fijlrtI":
            width += 0.334
        elif letter in "%mwMW∞" or ord(letter) >= 0x2E80:
            width += 1.0
        elif letter.isupper():
            width += 0.72
        else:
            width += 0.57 if letter in "−+=<>≤≥" else 0.5
    return width


def split_row(cells: list[str], size: int, stacked: bool = False) -> Row:
    """Return `size` cells as lines. If `stacked`, each interval stands beneath its estimate."""
    texts = [unbroken(printable(text)) for text in [*cells, *[""] * (size - len(cells))]]
    if stacked:
        texts[1:] = [_BEFORE_INTERVAL.sub("\n", text) for text in texts[1:]]
    indented = texts[0].startswith(INDENT)
    return Row([text.lstrip(INDENT).split("\n") for text in texts], indented)


def split_table(table: Table, stacked: bool = False) -> tuple[Row, list[Row]]:
    """Return the header and the other rows, all with as many cells as the longest."""
    size = max(map(len, [table.header, *table.rows]))
    return split_row(table.header, size), [split_row(row, size, stacked) for row in table.rows]


def is_numbers(line: str) -> bool:
    """Return whether a cell's line has no words but the "to" of an interval."""
    return not _WORD.search(line)


def _least_width(line: str) -> float:
    """Return the ems that a line needs: all of it if it is numbers, or else its longest word."""
    if is_numbers(line):
        return text_width(line)
    return max(
        text_width(word) if NO_BREAK_SPACE in word else min(text_width(word), _LONGEST_WORD)
        for word in line.split(" ")
    )


def column_needs(header: Row, rows: list[Row]) -> list[tuple[float, float, float]]:
    """Return for each column the ems that it must have, that read well, and that wrap least."""
    needs = []
    for column, titles in enumerate(header.cells):
        bold = 1.1
        least = max(bold * _least_width(word) for title in titles for word in title.split(" "))
        whole = bold * max(map(text_width, titles))
        comfortable = whole / 2
        for row in rows:
            indent = 1 if row.indented and column == 0 else 0
            for line in row.cells[column] if not row.is_heading else ():
                least = max(least, _least_width(line) + indent)
                comfortable = max(comfortable, min(text_width(line), _COMFORTABLE_LINE) + indent)
                whole = max(whole, text_width(line) + indent)
        comfortable = max(least, min(comfortable, _COMFORTABLE_LINE + 1))
        needs.append((least, comfortable, max(comfortable, min(whole, _WIDEST_COLUMN))))
    return needs


def _grown(widths: list[float], wanted: list[float], room: float) -> list[float]:
    """Return the widths, each moved the same share of the way to what it wants."""
    lacking = sum(wanted) - sum(widths)
    share = min((room - sum(widths)) / lacking, 1) if lacking > 0 else 0
    return [width + share * (want - width) for width, want in zip(widths, wanted, strict=True)]


def table_layout(table: Table, font_width: float = 1.0) -> TableLayout:
    """Return the first layout in which no number is broken. `font_width` is relative to Times."""
    # Whether on its side, the type size, and whether intervals go beneath their estimates.
    attempts = [(False, 9, False), (False, 9, True), (True, 9, False)]
    attempts += [(True, smaller, True) for smaller in (9, 8, 7, 6)]
    for landscape, type_size, stacked in attempts:
        header, rows = split_table(table, stacked)
        room = LANDSCAPE_WIDTH if landscape else PORTRAIT_WIDTH
        least, comfortable, whole = (
            [ems * type_size * font_width + 2 * CELL_PADDING + 1 for ems in column]
            for column in zip(*column_needs(header, rows), strict=True)
        )
        # Words may wrap somewhat more than reads best, before the page turns or the type shrinks.
        needed = (sum(least) + sum(comfortable)) / 2 if type_size == 9 else sum(least)
        if needed <= room:
            break
    widths = _grown(_grown(least, comfortable, room), whole, room) if sum(least) < room else least
    filling = room / sum(widths)
    return TableLayout(header, rows, landscape, type_size, [filling * width for width in widths])
