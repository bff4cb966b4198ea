"""Numbers with something after them: a percent sign, a scale such as K, or a publisher's flag."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from .cells import DECIMAL_MARKS, ParsedColumn, is_number, parse_number, tidy

_PERCENT = "%"
_BREAK_FLAG = "b"
_THOUSAND = 10**3
_MILLION = 10**6
_BILLION = 10**9
_TRILLION = 10**12
_SCALES = {
    **dict.fromkeys(["K", "k"], _THOUSAND),
    **dict.fromkeys(["M", "m", "Mn", "mn"], _MILLION),
    **dict.fromkeys(["B", "Bn", "bn"], _BILLION),
    **dict.fromkeys(["T", "Tn", "tn"], _TRILLION),
}

# A flag follows a space, as Eurostat writes it, or stands in brackets. Eurostat also has a flag m,
# so that letter means a million only where it touches the number.
_SUFFIXED = re.compile(
    r"(?P<number>[-+\d.,' ]*\d)"
    rf"(?: ?(?P<unit>%|(?<! )m|{'|'.join(scale for scale in _SCALES if scale != 'm')}))?"
    r"(?: (?P<flag>[bcdefnprsuz]{1,3})| ?[\[(](?P<bracketed>[befprBEFPR])[\])])?"
)


class SuffixedNumber(float):
    """A number that remembers how it was written, for a note or for use as a name."""

    text: str
    unit: str  # a percent sign, a scale or nothing
    flag: str

    def __str__(self) -> str:
        return self.text


class Remarks(NamedTuple):
    """What a report says of a column's suffixes."""

    notes: list[str]
    warnings: list[str]


def without_suffix(text: str) -> str:
    match = _SUFFIXED.fullmatch(tidy(text))
    return match["number"] if match else text


def parse_suffixed(cell: object, decimal: str = ".") -> SuffixedNumber | None:
    """Read a cell such as 15.5%, 1.2K or 3.4 p. A percentage keeps its size: 15.5% is 15.5."""
    if isinstance(cell, SuffixedNumber):
        return cell
    match = _SUFFIXED.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    if match is None or match["number"] == match[0]:
        return None

    value = parse_number(match["number"], decimal)
    if value is None or math.isnan(value):
        return None

    unit = match["unit"] or ""
    # Decimal arithmetic makes 1.1K exactly 1100.
    number = SuffixedNumber(Decimal(repr(value)) * _SCALES.get(unit, 1))
    number.text = str(cell).strip()
    number.unit = unit
    number.flag = match["flag"] or match["bracketed"] or ""
    return number


def is_suffixed(cell: object) -> bool:
    """Whether a cell is a number with a suffix, with either decimal mark."""
    return any(parse_suffixed(cell, mark) is not None for mark in DECIMAL_MARKS)


def is_value(cell: object) -> bool:
    """Whether a cell is a number, with or without a suffix."""
    return is_number(cell) or is_suffixed(cell)


def read_cell(cell: object, decimal: str = ".") -> object:
    """Return a cell's number, with or without a suffix, or else the cell itself."""
    if isinstance(cell, SuffixedNumber):
        return cell
    number = parse_number(cell, decimal)
    if number is None:
        number = parse_suffixed(cell, decimal)
    return cell if number is None else number


def numbers_of(cells: Sequence[object] | np.ndarray) -> ParsedColumn:
    """Return the values of cells that `read_cell` has read."""
    is_text = np.array([not isinstance(cell, float) for cell in cells], dtype=bool)
    values = np.array([cell if isinstance(cell, float) else np.nan for cell in cells], dtype=float)
    return ParsedColumn(values, is_text)


def remark_on_suffixes(name: str, cells: Sequence[object] | np.ndarray) -> Remarks:
    """Say how the suffixes were read among the `cells` of the column `name`."""
    suffixed = [cell for cell in cells if isinstance(cell, SuffixedNumber)]
    percentages = [cell for cell in suffixed if cell.unit == _PERCENT]
    scaled = [cell for cell in suffixed if cell.unit in _SCALES]
    flagged = [cell for cell in suffixed if cell.flag]
    breaks = [cell for cell in flagged if _BREAK_FLAG in cell.flag.lower()]

    remarks = Remarks(notes=[], warnings=[])
    if percentages:
        remarks.notes.append(f"Percent signs were dropped in {name!r}: {_reading(percentages[0])}.")
        other = next(filter(_is_other_than_percentage, cells), None)
        if other is not None:
            remarks.warnings.append(
                f"Column {name!r} mixes percentages such as {percentages[0].text!r} with other "
                f"numbers such as {str(other)!r}: check that they are on one scale."
            )

    if scaled:
        examples = {cell.unit: cell for cell in reversed(scaled)}.values()
        readings = "; ".join(_reading(cell) for cell in sorted(examples, key=abs))
        remarks.notes.append(f"Suffixes were multiplied out in {name!r}: {readings}.")

    if flagged:
        remarks.notes.append(f"Flags were ignored in {name!r}: {_reading(flagged[0])}.")
    if breaks and scaled:
        remarks.warnings.append(
            f"Column {name!r} has {breaks[0].text!r}, whose b was taken for a flag: "
            "write B if it means billions."
        )
    elif breaks:
        remarks.notes.append(
            f"The flag b in {name!r}, as in {breaks[0].text!r}, usually marks a series break."
        )
    return remarks


def _reading(cell: SuffixedNumber) -> str:
    return f"{cell.text!r} was read as {float(cell):.15g}"


def _is_other_than_percentage(cell: object) -> bool:
    """Zero is no such number, since it is the same on every scale."""
    if not isinstance(cell, float) or math.isnan(cell) or cell == 0:
        return False
    return not (isinstance(cell, SuffixedNumber) and cell.unit == _PERCENT)
