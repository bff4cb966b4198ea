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
from .regression import Regression
from .specification import Specification
from .statistics import Statistic, bounds_statistics, least_squares_statistic


@dataclass(frozen=True, eq=False)
class Estimates:
    method: str  # how a report names the estimator
    design: Design
    coefficients: Coefficients  # of the error-correction regression
    long_run: Coefficients
    long_run_names: list[str]
    reference_df: float  # of the Student distribution behind conventional tests and intervals
    statistics: dict[str, Statistic]
    residuals: np.ndarray  # for the estimation sample
    equilibrium_error: np.ndarray  # for every row of the data
    notes: tuple[str, ...]  # what is in doubt about these numbers


@dataclass(frozen=True, eq=False)
class LeastSquaresEstimates(Estimates):
    equation: Equation  # the regression that the residuals come from
    # The slope of any trend in dy that the error-correction regression has no column for.
    implied_trend: float = 0.0


def least_squares_estimates(
    specification: Specification, method: str = "Least squares"
) -> LeastSquaresEstimates:
    regression = specification.regression
    df = regression.design.df
    solution = solve(specification.columns, specification.factor)
    coefficients = solution.coefficients(df)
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
        reference_df=df,
        statistics=bounds_statistics(regression, statistic),
        residuals=solution.residuals,
        equilibrium_error=dynamics.equilibrium_error(regression, long_run.params),
        notes=adjustment_notes(regression, coefficients),
        equation=equation,
    )


def adjustment_notes(regression: Regression, coefficients: Coefficients) -> tuple[str, ...]:
    speed = -coefficients.params[regression.y_level]
    if 0 < speed < 2:
        return ()
    return (
        f"The speed of adjustment is {speed:.3g}, outside (0, 2): y does not return to an "
        "equilibrium.",
    )
