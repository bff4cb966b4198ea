"""Reports as Markdown."""

from __future__ import annotations

import html
from collections.abc import Sequence

from .document import Cell, Heading, Shown, Table, shown, suffix

_ESCAPES = str.maketrans({character: "\\" + character for character in "\\`*_[]|~$#!"})


def as_markdown(blocks: Sequence[Shown]) -> str:
    """Headings, paragraphs and pipe tables."""
    paragraphs = []
    for block in blocks:
        if isinstance(block, Table):
            if block.title:
                paragraphs.append(f"**{_escape(block.title)}**")
            paragraphs.append(_table(block))
            paragraphs.extend(map(_escape, block.notes))
        elif isinstance(block, Heading):
            paragraphs.append(f"## {_escape(block.text)}")
        elif block.role == "verdict":
            paragraphs.append(f"**{_escape(block.text)}**")
        else:
            paragraphs.append(_escape(block.text))
    return "\n\n".join(paragraphs) + "\n"


def _table(table: Table) -> str:
    alignment = ["---"] + ["---:"] * (len(table.header) - 1)
    lines = [_row(table.header), _row(alignment)]
    for number, (label, *cells) in enumerate(table.rows):
        if number in table.subheadings:
            lines.append(f"| *{_escape(label)}* {_row(cells)}")
        else:
            lines.append(_row([label, *cells]))
    return "\n".join(lines)


def _row(cells: Sequence[Cell]) -> str:
    return "| " + " | ".join(_escape(cell) for cell in cells) + " |"


def _escape(cell: Cell) -> str:
    return html.escape(shown(cell) + suffix(cell), quote=False).translate(_ESCAPES)
