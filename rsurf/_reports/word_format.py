"""Reports as Word documents, with the three rules that journals give a table."""

from __future__ import annotations

import io
from collections.abc import Sequence

import docx
from docx.document import Document as WordDocument
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Inches, Pt, RGBColor
from docx.table import _Cell as WordCell
from docx.text.paragraph import Paragraph

from .document import Cell, Heading, Number, Shown, Table, Text, shown, suffix, suffix_widths
from .layout import GAP, LABEL_COLUMN, lay_out, printed_width
from .pictures import Image

_FONT = "Times New Roman"
_TABLE_STYLE = "Table Text"
_NOTE_STYLE = "Table Note"
# Each style's size, and the space before and after it, in points.
_STYLES = {
    "Normal": (11, 0, 4),
    "Heading 1": (14, 0, 6),
    "Heading 2": (12, 14, 4),
    "Caption": (10, 10, 3),
    _TABLE_STYLE: (9, 1, 1),
    _NOTE_STYLE: (9, 2, 0),
}
_TEXT_INCHES = 6.25  # fits both A4 and US letter, inside margins of an inch
_POINTS_PER_DIGIT = 4.7
# Word's own margins of a cell take a little more than the layout's gap.
_CELL_SLACK_POINTS = 3
_PAGE_WIDTH = 88
# In eighths of a point.
_THICK_RULE = 8
_THIN_RULE = 4
# A longer table may break across pages.
_MAX_UNBROKEN_ROWS = 35
_DIGIT_SPACE = "\u2007"


def as_docx(blocks: Sequence[Shown | Image]) -> bytes:
    document = _new_document()
    follows_table = False
    for position, block in enumerate(blocks):
        if isinstance(block, Table):
            _add_table(document, block)
        elif isinstance(block, Heading):
            document.add_heading(shown(block.text), level=2 if position else 1)
        elif isinstance(block, Text):
            _add_text(document, block, follows_table)
        else:
            width = Inches(min(block.inches, _TEXT_INCHES))
            picture = document.add_picture(io.BytesIO(block.png), width=width)
            picture._inline.docPr.set("descr", block.description)
        follows_table = isinstance(block, Table)

    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def _new_document() -> WordDocument:
    document = docx.Document()
    document.core_properties.author = ""
    document.core_properties.comments = ""
    for section in document.sections:
        section.left_margin = section.right_margin = Inches(1)

    for name in (_TABLE_STYLE, _NOTE_STYLE):
        document.styles.add_style(name, document.styles["Normal"].type)
    for name, (size, before, after) in _STYLES.items():
        style = document.styles[name]
        # The template's headings name a theme font, which would outrank a font of their own.
        style.element.get_or_add_rPr()._remove_rFonts()
        style.font.name = _FONT
        style.font.size = Pt(size)
        style.font.color.rgb = RGBColor(0, 0, 0)
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(after)
        style.paragraph_format.line_spacing = 1
    return document


def _add_text(document: WordDocument, text: Text, follows_table: bool) -> None:
    paragraph = document.add_paragraph()
    paragraph.add_run(shown(text.text)).bold = text.role == "verdict" or None
    if follows_table:
        paragraph.paragraph_format.space_before = Pt(8)


def _add_table(document: WordDocument, table: Table) -> None:
    widths, groups = lay_out(table, _PAGE_WIDTH, printed_width)
    for columns in groups:
        # Word joins tables that no paragraph parts.
        title = shown(table.title) if columns is groups[0] else ""
        document.add_paragraph(title, "Caption").paragraph_format.keep_with_next = True
        _add_grid(document, table, columns, widths)
    for note in table.notes:
        document.add_paragraph(shown(note), _NOTE_STYLE)


def _add_grid(document: WordDocument, table: Table, columns: list[int], widths: list[int]) -> None:
    hanging = suffix_widths(table)
    sizes = [Pt((widths[each] + GAP) * _POINTS_PER_DIGIT + _CELL_SLACK_POINTS) for each in columns]
    grid = document.add_table(rows=0, cols=len(columns))
    grid.autofit = False
    for grid_column, size in zip(grid.columns, sizes, strict=True):
        grid_column.width = size

    last = len(table.rows) - 1
    for number, row in enumerate([table.header, *table.rows], start=-1):
        grid_row = grid.add_row()
        is_header = number < 0
        if is_header:
            grid_row._tr.get_or_add_trPr().append(_element("w:tblHeader"))

        cells = grid_row.cells
        if number in table.subheadings:
            cells = (cells[0].merge(cells[-1]),)
        for cell, column in zip(cells, columns, strict=False):
            paragraph = _fill(cell, row[column], hanging[column], column == LABEL_COLUMN)
            paragraph.runs[0].italic = number in table.subheadings or None
            is_kept = last < _MAX_UNBROKEN_ROWS and (number < last or bool(table.notes))
            paragraph.paragraph_format.keep_with_next = is_kept or is_header
            if is_header:
                _add_rules(cell, top=_THICK_RULE, bottom=_THIN_RULE)
            elif number == last:
                _add_rules(cell, bottom=_THICK_RULE)


def _fill(cell: WordCell, content: Cell, hanging: int, is_label: bool) -> Paragraph:
    paragraph = cell.paragraphs[0]
    paragraph.style = _TABLE_STYLE
    paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if is_label else WD_ALIGN_PARAGRAPH.RIGHT

    text = shown(content)
    if isinstance(content, Number):
        # In this font a star is as wide as a digit, so the digits line up.
        text = text.replace("-", "−") + suffix(content).ljust(hanging, _DIGIT_SPACE)
    paragraph.add_run(text)
    return paragraph


def _add_rules(cell: WordCell, **sizes: int) -> None:
    borders = _element("w:tcBorders")
    for side, size in sizes.items():
        borders.append(_element(f"w:{side}", val="single", sz=str(size), color="000000"))
    cell._tc.get_or_add_tcPr().append(borders)


def _element(tag: str, **attributes: str) -> BaseOxmlElement:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})
