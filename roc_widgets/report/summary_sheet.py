"""A manuscript as the first sheet of a workbook."""

import math
from collections.abc import Sequence
from typing import Any

from ..topics.framework.manuscript_parts import Manuscript, NumberedTable
from . import headings
from .characters import NO_BREAK_SPACE, one_line
from .table_layout import Row, column_needs, split_table, text_width

# A column's width is in digits, of which an em holds two. The font is a little wider than Times.
_DIGITS_PER_EM = 2.2
_WIDEST_COLUMN = 40
_NARROWEST_SHEET = 110
_LINE_HEIGHT = 15  # In points.
_MOST_LINES = 27  # A row cannot be taller.

_WRAPPED = {"text_wrap": True, "valign": "top"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": _WRAPPED | {"bold": True, "font_size": 14},
    "heading": _WRAPPED | {"bold": True},
    "text": _WRAPPED,
    "note": _WRAPPED | {"italic": True},
}


def _column_widths(tables: Sequence[NumberedTable]) -> list[float]:
    """Return widths that suit every table, since they share the sheet's columns."""
    widths: dict[int, float] = {}
    for numbered in tables:
        for column, (_, comfortable, _) in enumerate(column_needs(*split_table(numbered.table))):
            width = min(_DIGITS_PER_EM * comfortable + 2, _WIDEST_COLUMN)
            widths[column] = max(width, widths.get(column, 0))
    found = list(widths.values())
    found += [_WIDEST_COLUMN / 2] * (2 - len(found))  # Paragraphs are merged across two or more.
    return [width * max(1, _NARROWEST_SHEET / sum(found)) for width in found]


def _wrapped(text: str, digits: float) -> list[str]:
    """Return the lines that the text takes in that width."""
    lines: list[str] = []
    for word in text.split(" "):
        if lines and _DIGITS_PER_EM * text_width(f"{lines[-1]} {word}") <= digits:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _line_count(text: str, digits: float) -> int:
    widths = (_DIGITS_PER_EM * text_width(line) for line in _wrapped(text, digits))
    return sum(max(math.ceil(width / digits), 1) for width in widths)


class _Writer:
    """Writes rows from the top down, which a workbook of constant memory requires."""

    def __init__(self, book: Any, widths: list[float]) -> None:
        self._book, self._widths, self._row = book, widths, 0
        self._sheet = book.add_worksheet("summary")
        self._sheet.hide_gridlines(2)
        self._sheet.set_paper(9)  # A4.
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, width)

    def skip(self) -> None:
        self._row += 1

    def paragraph(self, text: str, style: str = "text") -> None:
        """A merged cell does not find its own height, and a long text needs several rows."""
        scale = _STYLES[style].get("font_size", 11) / 11
        room, last = sum(self._widths) / scale, len(self._widths) - 1
        cell_format = self._book.add_format(_STYLES[style])
        lines = _wrapped(one_line(text), room)
        for start in range(0, len(lines), _MOST_LINES):
            part = " ".join(lines[start : start + _MOST_LINES])
            self._set_height(scale * _line_count(part, room))
            self._sheet.merge_range(self._row, 0, self._row, last, "", cell_format)
            self._sheet.write_string(self._row, 0, part, cell_format)
            self._row += 1

    def section(self, heading: str, paragraphs: Sequence[str]) -> None:
        if paragraphs:
            self.skip()
            self.paragraph(heading, "heading")
        for text in paragraphs:
            self.paragraph(text)

    def table(self, numbered: NumberedTable) -> None:
        header, rows = split_table(numbered.table)
        self.skip()
        self.paragraph(f"{numbered.label}. {numbered.caption}", "heading")
        self._cells(header, {"bold": True, "top": 1, "bottom": 1, "valign": "bottom"})
        for row in rows:
            self._cells(row, {"bottom": 1} if row is rows[-1] else {})
        self.paragraph(numbered.note, "note")

    def _cells(self, row: Row, style: dict[str, Any]) -> None:
        each = zip(row.cells, self._widths, strict=False)
        self._set_height(max(sum(_line_count(x, room) for x in lines) for lines, room in each))
        for column, lines in enumerate(row.cells):
            place = (
                {"align": "center"} if column else {"align": "left", "indent": int(row.indented)}
            )
            text = "\n".join(lines).replace(NO_BREAK_SPACE, " ")
            cell_format = self._book.add_format(_WRAPPED | place | style)
            self._sheet.write_string(self._row, column, text, cell_format)
        self._row += 1

    def _set_height(self, lines: float) -> None:
        self._sheet.set_row(self._row, _LINE_HEIGHT * min(lines, _MOST_LINES) + 3)


def write_summary(book: Any, title: str, manuscript: Manuscript) -> None:
    """Add the sheet. Every cell is text, and so never a formula or a link."""
    writer = _Writer(book, _column_widths(manuscript.tables))
    writer.paragraph(title, "title")
    for text in manuscript.results:
        writer.paragraph(text)
    for numbered in manuscript.tables:
        writer.table(numbered)
    writer.section("Cautions", manuscript.cautions)
    writer.section("Methods", manuscript.methods)
    writer.section(headings.REFERENCES, manuscript.references)
