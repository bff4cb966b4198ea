"""A report's content for programs, reduced to the types that JSON has."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .document import Number, Table, row_label, shown

if TYPE_CHECKING:
    import pandas as pd


def plain_content(content: Mapping[Any, object]) -> dict[str, object]:
    """Copy a mapping with text for its keys and plain values at every depth."""
    return {row_label(key): _plain_value(value) for key, value in content.items()}


def table_content(table: Table) -> dict[str, object]:
    """A single table, cell by cell."""
    rows = [
        [cell.value if isinstance(cell, Number) else shown(cell) for cell in row]
        for row in table.rows
    ]
    return {"title": table.title, "header": table.header, "rows": rows, "notes": table.notes}


def _plain_value(value: object) -> object:
    # Frames and arrays are known by their attributes, so that a look-up need not import pandas.
    if hasattr(value, "columns"):
        return _plain_frame(value)
    if isinstance(value, Mapping):
        return plain_content(value)
    if hasattr(value, "tolist"):
        return _plain_value(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain_value(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _plain_frame(frame: pd.DataFrame) -> dict[str, object]:
    rows = zip(frame.index, frame.to_dict("records"), strict=True)
    return {row_label(label): plain_content(row) for label, row in rows}
