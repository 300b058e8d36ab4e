"""Word, LaTeX, Markdown and the workbook hold what a Manuscript holds, and only as text."""

import io
import re
import subprocess
import sys
import unicodedata
import zipfile
from dataclasses import replace

import docx
import openpyxl
import pytest
from docx.enum.section import WD_ORIENT
from markdown_it import MarkdownIt
from PIL import Image

import roc_widgets as rw
from roc_widgets.cli import main
from roc_widgets.report import exports, files, headings, journal
from roc_widgets.report.latex import as_latex
from roc_widgets.report.latex_text import UNKNOWN, latex
from roc_widgets.report.manuscript_figures import CaptionedFigure, Picture
from roc_widgets.report.markdown import as_markdown
from roc_widgets.report.table_layout import LANDSCAPE_WIDTH, table_layout, text_width
from roc_widgets.report.word import as_docx
from roc_widgets.topics.framework.blocks import Table
from roc_widgets.topics.framework.manuscript_parts import Manuscript, NumberedTable
from roc_widgets.topics.manuscript.assemble import manuscript

from ..data import ROOT

RATE = "129/150\n0.860 (0.795 to 0.907)"
WIDE = Table(["Marker", *(f"Rate {k} (95% CI)" for k in range(8))], [["crp", *[RATE] * 8]])
NARROW = Table(
    ["Measure", "Difference (95% CI)", "P value"],
    [["Primary", "", ""], ["\N{EM SPACE}AUC", "−0.119 (−0.287 to 0.049)", "< 0.001"]],
)
PAPER = Manuscript(
    methods=["DeLong's test was used."],
    results=["The difference was −0.119 (95% CI, −0.287 to 0.049; P = 0.16) for Protein P."],
    tables=[
        NumberedTable("Table 1", "Accuracy.", WIDE, "CI, confidence interval."),
        NumberedTable("Table 2", "Comparison.", NARROW, ""),
    ],
    figures=[],
    references=["DeLong ER. Comparing the areas. Biometrics 1988;44:837-845."],
    cautions=["There are few subjects."],
)
MARKUP = [
    r"\input{x} 50% & $1 #2 ~a^b_c",
    "<script>x</script> &amp; <!-- a",
    "*a* _b_ `c` [d](e) ![f](g) a|b ~~h~~ http://i.example",
    "# title",
    "1. item",
    "- item",
    "=1+1",
    "[1] " + "W" * 300,
]


def picture():
    file = io.BytesIO()
    Image.new("RGB", (3000, 1500)).save(file, "PNG")
    return Picture(file.getvalue(), 10, 5)


FIGURE = CaptionedFigure("Figure 1", "The curves.", "Two curves.", picture)


def everywhere(text):
    """A manuscript with that text in each of its places."""
    table = NumberedTable("Table 1", text, Table([text, text], [[text, text]]), text)
    return Manuscript([text], [text], [table], [], [text], [text])


def spaced(text):
    return " ".join(text.split())


def opened(content):
    return docx.Document(io.BytesIO(content))


@pytest.fixture(scope="module")
def word():
    return opened(as_docx("A study", PAPER, [FIGURE]))


def styled(document, style):
    return [paragraph for paragraph in document.paragraphs if paragraph.style.name == style]


def test_word_has_real_headings_captions_and_references(word):
    assert [p.text for p in styled(word, "Heading 1")] == [
        *(headings.METHODS, headings.RESULTS, headings.REFERENCES, headings.NOTES)
    ]
    captions = styled(word, "Caption")
    assert [p.text for p in captions] == [
        *("Table 1. Accuracy.", "Table 2. Comparison.", "Figure 1. The curves.")
    ]
    assert all(f"SEQ {p.text.split()[0]}" in p._p.xml for p in captions)
    assert [p.text for p in styled(word, "Bibliography")] == PAPER.references


def test_word_has_real_tables_whose_header_repeats(word):
    wide, narrow = word.tables
    assert [[spaced(cell.text) for cell in row.cells] for row in wide.rows] == [
        list(map(spaced, row)) for row in (WIDE.header, *WIDE.rows)
    ]
    assert wide.cell(1, 1).text.startswith("129/150\n0.860")
    assert ["tblHeader" in row._tr.xml for row in narrow.rows] == [True, False, False]
    assert narrow.cell(2, 0).text == "AUC"
    assert narrow.cell(2, 0).paragraphs[0].paragraph_format.left_indent > 0
    assert "insideV" not in wide._tbl.xml


def test_only_the_wide_table_is_on_its_side_and_the_notes_have_their_own_page(word):
    pages = [
        (
            section.orientation == WD_ORIENT.LANDSCAPE,
            spaced(next(section.iter_inner_content()).text),
        )
        for section in word.sections
    ]
    assert pages == [
        (False, "A study"),
        (True, "Table 1. Accuracy."),
        (False, "Table 2. Comparison."),
        (False, ""),  # The picture.
        (False, headings.NOTES),
    ]
    assert word.paragraphs[-1].text == PAPER.cautions[0]
    plain = opened(as_docx("A study", replace(PAPER, cautions=[]), []))
    assert not [p for p in plain.paragraphs if "author" in p.text]


def test_word_has_italic_p_and_breaks_no_number(word):
    results = styled(word, "Body Text")[1]
    assert spaced(results.text) == PAPER.results[0]
    assert [run.text for run in results.runs if run.italic] == ["P"]
    assert "−0.287\xa0to\xa00.049; P\xa0=\xa00.16" in results.text


def test_a_picture_fits_the_page_and_has_alternative_text(word):
    (shape,) = word.inline_shapes
    assert (round(shape.width.mm), round(shape.height.mm)) == (170, 85)
    assert shape._inline.docPr.get("descr") == "Two curves."


@pytest.mark.parametrize("decimals", [2, 3, 6])
def test_every_line_of_numbers_fits_its_column(decimals):
    low, middle, high = (f"{x:.{decimals}f}" for x in (0.795, 0.86, 0.907))
    cells = [f"129/150\n{middle} ({low} to {high})"] * 8
    layout = table_layout(Table(WIDE.header, [["A name that is long " * 9, *cells]]))
    assert sum(layout.widths) == pytest.approx(LANDSCAPE_WIDTH)
    for lines, width in list(zip(layout.rows[0].cells, layout.widths, strict=True))[1:]:
        assert max(map(text_width, lines)) * layout.type_size + 6 < width


@pytest.mark.parametrize("text", MARKUP)
def test_markup_stays_text_in_word_and_the_workbook(text):
    document = opened(as_docx(text, everywhere(text), []))
    assert [p.text for p in document.paragraphs].count(text) == 6
    assert {cell.text for row in document.tables[0].rows for cell in row.cells} == {text}
    sheet = openpyxl.load_workbook(io.BytesIO(exports.as_xlsx(text, everywhere(text), {}))).active
    cells = [cell for row in sheet for cell in row if cell.value == text]
    assert [(cell.data_type, cell.hyperlink) for cell in cells] == [("s", None)] * 10


@pytest.mark.parametrize("text", MARKUP)
def test_markup_stays_text_in_markdown(text):
    def parsed(text):
        reader = MarkdownIt().enable(["table", "strikethrough"])
        tokens = reader.parse(as_markdown(text, everywhere(text), []))
        inner = [child for token in tokens for child in token.children or ()]
        return [token.type for token in (*tokens, *inner)], [child.content for child in inner]

    kinds, texts = parsed(text)
    assert kinds == parsed("plain")[0]
    assert texts.count(text) == 10


@pytest.mark.parametrize("text", MARKUP)
def test_markup_stays_text_in_latex(text):
    escaped = re.sub(
        r"\\(text[a-z]+|allowbreak)\{\}|\\[&%$#_{}]|\$[<>]\$|\{[][*]\}", "", latex(text)
    )
    assert not set(escaped) & set("\\&%$#_^~[]<>|")
    document = as_latex(text, everywhere(text), [])
    assert r"\input" not in document
    assert document.count("\\begin{") == document.count("\\end{")


def test_control_characters_reach_no_file():
    text = "a\x00b\x1b[31m\u202ec\ud800\r\n\nd"
    paper = everywhere(text)
    assert opened(as_docx(text, paper, [])).paragraphs[0].text == "a?b?[31m?c? d"
    for written in (
        as_latex(text, paper, []),
        as_markdown(text, paper, []),
        *journal.pieces(paper),
    ):
        assert {c for c in written if unicodedata.category(c).startswith("C")} <= {"\n"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("P < 0.001", r"\textit{P}~$<$~0.001"),
        ("−0.2 to 0.1 †", r"$-$0.2~to~0.1 \dag{}"),
        ("S100β χ² Δ", r"S100$\beta$ $\chi$$^{2}$ $\Delta$"),
        ("Größe é", r"Gr\"{o}\ss{}e \'{e}"),
        ("doi:10.1214/aos/1176345338", "doi:10.1214/aos/1176345338"),
        ("a--b", "a-{}-b"),
    ],
)
def test_latex_of_signs_and_letters(text, expected):
    assert latex(text) == expected


def test_latex_knows_every_letter_of_our_own_sentences():
    folders = [ROOT / "roc_widgets" / name for name in ("core/methods", "topics/manuscript")]
    folders += [ROOT / "roc_widgets/core/inference", ROOT / "roc_widgets/topics/common"]
    texts = (path.read_text(encoding="utf-8") for one in folders for path in one.rglob("*.py"))
    letters = {letter for text in texts for letter in text if not letter.isascii()}
    assert [letter for letter in letters if UNKNOWN in latex(f"a{letter}")] == []


def test_a_letter_that_pdflatex_lacks_is_printed_as_its_code_with_a_comment():
    document = as_latex("中", PAPER, [])
    assert document.isascii()
    assert "U+4E2D" in document
    assert document.startswith("% pdflatex lacks")


def test_latex_tables():
    document = as_latex("A study", PAPER, [FIGURE])
    assert document.count(r"\toprule") == 2
    assert document.count(r"\begin{landscape}") == 1
    assert r"AUC & $-$0.119 ($-$0.287~to~0.049) & $<$~0.001 \\" in document
    assert r"\IfFileExists{figure-1.pdf}" in document
    long = replace(PAPER.tables[1], table=Table(NARROW.header, NARROW.rows * 40))
    assert r"\endhead" in as_latex("A study", replace(PAPER, tables=[long]), [])


def test_markdown_tables_and_figures():
    page = MarkdownIt().enable("table").render(as_markdown("A study", PAPER, [FIGURE]))
    assert (page.count("<table>"), page.count("129/150<br>0.860 (0.795 to 0.907)")) == (2, 8)
    assert "<em>P</em> = 0.16" in page
    assert '<img src="figure-1.png" alt="Two curves."' in page


def test_the_workbook_and_the_pieces_to_copy_have_every_table_and_paragraph():
    sheet = openpyxl.load_workbook(io.BytesIO(exports.as_xlsx("A study", PAPER, {}))).active
    values = {cell.value for row in sheet for cell in row}
    assert {RATE, "< 0.001", *PAPER.methods, *PAPER.results, *PAPER.references} <= values
    assert {"Table 2. Comparison.", *PAPER.cautions} <= values
    pieces = journal.pieces(PAPER)
    assert (pieces.tables.count("<table"), "129/150<br>0.860" in pieces.tables) == (2, True)
    assert "<i>P</i> = 0.16" in pieces.results
    assert PAPER.references[0] in pieces.methods


@pytest.mark.slow
def test_a_studys_files_hold_its_manuscript_and_refer_to_the_figures_in_the_zip(tmp_path):
    study, settings = rw.datasets.melanoma(), {"n_permutations": 99, "fpr_range": (0, 0.3)}
    expected = manuscript(files.analyse(study, settings, "json", None))
    for name in ("paper.docx", "paper.tex", "paper.md"):
        rw.write_report(study, tmp_path / name, **settings)
    document = docx.Document(tmp_path / "paper.docx")
    body = [spaced(paragraph.text) for paragraph in styled(document, "Body Text")]
    assert body == list(map(spaced, expected.methods + expected.results))
    assert len(document.tables) == len(expected.tables)
    assert len(document.inline_shapes) == len(expected.figures)
    for shape in document.inline_shapes:
        image = document.part.related_parts[shape._inline.xpath(".//a:blip/@r:embed")[0]].image
        assert image.px_width / shape.width.inches > 299

    study.data.to_csv(tmp_path / "lesions.csv", index=False)
    options = ["--format", "figures", "-o", str(tmp_path / "figures.zip")]
    assert main(["report", str(tmp_path / "lesions.csv"), *options]) == 0
    sources = (tmp_path / "paper.tex").read_text() + (tmp_path / "paper.md").read_text("utf-8")
    named = set(re.findall(r"figure-\d\.p[dn][fg]", sources))
    assert len(named) == 2 * len(expected.figures)
    assert named <= set(zipfile.ZipFile(tmp_path / "figures.zip").namelist())


@pytest.mark.slow
def test_python_docx_is_loaded_only_for_a_word_file():
    code = (
        "import sys, roc_widgets as rw; rw.write_report, rw.explore; print('docx' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
