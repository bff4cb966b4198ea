"""Run a procedure's searches on one data set: the user's own, or a draw."""

from __future__ import annotations

from dataclasses import dataclass, replace

from rsurf._data.dataset import Dataset
from rsurf._models.estimation.collinearity import checked_observations
from rsurf._models.estimation.covariance import Covariance
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.regression import Regression, regression_on_all_rows
from rsurf._models.estimators.base import Estimates, Estimator
from rsurf._models.spec.procedure import Procedure

from .candidates import Candidates
from .lag_search import Selection, number_of, select_lags
from .term_options import check_dates


@dataclass(frozen=True, eq=False)
class Model:
    """The regression that a procedure chose, ready for its estimator, and how it was chosen."""

    procedure: Procedure
    candidates: Candidates
    selection: Selection | None
    observations: Observations

    @property
    def regression(self) -> Regression:
        return self.observations.regression

    @property
    def estimator(self) -> Estimator:
        return self.procedure.estimator

    @property
    def number(self) -> int:
        """Which of the candidates it is."""
        by_lags = number_of(self.regression.lags, self.procedure.ranges)
        return self.candidates.choice * self.procedure.lag_models + by_lags

    def estimates(self) -> Estimates:
        return self.estimator.estimates(self.observations)

    def with_estimator(self, estimator: Estimator) -> Model:
        """The searches are by least squares, so any estimator would have chosen the same."""
        return replace(self, procedure=replace(self.procedure, estimator=estimator))

    def with_covariance(self, covariance: Covariance) -> Model:
        return self.with_estimator(replace(self.estimator, covariance=covariance))


def choose_model(procedure: Procedure, data: Dataset) -> Model:
    """Choose any searched terms, then the lags. The fit uses every row that those leave."""
    candidates = Candidates(procedure, data)
    largest = candidates.largest
    is_lag_search = procedure.lag_models > 1
    check_dates(largest, is_lag_search)
    if not is_lag_search:
        return Model(procedure, candidates, None, checked_observations(largest))

    smallest = largest.with_lags([each.lowest for each in procedure.ranges])
    checked_observations(smallest, is_search=True)
    selection = select_lags(largest, procedure.ranges, procedure.ic)

    lags = selection.best["lags"].iloc[0]
    regression = regression_on_all_rows(largest.data, lags, procedure.case, procedure.effects)
    return Model(procedure, candidates, selection, checked_observations(regression))
