"""Select a table's rows, and find the asked-for series however it is laid out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd

from rsurf._core.errors import InputError, WorkLimitError
from rsurf._data.headings import find_date_headings
from rsurf._data.limits import MAX_ROWS, MAX_SERIES_ROWS
from rsurf._data.names import normalise_name

from .dates_across import arrange_dates_across
from .result import Arranged
from .stacked import VALUE_NAMES, arrange_stacked
from .where import select_rows


def arrange(
    frame: pd.DataFrame,
    names: Sequence[object],
    *,
    where: Mapping[str, object] | None,
    time: object,
    unit: object,
) -> Arranged:
    """Return the rows that `where` selects, with a column for each of the `names` that is there.

    A name that is nowhere is left for the caller to complain of.
    """
    if where is not None and not isinstance(where, Mapping):
        raise InputError(
            "where must map columns to values, as {'country': 'Denmark'} does, "
            f"and not be a {type(where).__name__}"
        )

    notes = []
    if where:
        frame, note = select_rows(frame, where)
        notes.append(note)

    arranged = None
    if not _has_series_in_columns(frame, names):
        arranged = _rearrange(frame, list(dict.fromkeys(map(str, names))), time, unit)
    if arranged is None:
        arranged = Arranged(frame, time, [])

    _check_length(arranged.frame, MAX_SERIES_ROWS if unit is None else MAX_ROWS)
    return arranged._replace(notes=notes + arranged.notes)


def _has_series_in_columns(frame: pd.DataFrame, names: Sequence[object]) -> bool:
    """Whether a name is a column's. One that is just `value` may be a stacked table's too."""
    wanted = set(map(normalise_name, names))
    present = wanted & set(map(normalise_name, frame.columns))
    return present == wanted or not all(map(VALUE_NAMES.fullmatch, present))


def _rearrange(
    frame: pd.DataFrame, names: Sequence[str], time: object, unit: object
) -> Arranged | None:
    dates = find_date_headings(list(frame.columns))
    if dates is None:
        return arrange_stacked(frame, names, time, unit)
    return arrange_dates_across(frame, dates, names, time, unit)


def _check_length(frame: pd.DataFrame, max_rows: int) -> None:
    if len(frame) > max_rows:
        raise WorkLimitError(f"the data have {len(frame):,} rows, and the limit is {max_rows:,}")
