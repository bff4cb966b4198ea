"""`bounds_test`: the test for a model that statsmodels has fitted."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.cases import CASES, TERM_WORDS, UNRESTRICTED, parse_case
from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.results.verdict import PLAIN_STATISTICS

from .api import ardl
from .statsmodels_data import Column, fitted_deterministic, fitted_fixed, fitted_series

if TYPE_CHECKING:
    from statsmodels.tsa.ardl import ARDL

# How statsmodels names the powers of t, and its seasonal dummies and Fourier terms.
_POWER_NAMES = ("const", "trend", "trend_squared")
_PERIODIC_NAME = re.compile(r"s\(|sin\(|cos\(|\w+=")
# Columns span an intercept when they reproduce it to within this.
_SPAN_TOLERANCE = 1e-6
_EVEN_TOLERANCE = 1e-10
_CALENDAR_TREND = (
    "The model's trend follows the calendar in uneven steps, so it counts as a fixed regressor and "
    "not as a term of the case."
)
_LAGS_TAKEN_AS_FIXED = (
    "These p-values take the model's lags as fixed in advance. If they came from a search, such "
    "as ardl_select_order, the bounds reject too often: let rsurf.ardl search, and use its verdict."
)


class _Deterministic(NamedTuple):
    powers: int  # how many of 1, t and t² the model has
    fixed: list[Column]  # its fixed regressors and its other terms
    calendar_trends: int  # how many of those are trends in calendar time


def bounds_test(
    result: object,
    case: int | str | None = None,
    *,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> BoundsTest:
    """Run the bounds test on a fitted statsmodels ``ARDL`` or ``UECM`` model.

    The regression is refitted from the data as they were fitted, with its lags, fixed regressors,
    seasonal and Fourier terms and hold-back, and with the classical covariance that the bounds
    assume. The lags are taken as fixed in advance, since the model does not say whether they came
    from a search.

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
        case=_case(case, deterministic),
        start=model.hold_back,
        time=False,
        level=level,
        surfaces=surfaces,
        strict=strict,
    )
    notes = [_LAGS_TAKEN_AS_FIXED]
    if deterministic.calendar_trends:
        notes.append(_CALENDAR_TREND)
    if _has_robust_covariance(result, model):
        notes.append(PLAIN_STATISTICS)
    return fit._analysis.tests.bounds_with(fit._analysis.settings, more_notes=notes)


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


def _calendar_trends(columns: pd.DataFrame) -> list[str]:
    """The trends, if they follow the calendar's uneven steps and not the count of rows."""
    trends = [name for name in _POWER_NAMES[1:] if name in columns]
    for name in trends:
        values = columns[name].to_numpy(float)
        unevenness = np.diff(values, _POWER_NAMES.index(name) + 1)
        if np.abs(unevenness).max() > _EVEN_TOLERANCE * np.abs(values).max():
            return trends
    return []


def _deterministic(model: ARDL, case: int | None) -> _Deterministic:
    columns = fitted_deterministic(model)
    periodic = [name for name in columns if _PERIODIC_NAME.match(str(name))]
    has_unknown = any(name not in _POWER_NAMES and name not in periodic for name in columns)
    calendar = _calendar_trends(columns)
    powers = {
        _POWER_NAMES.index(name)
        for name in _POWER_NAMES
        if name in columns and name not in calendar
    }

    terms = [Column(str(name), columns[name].to_numpy(float)) for name in [*periodic, *calendar]]
    users_own = fitted_fixed(model)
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
    return _Deterministic(len(powers), fixed, len(calendar))


def _spanning_an_intercept(columns: list[Column]) -> list[int]:
    """Return the positions of columns that combine to 1 in every row, if any do."""
    if not columns:
        return []
    matrix = np.column_stack([column.values for column in columns])
    matrix /= np.maximum(np.abs(matrix).max(axis=0), np.finfo(float).tiny)
    weights, *_ = np.linalg.lstsq(matrix, np.ones(len(matrix)), rcond=None)
    if np.abs(matrix @ weights - 1).max() > _SPAN_TOLERANCE:
        return []
    return np.flatnonzero(np.abs(weights) > _SPAN_TOLERANCE).tolist()


def _is_dummy(column: Column) -> bool:
    return bool(np.isin(column.values, [0, 1]).all())


def _centred(column: Column) -> Column:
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


def _frame(model: ARDL, fixed: list[Column]) -> pd.DataFrame:
    """y, the regressors and the fixed regressors, in that order and under distinct names."""
    columns = fitted_series(model)
    # No regression reads a fixed regressor in the rows that are held back.
    for name, values in fixed:
        columns.append(Column(name, np.pad(values, (model.hold_back, 0), mode="edge")))

    frame = pd.DataFrame(index=range(len(columns[0].values)))
    for name, column in columns:
        while name in frame:
            name += "'"
        frame[name] = np.ravel(column)
    return frame


def _case(case: int | str | None, deterministic: _Deterministic) -> int:
    """A calendar trend is among the fixed regressors, and so in no case of the refit."""
    powers = deterministic.powers
    if deterministic.calendar_trends and case is not None:
        free_cases = sorted(
            {UNRESTRICTED[powers], UNRESTRICTED[powers + deterministic.calendar_trends]}
        )
        if parse_case(case) not in free_cases:
            raise InputError(
                f"the model's trend follows the calendar in uneven steps, and no bounds cover "
                f"case {case} with it: use case {free_cases[-1]}, or a TimeTrend"
            )
        return UNRESTRICTED[powers]

    number = UNRESTRICTED[powers] if case is None else parse_case(case)
    if CASES[number].terms != powers:
        valid = ", ".join(str(other) for other in CASES if CASES[other].terms == powers)
        terms = ", ".join(TERM_WORDS[:powers]) or "no deterministic term"
        raise InputError(
            f"case {number} ({CASES[number].describe()}) contradicts the model's trend, which has "
            f"{terms}: use case {valid}"
        )
    return number
