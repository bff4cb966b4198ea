"""Reports as plain text in 80 columns."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from .document import Block, Heading, Table, shown

WIDTH = 80
_WIDEST_LABEL, _GAP = 30, 2


def _wrap(text: str, width: int, indent: str = "") -> list[str]:
    return textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False) or [""]


def _table(table: Table) -> list[str]:
    """Long labels wrap, a heading too wide for its column wraps, and columns that still
    overflow follow below.
    """
    header, rows = (
        [shown(cell) for cell in table.header],
        [[shown(cell) for cell in row] for row in table.rows],
    )
    natural = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    if sum(natural) + _GAP * (len(natural) - 1) > WIDTH:
        words = [max(text.split() or [""], key=len) for text in header]
        natural = [max(map(len, column)) for column in zip(words, *rows, strict=True)]
    widths = [min(max(width, 1), _WIDEST_LABEL) for width in natural]
    widths[0] = max(
        min(natural[0], max(WIDTH - sum(widths[1:]) - _GAP * (len(widths) - 1), _WIDEST_LABEL)), 2
    )
    groups, used = [[0]], widths[0]
    for column in range(1, len(widths)):
        used += _GAP + widths[column]
        if used > WIDTH:
            groups.append([0])
            used = widths[0] + _GAP + widths[column]
        groups[-1].append(column)

    def lines_of(row: list[str], columns: list[int]) -> list[str]:
        cells = [_wrap(row[column], widths[column], "" if column else " ") for column in columns]
        return [
            (" " * _GAP)
            .join(
                (str.rjust if column else str.ljust)(
                    cell[line] if line < len(cell) else "", widths[column]
                )
                for cell, column in zip(cells, columns, strict=True)
            )
            .rstrip()
            for line in range(max(map(len, cells)))
        ]

    lines = _wrap(shown(table.title), WIDTH) if table.title else []
    for columns in groups:
        rule = "-" * (sum(widths[column] + _GAP for column in columns) - _GAP)
        lines += [
            *lines_of(header, columns),
            rule,
            *(line for row in rows for line in lines_of(row, columns)),
            "",
        ]
    return lines


def as_text(blocks: Sequence[Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        if (
            isinstance(block, Table | Heading)
            and lines
            and lines[-1]
            and not lines[-1].startswith("==")
        ):
            lines.append("")
        if isinstance(block, Table):
            lines += _table(block)
        else:
            lines += _wrap(shown(block.text), WIDTH, "  ")
            lines += ["=" * WIDTH] if isinstance(block, Heading) else []
    return "\n".join(lines).rstrip()
