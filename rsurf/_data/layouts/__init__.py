"""Rearrange a table so that it has a column for each series.

A new layout is a module here with a function `tidy`, and a line in `LAYOUTS`.
"""

from __future__ import annotations

import pandas as pd

from . import dates_across, stacked
from .base import Layout, Request, Tidy

# In the order in which they are tried.
LAYOUTS: tuple[Layout, ...] = (
    dates_across.tidy,
    stacked.tidy,
)


def rearrange(frame: pd.DataFrame, request: Request) -> Tidy:
    """Return the table as the first layout that fits reads it, or else as it stands."""
    for layout in LAYOUTS:
        tidy = layout(frame, request)
        if tidy is not None:
            return tidy
    return Tidy(frame, request.time, notes=[])
