"""`bounds_test`: the test for a model that statsmodels has fitted."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.cases import CASES, TERM_WORDS, UNRESTRICTED, parse_case
from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._models.inference.bounds_test import PLAIN_STATISTICS, BoundsTest

from .api import ardl

if TYPE_CHECKING:
    from statsmodels.tsa.ardl import ARDL

# How statsmodels names the powers of t, and its seasonal dummies and Fourier terms.
_POWER_NAMES = ("const", "trend", "trend_squared")
_PERIODIC_NAME = re.compile(r"s\(|sin\(|cos\(|\w+=")
# Columns span an intercept when they reproduce it to within this.
_SPAN_TOLERANCE = 1e-6
_LAGS_TAKEN_AS_FIXED = (
    "These p-values take the model's lags as fixed in advance. If they came from a search, such "
    "as ardl_select_order, the bounds reject too often: let rsurf.ardl search, and use its verdict."
)


class _Column(NamedTuple):
    name: str
    values: np.ndarray


class _Deterministic(NamedTuple):
    powers: int  # how many of 1, t and t² the model has
    fixed: list[_Column]  # its fixed regressors and its other terms


def bounds_test(
    result: object,
    case: int | str | None = None,
    *,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> BoundsTest:
    """Run the bounds test on a fitted statsmodels ``ARDL`` or ``UECM`` model.

    The regression is refitted from the model's data, with its lags, fixed regressors, seasonal
    and Fourier terms and hold-back, and with the classical covariance that the bounds assume.
    The lags are taken as fixed in advance, since the model does not say whether they came from
    a search.

    Parameters
    ----------
    result
        What the model's ``fit`` returned.
    case
        One that has the model's deterministic terms. By default they are all unrestricted.
        Dummies that add up to one count as an intercept.
    level, surfaces, strict
        As in `ardl`.

    Returns
    -------
    BoundsTest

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

    lags = _lags(model)
    deterministic = _deterministic(model, None if case is None else parse_case(case))
    _check_no_gap(model)
    frame = _frame(model, deterministic.fixed)

    y, *others = frame.columns
    k = len(model.dl_lags)
    fit = ardl(
        frame,
        y,
        others[:k],
        fixed=others[k:],
        lags=lags,
        case=_case(case, deterministic.powers),
        start=model.hold_back,
        time=False,
        level=level,
        surfaces=surfaces,
        strict=strict,
    )
    notes = [_LAGS_TAKEN_AS_FIXED]
    if _has_robust_covariance(result, model):
        notes.append(PLAIN_STATISTICS)
    return BoundsTest(fit._estimates, fit._settings, fit._diagnostics, notes)


def _has_robust_covariance(result: object, model: ARDL) -> bool:
    """These results do not record its type. Plain errors differ at most by a common factor."""
    if not hasattr(result, "bse"):
        return False
    scales = np.asarray(result.bse) / np.asarray(model.fit().bse)
    return not np.allclose(scales, scales[0], rtol=1e-6, atol=0)


def _lags(model: ARDL) -> tuple[int, ...]:
    y_lags = sorted(model.ar_lags or [])
    if not y_lags or y_lags != list(range(1, len(y_lags) + 1)):
        raise InputError(
            "the bounds test needs y's lags to run from 1 to p with none left out, and this "
            f"model has {y_lags or 'none'}"
        )
    for name, lags in model.dl_lags.items():
        if sorted(lags) != list(range(len(lags))):
            raise InputError(
                "the bounds test needs each regressor's lags to run from 0 to q with none left "
                f"out, and {name!r} has {sorted(lags)}: fit with causal=False and one order for "
                "each regressor"
            )
    return (len(y_lags), *(len(lags) - 1 for lags in model.dl_lags.values()))


def _deterministic_columns(model: ARDL) -> pd.DataFrame:
    from statsmodels.tsa.deterministic import DeterministicProcess, Seasonality, TimeTrend

    process = model.deterministic
    if process is None:
        terms = [TimeTrend.from_string(model.trend)]
        if model.seasonal:
            terms.append(Seasonality(model.period))
        process = DeterministicProcess(pd.RangeIndex(len(model.endog)), additional_terms=terms)
    return process.in_sample().reset_index(drop=True)


def _deterministic(model: ARDL, case: int | None) -> _Deterministic:
    columns = _deterministic_columns(model)
    periodic = [name for name in columns if _PERIODIC_NAME.match(str(name))]
    has_unknown = any(name not in _POWER_NAMES and name not in periodic for name in columns)
    powers = {power for power, name in enumerate(_POWER_NAMES) if name in columns}

    terms = [_Column(str(name), columns[name].to_numpy(float)) for name in periodic]
    users_own = _users_fixed(model)
    as_given = [*users_own, *terms]
    fixed = [*users_own, *(_centred(each) if _is_dummy(each) else each for each in terms)]

    spanning = [] if 0 in powers else _spanning_an_intercept(as_given)
    # Asked for case 1, a user's own dummies stay as they are, and the null holds them fixed.
    if spanning and not (case == 1 and spanning[0] < len(users_own)):
        powers.add(0)
        for position in spanning:
            fixed[position] = _centred(as_given[position])
        del fixed[spanning[0]]

    if has_unknown or powers != set(range(len(powers))):
        raise InputError(
            f"no case has the deterministic terms {', '.join(map(str, columns))}: use trend 'n', "
            "'c', 'ct' or 'ctt'"
        )
    return _Deterministic(len(powers), fixed)


def _users_fixed(model: ARDL) -> list[_Column]:
    if model.fixed is None:
        return []
    return [
        _Column(f"z.{key}" if isinstance(key, int) else str(key), column.to_numpy(float))
        for key, column in pd.DataFrame(model.fixed).items()
    ]


def _spanning_an_intercept(columns: list[_Column]) -> list[int]:
    """Return the positions of columns that combine to 1 in every row, if any do."""
    if not columns:
        return []
    matrix = np.column_stack([column.values for column in columns])
    matrix /= np.maximum(np.abs(matrix).max(axis=0), np.finfo(float).tiny)
    weights, *_ = np.linalg.lstsq(matrix, np.ones(len(matrix)), rcond=None)
    if np.abs(matrix @ weights - 1).max() > _SPAN_TOLERANCE:
        return []
    return np.flatnonzero(np.abs(weights) > _SPAN_TOLERANCE).tolist()


def _is_dummy(column: _Column) -> bool:
    return bool(np.isin(column.values, [0, 1]).all())


def _centred(column: _Column) -> _Column:
    """Take off a column's mean: for a seasonal dummy, that over a whole cycle.

    A full set of centred columns spans the same, whichever of them is dropped.
    """
    cycles = np.diff(np.flatnonzero(column.values))
    is_seasonal = _is_dummy(column) and len(cycles) > 0 and cycles.min() > 1
    mean = 1 / cycles.mean() if is_seasonal else column.values.mean()
    return column._replace(values=column.values - mean)


def _check_no_gap(model: ARDL) -> None:
    dropped = np.asarray(getattr(model.data, "missing_row_idx", []))
    rows = len(model.endog)
    kept = np.setdiff1d(np.arange(rows + len(dropped)), dropped)
    if np.ptp(kept) >= rows:
        raise InputError(
            "the model dropped rows with missing values inside its sample, so its lags cross a "
            "gap: fill them in, or shorten the sample"
        )


def _frame(model: ARDL, fixed: list[_Column]) -> pd.DataFrame:
    """y, the regressors and the fixed regressors, in that order and under distinct names."""
    rows = len(model.endog)
    columns = [(str(model.data.ynames).removeprefix("D."), model.data.endog)]

    exog = model.data.orig_exog
    for key in model.dl_lags:
        if isinstance(exog, pd.DataFrame):
            columns.append((str(key), exog[key]))
        else:
            columns.append((f"x{key}", np.reshape(exog, (rows, -1))[:, key]))

    columns += fixed

    frame = pd.DataFrame(index=range(rows))
    for name, column in columns:
        while name in frame:
            name += "'"
        frame[name] = np.ravel(column)
    return frame


def _case(case: int | str | None, powers: int) -> int:
    number = UNRESTRICTED[powers] if case is None else parse_case(case)
    if CASES[number].terms != powers:
        valid = ", ".join(str(other) for other in CASES if CASES[other].terms == powers)
        terms = ", ".join(TERM_WORDS[:powers]) or "no deterministic term"
        raise InputError(
            f"case {number} ({CASES[number].describe()}) contradicts the model's trend, which has "
            f"{terms}: use case {valid}"
        )
    return number
