"""The models among which a procedure chooses, on one data set and on draws that are like it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rsurf._core.errors import InputError
from rsurf._data.dataset import Dataset, with_terms
from rsurf._models.estimation.regression import Regression, regression_on_all_rows
from rsurf._models.spec.lag_orders import highest_orders
from rsurf._models.spec.procedure import Procedure

from .lag_search import lags_of
from .term_search import TermSearch


class Candidates:
    """A model's *number* counts the choices of a break and a frequency, and within each the lags.

    `largest` has every order at its highest, the search's common sample, and the terms that the
    data themselves choose. `choice` numbers those.
    """

    def __init__(self, procedure: Procedure, data: Dataset) -> None:
        self.procedure = procedure
        self.lag_models = procedure.lag_models
        self.largest = _largest_model(procedure, procedure.prepared(data))
        self.term_search: TermSearch | None = None
        self.choice = 0
        if procedure.searched_terms:
            base = replace(self.largest, data=with_terms(self.largest.data, procedure.terms))
            self.term_search = TermSearch.of(base, procedure)
            self.choice = int(self.term_search.choose(base.absorbed(base.matrix())))
            self.largest = replace(base, data=self.term_search.data_with(self.choice))

    def regression(self, number: int) -> Regression:
        """A model, on every row that its lags leave."""
        choice, model = divmod(number, self.lag_models)
        lags = lags_of(model, self.procedure.ranges)
        data = self.term_search.data_with(choice) if self.term_search else self.largest.data
        return replace(self.largest.with_lags(lags), data=data, rows=data.sample(max(lags)))

    def orders(self, numbers: np.ndarray) -> np.ndarray:
        """Return (series, model)."""
        ranges = self.procedure.ranges
        orders = np.empty((len(ranges), len(numbers)), dtype=np.int64)
        for series in reversed(range(len(ranges))):
            numbers, added = np.divmod(numbers, ranges[series].steps + 1)
            orders[series] = ranges[series].lowest + added
        return orders

    def degrees_of_freedom(self, numbers: np.ndarray) -> np.ndarray:
        """In one time series."""
        orders = self.orders(numbers)
        largest = self.largest
        first_rows = np.maximum(orders.max(axis=0), largest.data.sample(0)[0])
        widths = largest.width - sum(largest.lags) + orders.sum(axis=0)
        return np.asarray(len(largest.data.y) - first_rows - widths)

    def included(self, numbers: np.ndarray) -> np.ndarray:
        """(column, model): whether a model has each column of the largest regression."""
        largest = self.largest
        included = np.ones((largest.width, len(numbers)), dtype=bool)
        orders = self.orders(numbers)
        for position in largest.all_changes:
            column = largest.columns[position]
            included[position] = column.lag < orders[column.series]
        return included


def _largest_model(procedure: Procedure, data: Dataset) -> Regression:
    lags = highest_orders(procedure.ranges)
    try:
        return regression_on_all_rows(data, lags, procedure.case, procedure.effects)
    except InputError as error:
        if procedure.lag_models == 1:
            raise
        raise type(error)(
            f"the largest model of the lag search cannot be fitted, so lower max_lags: {error}"
        ) from None


def draws_by_model(numbers: np.ndarray) -> dict[int, np.ndarray]:
    """The positions of the draws that chose each model."""
    order = np.argsort(numbers, kind="stable")
    distinct, starts = np.unique(numbers[order], return_index=True)
    groups = np.split(order, starts)[1:]
    return dict(zip(distinct.tolist(), groups, strict=True))
