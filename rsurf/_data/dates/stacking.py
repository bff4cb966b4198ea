"""Find the column that tells apart rows with the same date, as a panel's unit does."""

from __future__ import annotations

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from rsurf._data.names import UNNAMED_INDEX

from .joining import Candidate
from .sequences import are_whole, distinct_cells, holds_numbers, known, numbers_of, sample_of
from .words import is_time_word

_MIN_REPEATED = 0.25  # the share of a panel's rows whose date another unit had before
_MIN_UNIT_ROWS = 2  # on average
_MIN_PRESENT = 0.5  # the share of a panel's units that its fullest date has


def unused_columns(frame: pd.DataFrame, used_columns: Collection[int]) -> Iterator[Candidate]:
    """Yield each level of the index, and then each column that the model does not use."""
    for level in range(frame.index.nlevels):
        labels = frame.index.get_level_values(level)
        name = str(labels.name or UNNAMED_INDEX)
        yield Candidate(pd.Series(labels), name, is_unnamed_index=not labels.name)
    for position, label in enumerate(frame.columns):
        if position not in used_columns:
            yield Candidate(frame.iloc[:, position], str(label))


def likely_unit(
    frame: pd.DataFrame, dates: np.ndarray, used_columns: Collection[int]
) -> str | None:
    """Name the column with the fewest values in each of which no date comes twice."""
    is_dated = ~np.isnan(dates)
    date_codes, distinct_dates = pd.factorize(dates[is_dated])
    if len(distinct_dates) >= (1 - _MIN_REPEATED) * len(date_codes):
        return None

    max_units = min(len(date_codes) / _MIN_UNIT_ROWS, np.bincount(date_codes).max() / _MIN_PRESENT)
    ranks = {}
    for candidate in unused_columns(frame, used_columns):
        if not _may_name_units(candidate):
            continue
        codes, units = distinct_cells(candidate.column[is_dated])
        pairs = pd.Index(codes * len(distinct_dates) + date_codes)
        if len(units) <= max_units and pairs.is_unique:
            ranks[candidate.name] = (len(units), holds_numbers(candidate.column))
    return min(ranks, key=ranks.__getitem__, default=None)


def _may_name_units(candidate: Candidate) -> bool:
    if candidate.is_unnamed_index or is_time_word(candidate.name):
        return False
    return are_whole(known(numbers_of(sample_of(candidate.column))))
