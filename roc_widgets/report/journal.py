"""The results as HTML whose formatting a word processor keeps: every style is inline."""

import re
from html import escape
from typing import NamedTuple

from ..topics import manuscript as paper
from ..topics.framework.blocks import Table
from .analysis import Analysis
from .document import methods

_FONT = "font-family: 'Times New Roman', Times, serif"
_RULE = "1pt solid black"


class Pieces(NamedTuple):
    table: str
    results: str
    methods: str


def _marked(text: str) -> str:
    return re.sub(r"\bP(?= = | &lt; | values?\b)", "<i>P</i>", escape(text))


def _paragraph(text: str, points: int = 11) -> str:
    return f'<p style="{_FONT}; font-size: {points}pt; margin: 4pt 0">{_marked(text)}</p>'


def _table(table: Table) -> str:
    def row(tag: str, cells: list[str], rules: str) -> str:
        style = f"{_FONT}; font-size: 10pt; padding: 2pt 6pt; border: none; {rules}"
        sides = ["left"] + ["center; white-space: nowrap"] * (len(cells) - 1)
        texts = map(_marked, cells)
        made = (
            f'<{tag} style="{style}text-align: {side}">{text}</{tag}>'
            for text, side in zip(texts, sides, strict=True)
        )
        return f"<tr>{''.join(made)}</tr>"

    below = f"border-bottom: {_RULE}; "
    head = row("th", table.header, f"border-top: {_RULE}; {below}")
    body = [row("td", cells, below if cells is table.rows[-1] else "") for cells in table.rows]
    return (
        f'<table style="border-collapse: collapse"><thead>{head}</thead>'
        f"<tbody>{''.join(body)}</tbody></table>"
    )


def pieces(analysis: Analysis) -> Pieces:
    paragraph, references = methods(analysis)
    return Pieces(
        _table(paper.results_table(analysis)) + _paragraph(paper.table_note(analysis), 9),
        _paragraph(paper.results_paragraph(analysis)),
        _paragraph(paragraph) + "".join(_paragraph(entry, 9) for entry in references),
    )
