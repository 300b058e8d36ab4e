"""A manuscript as a LaTeX document. It defines no commands, so any part can be pasted elsewhere."""

import textwrap
from collections.abc import Sequence

from ..topics.framework.manuscript_parts import Manuscript, NumberedTable
from . import headings
from .latex_text import UNKNOWN, latex
from .manuscript_figures import CaptionedFigure, file_stem
from .table_layout import CELL_PADDING, MARGIN_MM, Row, TableLayout, table_layout

_FONT_WIDTH = 1.15  # Of Latin Modern at small sizes, relative to Times.
_TYPE_SIZES = {9: r"\footnotesize", 8: r"\scriptsize"}  # In a document of 11 points.
_MOST_LINES = {False: 44, True: 26}  # That a float holds, upright and on its side.

_PREAMBLE = rf"""\documentclass[11pt,a4paper]{{article}}
\usepackage[T1]{{fontenc}}
\usepackage{{lmodern,textcomp}}
\usepackage[margin={MARGIN_MM}mm]{{geometry}}
% To paste a table or a figure into another document, load these packages there.
\usepackage{{array,booktabs,graphicx,longtable,pdflscape}}
\setlength{{\emergencystretch}}{{3em}}"""
_ABOUT_UNKNOWN = (
    "% pdflatex lacks some letters of a name. Each is printed as its code: search for U+."
)


def _paragraph(text: str) -> str:
    return textwrap.fill(latex(text), 100, break_long_words=False, break_on_hyphens=False)


def _section(heading: str, paragraphs: Sequence[str]) -> list[str]:
    return [rf"\section*{{{heading}}}", *map(_paragraph, paragraphs)] if paragraphs else []


def _list(heading: str, items: Sequence[str], environment: str, lead: str = "") -> list[str]:
    if not items:
        return []
    lines = "\n".join(rf"\item {_paragraph(item)}" for item in items)
    listed = f"\\begin{{{environment}}}\n{lines}\n\\end{{{environment}}}"
    return [rf"\section*{{{heading}}}", *filter(None, [lead]), listed]


def _columns(layout: TableLayout) -> str:
    """Return the columns' specification, as shares of whatever line the table is pasted into."""
    columns = []
    for position, width in enumerate(layout.widths):
        share = (width - 2 * CELL_PADDING) / sum(layout.widths)
        side = r"\centering" if position else r"\raggedright"
        columns.append(rf"  >{{{side}\arraybackslash}}p{{{share - 0.0005:.3f}\linewidth}}")
    return "{\n" + "\n".join(columns) + "}"


def _row(row: Row, bold: bool = False) -> str:
    cells = []
    for lines in row.cells:
        texts = [latex(line) for line in lines if line.strip()]
        cells.append(r"\par ".join(rf"\textbf{{{text}}}" if bold else text for text in texts))
    if row.indented:
        cells[0] = rf"\leftskip=1em {cells[0]}"
    if row.is_heading:
        spanning = rf"\multicolumn{{{len(cells)}}}{{p{{0.97\linewidth}}}}"
        return rf"{spanning}{{{cells[0]}}} \\"
    return " & ".join(cells) + r" \\"


def _table(numbered: NumberedTable) -> str:
    layout = table_layout(numbered.table, _FONT_WIDTH)
    size = layout.type_size
    style = [
        _TYPE_SIZES.get(size, rf"\fontsize{{{size}}}{{{size + 1}}}\selectfont"),
        rf"\setlength{{\tabcolsep}}{{{CELL_PADDING}pt}}",
    ]
    caption = rf"\caption{{{latex(numbered.caption)}}}\label{{tab:{file_stem(numbered.label)}}}"
    head = [r"\toprule", _row(layout.header, bold=True), r"\midrule"]
    body = ["\n\\addlinespace[3pt]\n".join(map(_row, layout.rows)), r"\bottomrule"]
    note = rf"\par\smallskip\noindent\parbox{{\linewidth}}{{{_paragraph(numbered.note)}}}"
    n_lines = sum(max(map(len, row.cells)) + 0.3 for row in layout.rows)
    if n_lines <= _MOST_LINES[layout.landscape]:
        lines = [r"\begin{table}[!htbp]", caption, r"\smallskip", *style]
        lines += [rf"\begin{{tabular}}{_columns(layout)}", *head, *body, r"\end{tabular}"]
        lines += [note, r"\end{table}"]
    else:
        lines = [r"\begingroup", *style, r"\setlength{\LTcapwidth}{\linewidth}"]
        lines += [rf"\begin{{longtable}}{_columns(layout)}", caption + r"\\"]
        lines += [*head, r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}"]
        lines += [note, r"\endgroup"]
    if layout.landscape:
        lines = [r"\begin{landscape}", *lines, r"\end{landscape}"]
    return "\n".join(lines)


def _figure(figure: CaptionedFigure) -> str:
    """The document compiles without the figure's file, and then says where to get it."""
    name = f"{figure.file_stem}.pdf"
    width = r"\ifdim\width>\linewidth\linewidth\else\width\fi"  # Its own, if that fits.
    return "\n".join(
        [
            r"\begin{figure}[!htbp]",
            r"\centering",
            rf"\IfFileExists{{{name}}}",
            rf"  {{\resizebox{{{width}}}{{!}}{{\includegraphics{{{name}}}}}}}",
            rf"  {{\fbox{{\parbox{{0.8\linewidth}}{{{latex(headings.figure_source(name))}}}}}}}",
            rf"\caption{{{_paragraph(figure.caption)}}}\label{{fig:{figure.file_stem}}}",
            r"\end{figure}",
        ]
    )


def as_latex(title: str, manuscript: Manuscript, figures: Sequence[CaptionedFigure]) -> str:
    """Return the document, all in ASCII."""
    blocks = [r"\begin{document}", rf"\begin{{center}}\Large\bfseries {latex(title)}\end{{center}}"]
    if manuscript.cautions:
        blocks.append(rf"\noindent\emph{{{headings.SEE_NOTES}}}")
    blocks += _section(headings.METHODS, manuscript.methods)
    blocks += _section(headings.RESULTS, manuscript.results)
    blocks += _list(headings.REFERENCES, manuscript.references, "itemize")
    blocks += map(_table, manuscript.tables)
    blocks += map(_figure, figures)
    if manuscript.cautions:
        lead = rf"\emph{{{headings.ABOUT_NOTES}}}"
        blocks += [r"\clearpage", *_list(headings.NOTES, manuscript.cautions, "itemize", lead)]
    body = "\n\n".join([*blocks, r"\end{document}"])
    warning = [_ABOUT_UNKNOWN] if UNKNOWN in body else []
    return "\n".join([*warning, _PREAMBLE, "", body, ""])
