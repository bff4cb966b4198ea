"""Reports as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .document import Block, Cell, Heading, Number, Table, shown

_ESCAPES = str.maketrans(
    {
        "&": r"\&",
        "%": r"\%",
        "$": r"\$",
        "#": r"\#",
        "_": r"\_",
        "{": r"\{",
        "}": r"\}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # At the start of a row, these would bind to the \\ that ends the row above.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)
# A number with no exponent, which is set as mathematics for the sake of its sign.
_PLAIN_NUMBER = r"[-<>\d.]+"


def as_latex(blocks: Sequence[Block]) -> str:
    """A fragment that needs no package."""
    paragraphs = []
    for block in blocks:
        if isinstance(block, Table):
            paragraphs.append(_table(block))
        elif isinstance(block, Heading):
            paragraphs.append(r"\subsection*{" + _escape(block.text) + "}")
        else:
            paragraphs.append(r"\noindent " + _escape(block.text))
    return "\n\n".join(paragraphs) + "\n"


def _table(table: Table) -> str:
    lines = []
    if table.title:
        lines.append(r"\noindent\textit{" + _escape(table.title) + r"}\par\nopagebreak")

    alignment = "l" + "r" * (len(table.header) - 1)
    lines += [
        r"\noindent{\small\begin{tabular}{" + alignment + "}",
        r"\hline",
        _row(table.header),
        r"\hline",
        *(_row(row) for row in table.rows),
        r"\hline",
        r"\end{tabular}}\medskip",
    ]
    return "\n".join(lines)


def _row(cells: Sequence[Cell]) -> str:
    return " & ".join(_escape(cell) for cell in cells) + r" \\"


def _escape(cell: Cell) -> str:
    if isinstance(cell, Number) and re.fullmatch(_PLAIN_NUMBER, cell.shown):
        return f"${cell.shown}$"
    return shown(cell).translate(_ESCAPES)
