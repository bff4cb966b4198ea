"""Reports as HTML, LaTeX, Markdown and CSV. Whatever a user named a column, it stays text."""

from __future__ import annotations

import csv
import html
import io
import math
import re
from collections.abc import Sequence

from .document import Block, Cell, Heading, Number, Table, shown

_LATEX = str.maketrans(
    {
        **{letter: "\\" + letter for letter in "&%$#_{}"},
        **{letter: "{" + letter + "}" for letter in "[]*"},  # these would bind to a preceding \\
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def _html(cell: Cell) -> str:
    # Notebooks typeset anything between two dollar signs, unless a tag separates them.
    return html.escape(shown(cell)).replace("$", "<span>$</span>")


def as_html(blocks: Sequence[Block]) -> str:
    lines = ['<div class="rsurf">']
    for block in blocks:
        if isinstance(block, Table):
            lines += ["<table>", f'<caption style="text-align:left">{_html(block.title)}</caption>']
            lines.append(
                "<tr>" + "".join(f"<th>{_html(cell)}</th>" for cell in block.header) + "</tr>"
            )
            for label, *cells in block.rows:
                values = "".join(
                    f'<td style="text-align:right">{_html(cell)}</td>' for cell in cells
                )
                lines.append(f'<tr><th style="text-align:left">{_html(label)}</th>{values}</tr>')
            lines.append("</table>")
        else:
            tag = "h3" if isinstance(block, Heading) else "p"
            lines.append(f"<{tag}>{_html(block.text)}</{tag}>")
    return "\n".join([*lines, "</div>"]) + "\n"


def _latex(cell: Cell) -> str:
    return (
        f"${cell.shown}$"
        if isinstance(cell, Number) and re.fullmatch(r"[-<>\d.]+", cell.shown)
        else shown(cell).translate(_LATEX)
    )


def as_latex(blocks: Sequence[Block]) -> str:
    """A fragment that needs no package."""
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            header, *rows = (
                " & ".join(map(_latex, row)) + r" \\" for row in (block.header, *block.rows)
            )
            title = (
                [rf"\noindent\textit{{{_latex(block.title)}}}\par\nopagebreak"]
                if block.title
                else []
            )
            start = rf"\noindent{{\small\begin{{tabular}}{{l{'r' * (len(block.header) - 1)}}}"
            parts.append(
                "\n".join(
                    [
                        *title,
                        start,
                        r"\hline",
                        header,
                        r"\hline",
                        *rows,
                        r"\hline",
                        r"\end{tabular}}\medskip",
                    ]
                )
            )
        elif isinstance(block, Heading):
            parts.append(rf"\subsection*{{{_latex(block.text)}}}")
        else:
            parts.append(rf"\noindent {_latex(block.text)}")
    return "\n\n".join(parts) + "\n"


def _markdown(cell: Cell) -> str:
    return re.sub(r"([\\`*_\[\]|~$#!])", r"\\\1", html.escape(shown(cell), quote=False))


def as_markdown(blocks: Sequence[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            header, *rows = (
                "| " + " | ".join(map(_markdown, row)) + " |" for row in (block.header, *block.rows)
            )
            title = [f"**{_markdown(block.title)}**", ""] if block.title else []
            parts.append(
                "\n".join([*title, header, "| --- |" + " ---: |" * (len(block.header) - 1), *rows])
            )
        else:
            parts.append(("## " if isinstance(block, Heading) else "") + _markdown(block.text))
    return "\n\n".join(parts) + "\n"


def _spreadsheet(cell: Cell) -> str:
    if isinstance(cell, Number):
        return "" if math.isnan(cell.value) else repr(cell.value)
    # A leading apostrophe stops a spreadsheet from running the text as a formula.
    return ("'" if cell.lstrip().startswith(("=", "+", "-", "@")) else "") + shown(cell)


def as_csv(blocks: Sequence[Block]) -> str:
    """One value a line, at full precision."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(["section", "row", "column", "value"])
    section = ""
    for block in blocks:
        if isinstance(block, Heading):
            section = block.text
        elif isinstance(block, Table):
            for label, *cells in block.rows:
                for column, cell in zip(block.header[1:], cells, strict=True):
                    writer.writerow(
                        map(_spreadsheet, (block.title or section, label, column, cell))
                    )
        else:
            writer.writerow(map(_spreadsheet, (section, "", "text", block.text)))
    return buffer.getvalue()
