"""Tests of the assumptions behind the bounds."""

from __future__ import annotations

import math
import warnings
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from rsurf._models.estimation.specification import Specification

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import OLS, RegressionResults

CONCERN_LEVEL = 0.05
_HETEROSKEDASTICITY = "Heteroskedasticity (Breusch-Pagan)"
_MIN_SERIAL_ORDER = 4
_MIN_DF = 3
_MIN_ADF_ROWS = 10
_MAX_ADF_LAGS = 12


class Check(NamedTuple):
    name: str
    statistic: float
    pvalue: float
    concern: bool

    @classmethod
    def of(cls, name: str, statistic: float, pvalue: float) -> Check:
        """A test whose null hypothesis is the assumption."""
        return cls(name, float(statistic), float(pvalue), bool(pvalue < CONCERN_LEVEL))


class Diagnostics:
    """The checks of one time-series regression. They import statsmodels, so they run on demand."""

    def __init__(self, specification: Specification) -> None:
        self._specification = specification

    @cached_property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._checks()).set_index("name").rename_axis(None)

    @property
    def notes(self) -> list[str]:
        """What they add to the notes of a fit and its test."""
        return []

    @property
    def doubt(self) -> str | None:
        """What they show that keeps the bounds from being the verdict."""
        if self.table.loc[_HETEROSKEDASTICITY, "concern"]:
            return "the errors look heteroskedastic, which the bounds do not allow for"
        return None

    def _checks(self) -> list[Check]:
        regression = self._specification.regression
        data = regression.data
        order = max(data.seasons or 0, _MIN_SERIAL_ORDER)
        checks = _residual_checks(self._specification.columns, 0 in regression.powers, order)
        for name, values in zip((data.y_name, *data.x_names), (data.y, *data.x), strict=True):
            checks.append(_second_unit_root(name, values))
        return checks


def standardised_model(columns: np.ndarray, has_constant: bool) -> OLS:
    """The same regression on orthonormal columns, which frees these tests of the data's units."""
    from statsmodels.regression.linear_model import OLS

    basis = np.linalg.qr(columns[:-1].T)[0] * math.sqrt(columns.shape[1])
    if has_constant:
        basis[:, 0] = 1.0
    return OLS(columns[-1] / columns[-1].std(), basis, hasconst=has_constant)


def _residual_checks(columns: np.ndarray, has_constant: bool, order: int) -> list[Check]:
    from statsmodels.stats import diagnostic, stattools

    result = standardised_model(columns, has_constant).fit()
    exog = result.model.exog
    with_constant = exog if has_constant else np.column_stack([np.ones(len(exog)), exog])
    order = max(min(order, int(result.df_resid) - 2), 1)

    # Each test returns its statistic and its p-value first.
    tests = {
        f"Serial correlation (Breusch-Godfrey, {order} lags)": (
            lambda: diagnostic.acorr_breusch_godfrey(result, order)
        ),
        _HETEROSKEDASTICITY: (lambda: diagnostic.het_breuschpagan(result.resid, with_constant)),
        "Normality (Jarque-Bera)": lambda: stattools.jarque_bera(result.resid),
        "Functional form (RESET, powers 2 and 3)": lambda: _reset(result),
        "Stability (CUSUM of OLS residuals)": (
            lambda: diagnostic.breaks_cusumolsresid(result.resid, exog.shape[1])
        ),
    }
    if result.df_resid < _MIN_DF:
        return [Check.of(name, math.nan, math.nan) for name in tests]

    checks = []
    with warnings.catch_warnings():
        # statsmodels warns that the type of these return values will change.
        warnings.simplefilter("ignore", FutureWarning)
        for name, test in tests.items():
            statistic, pvalue, *_ = test()
            checks.append(Check.of(name, statistic, pvalue))
    return checks


def _reset(result: RegressionResults) -> tuple[float, float]:
    from statsmodels.stats.diagnostic import linear_reset

    test = linear_reset(result, power=3, use_f=True)
    return test.statistic, test.pvalue


def _second_unit_root(name: str, values: np.ndarray) -> Check:
    """Test a series' changes for a unit root. Not rejecting leaves I(2) open."""
    from statsmodels.tsa.stattools import adfuller

    label = f"I(2) screen (ADF on D.{name})"
    changes = np.diff(values)
    if len(changes) < _MIN_ADF_ROWS or changes.std() <= 1e-9 * np.abs(changes).max():
        return Check.of(label, math.nan, math.nan)

    standardised = (changes - changes.mean()) / changes.std()
    max_lags = min(int(4 * (len(changes) / 100) ** 0.25), _MAX_ADF_LAGS)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Step-like series give singular trial regressions.
        statistic, pvalue, *_ = adfuller(standardised, max_lags, autolag="BIC")
    return Check(label, float(statistic), float(pvalue), concern=bool(pvalue > CONCERN_LEVEL))
