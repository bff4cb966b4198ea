"""Columns whose cells name things, such as series and countries, and how names match them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from .cells import parse_number
from .names import UNNAMED_INDEX, date_text, find_name, normalise_name, spell_label
from .provenance import is_row_numbers, value_labels_of

# What publishers call the one column that holds the values of all series.
VALUE_NAMES = re.compile(r"(obs(ervation)? ?|data ?)?values?|valeur|valore?|wert|waarde")

_MAX_LISTED = 8  # values in a message
_CODE_AND_LABEL = re.compile(r"(?P<code>[\w.-]+) ?: ?(?P<label>.+)")  # DNK: Denmark
_PACKED_HEADING = re.compile(r"(?P<names>\w+(?:,\w+)*)\\\w+")  # freq,unit,geo\TIME_PERIOD


class LabelColumn:
    """A column, or a level of the index. Its cells are compared only once that is needed."""

    def __init__(self, name: str, cells: pd.Series, position: int | None = None) -> None:
        self.name = name
        self.cells = cells
        self.position = position  # among the frame's columns, if it is one of them

    def take(self, rows: np.ndarray) -> LabelColumn:
        return LabelColumn(self.name, self.cells.iloc[rows], self.position)

    def is_named(self, pattern: re.Pattern[str]) -> bool:
        name = normalise_name(_parts(self.name)[0]).replace("_", " ")
        return pattern.fullmatch(name) is not None

    @cached_property
    def _factors(self) -> tuple[np.ndarray, list[str]]:
        try:
            cell_codes, distinct = pd.factorize(self.cells)
        except TypeError:  # Lists and the like have no hash.
            cell_codes, distinct = pd.factorize(self.cells.map(str))

        # A missing cell's code, -1, picks the empty spelling that is appended here.
        spellings = [date_text(spell_label(cell)) for cell in distinct] + [""]
        codes, values = pd.factorize(np.array(spellings, dtype=object))
        return codes[cell_codes], list(values)

    @property
    def codes(self) -> np.ndarray:
        """For each row, its position in `spellings`."""
        return self._factors[0]

    @property
    def spellings(self) -> list[str]:
        return self._factors[1]

    @cached_property
    def _codes_by_name(self) -> dict[str, list[int]]:
        codes = defaultdict(list)
        for code, spelling in enumerate(self.spellings):
            for name in {spelling, *_parts(spelling)}:
                codes[normalise_name(name)].append(code)
        return codes

    def find(self, name: object) -> list[int]:
        """Return the codes of the cells that spell `name`: exactly, or else loosely."""
        spelling = date_text(spell_label(name))
        codes = self._codes_by_name.get(normalise_name(spelling), [])
        return [code for code in codes if self.spellings[code] == spelling] or codes

    def find_number(self, value: object) -> list[int]:
        number = parse_number(value)
        if number is None:
            return []
        return [code for code, text in enumerate(self.spellings) if parse_number(text) == number]

    def values_in(self, rows: np.ndarray | slice = slice(None)) -> list[str]:
        """Return the distinct values of these rows that are not blank, as they first occur."""
        values = [self.spellings[code] for code in pd.unique(self.codes[rows])]
        return [value for value in values if value]


def _parts(text: str) -> list[str]:
    """Split a code from its label, where SDMX writes both in one cell."""
    match = _CODE_AND_LABEL.fullmatch(text)
    return [match["code"], match["label"]] if match else [text]


def label_columns(frame: pd.DataFrame, positions: Iterable[int]) -> list[LabelColumn]:
    """Return the columns at these `positions`, and the levels of an index that says anything."""
    labels = []
    for position in positions:
        name = str(frame.columns[position]) or f"column {position + 1}"
        cells = _with_value_labels(frame.iloc[:, position], value_labels_of(frame, position))
        labels += _unpack(name, cells) or [LabelColumn(name, cells, position)]

    for level, level_name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        counts_rows = level_name is None and pd.api.types.is_integer_dtype(values)
        if not (counts_rows or is_row_numbers(frame.index) or level_name in frame.columns):
            name = UNNAMED_INDEX if level_name is None else str(level_name)
            labels.append(LabelColumn(name, pd.Series(values)))
    return labels


def _with_value_labels(cells: pd.Series, value_labels: dict[str, str]) -> pd.Series:
    """Write each code with its label, so that either finds it. Other columns stay as they are."""
    if not value_labels:
        return cells

    codes = {cell: spell_label(cell) for cell in cells.dropna().unique()}
    if not all(code in value_labels for code in codes.values()):
        return cells
    return cells.map({cell: f"{code}: {value_labels[code]}" for cell, code in codes.items()})


def _unpack(heading: str, cells: pd.Series) -> list[LabelColumn]:
    """Split the column in which Eurostat joins all dimensions by commas."""
    match = _PACKED_HEADING.fullmatch(heading)
    if match is None:
        return []

    parts = cells.astype(str).str.split(",")
    names = match["names"].split(",")
    return [LabelColumn(name, parts.str.get(part)) for part, name in enumerate(names)]


def find_label(name: object, labels: Sequence[LabelColumn], argument: str) -> LabelColumn:
    """Return the column `name`, which may be the code alone of a heading that has a label too."""
    names = [label.name for label in labels]
    if normalise_name(name) not in map(normalise_name, names):
        for label in labels:
            if normalise_name(name) in map(normalise_name, _parts(label.name)):
                return label
    return labels[find_name(name, names, argument)]


def list_values(values: Sequence[str]) -> str:
    listing = ", ".join(map(repr, values[:_MAX_LISTED])) or "none"
    unlisted_count = len(values) - _MAX_LISTED
    return f"{listing} and {unlisted_count:,} more" if unlisted_count > 0 else listing
