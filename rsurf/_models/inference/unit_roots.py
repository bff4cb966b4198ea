"""Unit-root and stationarity tests of a model's series, in levels and in changes."""

from __future__ import annotations

import math
import warnings
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from rsurf._core.cases import CASES
from rsurf._core.checks import choice, optional_count
from rsurf._models.estimation.regression import Regression
from rsurf._reports.document import Table
from rsurf._reports.frames import frame_table

Trend = Literal["c", "ct"]
TRENDS: tuple[Trend, ...] = ("c", "ct")
_TESTS = {"adf": "ADF", "pp": "PP", "kpss": "KPSS"}
_COLUMNS = [column for test in _TESTS for column in (test, f"{test}_pvalue")]
MIN_ROWS = 10
_MAX_ADF_LAGS = 12
_SMALLEST_PVALUE = 1e-300


def usual_trend(regression: Regression) -> Trend:
    return "ct" if CASES[regression.case].terms > 1 else "c"


def usual_lags(rows: int) -> int:
    """Schwert's shorter rule. In a short sample, more would leave the tests no power."""
    return int(4 * (rows / 100) ** 0.25)


def max_adf_lags(rows: int) -> int:
    return min(usual_lags(rows), _MAX_ADF_LAGS)


def unit_root_table(regression: Regression, trend: Trend | None, lags: int | None) -> pd.DataFrame:
    """A panel's entries combine the p-values of its units, as Maddala and Wu (1999) do."""
    data = regression.data
    in_levels = usual_trend(regression) if trend is None else choice("trend", trend, TRENDS)
    lags = optional_count("lags", lags)
    starts = np.flatnonzero(data.depth == 0)[1:]

    rows = {}
    for name, values in zip((data.y_name, *data.x_names), (data.y, *data.x), strict=True):
        by_unit = np.split(values, starts)
        levels = [_outcomes(series, in_levels, lags) for series in by_unit]
        changes = [_outcomes(np.diff(series), "c", lags) for series in by_unit]
        for label, outcomes in ((name, levels), (f"D.{name}", changes)):
            rows[label] = _combined(np.array(outcomes)) if data.is_panel else outcomes[0]
    return pd.DataFrame(
        [np.ravel(row) for row in rows.values()], index=list(rows), columns=_COLUMNS
    )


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


def _combined(outcomes: np.ndarray) -> np.ndarray:
    """From (unit, test, statistic or p-value) to Fisher's statistic and its p-value."""
    pvalues = np.maximum(outcomes[:, :, 1], _SMALLEST_PVALUE)
    units = np.count_nonzero(~np.isnan(pvalues), axis=0)
    statistics = np.where(units > 0, -2 * np.nansum(np.log(pvalues), axis=0), math.nan)
    return np.column_stack([statistics, special.chdtrc(2 * units, statistics)])


def unit_root_report(regression: Regression) -> Table:
    headings = _TESTS | {f"{test}_pvalue": f"p of {name}" for test, name in _TESTS.items()}
    frame = unit_root_table(regression, None, None)
    terms = "All have an intercept."
    if usual_trend(regression) == "ct":
        terms = "All have an intercept, and those of levels a trend."
    return frame_table("Unit roots", frame, "unit_roots", headings).noting(
        "The null hypothesis is a unit root for ADF and Phillips-Perron (PP), and stationarity "
        f"for KPSS. {terms} ADF's lags are chosen by BIC."
    )
