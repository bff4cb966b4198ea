"""What the reader learnt about a file, which travels with the DataFrame to the model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypedDict

import numpy as np
import pandas as pd

_ATTRS_KEY = "rsurf"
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

    offsets = [offset for first_row, offset in provenance["lines"] if first_row <= label]
    return f"line {label + offsets[-1]}"
