"""Fit a table's columns into a page, for the formats that cannot leave that to a reader."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .document import Cell, Number, Table, shown, suffix_widths

LABEL_COLUMN = 0
# Widths are counted in digits.
GAP = 2
_MIN_LABEL_WIDTH = 2
# Longer cells wrap. Labels may be wider, where the other columns leave room.
_MAX_COLUMN_WIDTH = 30
# Labels wrap down to this width before columns are moved below.
_NARROW_LABEL_WIDTH = 16
# In a table that is too wide, text among the values wraps down to this width.
_NARROW_TEXT_WIDTH = 10


class Layout(NamedTuple):
    widths: list[int]  # by column, with its numbers' stars and brackets
    groups: list[list[int]]  # the columns that stand side by side, each group after the labels


def lay_out(
    table: Table, page_width: int, measure: Callable[[str], int] = len, gap: int = GAP
) -> Layout:
    """Long labels and headings wrap, and columns that still overflow follow below."""
    hanging = suffix_widths(table)
    rows = [row for number, row in enumerate(table.rows) if number not in table.subheadings]

    def needed(cell: Cell, column: int, is_tight: bool) -> int:
        text = shown(cell)
        if isinstance(cell, Number):
            return measure(text) + hanging[column]
        if not is_tight:
            return measure(text)
        return max(min(measure(text), _NARROW_TEXT_WIDTH), _longest_word(text, measure))

    def value_widths(is_tight: bool) -> list[int]:
        widths = []
        for column in range(1, len(table.header)):
            heading = shown(table.header[column])
            heading_width = _longest_word(heading, measure) if is_tight else measure(heading)
            width = max(heading_width, 1, *(needed(row[column], column, is_tight) for row in rows))
            widths.append(min(width, _MAX_COLUMN_WIDTH))
        return widths

    longest_label = max(measure(shown(row[LABEL_COLUMN])) for row in [table.header, *rows])
    widths = value_widths(is_tight=False)
    if total_width([longest_label, *widths], gap) > page_width:
        widths = value_widths(is_tight=True)

    room_left = page_width - sum(gap + width for width in widths)
    label_width = min(longest_label, max(room_left, _NARROW_LABEL_WIDTH))
    widths = [max(label_width, _MIN_LABEL_WIDTH), *widths]
    return Layout(widths, _column_groups(widths, page_width, gap))


def _longest_word(text: str, measure: Callable[[str], int]) -> int:
    return max(map(measure, text.split()), default=0)


def total_width(widths: list[int], gap: int = GAP) -> int:
    return sum(widths) + gap * (len(widths) - 1)


def _column_groups(widths: list[int], page_width: int, gap: int) -> list[list[int]]:
    groups = [[LABEL_COLUMN]]
    for column in range(1, len(widths)):
        widths_so_far = [widths[placed] for placed in groups[-1]]
        if total_width([*widths_so_far, widths[column]], gap) > page_width:
            groups.append([LABEL_COLUMN])
        groups[-1].append(column)
    return groups


def printed_width(text: str) -> int:
    """A cautious guess at the width of text in a proportional font."""
    widths = {"W": 2.1, "M": 1.9, "m": 1.7, "w": 1.5, "%": 1.7, "+": 1.6, "<": 1.6, ">": 1.6}
    widths |= {"=": 1.6, "&": 1.6, "@": 1.6, "#": 1.7, "-": 1.5} | dict.fromkeys(" .,:il", 0.65)
    total = 0.0
    for character in text:
        usual = 1.55 if character.isupper() or not character.isascii() else 1.03
        total += widths.get(character, usual)
    return int(total + 0.99)
