"""Reports as HTML."""

from __future__ import annotations

import html
from collections.abc import Sequence

from .document import Block, Cell, Heading, Table, shown


def as_html(blocks: Sequence[Block]) -> str:
    """One element, to be placed in a page."""
    lines = ['<div class="rsurf">']
    for block in blocks:
        if isinstance(block, Table):
            lines.extend(_table_lines(block))
        elif isinstance(block, Heading):
            lines.append(f"<h3>{_escape(block.text)}</h3>")
        else:
            lines.append(f"<p>{_escape(block.text)}</p>")
    lines.append("</div>")
    return "\n".join(lines) + "\n"


def _table_lines(table: Table) -> list[str]:
    headings = "".join(f"<th>{_escape(heading)}</th>" for heading in table.header)
    return [
        "<table>",
        f'<caption style="text-align:left">{_escape(table.title)}</caption>',
        f"<tr>{headings}</tr>",
        *(_row(row) for row in table.rows),
        "</table>",
    ]


def _row(row: Sequence[Cell]) -> str:
    label, *cells = row
    values = "".join(f'<td style="text-align:right">{_escape(cell)}</td>' for cell in cells)
    return f'<tr><th style="text-align:left">{_escape(label)}</th>{values}</tr>'


def _escape(cell: Cell) -> str:
    # Notebooks typeset anything between two dollar signs, unless a tag separates them.
    return html.escape(shown(cell)).replace("$", "<span>$</span>")
