"""Judge a column's numbers by how they move from row to row."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._data.cells import parse_column

from .moment import LIKELY_YEARS

MOSTLY = 0.6  # the share of a column that decides what it is
NEARLY_ALL = 0.9
MIN_LIKELY_YEAR = LIKELY_YEARS[0]
MAX_LIKELY_YEAR = LIKELY_YEARS[-1]
# A likely year, as text holds it.
YEAR_PATTERN = r"(?<!\d)(?:1[5-9]|2[01])\d\d(?!\d)"

_SAMPLE_CELLS = 200


def sample_of(column: pd.Series) -> pd.Series:
    """Return a few cells from all over a column, in their order."""
    if len(column) <= _SAMPLE_CELLS:
        return column
    # Even strides could land on the same date in each unit of a panel.
    shares = np.linspace(0, 1, _SAMPLE_CELLS) ** 1.5
    return column.iloc[np.unique((shares * (len(column) - 1)).astype(int))]


def holds_numbers(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"


def holds_datetimes(column: pd.Series) -> bool:
    """Whether a column is of one of pandas' types for instants, periods or durations."""
    return column.dtype.kind in "mM" or isinstance(column.dtype, pd.PeriodDtype)


def numbers_of(column: pd.Series) -> np.ndarray:
    """Return a column's numbers, with NaN for any other cell."""
    if holds_numbers(column):
        return column.to_numpy(float, na_value=np.nan)
    codes, cells = distinct_cells(column)
    return spread(parse_column(cells).values, codes)


def distinct_cells(column: pd.Series) -> tuple[np.ndarray, list[object]]:
    """Return each row's position among the distinct cells, or -1 if it is missing, and those."""
    try:
        codes, cells = pd.factorize(column)
    except TypeError:  # Cells such as lists cannot be hashed.
        codes, cells = pd.factorize(column.astype(str))
    return codes, cells.tolist()


def spread(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Give each row the value of its distinct cell, and NaN if it has none."""
    spread_values: np.ndarray = np.append(values, np.nan)[codes]
    return spread_values


def known(values: np.ndarray) -> np.ndarray:
    finite: np.ndarray = values[np.isfinite(values)]
    return finite


def are_whole(values: np.ndarray) -> bool:
    return bool((values == np.round(values)).all())


def lie_between(values: np.ndarray, lowest: float, highest: float) -> bool:
    return bool(values.size and lowest <= values.min() and values.max() <= highest)


def in_year_range(values: np.ndarray) -> bool:
    return lie_between(values, MIN_LIKELY_YEAR, MAX_LIKELY_YEAR)


def moves_of(values: np.ndarray) -> np.ndarray:
    """Return the changes from row to row, leaving out missing values and ties."""
    steps = np.diff(known(values))
    moves: np.ndarray = steps[steps != 0]
    return moves


def is_orderly(values: np.ndarray) -> bool:
    """Whether the values move mostly one way, as dates do even in a panel."""
    moves = moves_of(values)
    return bool(moves.size and abs(np.sign(moves).mean()) >= MOSTLY)


def starts_over(values: np.ndarray) -> bool:
    """Whether the values run one way, go back, and cover the same ground again."""
    moves = moves_of(values)
    goes_both_ways = (moves > 0).any() and (moves < 0).any()
    revisits = len(np.unique(known(values))) <= NEARLY_ALL * len(moves)
    return bool(goes_both_ways and revisits and is_orderly(values))
