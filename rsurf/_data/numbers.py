"""Numbers as people write them: either decimal mark, thousands separators and marks for missing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

MARKS = (".", ",")
MISSING = frozenset(
    {"", ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>", "-", "—"}
)
_TIDY = str.maketrans(
    {
        "\u2212": "-",
        "–": "-",
        "\xa0": " ",
        "\u202f": " ",
        "\u2009": " ",
        "’": "'",
        "\u200b": None,
        "\ufeff": None,
    }
)


def _pattern(mark: str) -> re.Pattern[str]:
    group, point = re.escape("," if mark == "." else "."), re.escape(mark)
    # The second form of grouping is the Indian one, as in 12,34,567.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {mark: _pattern(mark) for mark in MARKS}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def tidy(text: str) -> str:
    return (text if text.isascii() else text.translate(_TIDY)).strip()


def is_missing(cell: Any) -> bool:
    return tidy(cell).lower() in MISSING if isinstance(cell, str) else pd.isna(cell) is True


def to_number(cell: Any, mark: str) -> float | None:
    """Return a cell's value, NaN where it is missing, or None where it is not a number."""
    if isinstance(cell, str):
        text = tidy(cell)
        if _PATTERNS[mark].fullmatch(text):
            return float(text.translate(_TO_PYTHON[mark]))
    elif isinstance(cell, Number | np.bool_) and not isinstance(cell, complex):
        return float(cell)  # type: ignore[arg-type]
    return math.nan if is_missing(cell) else None


def is_number(cell: Any) -> bool:
    return not is_missing(cell) and any(to_number(cell, mark) is not None for mark in MARKS)


def votes(cells: Iterable[Any]) -> tuple[dict[str, int], int | None]:
    """Count the cells that only one decimal mark can read, and find the first that both read
    differently.
    """
    counts, doubtful = dict.fromkeys(MARKS, 0), None
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and ("." in cell or "," in cell):
            readable = [mark for mark in MARKS if _PATTERNS[mark].fullmatch(tidy(cell))]
            if len(readable) == 1:
                counts[readable[0]] += 1
            elif readable and doubtful is None:
                doubtful = row
    return counts, doubtful


def read_column(cells: Iterable[Any], mark: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the values, and which cells hold text instead."""
    values = [to_number(cell, mark) for cell in cells]
    return np.array(values, dtype=float), np.array([value is None for value in values], dtype=bool)
