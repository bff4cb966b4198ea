"""Reports as plain text in 80 columns."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from .document import Block, Heading, Table, Text, shown

WIDTH = 80
_UNDERLINE = "=" * WIDTH
_GAP = "  "
_PARAGRAPH_INDENT = "  "

_LABEL_COLUMN = 0
_LABEL_INDENT = " "
_MIN_LABEL_WIDTH = len(_LABEL_INDENT) + 1
# Longer cells wrap. Labels may be wider, where the other columns leave room.
_MAX_COLUMN_WIDTH = 30


def as_text(blocks: Sequence[Block]) -> str:
    """Underlined headings, wrapped paragraphs and aligned tables."""
    lines: list[str] = []
    for block in blocks:
        if not isinstance(block, Text) and _ends_in_text(lines):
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
    lines = textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False)
    return lines or [""]


def _table_lines(table: Table) -> list[str]:
    """Long labels and headings wrap, and columns that still overflow follow below."""
    header = [shown(heading) for heading in table.header]
    rows = [list(map(shown, row)) for row in table.rows]
    widths = _column_widths(header, rows)

    lines = []
    if table.title:
        lines.extend(_wrap(shown(table.title), WIDTH))
    for columns in _column_groups(widths):
        lines.extend(_row_lines(header, columns, widths))
        lines.append("-" * _total_width([widths[column] for column in columns]))
        for row in rows:
            lines.extend(_row_lines(row, columns, widths))
        lines.append("")
    return lines


def _column_widths(header: list[str], rows: list[list[str]]) -> list[int]:
    needed = _longest_cells([header, *rows])
    if _total_width(needed) > WIDTH:
        longest_words = [max(heading.split(), key=len, default="") for heading in header]
        needed = _longest_cells([longest_words, *rows])

    longest_label, *longest_values = needed
    value_widths = [min(max(width, 1), _MAX_COLUMN_WIDTH) for width in longest_values]

    room_left = WIDTH - sum(len(_GAP) + width for width in value_widths)
    label_width = min(longest_label, max(room_left, _MAX_COLUMN_WIDTH))
    return [max(label_width, _MIN_LABEL_WIDTH), *value_widths]


def _longest_cells(rows: list[list[str]]) -> list[int]:
    """The length of the longest cell in each column."""
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def _total_width(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _column_groups(widths: list[int]) -> list[list[int]]:
    """Share the columns among groups that fit the page, each led by the labels."""
    groups = [[_LABEL_COLUMN]]
    for column in range(1, len(widths)):
        widths_so_far = [widths[placed] for placed in groups[-1]]
        if _total_width([*widths_so_far, widths[column]]) > WIDTH:
            groups.append([_LABEL_COLUMN])
        groups[-1].append(column)
    return groups


def _row_lines(row: list[str], columns: list[int], widths: list[int]) -> list[str]:
    """Lay out some of a row's cells, with the label to the left and the others to the right."""
    wrapped_cells = []
    for column in columns:
        indent = _LABEL_INDENT if column == _LABEL_COLUMN else ""
        wrapped_cells.append(_wrap(row[column], widths[column], indent))

    lines = []
    for pieces in zip_longest(*wrapped_cells, fillvalue=""):
        padded = []
        for column, piece in zip(columns, pieces, strict=True):
            pad = str.ljust if column == _LABEL_COLUMN else str.rjust
            padded.append(pad(piece, widths[column]))
        lines.append(_GAP.join(padded).rstrip())
    return lines
