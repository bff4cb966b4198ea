"""Reports as LaTeX, with booktabs tables that fit the text of an `article`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .document import Cell, Heading, Number, Shown, Table, Text, shown, suffix, suffix_widths
from .latex_text import latex_text
from .layout import LABEL_COLUMN, lay_out, printed_width


class _Size(NamedTuple):
    commands: str
    # In digits: the width of an article's text, which is 345 points, and that between columns.
    page_width: int
    gap: int


_USUAL_SIZE = _Size(r"\footnotesize\setlength{\tabcolsep}{4pt}%", page_width=80, gap=2)
_SMALL_SIZE = _Size(r"\scriptsize\setlength{\tabcolsep}{2pt}%", page_width=85, gap=1)
_EMS_PER_DIGIT = 0.5
# A longer table goes on in another, so that the page can break.
_MAX_ROWS = 46

_PREAMBLE = r"""\documentclass{article}
\usepackage{booktabs}
\begin{document}

"""
_WITHOUT_BOOKTABS = r"""% The tables use booktabs, or plain rules where it is not loaded.
\providecommand{\toprule}{\noalign{\hrule\smallskip}}%
\providecommand{\midrule}{\noalign{\smallskip\hrule\smallskip}}%
\providecommand{\bottomrule}{\noalign{\smallskip\hrule}}%
"""


def as_latex(blocks: Sequence[Shown], standalone: bool) -> str:
    """A fragment to be placed in a document, or else a whole document."""
    paragraphs = []
    for block in blocks:
        if isinstance(block, Table):
            paragraphs.append(_floating(block) if block.is_captioned else _in_text(block))
        elif isinstance(block, Heading):
            paragraphs.append(rf"\subsection*{{\raggedright {_text(block.text)}}}")
        else:
            paragraphs.append(_paragraph(block))

    body = "\n\n".join(paragraphs) + "\n"
    if standalone:
        return _PREAMBLE + body + "\n\\end{document}\n"
    return _WITHOUT_BOOKTABS + body


def _text(text: str) -> str:
    return latex_text(shown(text))


def _paragraph(block: Text) -> str:
    text = _text(block.text)
    if block.role == "verdict":
        return rf"\medskip{{\raggedright\bfseries {text}\par}}\smallskip"
    return rf"{{\raggedright {text}\par}}\smallskip"


def _floating(table: Table) -> str:
    """A float cannot break across pages, so each part of a table gets its own."""
    size = _size_for(table)
    tabulars = _tabulars(table, size)
    caption = _text(table.title)

    lines = []
    for number, tabular in enumerate(tabulars):
        lines.append(r"\begin{table}[htbp]")
        if number:
            lines.append(rf"\addtocounter{{table}}{{-1}}\caption[]{{{caption} (continued)}}")
        else:
            lines.append(rf"\caption{{{caption}}}")
            lines += [rf"\label{{{table.label}}}"] if table.label else []
        lines += [r"\smallskip\centering" + size.commands, tabular]
        if number == len(tabulars) - 1:
            lines += _notes(table)
        lines.append(r"\end{table}")
    return "\n".join(lines)


def _in_text(table: Table) -> str:
    size = _size_for(table)
    lines = [r"\medskip{\raggedright"]
    if table.title:
        lines.append(rf"\textit{{{_text(table.title)}}}\par\nopagebreak\smallskip\nopagebreak")
    lines += [size.commands, "\\medskip\n".join(_tabulars(table, size)), *_notes(table)]
    return "\n".join([*lines, r"}\medskip"])


def _notes(table: Table) -> list[str]:
    notes = [rf"{{\raggedright {_text(note)}\par}}" for note in table.notes]
    return [r"\nopagebreak\smallskip", *notes]


def _size_for(table: Table) -> _Size:
    """The small size, where that keeps the table in fewer pieces."""

    def pieces(size: _Size) -> int:
        return len(lay_out(table, size.page_width, printed_width, size.gap).groups)

    return min(_USUAL_SIZE, _SMALL_SIZE, key=pieces)


def _tabulars(table: Table, size: _Size) -> list[str]:
    widths, groups = lay_out(table, size.page_width, printed_width, size.gap)
    hanging = suffix_widths(table)

    def row_of(cells: Sequence[Cell], columns: list[int], position: str) -> str:
        entries = [
            _entry(cells[column], column, widths[column], hanging[column], position)
            for column in columns
        ]
        return " & ".join(entries) + r" \\"

    tabulars = []
    for columns in groups:
        alignment = "@{}l" + "r" * (len(columns) - 1) + "@{}"
        for page in _pages(table):
            lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule"]
            lines += [row_of(table.header, columns, "b"), r"\midrule"]
            for number in page:
                row = table.rows[number]
                if number in table.subheadings:
                    lines.append(_subheading(row[LABEL_COLUMN], len(columns), number > page.start))
                else:
                    lines.append(row_of(row, columns, "t"))
            tabulars.append("\n".join([*lines, r"\bottomrule", r"\end{tabular}\par"]))
    return tabulars


def _pages(table: Table) -> list[range]:
    """The rows of each page. None starts with an unlabelled row, or ends with a subheading."""
    pages = []
    first = 0
    while len(table.rows) - first > _MAX_ROWS:
        end = first + _MAX_ROWS
        if not table.rows[end][LABEL_COLUMN]:
            end -= 1
        if end - 1 in table.subheadings:
            end -= 1
        pages.append(range(first, end))
        first = end
    return [*pages, range(first, len(table.rows))]


def _subheading(label: Cell, columns: int, follows_rows: bool) -> str:
    row = rf"\multicolumn{{{columns}}}{{@{{}}l}}{{\textit{{{latex_text(shown(label))}}}}} \\"
    return r"\noalign{\smallskip}" + row if follows_rows else row


def _entry(cell: Cell, column: int, width: int, hanging: int, position: str) -> str:
    """Text that is wider than its column wraps, in a box that is aligned at `position`."""
    if isinstance(cell, Number):
        return _number(cell) + _hanging(suffix(cell), hanging)

    text = shown(cell)
    if printed_width(text) <= width:
        return latex_text(text)
    ragged = r"\raggedright" if column == LABEL_COLUMN else r"\raggedleft"
    size = f"{width * _EMS_PER_DIGIT:g}em"
    return rf"\parbox[{position}]{{{size}}}{{{ragged}\strut\hspace{{0pt}}{latex_text(text)}\strut}}"


def _number(number: Number) -> str:
    """Numbers are set as mathematics, for the sake of their signs."""
    text = shown(number).replace("inf", r"\infty").replace("<", "{<}").replace(">", "{>}")
    mantissa, _, exponent = text.partition("e")
    if exponent:
        text = rf"{mantissa}\mathrm{{e}}{{{exponent[0]}}}{exponent[1:]}"
    return f"${text}$" if text else ""


def _hanging(text: str, width: int) -> str:
    if not width:
        return ""
    content = f"$^{{{text}}}$" if text.startswith("*") else text
    return rf"\makebox[{width * _EMS_PER_DIGIT:g}em][l]{{{content}}}"
