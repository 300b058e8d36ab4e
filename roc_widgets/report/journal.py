"""A manuscript as HTML whose formatting a word processor keeps: every style is inline."""

from html import escape
from typing import NamedTuple

from ..topics.framework.manuscript_parts import Manuscript, NumberedTable
from .characters import NO_BREAK_SPACE, one_line, runs
from .table_layout import Row, is_numbers, split_table

_FONT = "font-family: 'Times New Roman', Times, serif"
_RULE = "1pt solid black"


class Pieces(NamedTuple):
    """What the Export panel offers to copy."""

    tables: str
    results: str
    methods: str  # With the references.


def _marked(text: str) -> str:
    pieces = runs(one_line(text).replace(NO_BREAK_SPACE, " "))
    return "".join("<i>P</i>" if italic else escape(piece) for piece, italic in pieces)


def _paragraph(text: str, points: int = 11, label: str = "") -> str:
    lead = f"<b>{escape(label)}.</b> " if label else ""
    return f'<p style="{_FONT}; font-size: {points}pt; margin: 4pt 0">{lead}{_marked(text)}</p>'


def _row(tag: str, row: Row, rules: str) -> str:
    cells = []
    for column, lines in enumerate(row.cells):
        style = f"{_FONT}; font-size: 10pt; padding: 2pt 6pt; border: none; {rules}"
        style += f"vertical-align: {'bottom' if tag == 'th' else 'top'}; "
        style += f"text-align: {'center' if column else 'left'}"
        if column and all(map(is_numbers, lines)):
            style += "; white-space: nowrap"
        if row.indented and not column:
            style += "; padding-left: 16pt"
        cells.append(f'<{tag} style="{style}">{"<br>".join(map(_marked, lines))}</{tag}>')
    return f"<tr>{''.join(cells)}</tr>"


def _table(numbered: NumberedTable) -> str:
    header, rows = split_table(numbered.table)
    below = f"border-bottom: {_RULE}; "
    head = _row("th", header, f"border-top: {_RULE}; {below}")
    body = "".join(_row("td", row, below if row is rows[-1] else "") for row in rows)
    return (
        _paragraph(numbered.caption, 10, numbered.label)
        + f'<table style="border-collapse: collapse"><thead>{head}</thead>'
        + f"<tbody>{body}</tbody></table>"
        + _paragraph(numbered.note, 9)
    )


def pieces(manuscript: Manuscript) -> Pieces:
    """Return the tables, the results, and the methods with their references."""
    references = "".join(_paragraph(entry, 9) for entry in manuscript.references)
    return Pieces(
        "".join(map(_table, manuscript.tables)),
        "".join(map(_paragraph, manuscript.results)),
        "".join(map(_paragraph, manuscript.methods)) + references,
    )
