"""Processes that are like the data, with the fitted level relationship or one at another speed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._models.estimation.regression import Regression
from rsurf._models.search.model import Model
from rsurf._models.spec.columns import Column, Y, change, level

from .equations import Sample, least_squares
from .regressors import regressor_equations
from .series import Equation, SeriesProcess


class FittedProcess(NamedTuple):
    """With what the user's coefficients are in it, and how well that is known."""

    process: SeriesProcess
    params: np.ndarray
    std_errors: np.ndarray
    df: int


def with_relationship(model: Model) -> FittedProcess:
    """y follows the largest model of the search, so that a draw's search can drop true terms."""
    regression = model.regression
    sample = Sample(model.candidates.largest, model.regression.trend)
    exogenous = np.vstack([sample.deterministic(regression.powers), sample.fixed])

    chosen = _terms(regression)
    current = [change(part, 0) for part in regression.part_series]
    terms = list(dict.fromkeys([*chosen, *current, *_terms(model.candidates.largest)]))
    fitted = sample.regress(Y, exogenous, terms)

    exogenous_params, params = np.split(fitted.params, [len(exogenous)])
    y_equation = Equation(Y, terms, params, exogenous_params @ exogenous, fitted.residuals)
    equations = [*regressor_equations(sample, regression.case), y_equation]
    # A shared sign would fix each product of dx and u, and with it the coefficient of dx.
    process = SeriesProcess(sample.data, sample.rows, equations, shares_signs=False)

    deterministic, fixed, stochastic = np.split(
        np.arange(len(exogenous) + len(chosen)), [len(regression.powers), len(exogenous)]
    )
    in_users_order = np.concatenate([deterministic, stochastic, fixed])
    return FittedProcess(
        process, fitted.params[in_users_order], fitted.std_errors[in_users_order], fitted.df
    )


def _terms(regression: Regression) -> list[Column]:
    """The levels, all dated t - 1, and the changes, in the regression's order."""
    return [column if column.is_change else level(column.series, 1) for column in regression.lagged]


def adjusting_at(model: Model, long_run: np.ndarray, speed: float) -> SeriesProcess:
    """y closes `speed` of its distance from `long_run` times the x levels, in each period.

    Its short run and its errors are as fitted, and so is the path on which that distance is zero.
    """
    regression = model.regression
    sample = Sample(model.candidates.largest, regression.trend)
    exogenous = np.vstack([sample.deterministic(regression.powers), sample.fixed])
    levels = [level(series, 1) for series in (Y, *regression.level_series)]
    weights = np.append(1.0, -long_run)
    distance = weights @ np.array([sample.values(each) for each in levels])

    current = [change(part, 0) for part in regression.part_series]
    chosen = [column for column in regression.lagged if column.is_change]
    changes = list(dict.fromkeys([*chosen, *current]))
    columns = sample.columns(np.vstack([distance, exogenous]), changes)
    fitted = least_squares(columns, sample.target(Y))
    (adjustment,), exogenous_params, params = np.split(fitted.params, [1, 1 + len(exogenous)])

    usual_distance = least_squares(exogenous, distance).params @ exogenous
    y_equation = Equation(
        series=Y,
        terms=[*levels, *changes],
        params=np.append(-speed * weights, params),
        forcing=exogenous_params @ exogenous + (adjustment + speed) * usual_distance,
        residuals=fitted.residuals,
    )
    equations = [*regressor_equations(sample, regression.case), y_equation]
    return SeriesProcess(sample.data, sample.rows, equations, shares_signs=False)
