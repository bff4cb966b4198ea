"""Exact lag selection: every combination of orders, on one common sample.

Raising an order by one adds one column, so a variable's orders come from eliminating its
columns in turn. Doing that for all combinations of the earlier variables at once shares
nearly all the work between models.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import WorkLimitError

from .least_squares import factor_of
from .regression import Regression

MOST_MODELS = 50_000_000
_LISTED = 10
_MOST_CELLS = 2_000_000
_COLLINEAR = 1e-11

Range = tuple[int, int]


class Selection(NamedTuple):
    """`best` lists the leading models: their lags, and the criterion as statsmodels' OLS
    defines it.
    """

    ic: str
    models: int
    nobs: int
    sample: tuple[str, str]
    best: pd.DataFrame


def count_models(ranges: list[Range]) -> int:
    models = math.prod(most - least + 1 for least, most in ranges)
    if models > MOST_MODELS:
        size = f"{models:,}" if models < 10**30 else f"about 1e{math.log10(models):.0f}"
        raise WorkLimitError(
            f"the lag search has {size} models, and the limit is {MOST_MODELS:,}: lower max_lags, "
            "or pin some orders with lags"
        )
    return models


def _sums_of_squares(matrices: np.ndarray, steps: list[int]) -> Iterator[np.ndarray]:
    """Yield every model's residual sum of squares, in the order of `itertools.product`.

    `matrices` is (column, column, model): cross-products of the optional columns still to be
    decided, `steps[0]` of them for the next variable, and of dy. A singular model gets NaN.
    """
    if not steps:
        yield matrices[0, 0]
        return
    size = len(matrices) - steps[0]
    batch = max(_MOST_CELLS // (len(matrices) ** 2 * (steps[0] + 1)), 1)
    for first in range(0, matrices.shape[2], batch):
        current = matrices[:, :, first : first + batch]
        children = np.empty((size, size, current.shape[2], steps[0] + 1))
        children[..., 0] = current[-size:, -size:]
        for order in range(1, steps[0] + 1):
            pivot = np.where(current[0, 0] > _COLLINEAR, current[0, 0], np.nan)
            current = current[1:, 1:] - current[1:, :1] * (current[:1, 1:] / pivot)
            children[..., order] = current[-size:, -size:]
        yield from _sums_of_squares(children.reshape(size, size, -1), steps[1:])


def select_lags(largest: Regression, ranges: list[Range], ic: str) -> Selection:
    """Search `ranges` on the sample of `largest`, the regression with every order at its most."""
    models, rows = count_models(ranges), len(largest.rows)
    steps = [most - least for least, most in ranges]
    optional = [
        at
        for variable, step in enumerate(steps)
        for at in largest.changes(variable)[::-1][:step][::-1]
    ]
    columns = largest.absorbed(largest.columns())
    for part, level in enumerate(largest.x_levels, start=1):
        # With the level dated t, the model with q = 0 is nested in the others.
        columns[level] += columns[largest.changes(part)[:1]].sum(axis=0)
    kept = [at for at in range(largest.width) if at not in optional]
    factor = factor_of(columns[[*kept, *optional, -1]])[:, len(kept) :]
    sizes = np.linalg.norm(factor, axis=0)
    rest = factor[len(kept) :] / np.where(sizes > 0, sizes, 1)
    penalty = {"aic": 2.0, "bic": math.log(rows), "hqic": 2 * math.log(math.log(rows))}[ic]
    constant = rows * (
        1 + math.log(2 * math.pi / rows) + 2 * math.log(sizes[-1] or 1)
    ) + penalty * (rows - largest.design.df - len(optional))
    added = np.zeros(1, dtype=np.int16)
    for step in steps:
        added = np.add.outer(added, np.arange(step + 1, dtype=np.int16)).ravel()
    values, numbers, done = np.empty(0), np.empty(0, dtype=np.int64), 0
    for sums in _sums_of_squares((rest.T @ rest)[:, :, None], steps):
        found = (
            constant
            + rows * np.log(np.maximum(sums, 1e-300))
            + penalty * added[done : done + len(sums)]
        )
        best = np.argpartition(found, min(_LISTED, len(found) - 1))[:_LISTED]
        values, numbers, done = (
            np.append(values, found[best]),
            np.append(numbers, done + best),
            done + len(sums),
        )
    leading = [at for at in np.lexsort((numbers, values))[:_LISTED] if not np.isnan(values[at])]
    lags = [_orders(int(number), ranges) for number in numbers[leading]]
    table = pd.DataFrame(
        {"lags": lags, ic: values[leading]}, index=pd.RangeIndex(1, len(lags) + 1, name="rank")
    )
    return Selection(ic, models, rows, largest.dates, table)


def _orders(number: int, ranges: list[Range]) -> tuple[int, ...]:
    orders = []
    for least, most in reversed(ranges):
        number, extra = divmod(number, most - least + 1)
        orders.append(least + extra)
    return tuple(reversed(orders))
