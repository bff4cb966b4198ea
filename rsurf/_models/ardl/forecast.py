"""Forecasts of one time series, for given future regressors."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.errors import InputError
from rsurf._data.dataset import with_future
from rsurf._data.frames import is_polars
from rsurf._data.future import future_values
from rsurf._models.estimation import dynamics
from rsurf._models.estimators.ols import LeastSquaresEstimates
from rsurf._models.results.forms import checked_horizon
from rsurf._models.results.tables import critical_ratio


def forecast_table(
    estimates: LeastSquaresEstimates, future: pd.DataFrame | int, level: float
) -> pd.DataFrame:
    regression = estimates.observations.regression
    data = regression.data
    names = data.x_names + data.user_fixed_names
    assert data.ending is not None
    values, index = future_values(_as_frame(future, names), names, data.ending)
    rows = len(data.y) + np.arange(len(index))
    ahead = replace(
        regression, data=with_future(data, values), rows=rows, first_period=regression.origin
    )

    params = estimates.coefficients.params
    drift = estimates.implied_trend * ahead.trend[rows]
    path = dynamics.generate(ahead, params, drift)[rows]

    error_deviation = float(np.sqrt((estimates.residuals**2).sum() / estimates.equation.df))
    std_errors = dynamics.forecast_std_errors(ahead, params, error_deviation, len(rows))
    half_width = critical_ratio(estimates.reference_df, level) * std_errors
    columns = {
        "forecast": path,
        "std_error": std_errors,
        "lower": path - half_width,
        "upper": path + half_width,
    }
    return pd.DataFrame(columns, index=index)


def _as_frame(future: pd.DataFrame | int, names: tuple[str, ...]) -> pd.DataFrame:
    if isinstance(future, pd.DataFrame) or is_polars(future):
        return future
    if names:
        raise InputError(
            f"future must be a DataFrame with the columns {', '.join(map(repr, names))}"
        )
    steps = checked_horizon(count("future", future, 1))
    return pd.DataFrame(index=pd.RangeIndex(1, steps + 1, name="step"))
