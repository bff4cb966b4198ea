"""Checks of the assumptions behind the bounds."""

from __future__ import annotations

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from rsurf._models.estimation.regression import Regression

_MOST_DUMMY_SHARE = 0.2


class Check(NamedTuple):
    name: str
    statistic: float
    pvalue: float
    concern: bool  # at the 5% level


def _standardised(columns: np.ndarray, has_constant: bool) -> Any:
    """The same regression on orthonormal columns, which leaves these tests unchanged and free
    of units.
    """
    from statsmodels.regression.linear_model import OLS

    basis = np.linalg.qr(columns[:-1].T)[0] * math.sqrt(columns.shape[1])
    if has_constant:
        basis[:, 0] = 1.0
    return OLS(columns[-1] / columns[-1].std(), basis, hasconst=has_constant).fit()


def residual_checks(columns: np.ndarray, has_constant: bool, order: int) -> list[Check]:
    from statsmodels.stats import diagnostic, stattools

    result = _standardised(columns, has_constant)
    exog, residuals = result.model.exog, result.resid
    with_constant = exog if has_constant else np.column_stack([np.ones(len(exog)), exog])
    order = max(min(order, int(result.df_resid) - 2), 1)

    def reset() -> tuple[float, float]:
        test = diagnostic.linear_reset(result, power=3, use_f=True)
        return test.statistic, test.pvalue

    # Each test, with the residual degrees of freedom that it needs.
    tests = {
        f"Serial correlation (Breusch-Godfrey, {order} lags)": (
            3,
            lambda: diagnostic.acorr_breusch_godfrey(result, order),
        ),
        "Heteroskedasticity (Breusch-Pagan)": (
            3,
            lambda: diagnostic.het_breuschpagan(residuals, with_constant),
        ),
        "Normality (Jarque-Bera)": (3, lambda: stattools.jarque_bera(residuals)),
        "Functional form (RESET, powers 2 and 3)": (3, reset),
        "Stability (CUSUM of OLS residuals)": (
            3,
            lambda: diagnostic.breaks_cusumolsresid(residuals, exog.shape[1]),
        ),
    }
    checks = []
    with warnings.catch_warnings():
        warnings.simplefilter(
            "ignore", FutureWarning
        )  # about the type of statsmodels' return values
        for name, (least_df, test) in tests.items():
            statistic, pvalue = (
                map(float, tuple(test())[:2])
                if result.df_resid >= least_df
                else (math.nan, math.nan)
            )
            checks.append(Check(name, statistic, pvalue, pvalue < 0.05))
    return checks


def second_unit_roots(regression: Regression) -> list[Check]:
    """A unit-root test on each series' changes.

    Failing to reject leaves I(2) open, which no bound covers.
    """
    from statsmodels.tsa.stattools import adfuller

    series, checks = regression.series, []
    for name, values in zip((series.y_name, *series.x_names), (series.y, *series.x), strict=True):
        changes, statistic, pvalue = np.diff(values), math.nan, math.nan
        if len(changes) >= 10 and changes.std() > 1e-9 * np.abs(changes).max():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Step-like series give singular trial regressions.
                most = min(int(4 * (len(changes) / 100) ** 0.25), 12)
                statistic, pvalue = tuple(
                    adfuller((changes - changes.mean()) / changes.std(), most, autolag="BIC")
                )[:2]
        checks.append(
            Check(
                f"I(2) screen (ADF on D.{name})",
                float(statistic),
                float(pvalue),
                bool(pvalue > 0.05),
            )
        )
    return checks


def recursive_paths(columns: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """CUSUM and CUSUM of squares of the recursive residuals, each with its lower and upper 5%
    line.
    """
    from statsmodels.regression.linear_model import OLS
    from statsmodels.stats.diagnostic import recursive_olsresiduals

    width = len(columns) - 1
    model = _standardised(columns, False).model
    # Faint extra rows carry the recursion through periods in which a dummy has not yet been on.
    padded = OLS(
        np.append(np.zeros(width), model.endog), np.vstack([1e-4 * np.eye(width), model.exog])
    )
    residuals = recursive_olsresiduals(padded.fit(), skip=width)[4][2 * width :]
    count, steps = len(residuals), np.arange(1, len(residuals) + 1)
    wedge = 0.948 * (
        math.sqrt(count) + 2 * steps / math.sqrt(count)
    )  # Brown, Durbin and Evans (1975)
    half = max(count / 2 - 1, 1)
    band = (
        1.3581015 / half**0.5 - 0.6701218 / half - 0.8858694 / half**1.5
    )  # Edgerton and Wells (1994)
    return {
        "CUSUM": (np.cumsum(residuals) / residuals.std(ddof=1), -wedge, wedge),
        "CUSUM of squares": (
            np.cumsum(residuals**2) / np.sum(residuals**2),
            steps / count - band,
            steps / count + band,
        ),
    }


def _is_periodic(column: np.ndarray) -> bool:
    gaps = np.diff(np.flatnonzero(column == column.max()))
    return len(gaps) > 1 and bool((gaps == gaps[0]).all() and gaps[0] > 1)


def fixed_regressor_flags(regression: Regression) -> list[str]:
    """The bounds treat fixed regressors as white noise, which a long-lasting dummy or a trend
    is not.
    """
    series, flags, seasonal = regression.series, [], False
    for name, column in zip(series.fixed_names, series.fixed[:, regression.rows], strict=True):
        low, high = column.min(), column.max()
        is_dummy = ((column == low) | (column == high)).all()
        if is_dummy and _is_periodic(column):
            seasonal = True
        elif is_dummy:
            share = np.mean(column != (high if high == 0 else low))
            if share > _MOST_DUMMY_SHARE:
                flags.append(
                    f"The dummy {name!r} is on in {share:.0%} of the rows; the bounds hold only "
                    "for dummies that are on in up to 20%."
                )
        elif abs(np.corrcoef(column, regression.trend[regression.rows])[0, 1]) > 0.9:
            flags.append(
                f"The fixed regressor {name!r} trends, but the bounds take it to be stationary; a "
                "case can hold a trend."
            )
    if seasonal:
        flags.append(
            "The bounds count seasonal dummies as white noise, which makes the test somewhat "
            "conservative in small samples."
        )
    return flags
