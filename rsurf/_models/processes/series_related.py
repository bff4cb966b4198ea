"""A process that is like the data, level relationship included."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._models.estimation.regression import Regression
from rsurf._models.search.model import Model
from rsurf._models.spec.columns import Column, Y, change, level

from .equations import Sample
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
    sample = Sample(model)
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
