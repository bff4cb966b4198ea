"""Where a design's series and columns lie in a kernel's buffer, and how they are made.

All series share one lane array: the innovations of y, the x's and the fixed regressors that
are white noise, then 1, t and t², then the design's other deterministic columns, then the series
that are derived from innovations. A regression column is the row at which it starts, so the next
lag of a series is the column that starts one row earlier.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._core.design import Design

# The deterministic terms 1, t and t².
N_TRENDS = 3

# The ways to derive a series. `source` and `target` are first rows.
DIFFERENCE, RISES, FALLS, LEVEL = range(4)
DERIVATION = np.dtype([("operation", np.int64), ("source", np.int64), ("target", np.int64)])

# The origin of a series that is made from no innovations.
_DETERMINISTIC = -1


class Layout(NamedTuple):
    """The buffer of one design.

    Its columns run: short-run and fixed terms, 1, t, t², the x levels, the y level, dy.
    """

    nobs: int
    stride: int  # rows of one series: the presample, then the sample
    innovation_rows: int  # the leading rows of the buffer; the deterministic series follow
    buffer_rows: int
    width: int  # the number of columns
    nuisance: int  # the number of short-run and fixed columns, which no test involves
    recipe: np.ndarray  # a DERIVATION for each derived series, in the order of the buffer
    columns: np.ndarray  # (bound, column): its first row


def origin(layout: Layout, row: int) -> int:
    """Return the number of the series of innovations from which a row of the buffer is made."""
    if row < layout.innovation_rows:
        return row // layout.stride

    for _, source, target in layout.recipe.tolist():
        if target <= row < target + layout.stride:
            return origin(layout, source)
    return _DETERMINISTIC


class _LayoutBuilder:
    """Gives out the rows of the buffer, and notes how each derived series is made."""

    def __init__(self, design: Design, nobs: int) -> None:
        self.design = design
        self.presample = max(design.lags) + 1
        self.stride = self.presample + nobs

        # Innovations are drawn in pairs.
        rows = (1 + design.k + design.noise_columns) * self.stride
        self.innovation_rows = rows + rows % 2

        deterministic_series = N_TRENDS + design.deterministic_columns
        self.buffer_rows = self.innovation_rows + deterministic_series * self.stride
        self.recipe: list[tuple[int, int, int]] = []

    def derive(self, operation: int, source: int) -> int:
        """Add a series to the buffer, and return its first row."""
        target = self.buffer_rows
        self.buffer_rows += self.stride
        self.recipe.append((operation, source, target))
        return target

    def lagged(self, series: int, lag: int) -> int:
        """Return the column that holds a lag of the series whose first row is `series`."""
        return series + self.presample - lag

    def regressor_columns(self, integrated: bool) -> tuple[list[int], list[int]]:
        """Return the x's short-run columns and their levels, under one bound."""
        design = self.design
        orders = iter(design.lags[1:])
        short_run = []
        levels = []
        for regressor in range(design.k):
            shocks = (1 + regressor) * self.stride
            is_split = regressor < design.asymmetric
            part_orders = [next(orders), next(orders)] if is_split else [next(orders)]

            # A random walk's changes are its shocks. White noise is differenced, if need be.
            changes = shocks
            if not integrated and (is_split or any(part_orders)):
                changes = self.derive(DIFFERENCE, shocks)
            parts = [changes]
            if is_split:
                parts = [self.derive(RISES, changes), self.derive(FALLS, changes)]

            for part, order in zip(parts, part_orders, strict=True):
                short_run += [self.lagged(part, lag) for lag in range(order)]
                # With no short-run term, the level is dated t and not t - 1.
                level_lag = 1 if order else 0
                if integrated or is_split:
                    levels.append(self.derive(LEVEL, self.lagged(part, level_lag)))
                else:
                    levels.append(self.lagged(shocks, level_lag))
        return short_run, levels


@lru_cache(maxsize=32)
def layout_of(design: Design) -> Layout:
    """Lay out a design whose nobs is finite."""
    assert design.nobs is not None
    builder = _LayoutBuilder(design, design.nobs)
    stride = builder.stride

    y_shocks = 0
    dy = builder.lagged(y_shocks, 0)
    dy_lags = [builder.lagged(y_shocks, lag) for lag in range(1, design.lags[0])]
    y_level = builder.derive(LEVEL, builder.lagged(y_shocks, 1))

    first_fixed = (1 + design.k) * stride
    fixed = [
        builder.lagged(first_fixed + number * stride, 0) for number in range(design.noise_columns)
    ]
    trends = [builder.innovation_rows + power * stride for power in range(N_TRENDS)]
    first_term = builder.innovation_rows + N_TRENDS * stride
    fixed += [first_term + number * stride for number in range(design.deterministic_columns)]

    columns = []
    for integrated in (False, True):
        dx_lags, x_levels = builder.regressor_columns(integrated)
        columns.append([*dy_lags, *dx_lags, *fixed, *trends, *x_levels, y_level, dy])

    return Layout(
        nobs=design.nobs,
        stride=stride,
        innovation_rows=builder.innovation_rows,
        buffer_rows=builder.buffer_rows,
        width=len(columns[0]),
        nuisance=design.slopes - design.parts - 1,
        recipe=np.array(builder.recipe, dtype=DERIVATION),
        columns=np.array(columns, dtype=np.int64),
    )
