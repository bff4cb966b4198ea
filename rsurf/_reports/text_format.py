"""Reports as plain text in 80 columns."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from .document import Cell, Heading, Number, Shown, Table, Text, shown, suffix, suffix_widths
from .layout import GAP, LABEL_COLUMN, lay_out, total_width

WIDTH = 80
_UNDERLINE = "=" * WIDTH
_PARAGRAPH_INDENT = "  "
_LABEL_INDENT = " "
# A line does not break within "p = 0.012".
_RELATION = re.compile(r" ([=<>]) (?=-?\d)")
_UNBREAKABLE = "\N{NO-BREAK SPACE}"


def as_text(blocks: Sequence[Shown]) -> str:
    """Underlined headings, wrapped paragraphs and aligned tables."""
    lines: list[str] = []
    for block in blocks:
        stands_apart = not isinstance(block, Text) or block.role == "verdict"
        if stands_apart and _ends_in_text(lines):
            lines.append("")

        if isinstance(block, Table):
            lines.extend(_table_lines(block))
        else:
            lines.extend(_wrap(shown(block.text), WIDTH, _PARAGRAPH_INDENT))
        if isinstance(block, Heading):
            lines.append(_UNDERLINE)
    return "\n".join(lines).rstrip()


def _ends_in_text(lines: list[str]) -> bool:
    """Is there a last line, and is it neither blank nor a heading's underline?"""
    last_line = lines[-1] if lines else ""
    return last_line != "" and not last_line.startswith("==")


def _wrap(text: str, width: int, indent: str = "") -> list[str]:
    """Break text into one line or more, indenting all but the first."""
    text = _RELATION.sub(rf"{_UNBREAKABLE}\1{_UNBREAKABLE}", text)
    lines = textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False)
    return [line.replace(_UNBREAKABLE, " ") for line in lines] or [""]


def _table_lines(table: Table) -> list[str]:
    widths, groups = lay_out(table, WIDTH)
    hanging = suffix_widths(table)

    lines = _wrap(shown(table.title), WIDTH) if table.title else []
    for columns in groups:
        rule = "-" * total_width([widths[column] for column in columns])
        if columns is not groups[0]:
            lines.append("")
        lines += [*_row_lines(table.header, columns, widths, hanging), rule]
        for number, row in enumerate(table.rows):
            if number in table.subheadings:
                lines += _wrap(f"[{shown(row[LABEL_COLUMN])}]", WIDTH)
            else:
                lines += _row_lines(row, columns, widths, hanging)

    if table.notes:
        lines.append(rule)
    for note in table.notes:
        lines += _wrap(shown(note), WIDTH, _PARAGRAPH_INDENT)
    return [*lines, ""]


def _row_lines(
    row: Sequence[Cell], columns: list[int], widths: list[int], hanging: list[int]
) -> list[str]:
    """Lay out some of a row's cells, with the label to the left and the others to the right."""
    label_width = widths[LABEL_COLUMN]
    wrapped_cells = [_wrap(shown(row[LABEL_COLUMN]), label_width, _LABEL_INDENT)]
    for column in columns[1:]:
        cell = row[column]
        if isinstance(cell, Number):
            wrapped_cells.append([shown(cell) + suffix(cell).ljust(hanging[column])])
        else:
            wrapped_cells.append(_wrap(shown(cell), widths[column]))

    lines = []
    for label, *values in zip_longest(*wrapped_cells, fillvalue=""):
        padded = [
            value.rjust(widths[column]) for column, value in zip(columns[1:], values, strict=True)
        ]
        lines.append((" " * GAP).join([label.ljust(label_width), *padded]).rstrip())
    return lines
