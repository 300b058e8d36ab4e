"""A manuscript as a Word file. Importing it loads python-docx."""

import io
import re
from collections.abc import Sequence
from typing import Any

from docx.enum.section import WD_ORIENT
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Inches, Pt

from ..topics.framework.manuscript_parts import Manuscript, NumberedTable
from . import headings
from .characters import one_line, runs, unbroken
from .manuscript_figures import CaptionedFigure
from .table_layout import CELL_PADDING, PORTRAIT_WIDTH, Row, TableLayout, table_layout
from .word_styles import add_field, element, new_document, set_page

_TALLEST_FIGURE = 8.3  # In inches. It leaves room on the page for a caption.
_LONGEST_KEPT_TABLE = 14  # In rows. A table up to this long is not divided between pages.
_HEAVY_RULE, _LIGHT_RULE = 8, 4  # In eighths of a point.
_TWIPS_PER_POINT = 20


def _write(paragraph: Any, text: str, size: int | None = None) -> None:
    """Add text, with each P of a P value in italics. A newline becomes a line break."""
    for piece, italic in runs(text):
        run = paragraph.add_run(piece)
        run.italic = italic or None
        run.font.size = Pt(size) if size else None


def _add_paragraph(document: Any, text: str, style: str) -> Any:
    paragraph = document.add_paragraph(style=style)
    _write(paragraph, unbroken(one_line(text)))
    return paragraph


def _add_caption(document: Any, label: str, caption: str) -> Any:
    """Its number is a field, so that Word can renumber it and refer to it."""
    paragraph = document.add_paragraph(style="Caption")
    if numbered := re.fullmatch(r"(Table|Figure) (\d+)", label):
        paragraph.add_run(f"{numbered[1]} ")
        add_field(paragraph, f"SEQ {numbered[1]} \\* ARABIC", numbered[2])
    else:
        paragraph.add_run(one_line(label))
    paragraph.add_run(". ")
    for run in paragraph.runs:
        run.bold = True
    _write(paragraph, unbroken(one_line(caption)))
    return paragraph


def _rules(tag: str, **sizes: int) -> Any:
    borders = element(tag)
    for side, size in sizes.items():
        borders.append(element(side, val="single", sz=size, space=0, color="000000"))
    return borders


def _frame_table(table: Any, layout: TableLayout) -> None:
    """Fix its columns, and rule it above and below."""
    table.autofit = False
    for column, width in zip(table.columns, layout.widths, strict=True):
        column.width = Pt(width)
    margins = element("tblCellMar")
    for side in ("left", "right"):
        margins.append(element(side, w=CELL_PADDING * _TWIPS_PER_POINT, type="dxa"))
    # Word wants a table's properties in the order of its schema.
    (fixed,) = table._tbl.tblPr.xpath("w:tblLayout")
    fixed.addprevious(_rules("tblBorders", top=_HEAVY_RULE, bottom=_HEAVY_RULE))
    fixed.addnext(margins)


def _add_row(table: Any, row: Row, layout: TableLayout, style: Any, keep_with_next: bool) -> Any:
    added = table.add_row()
    added._tr.get_or_add_trPr().append(element("cantSplit"))
    cells = added.cells
    if row.is_heading:
        cells = [cells[0].merge(cells[-1])]
    size = None if Pt(layout.type_size) == style.font.size else layout.type_size
    for column, (cell, lines) in enumerate(zip(cells, row.cells, strict=False)):
        paragraph = cell.paragraphs[0]
        paragraph.style = style
        paragraph.paragraph_format.keep_with_next = keep_with_next or row.is_heading or None
        if column:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        elif row.indented:
            paragraph.paragraph_format.left_indent = Pt(layout.type_size)
        _write(paragraph, "\n".join(lines), size)
    return added


def _add_table(document: Any, numbered: NumberedTable, layout: TableLayout) -> None:
    _add_caption(document, numbered.label, numbered.caption).paragraph_format.keep_with_next = True
    table = document.add_table(0, len(layout.widths))
    _frame_table(table, layout)

    header = _add_row(table, layout.header, layout, document.styles["Table Heading"], True)
    header._tr.get_or_add_trPr().append(element("tblHeader"))  # It is repeated on each page.
    for cell in header.cells:
        properties = cell._tc.get_or_add_tcPr()
        if not properties.xpath("w:tcBorders"):  # A merged cell is listed once for each column.
            properties.append(_rules("tcBorders", top=_HEAVY_RULE, bottom=_LIGHT_RULE))
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM

    is_short = len(layout.rows) <= _LONGEST_KEPT_TABLE
    for row in layout.rows:
        keep_with_next = is_short or row is layout.rows[-1]
        _add_row(table, row, layout, document.styles["Table Text"], keep_with_next)
    _add_paragraph(document, numbered.note, "Table Note")


def _add_figure(document: Any, figure: CaptionedFigure) -> None:
    picture = figure.picture()
    scale = min(1, PORTRAIT_WIDTH / 72 / picture.width, _TALLEST_FIGURE / picture.height)
    run = document.add_paragraph(style="Figure").add_run()
    shape = run.add_picture(io.BytesIO(picture.png), width=Inches(scale * picture.width))
    shape._inline.docPr.set("title", one_line(figure.label))
    shape._inline.docPr.set("descr", one_line(figure.description))
    _add_caption(document, figure.label, figure.caption).paragraph_format.keep_together = True


def _start_page(document: Any, landscape: bool) -> None:
    """Begin a section. Its break joins the last paragraph, since one alone can fill a page."""
    last = document.paragraphs[-1]._p
    set_page(document.add_section(), landscape)
    holder = document.paragraphs[-1]._p
    last.set_sectPr(holder.pPr.sectPr)
    holder.getparent().remove(holder)


def as_docx(title: str, manuscript: Manuscript, figures: Sequence[CaptionedFigure]) -> bytes:
    """Return the file: the text, the tables, the figures, and last any notes for the author."""
    document = new_document(one_line(title))
    document.add_paragraph(one_line(title), "Title")
    if manuscript.cautions:
        _add_paragraph(document, headings.SEE_NOTES, "Author Note")
    for heading, paragraphs, style in (
        (headings.METHODS, manuscript.methods, "Body Text"),
        (headings.RESULTS, manuscript.results, "Body Text"),
        (headings.REFERENCES, manuscript.references, "Bibliography"),
    ):
        if paragraphs:
            document.add_heading(heading)
        for text in paragraphs:
            _add_paragraph(document, text, style)

    for position, numbered in enumerate(manuscript.tables):
        layout = table_layout(numbered.table)
        is_landscape = document.sections[-1].orientation == WD_ORIENT.LANDSCAPE
        if position == 0 or layout.landscape != is_landscape:
            _start_page(document, layout.landscape)
        _add_table(document, numbered, layout)

    if figures:
        _start_page(document, landscape=False)
    for figure in figures:
        _add_figure(document, figure)

    if manuscript.cautions:
        _start_page(document, landscape=False)
        document.add_heading(headings.NOTES)
        _add_paragraph(document, headings.ABOUT_NOTES, "Author Note")
    for caution in manuscript.cautions:
        _add_paragraph(document, caution, "List Bullet")

    file = io.BytesIO()
    document.save(file)
    return file.getvalue()
