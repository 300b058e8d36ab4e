"""A report's sections as one self-contained HTML page, or as plain text."""

import re
import textwrap
from collections.abc import Callable
from html import escape
from itertools import zip_longest

from jinja2 import Environment, PackageLoader

from ..topics.framework.blocks import Table
from .document import Section
from .figures import inline_svg

_WIDTH = 100


def table_html(table: Table, cell: Callable[[str], str] = escape) -> str:
    """`cell` turns the text of a value into HTML."""
    head = "".join(
        f'<th scope="col">{escape(text)}</th>' if text else "<td></td>" for text in table.header
    )
    body = "".join(
        ('<tr class="roc-marked">' if index in table.marked else "<tr>")
        + f'<th scope="row">{escape(name)}</th>'
        + "".join(f"<td>{cell(text)}</td>" for text in cells)
        + "</tr>"
        for index, (name, *cells) in enumerate(table.rows)
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def as_html(title: str, sections: list[Section]) -> str:
    loader = PackageLoader("roc_widgets.report", ".")
    page = Environment(loader=loader, autoescape=True, trim_blocks=True).get_template(
        "page.html.j2"
    )
    return page.render(title=title, sections=sections, svg=inline_svg, table_html=table_html)


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def _table_text(table: Table) -> str:
    """A cell of several lines takes as many lines of the table."""
    rows = [
        line
        for row in (table.header, *table.rows)
        for line in zip_longest(*(cell.split("\n") for cell in row), fillvalue="")
    ]
    widths = [max(map(len, cells)) for cells in zip_longest(*rows, fillvalue="")]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join(lines)


def as_text(title: str, sections: list[Section]) -> str:
    blocks = [f"{title}\n{'=' * len(title)}"]
    for section in sections:
        blocks.append(f"{section.title}\n{'-' * len(section.title)}")
        blocks += [_filled(text) for text in section.paragraphs]
        for one in section.numbered:
            blocks.append(_filled(f"{one.label}. {one.caption}"))
            blocks += [_table_text(one.table), _filled(one.note)]
        blocks += [_table_text(table) for table in section.tables]
        remarks = (f"{kind}: {text}" for kind, text in section.remarks)
        blocks.append("\n".join(_filled(r, "  ") for r in remarks))
    text = "\n\n".join(filter(None, blocks)) + "\n"
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)  # A name must not steer a terminal.
