"""A quantile model refitted on moving windows."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.errors import InputError
from rsurf._core.progress import progress_bar
from rsurf._data.terms import Terms
from rsurf._models.estimation.collinearity import checked_observations
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.quantile import QuantileRegression, fit_quantile_regression
from rsurf._models.processes.equations import unit_scaled
from rsurf._models.resampling.limits import check_refits
from rsurf._reports import model_plots
from rsurf._reports.canvas import Target

from .hypotheses import wald_across
from .intervals import coefficient_bands

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MIN_DF = 3
_DEFAULT_ROWS_A_COEFFICIENT = 10


def rolling_table(fitted: QuantileRegression, window: int, step: int, level: float) -> pd.DataFrame:
    regression = fitted.regression
    rows = regression.rows
    window = count("window", window, regression.width + _MIN_DF)
    if window > len(rows):
        raise InputError(f"window must be at most the sample's {len(rows)} rows, not {window}")

    # Counting back from the end makes the last window end with the sample.
    ends = range(len(rows), window - 1, -count("step", step, 1))[::-1]
    check_refits(len(ends), len(fitted.taus) * window * regression.width)

    bands = {}
    with progress_bar(len(ends), "rolling", "window", delay=2) as advance:
        for end in ends:
            in_window = _without_idle_columns(replace(regression, rows=rows[end - window : end]))
            bands[regression.data.index[rows[end - 1]]] = _window_bands(
                in_window, fitted.taus, level
            )
            advance(1)
    return pd.concat(bands, names=["end", "quantile"])


def _without_idle_columns(regression: Regression) -> Regression:
    """Leave out the fixed regressors that add nothing in a window, as a break outside it does."""
    data = regression.data
    kept: list[int] = []
    columns = [regression.trend[regression.rows] ** power for power in regression.powers]
    for position, values in enumerate(data.fixed[:, regression.rows]):
        candidates, _ = unit_scaled(np.array([*columns, values]))
        if np.ptp(values) and np.linalg.matrix_rank(candidates) == len(candidates):
            kept.append(position)
            columns.append(values)
    if len(kept) == len(data.fixed):
        return regression

    names = tuple(data.fixed_names[position] for position in kept)
    fewer = replace(
        data, fixed_names=names, fixed=data.fixed[kept], terms=Terms(), inherited_steps=()
    )
    return replace(regression, data=fewer)


def _window_bands(regression: Regression, taus: tuple[float, ...], level: float) -> pd.DataFrame:
    try:
        fitted = fit_quantile_regression(checked_observations(regression), taus)
    except InputError as error:
        _, last = regression.dates
        raise InputError(f"in the window that ends at {last}, {error}") from None

    bands = coefficient_bands(fitted, level)
    if len(taus) > 1 and regression.x_levels:
        bands["equal long run", "pvalue"] = wald_across(fitted, "long_run").pvalue
    return bands


def plot_rolling(
    fitted: QuantileRegression,
    level: float,
    target: Target,
    window: int | None = None,
    step: int = 1,
) -> Figure:
    if window is None:
        nobs = len(fitted.regression.rows)
        window = max(nobs // 2, min(nobs, _DEFAULT_ROWS_A_COEFFICIENT * fitted.regression.width))
    table = rolling_table(fitted, window, step, level)
    return model_plots.rolling(table, window, level, fitted.regression.data.break_labels, target)
