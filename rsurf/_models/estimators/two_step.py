"""The two-step estimator of an asymmetric model."""

from __future__ import annotations

import math
from dataclasses import dataclass

from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.held_columns import design_of_test
from rsurf._models.estimation.least_squares import Equation
from rsurf._models.estimation.measures import least_squares_measures
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import LAGGED_ERROR
from rsurf._models.estimation.regression import Regression

from . import two_step_algebra as algebra
from .base import adjustment_notes
from .ols import OLS, LeastSquaresEstimates

_ONE_STEP_TEST_NOTE = (
    "The bounds test and its assumptions are those of the one-step regression with the same lags."
)
_FULLY_MODIFIED_NOTE = "Standard errors are the fully modified first step's, with normal p-values."
_PLAIN_NOTE = "A plain first step has no standard errors."


@dataclass(frozen=True, kw_only=True)
class TwoStep(OLS):
    """The long run from the levels, then the short run. The statistics are those of one step."""

    fully_modified: bool = True
    bandwidth: int | None = None  # by default the fourth root of the first step's rows

    def estimates(self, observations: Observations) -> LeastSquaresEstimates:
        regression = observations.regression
        relation = self.long_run(observations)
        second = algebra.second_step(observations, relation.params)
        coefficients = self._in_one_step(regression, second)
        residuals = second.solution.residuals

        powers = range(algebra.relation_terms(regression))
        implied_trend = 0.0
        if len(powers) > len(regression.powers):  # The first step has a trend that the case lacks.
            implied_trend = -coefficients.params[regression.y_level] * relation.params[-1]

        equation = Equation(
            columns=second.columns,
            names=_second_step_names(regression),
            dependent_name=regression.dependent_name,
            df=second.df,
            has_constant=True,
        )
        notes = [*adjustment_notes(regression, coefficients), _ONE_STEP_TEST_NOTE]
        long_run_values = relation.params @ algebra.relation_columns(regression)
        return LeastSquaresEstimates(
            method=self._method(regression),
            observations=observations,
            coefficients=coefficients,
            long_run=relation,
            long_run_names=[*regression.data.part_names, *map(regression.term_name, powers)],
            df=second.df,
            reference_df=math.inf,
            statistics=self.statistics(observations),
            measures=least_squares_measures(regression, second.columns[-1], residuals, second.df),
            residuals=residuals,
            equilibrium_error=observations.y - long_run_values,
            notes=(*notes, *_omission_notes(regression)),
            equation=equation,
            implied_trend=implied_trend,
        )

    def coefficients(self, observations: Observations) -> Coefficients:
        second = algebra.second_step(observations, self.long_run(observations).params)
        return self._in_one_step(observations.regression, second)

    def long_run(self, observations: Observations) -> Coefficients:
        """The covariance is Newey and West's, whatever `covariance` says."""
        regression = observations.regression
        return algebra.first_step(regression, observations.y, self.bandwidth_in(regression))

    def takes_batches(self, with_regressors: bool) -> bool:
        """The first step reads the regressors from the regression's data."""
        return not with_regressors

    @property
    def long_run_note(self) -> str:
        return _FULLY_MODIFIED_NOTE if self.fully_modified else _PLAIN_NOTE

    def bandwidth_in(self, regression: Regression) -> int | None:
        """None for a plain first step."""
        if not self.fully_modified:
            return None
        first_step_rows = len(regression.data.y) - 1
        return int(first_step_rows**0.25) if self.bandwidth is None else self.bandwidth

    def _in_one_step(self, regression: Regression, second: algebra.SecondStep) -> Coefficients:
        own = self.covariance.coefficients(regression, second.columns, second.solution, second.df)
        return own.mapped(second.to_one_step)

    def _method(self, regression: Regression) -> str:
        first = "TOLS" if algebra.is_transformed(regression) else "OLS"
        if self.fully_modified:
            first = f"FM-{first} with bandwidth {self.bandwidth_in(regression)}"
        return f"Two steps: {first}, then OLS"


def _omission_notes(regression: Regression) -> list[str]:
    held = design_of_test(regression).held
    omitted = [name for name in regression.data.user_fixed_names if held and name in held.names]
    if not omitted:
        return []
    return [
        f"The first step leaves out {', '.join(omitted)}. If that shifts the level of y, the "
        "long run is biased: give it as breaks, trend_breaks or fourier, or use one step."
    ]


def _second_step_names(regression: Regression) -> list[str]:
    deterministic = regression.names[: regression.y_level]
    short_run = regression.names[regression.x_levels[-1] + 1 :]
    return [*deterministic, LAGGED_ERROR, *short_run]
