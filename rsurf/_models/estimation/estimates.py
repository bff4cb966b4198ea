"""The finished numbers that an estimator hands to a result class, and the least-squares ones."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from rsurf._core.design import Design

from . import dynamics
from .coefficients import Coefficients
from .held_columns import design_of_test
from .least_squares import Equation, solve
from .measures import Measures, least_squares_measures
from .regression import Regression
from .specification import Specification
from .statistics import Statistic, bounds_statistics, least_squares_statistic

_FEW_CLUSTERS = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimates:
    method: str  # how a report names the estimator
    design: Design
    coefficients: Coefficients  # of the error-correction regression
    long_run: Coefficients
    long_run_names: list[str]
    reference_df: float  # of the Student distribution behind conventional tests and intervals
    statistics: dict[str, Statistic]
    measures: Measures
    residuals: np.ndarray  # for the estimation sample
    equilibrium_error: np.ndarray  # for every row of the data
    notes: tuple[str, ...]  # what is in doubt about these numbers
    # What the long run's standard errors are, if they do not follow from the regression's.
    long_run_note: str = ""

    @property
    def df(self) -> float:
        """The degrees of freedom of the residuals."""
        return self.design.df


@dataclass(frozen=True, eq=False, kw_only=True)
class LeastSquaresEstimates(Estimates):
    equation: Equation  # the regression that the residuals come from
    # The slope of any trend in dy that the error-correction regression has no column for.
    implied_trend: float = 0.0

    @property
    def df(self) -> float:
        return self.equation.df


def least_squares_estimates(
    specification: Specification, method: str = "Least squares"
) -> LeastSquaresEstimates:
    regression = specification.regression
    df = regression.df
    solution = solve(specification.columns, specification.factor)
    covariance = specification.covariance
    coefficients = covariance.coefficients(regression, specification.columns, solution, df)
    long_run = dynamics.long_run(regression, coefficients)

    statistic = partial(least_squares_statistic, regression, solution)
    equation = Equation(
        columns=specification.columns,
        names=regression.names,
        dependent_name=regression.dependent_name,
        df=df,
        has_constant=0 in regression.powers,
    )
    return LeastSquaresEstimates(
        method=method,
        design=design_of_test(regression),
        coefficients=coefficients,
        long_run=long_run,
        long_run_names=dynamics.long_run_names(regression),
        reference_df=covariance.reference_df(regression, df),
        statistics=bounds_statistics(regression, statistic),
        measures=least_squares_measures(
            regression, specification.columns[-1], solution.residuals, df
        ),
        residuals=solution.residuals,
        equilibrium_error=dynamics.equilibrium_error(regression, long_run.params),
        notes=(*adjustment_notes(regression, coefficients), *_covariance_notes(specification)),
        equation=equation,
    )


def _covariance_notes(specification: Specification) -> list[str]:
    covariance = specification.covariance
    regression = specification.regression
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


def adjusts(regression: Regression, coefficients: Coefficients) -> np.ndarray:
    """Whether y returns to its equilibrium: in each sample, if the coefficients have several."""
    speed = -coefficients.params[..., regression.y_level]
    return np.asarray((speed > 0) & (speed < 2))


def adjustment_notes(regression: Regression, coefficients: Coefficients) -> tuple[str, ...]:
    if adjusts(regression, coefficients):
        return ()
    speed = -coefficients.params[regression.y_level]
    return (
        f"The speed of adjustment is {speed:.3g}, outside (0, 2): y does not return to an "
        "equilibrium.",
    )
