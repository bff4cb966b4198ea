"""What the reader learnt about a file, which travels with the DataFrame to the model."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd

_ATTRS_KEY = "rsurf"
_LABELS_KEY = "rsurf value labels"
_INDEX_NAME = "row"
_REARRANGED_INDEX_NAME = "entry"


class Provenance(TypedDict):
    """Plain lists and dicts only, since pandas copies `attrs` and may write them as JSON."""

    # Sentences for the report.
    notes: list[str]
    # Why a column's numbers could not be read, by its name. It is an error only if it is used.
    doubts: dict[str, str]
    # Sentences for the report of a model that uses a column, by its name.
    column_notes: dict[str, list[str]]
    # Pairs of (row, offset): from that row on, a row's line in the file is its number + offset.
    lines: list[tuple[int, int]]
    # The names that were made up for headings that are formulas with no stored value.
    uncalculated_headings: NotRequired[list[str]]


def row_numbers(count: int) -> pd.RangeIndex:
    """Return the index of a frame that was read from a file."""
    return pd.RangeIndex(1, count + 1, name=_INDEX_NAME)


def is_row_numbers(index: pd.Index) -> bool:
    return bool(index.name == _INDEX_NAME)


def record_provenance(
    frame: pd.DataFrame,
    notes: list[str],
    doubts: dict[str, str],
    lines: Sequence[int],
    column_notes: dict[str, list[str]] | None = None,
) -> None:
    """Attach the reader's findings to `frame`, whose rows came from these `lines` of a file."""
    offsets = []
    previous_offset = None
    for row, line in enumerate(lines, start=1):
        offset = line - row
        if offset != previous_offset:
            offsets.append((row, offset))
        previous_offset = offset

    frame.attrs[_ATTRS_KEY] = Provenance(
        notes=notes, doubts=doubts, column_notes=column_notes or {}, lines=offsets
    )


def record_uncalculated_heading(frame: pd.DataFrame, heading: str) -> None:
    frame.attrs[_ATTRS_KEY].setdefault("uncalculated_headings", []).append(heading)


def pass_on_provenance(
    source: pd.DataFrame,
    rearranged: pd.DataFrame,
    value_columns: Sequence[int],
    series: Iterable[str],
    written_dates: np.ndarray,
) -> None:
    """Let what is known of the `value_columns` of `source` hold for the `series` made of them.

    A rearranged row has no one line, so it is known by its date as the source wrote that.
    """
    rearranged.index = pd.Index(written_dates, dtype=object, name=_REARRANGED_INDEX_NAME)
    provenance = provenance_of(source)
    if provenance is None:
        return

    names = [str(source.columns[position]) for position in value_columns]
    doubts = [provenance["doubts"][name] for name in names if name in provenance["doubts"]]
    passed_on = provenance.copy()
    passed_on["doubts"] = dict.fromkeys(series, doubts[0]) if doubts else {}
    passed_on["column_notes"] = {}
    rearranged.attrs[_ATTRS_KEY] = passed_on


def provenance_of(frame: pd.DataFrame) -> Provenance | None:
    """Return the reader's findings, or None for a frame that it did not parse."""
    return frame.attrs.get(_ATTRS_KEY)


def locate_row(frame: pd.DataFrame, position: int) -> str:
    """Name a row by its line in the file where that is known, and otherwise by its label."""
    label = frame.index[position]
    if frame.index.name == _REARRANGED_INDEX_NAME and isinstance(label, str):
        return f"the entry for {label!r}"

    provenance = provenance_of(frame)
    if not provenance or frame.index.name != _INDEX_NAME:
        return f"row {label}"
    return f"line {line_of_row(frame, label)}"


def line_of_row(frame: pd.DataFrame, row: int) -> int:
    """Return the line in the file of the row with this number, in a frame that was parsed."""
    lines = frame.attrs[_ATTRS_KEY]["lines"]
    following = bisect_right(lines, row, key=lambda pair: pair[0])
    _, offset = lines[following - 1]
    return row + offset


def record_value_labels(frame: pd.DataFrame, labels: Mapping[str, Mapping[object, str]]) -> None:
    """Attach the words that Stata or SPSS shows for the codes in each column."""
    by_column = {
        column: {_code_text(code): label for code, label in by_code.items()}
        for column, by_code in labels.items()
        if by_code
    }
    if by_column:
        frame.attrs[_LABELS_KEY] = by_column


def value_labels_of(frame: pd.DataFrame, position: int) -> dict[str, str]:
    """Return a column's labels by the text of their codes, such as ``{"1": "Denmark"}``."""
    return frame.attrs.get(_LABELS_KEY, {}).get(frame.columns[position], {})


def _code_text(code: object) -> str:
    return str(code).strip().removesuffix(".0")
