"""`bounds_test`: the test for a model that statsmodels has fitted."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.cases import CASES, TERM_WORDS, UNRESTRICTED, parse_case
from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._models.inference.bounds_test import BoundsTest

from .api import ardl

_TRENDS = ("const", "trend", "trend_squared")


def _lags(model: Any) -> tuple[int, ...]:
    own = sorted(model.ar_lags or [])
    if not own or own != list(range(1, len(own) + 1)):
        raise InputError(
            "the bounds test needs y's lags to run from 1 to p with none left out, and this "
            f"model has {own or 'none'}"
        )
    for name, lags in model.dl_lags.items():
        if sorted(lags) != list(range(len(lags))):
            raise InputError(
                "the bounds test needs each regressor's lags to run from 0 to q with none left "
                f"out, and {name!r} has {sorted(lags)}: fit with causal=False and one order for "
                "each regressor"
            )
    return (len(own), *(len(lags) - 1 for lags in model.dl_lags.values()))


def _deterministic(model: Any) -> tuple[int, pd.DataFrame]:
    """Return the number of polynomial terms, and the seasonal ones as centred columns."""
    from statsmodels.tsa.deterministic import DeterministicProcess, Seasonality, TimeTrend

    process = model.deterministic
    if process is None:
        terms = [
            TimeTrend.from_string(model.trend),
            *([Seasonality(model.period)] if model.seasonal else []),
        ]
        process = DeterministicProcess(pd.RangeIndex(len(model.endog)), additional_terms=terms)
    columns = process.in_sample().reset_index(drop=True)
    seasonal = columns[[name for name in columns if re.match(r"s\(|sin\(|cos\(|\w+=", str(name))]]
    powers = [name in columns for name in _TRENDS]
    dummies = seasonal.loc[:, seasonal.isin([0, 1]).all()]
    if (
        len(dummies.columns) and (dummies.sum(axis=1) == 1).all()
    ):  # A full set of dummies is an intercept.
        powers[0], seasonal = True, seasonal.drop(columns=dummies.columns[0])
    if sorted(powers, reverse=True) != powers or any(
        name not in _TRENDS and name not in seasonal and name not in dummies for name in columns
    ):
        raise InputError(
            f"no case has the deterministic terms {', '.join(map(str, columns))}: use trend 'n', "
            "'c', 'ct' or 'ctt'"
        )
    shares = [
        1 / np.diff(np.flatnonzero(seasonal[name])).mean()
        if name in dummies and seasonal[name].sum() > 1
        else 0.0
        for name in seasonal
    ]
    return sum(powers), seasonal - np.array(shares)


def _case(case: Any, terms: int) -> int:
    number = UNRESTRICTED[terms] if case is None else parse_case(case)
    if CASES[number].terms != terms:
        valid = ", ".join(str(other) for other, each in CASES.items() if each.terms == terms)
        has = ", ".join(TERM_WORDS[:terms]) or "no deterministic term"
        raise InputError(
            f"case {number} ({CASES[number].describe()}) contradicts the model's trend, which has "
            f"{has}: use case {valid}"
        )
    return number


def bounds_test(
    result: Any,
    case: int | str | None = None,
    *,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> BoundsTest:
    """Run the bounds test on a fitted statsmodels ``ARDL`` or ``UECM`` model.

    The regression is refitted from the model's data, with its lags, fixed regressors, seasonal
    dummies and hold-back, and with the classical covariance that the bounds assume.

    Parameters
    ----------
    case
        One that has the model's deterministic terms. By default they are all unrestricted.
    level, surfaces, strict
        As in `ardl`.

    Examples
    --------
    >>> import rsurf
    >>> from statsmodels.tsa.ardl import ARDL
    >>> data = rsurf.read_data("danish_data").to_period("Q")
    >>> orders = {"lry": 1, "ibo": 3, "ide": 2}
    >>> result = ARDL(data.lrm, 3, data[list(orders)], orders).fit()
    >>> print(f"{rsurf.bounds_test(result, case=3).table.loc['F', 'statistic']:.6f}")
    6.205875
    """
    from statsmodels.tsa.ardl import ARDL

    model = getattr(result, "model", result)
    if not isinstance(model, ARDL):
        raise InputError(
            "result must be a fitted statsmodels ARDL or UECM model, not a "
            f"{type(result).__name__}; rsurf's own fits have a method bounds_test()"
        )
    lags, (terms, seasonal), source = _lags(model), _deterministic(model), model.data
    dropped, rows = np.asarray(getattr(source, "missing_row_idx", [])), len(model.endog)
    if len(dropped) and np.ptp(np.setdiff1d(np.arange(rows + len(dropped)), dropped)) >= rows:
        raise InputError(
            "the model dropped rows with missing values inside its sample, so its lags cross a "
            "gap: fill them in, or shorten the sample"
        )
    exog, is_labelled = source.orig_exog, isinstance(source.orig_exog, pd.DataFrame)
    columns = [(re.sub(r"^D\.", "", str(source.ynames)), source.endog)]
    columns += [
        (str(key), exog[key]) if is_labelled else (f"x{key}", np.reshape(exog, (rows, -1))[:, key])
        for key in model.dl_lags
    ]
    if model.fixed is not None:
        columns += [
            (str(name), column)
            for name, column in pd.DataFrame(model.fixed)
            .rename(columns=lambda name: f"z.{name}" if isinstance(name, int) else name)
            .items()
        ]
    columns += [(str(name), column) for name, column in seasonal.items()]
    frame = pd.DataFrame(index=range(rows))
    for name, column in columns:
        while name in frame:
            name += "'"
        frame[name] = np.ravel(column)
    y, *others = frame.columns
    fit = ardl(
        frame,
        y,
        others[: len(lags) - 1],
        fixed=others[len(lags) - 1 :],
        lags=lags,
        case=_case(case, terms),
        start=model.hold_back,
        time=False,
        level=level,
        surfaces=surfaces,
        strict=strict,
    )
    return fit.bounds_test()
