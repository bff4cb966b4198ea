"""Cells as people write them: either decimal mark, thousands separators and marks for missing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from numbers import Number
from typing import NamedTuple

import numpy as np
import pandas as pd

DECIMAL_MARKS = (".", ",")
MISSING_MARKS = frozenset(
    {"", ".", "..", "...", "....", "…", "·", ":", "-", "--", "---", "—", "/", "x"}
    | {"na", "n/a", "n.a.", "n.a", "nan", "null", "none", "<na>", "(na)", "(n/a)"}
    # "Not available" as the Federal Reserve and French, Spanish and German offices shorten it.
    | {"nd", "n/d", "n.d.", "n.d", "n/e", "n.e.", "s/d", "s.d.", "k.a.", "n.v."}
    # Excel's #N/A, in its translations, and as Bloomberg's add-in writes it.
    | {"#n/a", "#na", "#nv", "#n/d", "#n/b", "#н/д", "#n/a n/a"}
    # The shorthand of British and American offices for unavailable, withheld or inapplicable.
    | {"[x]", "[c]", "[u]", "[w]", "[z]", "[:]", "(x)", "(d)", "(s)"}
)
# Eurostat's colon with flags, as in ": c", and Stata's .a to .z.
_CODED_MISSING = re.compile(r": ?[a-z@|]{1,4}|\.[a-z]")

# The commonest kind of number, whose point cannot be one that sets off thousands.
_CLEAR_POINT = re.compile(r"-?\d+\.(?:\d\d?|\d{4,})", re.ASCII)

_PLAIN_CHARACTERS = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{NO-BREAK SPACE}": " ",
        "\N{NARROW NO-BREAK SPACE}": " ",
        "\N{THIN SPACE}": " ",
        "\N{RIGHT SINGLE QUOTATION MARK}": "'",
        "\N{ZERO WIDTH SPACE}": None,
        "\N{ZERO WIDTH NO-BREAK SPACE}": None,
    }
)


class UncalculatedCell(str):
    """Text in the place of a workbook's formula that has no stored value. It names the cell."""


class NumberStyle(NamedTuple):
    """What numbers with one decimal mark look like, and how to respell them for `float`."""

    pattern: re.Pattern[str]
    to_python: dict[int, int | None]


class ParsedColumn(NamedTuple):
    """A column's numbers. `values` is NaN both where a cell is missing and where it is text."""

    values: np.ndarray
    is_text: np.ndarray

    @property
    def is_mostly_text(self) -> bool:
        return bool(self.is_text.sum() > len(self.is_text) / 2)


def _number_style(decimal: str, thousands: str) -> NumberStyle:
    point = re.escape(decimal)
    group = re.escape(thousands)

    in_threes = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+"  # 1,234,567
    in_lakhs = rf"[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"  # 12,34,567
    whole = rf"(?:\d+|{in_threes}|{in_lakhs})"
    mantissa = rf"(?:{whole}(?:{point}\d*)?|{point}\d+)"
    exponent = r"(?:[eE][+-]?\d+)?"

    return NumberStyle(
        pattern=re.compile(rf"[+-]?{mantissa}{exponent}", re.ASCII),
        to_python=str.maketrans(decimal, ".", thousands + " '"),
    )


_STYLES = {
    ".": _number_style(decimal=".", thousands=","),
    ",": _number_style(decimal=",", thousands="."),
}


def tidy(text: str) -> str:
    """Replace typographic dashes, spaces and apostrophes by plain ones, and strip the ends."""
    if not text.isascii():
        text = text.translate(_PLAIN_CHARACTERS)
    return text.strip()


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_missing(cell: object) -> bool:
    if isinstance(cell, str):
        text = tidy(cell).lower()
        return text in MISSING_MARKS or _CODED_MISSING.fullmatch(text) is not None
    # For a cell that holds a list, pandas answers with an array.
    return pd.isna(cell) is True


def is_number(cell: object) -> bool:
    """Whether a cell is a number with either decimal mark."""
    if is_missing(cell):
        return False
    return any(parse_number(cell, mark) is not None for mark in DECIMAL_MARKS)


def possible_marks(text: str) -> list[str]:
    """Return the decimal marks with which `text` is a number."""
    if _CLEAR_POINT.fullmatch(text):
        return ["."]

    text = tidy(text)
    return [mark for mark, style in _STYLES.items() if style.pattern.fullmatch(text)]


def parse_number(cell: object, decimal: str = ".") -> float | None:
    """Return a cell's value, NaN where it is missing, or None where it is not a number."""
    if isinstance(cell, str):
        text = tidy(cell)
        style = _STYLES[decimal]
        if style.pattern.fullmatch(text):
            return float(text.translate(style.to_python))
    elif isinstance(cell, Number | np.bool_) and not isinstance(cell, complex):
        return float(cell)  # type: ignore[arg-type]
    return math.nan if is_missing(cell) else None


def parse_column(cells: Iterable[object], decimal: str = ".") -> ParsedColumn:
    numbers = [parse_number(cell, decimal) for cell in cells]
    return ParsedColumn(
        values=np.array(numbers, dtype=float),
        is_text=np.array([number is None for number in numbers], dtype=bool),
    )
