"""Exact lag selection: every combination of orders, on one common sample.

Raising an order by one adds one column, so a series' orders come from eliminating its
columns in turn. Doing that for all combinations of the earlier series at once shares
nearly all the work between models.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.choices import Criterion
from rsurf._kernels import COLLINEAR
from rsurf._models.estimation.least_squares import factor_of
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.lag_orders import OrderRange, count_models

_LISTED_MODELS = 10
_CELLS_AT_ONCE = 2_000_000


class Selection(NamedTuple):
    """The outcome of a lag search.

    Attributes
    ----------
    ic
        The information criterion.
    models
        How many models were compared.
    nobs, sample
        The number of rows in their common sample, and its first and last date.
    best
        The ten leading models: their ``lags``, and the criterion as statsmodels' OLS defines it.
    """

    ic: Criterion
    models: int
    nobs: int
    sample: tuple[str, str]
    best: pd.DataFrame


def penalty_of(ic: Criterion, nobs: int) -> float:
    """What one more coefficient adds to the criterion."""
    if ic == "aic":
        return 2.0
    return math.log(nobs) if ic == "bic" else 2 * math.log(math.log(nobs))


def select_lags(largest: Regression, ranges: Sequence[OrderRange], ic: Criterion) -> Selection:
    """Search `ranges` on the sample of `largest`, which has every order at its highest."""
    nobs = len(largest.rows)
    steps = [each.steps for each in ranges]
    products, dy_norm = _partialled_products(largest, steps)

    penalty = penalty_of(ic, nobs)
    shared_coefficients = nobs - largest.df - sum(steps)
    constant = nobs * (1 + math.log(2 * math.pi / nobs) + 2 * math.log(dy_norm or 1))
    constant += penalty * shared_coefficients
    added_coefficients = _added_coefficients(steps)

    # Only each batch's best few are kept, so that memory does not grow with the search.
    best_values = []
    best_models = []
    done = 0
    for sums in _sums_of_squares(products[:, :, None], steps):
        misfit = nobs * np.log(np.maximum(sums, 1e-300))
        criterion = constant + misfit + penalty * added_coefficients[done : done + len(sums)]
        best = np.argpartition(criterion, min(_LISTED_MODELS, len(sums) - 1))[:_LISTED_MODELS]
        best_values.append(criterion[best])
        best_models.append(done + best)
        done += len(sums)

    table = _ranking(np.concatenate(best_values), np.concatenate(best_models), ranges, ic)
    return Selection(ic, count_models(ranges), nobs, largest.dates, table)


def least_criterion(
    largest: Regression, ranges: Sequence[OrderRange], penalty: float, without: Sequence[int]
) -> tuple[float, tuple[int, ...]]:
    """The least nobs log(sum of squares) + `penalty` for each optional column, and its orders.

    The columns at the positions `without` are left out of every model.
    """
    steps = [each.steps for each in ranges]
    products, dy_norm = _partialled_products(largest, steps, without)
    nobs = len(largest.rows)
    added_coefficients = _added_coefficients(steps)

    least = math.inf
    model = 0
    done = 0
    for sums in _sums_of_squares(products[:, :, None], steps):
        misfit = nobs * np.log(np.maximum(sums, 1e-300))
        criteria = misfit + penalty * added_coefficients[done : done + len(sums)]
        best = int(np.where(np.isnan(criteria), np.inf, criteria).argmin())
        if criteria[best] < least:
            least = float(criteria[best])
            model = done + best
        done += len(sums)
    return least + 2 * nobs * math.log(dy_norm or 1), lags_of(model, ranges)


def best_models(
    products: np.ndarray, largest: Regression, ranges: Sequence[OrderRange], ic: Criterion
) -> np.ndarray:
    """The number of the model that `select_lags` would choose, in each of many samples.

    `products` is (column, column, sample), for the largest regression's columns and dy.
    """
    steps = [each.steps for each in ranges]
    products = products.copy()
    _date_levels_t(products, largest)
    _date_levels_t(products.swapaxes(0, 1), largest)

    order, shared_count = _search_order(largest, steps)
    products = products[np.ix_(order, order)]
    norms = np.sqrt(products.diagonal().T)
    remainder = partialled(products / norms / norms[:, None], shared_count)

    nobs = len(largest.rows)
    sums = np.concatenate([*_sums_of_squares(remainder, steps)]).reshape(products.shape[2], -1)
    criteria = nobs * np.log(sums) + penalty_of(ic, nobs) * _added_coefficients(steps)
    return np.asarray(np.where(np.isnan(criteria), np.inf, criteria).argmin(axis=1))


def partialled(products: np.ndarray, columns: int) -> np.ndarray:
    """Eliminate the first `columns` of (column, column, sample), which have unit length.

    A sample in which one of them is collinear gets NaN.
    """
    for _ in range(columns):
        pivot = np.where(products[0, 0] > COLLINEAR, products[0, 0], np.nan)
        products = products[1:, 1:] - products[1:, :1] * (products[:1, 1:] / pivot)
    return products


def _date_levels_t(columns: np.ndarray, largest: Regression) -> None:
    """With each x level dated t, the model with q = 0 is nested in the others."""
    for level, current_change in largest.current_changes.items():
        columns[level] += columns[current_change]


def optional_columns(largest: Regression, steps: Sequence[int]) -> list[int]:
    """The columns that the search decides on: each series' longest `steps` lags."""
    optional = []
    for series, step in enumerate(steps):
        changes = largest.changes(series)
        optional += changes[len(changes) - step :]
    return optional


def _search_order(
    largest: Regression, steps: Sequence[int], without: Sequence[int] = ()
) -> tuple[list[int], int]:
    """The columns that all models share, then the optional ones and dy; and how many are shared."""
    optional = optional_columns(largest, steps)
    shared = [column for column in range(largest.width) if column not in (*optional, *without)]
    return [*shared, *optional, -1], len(shared)


def _partialled_products(
    largest: Regression, steps: Sequence[int], without: Sequence[int] = ()
) -> tuple[np.ndarray, float]:
    """Cross-products of the optional columns and dy, net of the columns that all models have.

    Each column is scaled to unit length first. Also returns the length of dy.
    """
    columns = largest.absorbed(largest.matrix())
    _date_levels_t(columns, largest)

    order, shared_count = _search_order(largest, steps, without)
    factor = factor_of(columns[order])[:, shared_count:]
    norms = np.linalg.norm(factor, axis=0)
    remainder = factor[shared_count:] / np.where(norms > 0, norms, 1)
    return remainder.T @ remainder, float(norms[-1])


def _added_coefficients(steps: Sequence[int]) -> np.ndarray:
    """Each model's number of optional columns, in the order of `itertools.product`."""
    added = np.zeros(1, dtype=np.int16)
    for step in steps:
        added = np.add.outer(added, np.arange(step + 1, dtype=np.int16)).ravel()
    return added


def _sums_of_squares(matrices: np.ndarray, steps: Sequence[int]) -> Iterator[np.ndarray]:
    """Yield every model's residual sum of squares, in the order of `itertools.product`.

    `matrices` is (column, column, model): cross-products of the optional columns still to be
    decided, `steps[0]` of them for the next series, and of dy. A singular model gets NaN.
    """
    if not steps:
        yield matrices[0, 0]
        return

    step, *later_steps = steps
    size = len(matrices) - step
    batch = max(_CELLS_AT_ONCE // (len(matrices) ** 2 * (step + 1)), 1)
    for first in range(0, matrices.shape[2], batch):
        current = matrices[:, :, first : first + batch]
        children = np.empty((size, size, current.shape[2], step + 1))
        children[..., 0] = current[-size:, -size:]
        for order in range(1, step + 1):
            current = partialled(current, 1)
            children[..., order] = current[-size:, -size:]
        yield from _sums_of_squares(children.reshape(size, size, -1), later_steps)


def _ranking(
    values: np.ndarray, models: np.ndarray, ranges: Sequence[OrderRange], ic: Criterion
) -> pd.DataFrame:
    """The best models that are not singular. Of equal ones, the earlier comes first."""
    leading = np.lexsort((models, values))[:_LISTED_MODELS]
    leading = leading[~np.isnan(values[leading])]
    lags = [lags_of(int(model), ranges) for model in models[leading]]
    ranks = pd.RangeIndex(1, len(lags) + 1, name="rank")
    return pd.DataFrame({"lags": lags, ic: values[leading]}, index=ranks)


def number_of(lags: Sequence[int], ranges: Sequence[OrderRange]) -> int:
    """The inverse of `lags_of`."""
    model = 0
    for order, each in zip(lags, ranges, strict=True):
        model = model * (each.steps + 1) + order - each.lowest
    return model


def lags_of(model: int, ranges: Sequence[OrderRange]) -> tuple[int, ...]:
    """The orders of a model, from its number in the order of `itertools.product`."""
    orders = []
    for each in reversed(ranges):
        model, added = divmod(model, each.steps + 1)
        orders.append(each.lowest + added)
    return tuple(reversed(orders))
