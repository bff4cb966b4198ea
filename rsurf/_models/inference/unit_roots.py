"""Unit-root and stationarity tests of a model's series, in levels and in changes."""

from __future__ import annotations

import math
import warnings
from typing import Literal

import numpy as np
import pandas as pd

from rsurf._core.cases import CASES
from rsurf._core.checks import choice, optional_count
from rsurf._core.errors import WorkLimitError
from rsurf._models.estimation.regression import Regression
from rsurf._reports.document import Table
from rsurf._reports.frames import frame_table

Trend = Literal["c", "ct"]
TRENDS: tuple[Trend, ...] = ("c", "ct")
_TESTS = {"adf": "ADF", "pp": "PP", "kpss": "KPSS"}
_COLUMNS = [column for test in _TESTS for column in (test, f"{test}_pvalue")]
MIN_ROWS = 10
_MAX_ADF_LAGS = 12
_USUAL_LEVEL = 0.05
_MAX_GIVEN_LAGS = 100


def usual_trend(regression: Regression) -> Trend:
    return "ct" if CASES[regression.case].terms > 1 else "c"


def usual_lags(rows: int) -> int:
    """Schwert's shorter rule. In a short sample, more would leave the tests no power."""
    return int(4 * (rows / 100) ** 0.25)


def max_adf_lags(rows: int) -> int:
    return min(usual_lags(rows), _MAX_ADF_LAGS)


def checked_options(
    regression: Regression, trend: Trend | None, lags: int | None
) -> tuple[Trend, int | None]:
    in_levels = usual_trend(regression) if trend is None else choice("trend", trend, TRENDS)
    lags = optional_count("lags", lags)
    if lags is not None and lags > _MAX_GIVEN_LAGS:
        raise WorkLimitError(f"lags must be at most {_MAX_GIVEN_LAGS}, not {lags:,}")
    return in_levels, lags


def describe_terms(regression: Regression) -> str:
    if usual_trend(regression) == "ct":
        return "All have an intercept, and those of levels a trend."
    return "All have an intercept."


def looks_integrated(regression: Regression) -> bool:
    """Whether an augmented Dickey-Fuller test leaves a unit root open in every series, at 5%."""
    from statsmodels.tsa.stattools import adfuller

    data = regression.data
    if len(data.y) < 2 * MIN_ROWS:
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Step-like series give singular regressions.
        for values in (data.y, *data.x):
            standardised = (values - values.mean()) / values.std()
            lags = max_adf_lags(len(values))
            _, pvalue, *_ = adfuller(standardised, lags, usual_trend(regression), autolag="BIC")
            if not pvalue > _USUAL_LEVEL:
                return False
    return True


def unit_root_table(regression: Regression, trend: Trend | None, lags: int | None) -> pd.DataFrame:
    data = regression.data
    trend, lags = checked_options(regression, trend, lags)

    rows = {}
    for name, values in zip((data.y_name, *data.x_names), (data.y, *data.x), strict=True):
        rows[name] = _outcomes(values, trend, lags).ravel()
        rows[f"D.{name}"] = _outcomes(np.diff(values), "c", lags).ravel()
    return pd.DataFrame.from_dict(rows, orient="index", columns=_COLUMNS)


def _outcomes(series: np.ndarray, trend: Trend, lags: int | None) -> np.ndarray:
    """Return (test, statistic or p-value), with NaN for a test that the series cannot bear."""
    from arch.unitroot import ADF, KPSS, PhillipsPerron
    from arch.utility.exceptions import InfeasibleTestException

    outcomes = np.full((len(_TESTS), 2), math.nan)
    if len(series) < MIN_ROWS or series.std() <= 1e-9 * np.abs(series).max():
        return outcomes

    standardised = (series - series.mean()) / series.std()
    bandwidth = usual_lags(len(series)) if lags is None else lags
    tests = (
        lambda: ADF(standardised, lags, trend, max_adf_lags(len(series)), method="bic"),
        lambda: PhillipsPerron(standardised, bandwidth, trend),
        lambda: KPSS(standardised, lags, trend),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Step-like series give singular trial regressions.
        for row, make in enumerate(tests):
            try:
                test = make()
                outcomes[row] = test.stat, test.pvalue
            except (InfeasibleTestException, np.linalg.LinAlgError):
                continue
    return outcomes


def unit_root_report(regression: Regression) -> Table:
    headings = _TESTS | {f"{test}_pvalue": f"p of {name}" for test, name in _TESTS.items()}
    frame = unit_root_table(regression, None, None)
    return frame_table("Unit roots", frame, "unit_roots", headings).noting(
        "The null hypothesis is a unit root for ADF and Phillips-Perron (PP), and stationarity "
        f"for KPSS. {describe_terms(regression)} ADF's lags are chosen by BIC."
    )
