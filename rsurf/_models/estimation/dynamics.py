"""What an error-correction regression implies: the long run, the levels form, paths of y."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from rsurf._models.spec.columns import Y

from .coefficients import Coefficients
from .regression import Regression


def long_run(regression: Regression, coefficients: Coefficients) -> Coefficients:
    """-b/a for each x level and restricted term, with the delta method's covariance."""
    columns = regression.x_levels + regression.tested_terms
    adjustment = coefficients.params[..., regression.y_level, None]
    ratios = -coefficients.params[..., columns] / adjustment

    jacobian = np.zeros((*ratios.shape, regression.width))
    jacobian[..., range(len(columns)), columns] = -1 / adjustment
    jacobian[..., regression.y_level] = -ratios / adjustment
    return coefficients.by_delta_method(ratios, jacobian)


def long_run_names(regression: Regression) -> list[str]:
    restricted = [regression.names[column] for column in regression.tested_terms]
    return regression.level_names + restricted


def long_run_series(regression: Regression) -> np.ndarray:
    """What the long-run coefficients multiply, as (coefficient, row of the data).

    The regression pairs a restricted trend at t with y's level at t - 1; here both are dated t.
    """
    trends = [regression.trend ** regression.powers[term] for term in regression.tested_terms]
    series = regression.data.series
    levels = [series[each] for each in regression.level_series]
    return np.reshape([*levels, *trends], (-1, len(series[Y])))


def equilibrium_error(regression: Regression, long_run_params: np.ndarray) -> np.ndarray:
    """y less its long-run value, for every row of the data."""
    return np.asarray(regression.data.y - long_run_params @ long_run_series(regression))


def lag_map(regression: Regression, series: int) -> np.ndarray:
    """The matrix from the coefficients to those of y's or a part's lags 0 to q in levels.

    For y it gives minus the polynomial that multiplies y, without the 1 - L of dy.
    """
    matrix = np.zeros((regression.lags[series] + 1, regression.width))
    for position, column in regression.moved_by(series).items():
        matrix[column.lag, position] = 1
        if column.is_change:
            matrix[column.lag + 1, position] = -1
    return matrix


def autoregression(regression: Regression, params: np.ndarray) -> np.ndarray:
    """The polynomial 1, -phi_1, ..., -phi_p."""
    polynomial: np.ndarray = -params @ lag_map(regression, Y).T
    polynomial[..., 0] += 1
    polynomial[..., 1] -= 1
    return polynomial


def own_lag_names(regression: Regression) -> list[str]:
    return [f"{regression.data.y_name}.L{lag}" for lag in range(1, regression.lags[Y] + 1)]


def levels_names(regression: Regression) -> list[str]:
    names = regression.names[: regression.y_level] + own_lag_names(regression)
    for name, order in zip(regression.data.part_names, regression.lags[1:], strict=True):
        names += [f"{name}.L{lag}" for lag in range(order + 1)]
    return [*names, *regression.data.fixed_names]


def levels_form(regression: Regression, coefficients: Coefficients) -> Coefficients:
    """The coefficients that `levels_names` names."""
    identity = np.eye(regression.width)
    deterministic = identity[: regression.y_level]
    own_lags = lag_map(regression, Y)[1:]
    distributed_lags = [lag_map(regression, part) for part in regression.part_series]
    matrix = np.vstack([deterministic, own_lags, *distributed_lags, identity[regression.fixed]])

    levels = coefficients.mapped(matrix)
    levels.params[regression.y_level] += 1  # y[t-1] moves over from the left-hand side
    return levels


def _filtered(numerator: ArrayLike, denominator: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """Apply a ratio of lag polynomials along the last axis, starting from rest."""
    from scipy.signal import lfilter  # slow to import, and a report does without it

    return np.asarray(lfilter(numerator, denominator, inputs))


def _impulse(horizon: int, cumulative: bool) -> np.ndarray:
    return np.ones(horizon + 1) if cumulative else np.eye(1, horizon + 1)[0]


def multipliers(
    regression: Regression, params: np.ndarray, horizon: int, cumulative: bool
) -> np.ndarray:
    """(..., part, horizon): y's response to a unit rise, which lasts if `cumulative`."""
    if params.ndim > 1:
        return np.array([multipliers(regression, each, horizon, cumulative) for each in params])

    polynomial = autoregression(regression, params)
    impulse = _impulse(horizon, cumulative)
    paths = [
        _filtered(lag_map(regression, part) @ params, polynomial, impulse)
        for part in regression.part_series
    ]
    return np.array(paths).reshape(-1, horizon + 1)


def multiplier_std_errors(
    regression: Regression, coefficients: Coefficients, horizon: int, cumulative: bool
) -> np.ndarray:
    """The standard errors of `multipliers`, by the delta method."""
    polynomial = autoregression(regression, coefficients.params)
    impulse = _impulse(horizon, cumulative)
    paths = multipliers(regression, coefficients.params, horizon, cumulative)

    std_errors = np.empty_like(paths)
    for row, part in enumerate(regression.part_series):
        direct = [_filtered(lags, polynomial, impulse) for lags in lag_map(regression, part).T]
        feedback = [_filtered(lags, polynomial, paths[row]) for lags in lag_map(regression, Y).T]
        jacobian = np.add(direct, feedback).T
        variances = ((jacobian @ coefficients.cov) * jacobian).sum(axis=1)
        std_errors[row] = np.sqrt(np.abs(variances))
    return std_errors


def generate(regression: Regression, params: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """Run the model over the regression's rows, starting from the data's earlier ones.

    `shocks` is (..., row). Returns y for every row of the data.
    """
    y = regression.data.y
    first = regression.rows[0]
    polynomial = autoregression(regression, params)

    exogenous = params.copy()
    exogenous[[regression.y_level, *regression.changes(Y)]] = 0
    forcing = shocks + exogenous @ regression.matrix()[:-1]
    # The filter starts from rest, so the presample's pull goes in with the forcing.
    for lag in range(1, len(polynomial)):
        reach = min(lag, forcing.shape[-1])
        forcing[..., :reach] -= polynomial[lag] * y[first - lag : first - lag + reach]

    generated = np.tile(y, (*shocks.shape[:-1], 1))
    generated[..., regression.rows] = _filtered([1.0], polynomial, forcing)
    return generated


def forecast_std_errors(
    regression: Regression, params: np.ndarray, error_deviation: float, steps: int
) -> np.ndarray:
    """From future shocks alone, taking the coefficients and the regressors as known."""
    impulse = _impulse(steps - 1, cumulative=False)
    responses = _filtered([1.0], autoregression(regression, params), impulse)
    return np.asarray(error_deviation * np.sqrt(np.cumsum(responses**2)))
