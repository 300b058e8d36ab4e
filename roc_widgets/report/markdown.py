"""A manuscript as Markdown, with the pipe tables that GitHub and Pandoc read."""

import re
from collections.abc import Sequence

from ..topics.framework.manuscript_parts import Manuscript, NumberedTable
from . import headings
from .characters import NO_BREAK_SPACE, one_line, runs
from .manuscript_figures import CaptionedFigure
from .table_layout import Row, split_table

# Markup anywhere; the start of a tag, an entity or a bare link; and what would open a block.
_MARKUP = re.compile(
    r"[\\`*_\[\]|~^$#@{}]"
    r"|<(?! )|&(?! )|:(?=//)|(?<=www)\."
    r"|^[-+=>:]"
)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")


def _escaped(text: str) -> str:
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", text))


def _text(text: str) -> str:
    """Return the text on one line, with italic P and no other markup."""
    plain = one_line(text).replace(NO_BREAK_SPACE, " ")
    return "".join("*P*" if italic else _escaped(piece) for piece, italic in runs(plain))


def _section(heading: str, paragraphs: Sequence[str]) -> list[str]:
    return [f"## {heading}", *map(_text, paragraphs)] if paragraphs else []


def _list(items: Sequence[str]) -> str:
    return "\n".join(f"- {_text(item)}" for item in items)


def _row(row: Row) -> str:
    cells = ["<br>".join(map(_text, lines)) for lines in row.cells]
    return f"| {'&emsp;' if row.indented else ''}{' | '.join(cells)} |"


def _table(numbered: NumberedTable) -> list[str]:
    header, rows = split_table(numbered.table)
    alignment = "|:--|" + ":-:|" * (len(header.cells) - 1)
    return [
        f"**{_text(numbered.label)}.** {_text(numbered.caption)}",
        "\n".join([_row(header), alignment, *map(_row, rows)]),
        _text(numbered.note),
    ]


def _figure(figure: CaptionedFigure) -> list[str]:
    name = f"{figure.file_stem}.png"
    return [
        f"<!-- {headings.figure_source(name)} -->",
        f"![{_text(figure.description)}]({name})",
        f"**{_text(figure.label)}.** {_text(figure.caption)}",
    ]


def as_markdown(title: str, manuscript: Manuscript, figures: Sequence[CaptionedFigure]) -> str:
    """Return the document. Its figures are links to files that lie beside it."""
    blocks = [f"# {_text(title)}"]
    if manuscript.cautions:
        blocks.append(f"*{headings.SEE_NOTES}*")
    blocks += _section(headings.METHODS, manuscript.methods)
    blocks += _section(headings.RESULTS, manuscript.results)
    if manuscript.references:
        blocks += [f"## {headings.REFERENCES}", _list(manuscript.references)]
    if manuscript.tables:
        blocks += ["## Tables", *(block for table in manuscript.tables for block in _table(table))]
    if figures:
        blocks += ["## Figures", *(block for figure in figures for block in _figure(figure))]
    if manuscript.cautions:
        blocks += [f"## {headings.NOTES}", f"*{headings.ABOUT_NOTES}*", _list(manuscript.cautions)]
    return "\n\n".join(filter(None, blocks)) + "\n"
