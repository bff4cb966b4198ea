"""`ardl`: the linear model of one time series."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._data.dataset import extended
from rsurf._data.prepare import future_values
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.specification import Names, Orders, specify
from rsurf._models.inference import diagnostics
from rsurf._models.results.fit import LeastSquaresFit
from rsurf._models.results.sections import critical_ratio
from rsurf._reports import plots


class ARDLFit(LeastSquaresFit):
    """One time series fitted by least squares."""

    def forecast(self, future: pd.DataFrame | int) -> pd.DataFrame:
        """Forecast y for the periods that follow the sample.

        `future` has a row a period, with the regressors and fixed regressors; for a model with
        neither, it is the number of periods. Intervals are at the fit's level. They allow for
        future errors, but not for errors in the coefficients or in `future`.
        """
        series, names = self._series, self._series.x_names + self._series.own_fixed_names
        if not isinstance(future, pd.DataFrame):
            if names:
                raise InputError(
                    f"future must be a DataFrame with the columns {', '.join(map(repr, names))}"
                )
            future = pd.DataFrame(
                index=pd.RangeIndex(1, self._horizon(count("future", future, 1)) + 1, name="step")
            )
        values, index = future_values(future, names, series.index[-1])
        rows = len(series.y) + np.arange(len(index))
        ahead = replace(
            self._regression,
            series=extended(series, values),
            rows=rows,
            first_period=self._regression.origin,
        )
        params = self._estimates.params
        path = dynamics.generate(
            ahead, params, np.zeros(len(rows)), self._drift(ahead.trend[rows])
        )[rows]
        errors = dynamics.forecast_errors(ahead, params, self._deviation, len(rows))
        half = critical_ratio(self._reference_df, self._settings.level) * errors
        return pd.DataFrame(
            {"forecast": path, "std_error": errors, "lower": path - half, "upper": path + half},
            index=index,
        )

    @property
    def _deviation(self) -> float:
        return float(np.sqrt((self.resid**2).sum() / self._design.df))

    def _drift(self, trend: np.ndarray) -> np.ndarray | float:
        """Any part of dy that the regression has no column for."""
        return 0.0

    def _plot_kinds(self) -> list[str]:
        return super()._plot_kinds() + ["stability"] * (self._design.df > 3)

    def _plot_stability(self) -> Any:
        paths = diagnostics.recursive_paths(self._columns)
        return plots.stability(paths, self.resid.index[self._regression.width :])


def ardl(
    data: pd.DataFrame | str | os.PathLike[str],
    y: str,
    x: Names = (),
    *,
    lags: Orders = None,
    max_lags: Orders = 4,
    ic: str = "bic",
    case: int | str = 3,
    fixed: Names = (),
    seasonal: bool | int = False,
    start: Any = None,
    end: Any = None,
    time: str | bool | None = None,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> ARDLFit:
    """Fit an ARDL(p, q1, ..., qk) model by least squares, in its error-correction form::

        dy[t] = deterministic terms + a y[t-1] + sum_j b_j x_j[t-1]
                + lagged dy + current and lagged dx + fixed regressors + u[t]

    A regressor with q = 0 enters as ``x[t]`` alone. With no `x`, the t test is the augmented
    Dickey-Fuller test.

    Parameters
    ----------
    data
        A DataFrame, or a file for `read_data`.
    y, x, fixed
        Column names: the dependent variable, the regressors, and those that enter with no lags
        and are not tested.
    lags
        ``(p, q1, ..., qk)``, one number for all, or a dictionary by name. Orders that are left
        out, or are None, are chosen by `ic`.
    max_lags
        The largest orders searched, in any of the forms of `lags`.
    ic
        ``"aic"``, ``"bic"`` or ``"hqic"``. All combinations are compared on a common sample;
        the final fit then uses every row that the chosen lags leave.
    case
        The deterministic terms: 1 to 11, or a Roman numeral.
    seasonal
        Add centred seasonal dummies: True for the dates' own seasons, or their number.
    start, end
        The first and last row of the estimation sample, such as ``"1972Q1"``. Lags may reach
        before `start`.
    time
        The column of dates. By default it is found; False takes the rows as they come.
    level
        The significance level of the decision and of intervals.
    surfaces, strict
        As in `critical_values`.

    References
    ----------
    Pesaran, Shin and Smith (2001), Journal of Applied Econometrics 16, 289-326.

    Examples
    --------
    >>> import rsurf
    >>> fit = rsurf.ardl("danish_data", "lrm", ["lry", "ibo", "ide"], ic="aic")
    >>> fit.lags, fit.bounds_test().decision()
    ((3, 1, 3, 2), 'level relationship')
    """
    specification = specify(
        data, y, x, lags=lags, max_lags=max_lags, ic=ic, case=case, fixed=fixed, seasonal=seasonal,
        start=start, end=end, time=time, level=level, surfaces=surfaces, strict=strict,
    )  # fmt: skip
    return ARDLFit(specification)
