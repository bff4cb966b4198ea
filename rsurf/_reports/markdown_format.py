"""Reports as Markdown."""

from __future__ import annotations

import html
from collections.abc import Sequence

from .document import Block, Cell, Heading, Table, shown

_ESCAPES = str.maketrans({character: "\\" + character for character in "\\`*_[]|~$#!"})


def as_markdown(blocks: Sequence[Block]) -> str:
    """Headings, paragraphs and pipe tables."""
    paragraphs = []
    for block in blocks:
        if isinstance(block, Table):
            if block.title:
                paragraphs.append(f"**{_escape(block.title)}**")
            paragraphs.append(_table(block))
        elif isinstance(block, Heading):
            paragraphs.append(f"## {_escape(block.text)}")
        else:
            paragraphs.append(_escape(block.text))
    return "\n\n".join(paragraphs) + "\n"


def _table(table: Table) -> str:
    alignment = ["---"] + ["---:"] * (len(table.header) - 1)
    lines = [_row(table.header), _row(alignment)]
    lines.extend(_row(row) for row in table.rows)
    return "\n".join(lines)


def _row(cells: Sequence[Cell]) -> str:
    return "| " + " | ".join(_escape(cell) for cell in cells) + " |"


def _escape(cell: Cell) -> str:
    return html.escape(shown(cell), quote=False).translate(_ESCAPES)
