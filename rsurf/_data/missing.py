"""Blank the cells that hold a user's own marks for a missing value."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError

from .cells import parse_number, possible_marks, tidy


class MissingMarks(NamedTuple):
    """A user's marks. One that is a number is among both the texts and the numbers."""

    texts: frozenset[str]
    numbers: frozenset[float]

    def spells(self, cell: object) -> bool:
        """Whether a cell is written as one of the marks, which needs no decimal mark to tell."""
        return isinstance(cell, str) and tidy(cell).casefold() in self.texts

    def matches(self, cell: object) -> bool:
        return self.spells(cell) or parse_number(cell) in self.numbers


def parse_marks(marks: Sequence[object]) -> MissingMarks:
    texts = set()
    numbers = set()
    for mark in marks:
        if isinstance(mark, str):
            decimals = possible_marks(mark)
            number = parse_number(mark, decimals[0]) if decimals else None
        else:
            number = parse_number(mark)
            if number is None:
                raise InputError(f"missing must hold text or numbers, not a {type(mark).__name__}")

        texts.add(tidy(str(mark)).casefold())
        if number is not None and not math.isnan(number):
            numbers.add(number)
    return MissingMarks(frozenset(texts), frozenset(numbers))


def with_missing_marks(frame: pd.DataFrame, marks: Sequence[object]) -> pd.DataFrame:
    """Return a frame in which the cells that hold one of the `marks` are missing."""
    if not len(marks):
        return frame

    missing = parse_marks(marks)
    blanked = frame.copy(deep=False)
    for position in range(frame.shape[1]):
        column = frame.iloc[:, position]
        is_marked = _find_marks(column, missing)
        if is_marked.any():
            blanked.isetitem(position, column.mask(is_marked).array)
    return blanked


def _find_marks(column: pd.Series, missing: MissingMarks) -> np.ndarray:
    if column.dtype.kind in "iuf":
        # In single precision, -99.9 is stored as another number than in double.
        precision = np.float32 if str(column.dtype).lower().startswith("float32") else np.float64
        values = column.to_numpy(precision, na_value=np.nan)
        with np.errstate(over="ignore"):
            return np.isin(values, np.array(list(missing.numbers), dtype=precision))

    if column.dtype.kind in "OU":
        return np.array([missing.matches(cell) for cell in column], dtype=bool)
    return np.zeros(len(column), dtype=bool)
