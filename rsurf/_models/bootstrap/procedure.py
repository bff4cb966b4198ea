"""All that a user did to get from series to a regression, which each bootstrap draw repeats."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from rsurf._data.dataset import Dataset
from rsurf._models.estimation.lag_orders import count_models
from rsurf._models.estimation.lag_search import lags_of
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification


class Procedure:
    """The models that were open to the search are numbered from 0, as `lags_of` does."""

    def __init__(self, specification: Specification) -> None:
        self.fitted = specification.regression
        self.ranges = specification.ranges
        self.ic = specification.ic
        self.models = count_models(self.ranges)
        self.term_search = specification.term_search

    @cached_property
    def largest(self) -> Regression:
        """Every order at its highest, on the search's common sample."""
        return self.regression(self.models - 1)

    def regression(self, model: int, data: Dataset | None = None) -> Regression:
        """A model on every row that its lags leave, for `data` or the user's own."""
        lags = lags_of(model, self.ranges)
        data = data or self.fitted.data
        return replace(self.fitted.with_lags(lags), data=data, rows=data.sample(max(lags)))

    def data_with(self, choice: int) -> Dataset:
        """The user's data with the searched terms that a draw chose, if any are searched."""
        return self.term_search.data_with(choice) if self.term_search else self.fitted.data

    def orders(self, models: np.ndarray) -> np.ndarray:
        """Return (variable, model)."""
        orders = np.empty((len(self.ranges), len(models)), dtype=np.int64)
        for variable in reversed(range(len(self.ranges))):
            models, added = np.divmod(models, self.ranges[variable].steps + 1)
            orders[variable] = self.ranges[variable].lowest + added
        return orders

    def degrees_of_freedom(self, models: np.ndarray) -> np.ndarray:
        orders = self.orders(models)
        largest = self.largest
        first_rows = np.maximum(orders.max(axis=0), self.fitted.data.sample(0)[0])
        widths = largest.width - sum(largest.lags) + orders.sum(axis=0)
        return np.asarray(len(largest.data.y) - first_rows - widths)

    def included(self, models: np.ndarray) -> np.ndarray:
        """(column, model): whether a model has each column of the largest regression."""
        largest = self.largest
        included = np.ones((largest.width, len(models)), dtype=bool)
        orders = self.orders(models)
        for position in largest.all_changes:
            column = largest.columns[position]
            included[position] = column.lag < orders[column.series]
        return included


def draws_by_model(models: np.ndarray) -> dict[int, np.ndarray]:
    """The positions of the draws that chose each model."""
    order = np.argsort(models, kind="stable")
    distinct, starts = np.unique(models[order], return_index=True)
    groups = np.split(order, starts)[1:]
    return dict(zip(distinct.tolist(), groups, strict=True))
