"""Repeat the user's searches and fit on panels that are regenerated under the null."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from rsurf._core.cases import CASES
from rsurf._core.progress import progress_bar
from rsurf._core.threads import available_cores, map_in_order
from rsurf._models.bootstrap.losses import Losses
from rsurf._models.bootstrap.outcomes import NullDraws, gathered, only_finite
from rsurf._models.bootstrap.procedure import Procedure, draws_by_model
from rsurf._models.bootstrap.read_off import least_squares_statistics, order_for_test
from rsurf._models.estimation.lag_search import best_models, partialled
from rsurf._models.estimation.regression import Regression
from rsurf._models.spec.columns import Y

from .null_process import null_process

_CELLS_AT_ONCE = 1_500_000
_MAX_BATCH = 250
_REMEMBERED_CELLS = 20_000_000
_PROGRESS_DELAY = 1.0


def draw_panels(procedure: Procedure, reps: int, seed: int, workers: int | None) -> NullDraws:
    process = null_process(procedure.largest)
    refits = _Refits(procedure)
    size = _batch_size(procedure)

    def task(first: int) -> NullDraws:
        y = process.draw(seed, first, min(size, reps - first))
        with np.errstate(all="ignore"):  # A singular draw is left out afterwards.
            choices, models = refits.search(y)
            statistics = refits.statistics(y, choices, models)
        return only_finite(NullDraws(models, choices, statistics, Losses(), is_damped=False))

    def batches() -> Iterator[NullDraws]:
        firsts = range(0, reps, size)
        with progress_bar(reps, "bootstrap", "draw", delay=_PROGRESS_DELAY) as advance:
            for batch in map_in_order(task, firsts, workers or available_cores()):
                advance(len(batch.models) + batch.losses.total)
                yield batch

    return gathered(batches(), reps)


def _batch_size(procedure: Procedure) -> int:
    largest = procedure.largest
    columns = largest.width if procedure.term_search else largest.lags[Y]
    cells = len(largest.data.y) * (columns + 1) + procedure.models + largest.width**2
    return max(min(_CELLS_AT_ONCE // cells, _MAX_BATCH), 1)


class _Model:
    """One regression, whose columns other than y's own are the same in every draw."""

    def __init__(self, regression: Regression) -> None:
        self.regression = regression
        self._own = [regression.y_level, *regression.changes(Y), regression.width]
        self._others = [column for column in range(regression.width) if column not in self._own]

        columns = regression.absorbed(regression.matrix())
        # Large means would swamp the cross-products, and an intercept makes them irrelevant.
        centres = np.zeros(len(columns))
        if 0 in regression.powers:
            levels = [regression.y_level, *regression.x_levels]
            is_free = 0 in CASES[regression.case].free
            centred = [*levels, *regression.fixed] if is_free else levels
            centres[centred] = columns[centred].mean(axis=1)
        self._y_centre = centres[regression.y_level]
        self._columns = columns[self._others] - centres[self._others, None]
        self._products = self._columns @ self._columns.T

    def products(self, y: np.ndarray) -> np.ndarray:
        """The cross-products of the columns and dy, as (column, column, draw)."""
        own = self._own_columns(y)
        mixed = (own.reshape(-1, own.shape[-1]) @ self._columns.T).reshape(*own.shape[:2], -1)

        size = self.regression.width + 1
        products = np.empty((size, size, len(y)))
        products[np.ix_(self._others, self._others)] = self._products[..., None]
        products[np.ix_(self._own, self._others)] = mixed.transpose(1, 2, 0)
        products[np.ix_(self._others, self._own)] = mixed.transpose(2, 1, 0)
        products[np.ix_(self._own, self._own)] = (own @ own.transpose(0, 2, 1)).transpose(1, 2, 0)
        return products

    def _own_columns(self, y: np.ndarray) -> np.ndarray:
        """y's level, its lagged changes and dy, as (draw, column, row)."""
        rows = self.regression.rows
        changes = np.diff(y, prepend=0.0)
        own = np.empty((len(y), len(self._own), len(rows)))
        own[:, 0] = y.take(rows - 1, axis=1) - self._y_centre
        for column, lag in enumerate([*range(1, self.regression.lags[Y]), 0], start=1):
            own[:, column] = changes.take(rows - lag, axis=1)
        return self.regression.absorbed(own)

    def statistics(self, y: np.ndarray) -> dict[str, np.ndarray]:
        regression = self.regression
        order, tested = order_for_test(regression)
        products = self.products(y)[np.ix_([*order, -1], [*order, -1])]
        norms = np.sqrt(products.diagonal().T)
        remainder = partialled(products / norms / norms[:, None], len(order) - tested)

        factors = np.zeros_like(remainder)
        for column in range(len(factors)):
            factors[column:, column] = remainder[:, 0] / np.sqrt(remainder[0, 0])
            remainder = partialled(remainder, 1)
        factors *= norms[-len(factors) :, None]

        df = np.array(regression.df)
        return least_squares_statistics(factors, df, regression.case, self._y_centre)


class _Refits:
    def __init__(self, procedure: Procedure) -> None:
        self._procedure = procedure
        largest = procedure.largest
        remembered = _REMEMBERED_CELLS // (len(largest.data.y) * largest.width)
        self._model = lru_cache(max(remembered, 2))(self._new_model)

    def _new_model(self, choice: int, model: int) -> _Model:
        return _Model(self._procedure.regression(model, self._procedure.data_with(choice)))

    def search(self, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each draw's choice of terms, and then its model."""
        procedure = self._procedure
        choices = np.zeros(len(y), dtype=np.int64)
        if terms := procedure.term_search:
            choices = terms.choose(terms.base.absorbed(terms.base.matrix([y])))

        models = np.zeros(len(y), dtype=np.int64)
        if procedure.models > 1:
            for choice, draws in draws_by_model(choices).items():
                largest = self._model(choice, procedure.models - 1)
                products = largest.products(y[draws])
                models[draws] = best_models(
                    products, largest.regression, procedure.ranges, procedure.ic
                )
        return choices, models

    def statistics(
        self, y: np.ndarray, choices: np.ndarray, models: np.ndarray
    ) -> dict[str, np.ndarray]:
        count = self._procedure.models
        statistics: dict[str, np.ndarray] = {}
        for number, draws in draws_by_model(choices * count + models).items():
            for name, values in self._model(*divmod(number, count)).statistics(y[draws]).items():
                statistics.setdefault(name, np.empty(len(y)))[draws] = values
        return statistics
