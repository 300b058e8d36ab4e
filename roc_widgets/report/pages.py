"""A report's sections as one self-contained HTML page, or as plain text."""

import re
import textwrap
from collections.abc import Container
from html import escape
from importlib.resources import files

from .document import Section
from .figures import inline_svg
from .tables import Table

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_WIDTH = 100


def table_html(table: Table, marked: Container[int] = ()) -> str:
    """The first column names the rows."""
    header, rows = table
    head = "".join(f'<th scope="col">{escape(text)}</th>' for text in header)
    body = "".join(
        ('<tr class="roc-marked">' if index in marked else "<tr>")
        + f'<th scope="row">{escape(name)}</th>'
        + "".join(f"<td>{escape(text)}</td>" for text in cells)
        + "</tr>"
        for index, (name, *cells) in enumerate(rows)
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _section_html(section: Section) -> str:
    parts = [f"<h2>{escape(section.title)}</h2>"]
    parts += [f"<p>{escape(text)}</p>" for text in section.paragraphs]
    if section.figure and (figure := section.figure()):
        caption = f"<figcaption>{escape(section.caption)}</figcaption>"
        parts.append(f"<figure>{inline_svg(figure)}{caption}</figure>")
    parts += [f'<div class="scroll">{table_html(t)}</div>' for t in section.tables if t[1]]
    for kind, text in section.remarks:
        serious = " serious" * (kind not in ("Note", "Reading"))
        parts.append(f'<p class="remark{serious}"><b>{kind}:</b> {escape(text)}</p>')
    return "\n".join(["<section>", *parts, "</section>"])


def as_html(title: str, sections: list[Section]) -> str:
    css = (files("roc_widgets.report") / "report.css").read_text(encoding="utf-8")
    body = "\n".join(map(_section_html, sections))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{escape(title)}</title>\n<style>\n{css}</style>\n</head>\n"
        f"<body>\n<h1>{escape(title)}</h1>\n{body}\n</body>\n</html>\n"
    )


def _table_text(table: Table) -> str:
    rows = [[*row, *[""] * (len(table[0]) - len(row))] for row in (table[0], *table[1])]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join(lines)


def as_text(title: str, sections: list[Section]) -> str:
    blocks = [f"{title}\n{'=' * len(title)}"]
    for section in sections:
        blocks.append(f"{section.title}\n{'-' * len(section.title)}")
        blocks += [textwrap.fill(text, _WIDTH) for text in section.paragraphs]
        blocks += [_table_text(table) for table in section.tables if table[1]]
        remarks = (f"{kind}: {text}" for kind, text in section.remarks)
        blocks.append("\n".join(textwrap.fill(r, _WIDTH, subsequent_indent="  ") for r in remarks))
    text = "\n\n".join(filter(None, blocks)) + "\n"
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)  # A name must not steer a terminal.
