"""The plain path's twin for a pooled panel's bounds statistics. Only y's columns are rebuilt."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.estimation.regression import Regression
from rsurf._models.processes.panel import PanelProcess
from rsurf._models.search.candidates import Candidates, draws_by_model
from rsurf._models.search.lag_search import best_models, partialled
from rsurf._models.spec.columns import Y
from rsurf._models.spec.procedure import Procedure

from .draws import Draws, pieced_together
from .read_off import bounds_statistics, order_for_test
from .statistics import Values

_CELLS_AT_ONCE = 1_500_000
_MAX_BATCH = 250
_REMEMBERED_CELLS = 20_000_000


class PanelTwin:
    def __init__(self, process: PanelProcess, procedure: Procedure) -> None:
        self._process = process
        self._candidates = Candidates(procedure, process.data)
        largest = self._candidates.largest
        remembered = _REMEMBERED_CELLS // (len(largest.data.y) * largest.width)
        self._model = lru_cache(max(remembered, 2))(self._new_model)

    @property
    def batch_size(self) -> int:
        candidates = self._candidates
        largest = candidates.largest
        columns = largest.width if candidates.term_search else largest.lags[Y]
        cells = len(largest.data.y) * (columns + 1) + candidates.lag_models + largest.width**2
        return max(min(_CELLS_AT_ONCE // cells, _MAX_BATCH), 1)

    def run(self, shocks: np.ndarray) -> Draws:
        (y,) = self._process.samples(shocks).series
        models = self._search(y)
        pieces = [
            (draws, self._model(number).statistics(y[draws]))
            for number, draws in draws_by_model(models).items()
        ]
        return pieced_together(pieces, models)

    def _new_model(self, number: int) -> _Model:
        return _Model(self._candidates.regression(number))

    def _search(self, y: np.ndarray) -> np.ndarray:
        """The number of each draw's model."""
        candidates = self._candidates
        procedure = candidates.procedure
        models = np.zeros(len(y), dtype=np.int64)
        if terms := candidates.term_search:
            models = candidates.lag_models * terms.choose(
                terms.base.absorbed(terms.base.matrix([y]))
            )

        if candidates.lag_models > 1:
            for first, draws in draws_by_model(models).items():
                largest = self._model(first + candidates.lag_models - 1)
                products = largest.products(y[draws])
                models[draws] += best_models(
                    products, largest.regression, procedure.ranges, procedure.ic
                )
        return models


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

    def statistics(self, y: np.ndarray) -> Values:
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
        return bounds_statistics(factors, df, regression.case, self._y_centre)
