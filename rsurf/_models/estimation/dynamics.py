"""What an error-correction regression implies: the long run, the levels form, multipliers,
forecasts.
"""

from __future__ import annotations

import numpy as np
from scipy.signal import lfilter

from .least_squares import Estimates
from .regression import Regression


def long_run(regression: Regression, estimates: Estimates) -> Estimates:
    """Minus each x level's and restricted term's coefficient over y's level's, by the delta
    method.
    """
    columns = regression.x_levels + regression.tested_terms
    adjustment = estimates.params[..., regression.y_level, None]
    ratios = -estimates.params[..., columns] / adjustment
    jacobian = np.zeros((*ratios.shape, regression.width))
    jacobian[..., range(len(columns)), columns] = -1 / adjustment
    jacobian[..., regression.y_level] = -ratios / adjustment
    return estimates.mapped(jacobian, ratios)


def long_run_names(regression: Regression) -> list[str]:
    return regression.series.part_names + [regression.names[at] for at in regression.tested_terms]


def lag_map(regression: Regression, variable: int) -> np.ndarray:
    """The matrix from the coefficients to those of a variable's lags 0 to q in levels.

    For y, variable 0, it gives minus the polynomial that multiplies y, without the 1 - L of dy.
    """
    order = regression.lags[variable]
    matrix = np.zeros((order + 1, regression.width))
    matrix[min(order, 1), regression.y_level + variable] = 1
    for lag, at in enumerate(regression.changes(variable), start=variable == 0):
        matrix[lag : lag + 2, at] = 1, -1
    return matrix


def autoregression(regression: Regression, params: np.ndarray) -> np.ndarray:
    """1, -phi_1, ..., -phi_p."""
    polynomial: np.ndarray = -params @ lag_map(regression, 0).T
    polynomial[..., :2] += 1, -1
    return polynomial


def levels_form(regression: Regression, estimates: Estimates) -> tuple[list[str], Estimates]:
    series, identity = regression.series, np.eye(regression.width)
    terms = list(range(regression.y_level))
    names = [
        *regression.names[: regression.y_level],
        *(f"{series.y_name}.L{lag + 1}" for lag in range(regression.lags[0])),
        *(
            f"{name}.L{lag}"
            for name, order in zip(series.part_names, regression.lags[1:], strict=True)
            for lag in range(order + 1)
        ),
        *series.fixed_names,
    ]
    parts = [lag_map(regression, part) for part in range(1, len(regression.lags))]
    levels = estimates.mapped(
        np.vstack([identity[terms], lag_map(regression, 0)[1:], *parts, identity[regression.fixed]])
    )
    levels.params[len(terms)] += 1
    return names, levels


def _impulse(horizon: int, cumulative: bool) -> np.ndarray:
    return np.ones(horizon + 1) if cumulative else np.eye(1, horizon + 1)[0]


def multipliers(
    regression: Regression, params: np.ndarray, horizon: int, cumulative: bool
) -> np.ndarray:
    """(part, horizon): y's response to a unit rise that lasts, or if not `cumulative` to one
    of one period.
    """
    own, impulse = autoregression(regression, params), _impulse(horizon, cumulative)
    paths = [
        lfilter(lag_map(regression, part) @ params, own, impulse)
        for part in range(1, len(regression.lags))
    ]
    return np.array(paths).reshape(-1, horizon + 1)


def multiplier_errors(
    regression: Regression, estimates: Estimates, horizon: int, cumulative: bool
) -> np.ndarray:
    """The standard errors of `multipliers`, by the delta method."""
    own, impulse = autoregression(regression, estimates.params), _impulse(horizon, cumulative)
    errors = []
    for part, path in enumerate(
        multipliers(regression, estimates.params, horizon, cumulative), start=1
    ):
        jacobian = np.array(
            [
                lfilter(direct, own, impulse) + lfilter(feedback, own, path)
                for direct, feedback in zip(
                    lag_map(regression, part).T, lag_map(regression, 0).T, strict=True
                )
            ]
        ).T
        errors.append(np.sqrt(np.abs(((jacobian @ estimates.cov) * jacobian).sum(axis=1))))
    return np.array(errors).reshape(-1, horizon + 1)


def equilibrium_error(regression: Regression, coefficients: np.ndarray) -> np.ndarray:
    """y less its long-run value, for every row of the series.

    The regression pairs a restricted trend at t with y's level at t - 1; here both are dated t.
    """
    trends = [regression.trend ** regression.powers[at] for at in regression.tested_terms]
    error: np.ndarray = regression.series.y - coefficients @ np.vstack(
        [regression.series.parts, *trends]
    )
    return error


def generate(
    regression: Regression, params: np.ndarray, shocks: np.ndarray, drift: np.ndarray | float = 0.0
) -> np.ndarray:
    """Run the model over the regression's rows from the data's earlier ones. `shocks` is (...,
    row).

    Returns y for the whole series. `drift` is any part of dy that has no column.
    """
    y, first, own = regression.series.y, regression.rows[0], autoregression(regression, params)
    outside = params.copy()
    outside[[regression.y_level, *regression.changes(0)]] = 0
    forcing = shocks + drift + outside @ regression.columns()[:-1]
    for lag in range(1, len(own)):
        reach = min(lag, forcing.shape[-1])
        forcing[..., :reach] -= own[lag] * y[first - lag : first - lag + reach]
    generated = np.tile(y, (*shocks.shape[:-1], 1))
    generated[..., regression.rows] = lfilter([1.0], own, forcing)
    return generated


def forecast_errors(
    regression: Regression, params: np.ndarray, deviation: float, steps: int
) -> np.ndarray:
    """From future shocks alone, taking the coefficients and the regressors as known."""
    responses = lfilter([1.0], autoregression(regression, params), _impulse(steps - 1, False))
    errors: np.ndarray = deviation * np.sqrt(np.cumsum(responses**2))
    return errors
