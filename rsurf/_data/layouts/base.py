"""What a layout is asked for, and the tidy table that it answers with."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .series import FoundSeries


class Request(NamedTuple):
    """What a model asks of a table."""

    names: Sequence[str]  # of its series, each once, and whatever their formulas may mention
    time: object  # a name, None to look for dates, or False to ignore them
    unit: object  # a name, or None for one time series


class Tidy(NamedTuple):
    """A table with a row for each date and unit. It lacks any series that was not found."""

    frame: pd.DataFrame  # with a column for each series
    time: object  # the `time` argument that goes with it
    notes: list[str]


# It returns None if the table is not laid out its way, and raises if it is but cannot be read.
Layout = Callable[[pd.DataFrame, Request], Tidy | None]


def assemble(columns: Sequence[tuple[object, object]], found: FoundSeries) -> pd.DataFrame:
    """Make a frame of named `columns`: first the series that were found, then dates and units.

    Other series follow the first as empty columns, so that an error about a name lists them.
    """
    series_count = len(found.rows)
    unused = [(name, np.nan) for name in found.unused]
    columns = [*columns[:series_count], *unused, *columns[series_count:]]

    frame = pd.DataFrame({position: cells for position, (_, cells) in enumerate(columns)})
    frame.columns = pd.Index([name for name, _ in columns], dtype=object)
    return frame


def list_series(found: FoundSeries) -> Tidy:
    """Return a table that has only the names of the series, since none was asked for."""
    return Tidy(pd.DataFrame(np.nan, index=[0], columns=found.unused), None, [])


def spread(cells: np.ndarray, slots: np.ndarray, size: int) -> np.ndarray:
    """Put each of the `cells` in its slot along the first axis, leaving the others missing."""
    dtype = cells.dtype if cells.dtype.kind == "f" else object
    spread_cells = np.full((size, *cells.shape[1:]), np.nan, dtype=dtype)
    spread_cells[slots] = cells
    return spread_cells
