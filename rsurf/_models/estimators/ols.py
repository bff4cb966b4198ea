"""Least squares on the error-correction form, for one time series or a pooled panel."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from rsurf._models.estimation import dynamics
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.covariance import Covariance
from rsurf._models.estimation.least_squares import Equation, solve
from rsurf._models.estimation.measures import least_squares_measures
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import Regressors
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.statistics import BoundsRow, bounds_rows, least_squares_statistic

from .base import Estimates, Estimator, adjustment_notes

_FEW_CLUSTERS = 20
_POOLED_METHODS = {
    "none": "Pooled least squares",
    "entity": "Unit fixed effects",
    "twoway": "Unit and time fixed effects",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class LeastSquaresEstimates(Estimates):
    equation: Equation  # the regression that the residuals come from
    # The slope of any trend in dy that the error-correction regression has no column for.
    implied_trend: float = 0.0


@dataclass(frozen=True, kw_only=True)
class OLS(Estimator):
    def estimates(self, observations: Observations) -> LeastSquaresEstimates:
        regression = observations.regression
        df = regression.df
        residuals = observations.solution.residuals
        coefficients = self.coefficients(observations)
        long_run = dynamics.long_run(regression, coefficients)

        equation = Equation(
            columns=observations.matrix,
            names=regression.names,
            dependent_name=regression.dependent_name,
            df=df,
            has_constant=0 in regression.powers,
        )
        notes = adjustment_notes(regression, coefficients)
        is_panel = regression.data.is_panel
        return LeastSquaresEstimates(
            method=_POOLED_METHODS[regression.effects] if is_panel else "Least squares",
            observations=observations,
            coefficients=coefficients,
            long_run=long_run,
            long_run_names=dynamics.long_run_names(regression),
            df=df,
            reference_df=self.covariance.reference_df(regression, df),
            statistics=self.statistics(observations),
            measures=least_squares_measures(regression, observations.matrix[-1], residuals, df),
            residuals=residuals,
            equilibrium_error=dynamics.equilibrium_error(regression, long_run.params),
            notes=(*notes, *_covariance_notes(self.covariance, regression)),
            equation=equation,
        )

    def refit(self, regression: Regression, regressors: Regressors) -> tuple[Coefficients, float]:
        names, columns = regressors
        df = regression.df + regression.width - len(names)
        coefficients = self.covariance.coefficients(regression, columns, solve(columns), df)
        return coefficients, self.covariance.reference_df(regression, df)

    def coefficients(self, observations: Observations) -> Coefficients:
        regression = observations.regression
        return self.covariance.coefficients(
            regression, observations.matrix, observations.solution, regression.df
        )

    def long_run(self, observations: Observations) -> Coefficients:
        return dynamics.long_run(observations.regression, self.coefficients(observations))

    def statistics(self, observations: Observations) -> dict[str, BoundsRow]:
        """The plain ones, whatever the covariance, since the bounds hold for no others."""
        regression = observations.regression
        compute = partial(least_squares_statistic, regression, observations.solution)
        return bounds_rows(regression, compute)

    def takes_batches(self, with_regressors: bool) -> bool:
        return True


def _covariance_notes(covariance: Covariance, regression: Regression) -> list[str]:
    notes = []
    if covariance.kind == "cluster" and regression.extent.units < _FEW_CLUSTERS:
        notes.append(
            f"Clustered standard errors tend to be too small with only {regression.extent.units} "
            "units."
        )

    fixed = regression.data.fixed[:, regression.rows]
    names = [
        name
        for name, column in zip(regression.data.fixed_names, fixed, strict=True)
        if np.count_nonzero(column) == 1
    ]
    if names and covariance.kind in ("hac", "cluster"):
        notes.append(
            f"An impulse has no residual, so its robust standard error is too small: "
            f"{', '.join(names)}."
        )
    return notes
