"""The table that a layout is turned into."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .series import FoundSeries


class Arranged(NamedTuple):
    frame: pd.DataFrame  # with a column for each series
    time: object  # the `time` argument that goes with it
    notes: list[str]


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


def list_series(found: FoundSeries) -> Arranged:
    """Return a table that has only the names of the series, since none was asked for."""
    return Arranged(pd.DataFrame(np.nan, index=[0], columns=found.unused), None, [])


def spread(cells: np.ndarray, slots: np.ndarray, size: int) -> np.ndarray:
    """Put each of the `cells` in its slot along the first axis, leaving the others missing."""
    dtype = cells.dtype if cells.dtype.kind == "f" else object
    spread_cells = np.full((size, *cells.shape[1:]), np.nan, dtype=dtype)
    spread_cells[slots] = cells
    return spread_cells
