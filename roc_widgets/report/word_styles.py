"""An empty Word document with a journal's page and styles. Importing it loads python-docx."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from .table_layout import MARGIN_MM

FONT = "Times New Roman"
_LONGEST_PROPERTY = 255


def element(tag: str, **attributes: object) -> Any:
    """Return an element of Word's own XML, for what python-docx has no call for."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """Add a number that Word keeps up to date, such as a page's or a caption's."""
    code = element("instrText")
    code.text = instruction
    for part in (element("fldChar", fldCharType="begin"), code):
        paragraph.add_run()._r.append(part)
    paragraph.add_run()._r.append(element("fldChar", fldCharType="separate"))
    paragraph.add_run(shown)
    paragraph.add_run()._r.append(element("fldChar", fldCharType="end"))


def set_page(section: Any, landscape: bool) -> None:
    """Make a section's pages A4."""
    short, long = Mm(210), Mm(297)
    section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = (long, short) if landscape else (short, long)
    section.left_margin = section.right_margin = Mm(MARGIN_MM)
    section.top_margin = section.bottom_margin = Mm(MARGIN_MM)
    section.footer_distance = Mm(MARGIN_MM / 2)


def _style(document: Any, name: str, size: int, before: int, after: int, bold: bool = False) -> Any:
    """Return a paragraph style in black Times, single-spaced. Lengths are points."""
    if name not in document.styles:
        added = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        added.base_style = document.styles["Normal"]
    style = document.styles[name]
    # The template's theme fonts would take precedence over a named one.
    for themed in style.element.xpath("w:rPr/w:rFonts | w:rPr/w:spacing | w:pPr/w:pBdr"):
        themed.getparent().remove(themed)
    style.font.name, style.font.size, style.font.bold = FONT, Pt(size), bold
    style.font.color.rgb = RGBColor(0, 0, 0)
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    return style


def _add_styles(document: Any) -> None:
    _style(document, "Normal", 11, 0, 6)
    _style(document, "Body Text", 11, 0, 8).paragraph_format.line_spacing = 1.5
    _style(document, "Title", 16, 0, 12, bold=True)
    _style(document, "Heading 1", 13, 14, 6, bold=True)
    _style(document, "Caption", 10, 12, 6)
    _style(document, "List Bullet", 11, 0, 6)
    for spacing in document.styles["List Bullet"].element.xpath("w:pPr/w:contextualSpacing"):
        spacing.getparent().remove(spacing)
    _style(document, "Table Text", 9, 3, 3)
    _style(document, "Table Heading", 9, 3, 3, bold=True)
    _style(document, "Table Note", 9, 5, 18)
    _style(document, "Author Note", 10, 0, 8).font.italic = True
    figure = _style(document, "Figure", 11, 12, 0).paragraph_format
    figure.alignment, figure.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    reference = _style(document, "Bibliography", 10, 0, 4).paragraph_format
    reference.left_indent, reference.first_line_indent = Pt(18), Pt(-18)
    _style(document, "Footer", 9, 0, 0).paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER


def _leave_compatibility_mode(document: Any) -> None:
    """The template is that of an old Word, which a current one would say in its title bar."""
    for setting in document.settings.element.xpath(
        "//w:compatSetting[@w:name='compatibilityMode']"
    ):
        setting.set(qn("w:val"), "15")


def new_document(title: str) -> Any:
    """Return an empty document with numbered pages. It names no author."""
    document = docx.Document()
    properties = document.core_properties
    properties.title = title[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)
    _leave_compatibility_mode(document)
    _add_styles(document)
    set_page(document.sections[0], landscape=False)
    add_field(document.sections[0].footer.paragraphs[0], "PAGE", "1")
    return document
