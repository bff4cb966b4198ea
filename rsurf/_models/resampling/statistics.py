"""What a statistic is, and those of them that have a fast twin in `read_off`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rsurf._models.estimation import dynamics
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import form_map
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.base import Estimator
from rsurf._models.search.level_gains import Claim, LevelGains
from rsurf._models.spec.lag_orders import Ranges, highest_orders

# Named numbers or arrays. In a batch each has a leading axis of draws.
Values = dict[str, np.ndarray]
# It gets a batch only if its estimator takes one. It raises InputError if a sample has no value.
Statistic = Callable[[Estimator, Observations], Values]

# The least of the regressors' absolute t ratios, which is all of them that a decision needs.
WEAKEST_TX = "weakest tx"


class BoundsStatistics:
    """The joint statistics of the bounds test, and `WEAKEST_TX`."""

    def __call__(self, estimator: Estimator, observations: Observations) -> Values:
        rows = estimator.statistics(observations)
        values = {name: row.value for name, row in rows.items() if row.stat != "tx"}
        if ratios := [row.value for row in rows.values() if row.stat == "tx"]:
            values[WEAKEST_TX] = np.abs(ratios).min(axis=0)
        return values


@dataclass(frozen=True)
class ErrorRatios:
    """How many standard errors the long run, and then each coefficient, lies from the truth.

    The coefficients are those of `fitted`. One that a draw's model lacks gets NaN.
    """

    fitted: Regression
    true_params: np.ndarray

    @property
    def truth(self) -> np.ndarray:
        in_long_run = self.fitted.x_levels + self.fitted.tested_terms
        long_run = -self.true_params[in_long_run] / self.true_params[self.fitted.y_level]
        return np.append(long_run, self.true_params)

    def __call__(self, estimator: Estimator, observations: Observations) -> Values:
        to_fitted = form_map(observations.regression, self.fitted)
        coefficients = estimator.coefficients(observations).mapped(to_fitted)
        long_run = dynamics.long_run(self.fitted, coefficients)

        params = np.concatenate([long_run.params, coefficients.params], axis=-1)
        std_errors = np.concatenate([long_run.std_errors, coefficients.std_errors], axis=-1)
        return self.of(params, std_errors)

    def of(self, params: np.ndarray, std_errors: np.ndarray) -> Values:
        return {
            "ratios": np.abs(params - self.truth) / np.where(std_errors > 0, std_errors, np.nan)
        }


@dataclass(frozen=True)
class LevelGain:
    """One part of the evidence. It searches by itself, and takes only the draw's data and rows."""

    claim: Claim
    ranges: Ranges

    def __call__(self, estimator: Estimator, observations: Observations) -> Values:
        largest = observations.regression.with_lags(highest_orders(self.ranges))
        return {"gain": np.array(LevelGains(largest, self.ranges).gain(self.claim))}
