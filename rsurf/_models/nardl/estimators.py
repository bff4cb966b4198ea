"""The one-step and the two-step estimator, each applied to the data's y or to a bootstrap's."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsurf._core.design import Design
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.covariance import Covariance
from rsurf._models.estimation.estimates import (
    LeastSquaresEstimates,
    adjustment_notes,
    least_squares_estimates,
)
from rsurf._models.estimation.least_squares import Equation, solve
from rsurf._models.estimation.measures import least_squares_measures
from rsurf._models.estimation.other_forms import LAGGED_ERROR
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification

from . import two_step

_ONE_STEP_TEST_NOTE = (
    "The bounds test and its assumptions are those of the one-step regression with the same lags."
)
_FULLY_MODIFIED_NOTE = "Standard errors are the fully modified first step's, with normal p-values."
_PLAIN_NOTE = "A plain first step has no standard errors."


class OneStep(NamedTuple):
    """Least squares on the error-correction form."""

    regression: Regression

    def coefficients(self, y: np.ndarray, covariance: Covariance) -> Coefficients:
        regression = self.regression
        columns = regression.matrix([y])
        return covariance.coefficients(regression, columns, solve(columns), regression.df)

    def long_run(self, y: np.ndarray, covariance: Covariance) -> Coefficients:
        return dynamics.long_run(self.regression, self.coefficients(y, covariance))

    def estimates(self, specification: Specification) -> LeastSquaresEstimates:
        return least_squares_estimates(specification)


class TwoStep(NamedTuple):
    """The long run from the levels, then the short run. No `bandwidth` means no corrections."""

    regression: Regression
    bandwidth: int | None

    def coefficients(self, y: np.ndarray, covariance: Covariance) -> Coefficients:
        second = two_step.second_step(self.regression, y, self.long_run(y, covariance).params)
        return self._in_one_step(second, covariance)

    def _in_one_step(self, second: two_step.SecondStep, covariance: Covariance) -> Coefficients:
        own = covariance.coefficients(self.regression, second.columns, second.solution, second.df)
        return own.mapped(second.to_one_step)

    def long_run(self, y: np.ndarray, covariance: Covariance) -> Coefficients:
        """The covariance is Newey and West's, whatever `covariance` says."""
        return two_step.first_step(self.regression, y, self.bandwidth)

    def estimates(self, specification: Specification) -> LeastSquaresEstimates:
        """All but the statistics, which stay those of the one-step regression."""
        regression = self.regression
        y = regression.data.y
        relation = self.long_run(y, specification.covariance)
        second = two_step.second_step(regression, y, relation.params)
        coefficients = self._in_one_step(second, specification.covariance)

        powers = range(two_step.relation_terms(regression))
        implied_trend = 0.0
        if len(powers) > len(regression.powers):  # The first step has a trend that the case lacks.
            implied_trend = -coefficients.params[regression.y_level] * relation.params[-1]

        equation = Equation(
            columns=second.columns,
            names=self._second_step_names(),
            dependent_name=regression.dependent_name,
            df=second.df,
            has_constant=True,
        )
        one_step = least_squares_estimates(specification)
        notes = [*adjustment_notes(regression, coefficients), _ONE_STEP_TEST_NOTE]
        return replace(
            one_step,
            method=self._method(),
            coefficients=coefficients,
            long_run=relation,
            long_run_names=[*regression.data.part_names, *map(regression.term_name, powers)],
            reference_df=math.inf,
            measures=least_squares_measures(
                regression, second.columns[-1], second.solution.residuals, second.df
            ),
            residuals=second.solution.residuals,
            equilibrium_error=y - relation.params @ two_step.relation_columns(regression),
            notes=(*notes, *self._omission_notes(one_step.design)),
            equation=equation,
            implied_trend=implied_trend,
            long_run_note=_PLAIN_NOTE if self.bandwidth is None else _FULLY_MODIFIED_NOTE,
        )

    def _omission_notes(self, design: Design) -> list[str]:
        held = design.held.names if design.held else ()
        omitted = [name for name in self.regression.data.user_fixed_names if name in held]
        if not omitted:
            return []
        return [
            f"The first step leaves out {', '.join(omitted)}. If that shifts the level of y, the "
            "long run is biased: give it as breaks, trend_breaks or fourier, or use one step."
        ]

    def _second_step_names(self) -> list[str]:
        regression = self.regression
        deterministic = regression.names[: regression.y_level]
        short_run = regression.names[regression.x_levels[-1] + 1 :]
        return [*deterministic, LAGGED_ERROR, *short_run]

    def _method(self) -> str:
        first = "TOLS" if two_step.is_transformed(self.regression) else "OLS"
        if self.bandwidth is not None:
            first = f"FM-{first} with bandwidth {self.bandwidth}"
        return f"Two steps: {first}, then OLS"


Estimator = OneStep | TwoStep
