"""Check that a regression can be solved, and name the column at fault if it cannot."""

from __future__ import annotations

import numpy as np
from scipy.linalg import solve_triangular

from rsurf._core.errors import InputError

from .least_squares import factor_of
from .observations import Observations
from .regression import Regression

# A column is collinear when this little of its variation, or of its size, is its own.
_SHARE_OF_VARIATION = 1e-7
_SHARE_OF_SIZE = 1e-13
# Another column is named as a partner if it contributes this many times the tolerance.
_PARTNER_MARGIN = 100
# Rounding errors have a deviation of 0.3 steps, and their changes of 0.4. This allows for both.
_ROUNDING_MARGIN = 0.7


def checked_observations(regression: Regression, is_search: bool = False) -> Observations:
    """`is_search` says that the rows are a lag search's common sample."""
    columns = regression.matrix()
    _check_variables(regression, columns, is_search)

    # Tolerances come from the columns as given, since effects may leave only rounding error.
    tolerances = np.array([_tolerance(column) for column in columns])
    factor = factor_of(regression.absorbed(columns))
    collinear = np.flatnonzero(np.abs(factor.diagonal()) <= tolerances)
    if collinear.size:
        column = collinear[0]
        raise _collinearity_error(regression, factor, column, tolerances[column])

    _check_beyond_rounding(regression, factor)
    return Observations(regression, regression.data.y, columns, factor)


def _check_beyond_rounding(regression: Regression, factor: np.ndarray) -> None:
    """Refuse a column that differs from a combination of the others only by their rounding."""
    steps = _rounding_steps(regression)
    if not steps.any():
        return

    # Each column of the inverse combines the columns into a residual of length 1.
    combinations = solve_triangular(factor, np.eye(len(factor)))
    noise = np.linalg.norm(steps[:, None] * combinations, axis=0)
    noise *= _ROUNDING_MARGIN * np.sqrt(len(regression.rows))
    collinear = np.flatnonzero(noise >= 1)
    if collinear.size:
        column = collinear[0]
        tolerance = noise[column] * abs(factor[column, column])
        error = _collinearity_error(regression, factor, column, tolerance)
        raise InputError(f"to the precision at which the data were stored, {error}")


def _rounding_steps(regression: Regression) -> np.ndarray:
    """For each column of the regression, and dy."""
    data = regression.data
    y_step, *given_steps = data.rounding_steps
    by_series = [y_step, *(given_steps[part.regressor] for part in data.parts)]
    by_series += [given_steps[split.regressor] for split in data.splits]

    steps = np.zeros(regression.width + 1)
    for position, column in enumerate(regression.columns):
        if column.is_of_series:
            steps[position] = by_series[column.series]
    steps[regression.fixed] = given_steps[len(data.x) :]
    steps[-1] = y_step
    return steps


def _tolerance(column: np.ndarray) -> float:
    per_row = max(_SHARE_OF_VARIATION * column.std(), _SHARE_OF_SIZE * np.abs(column).max())
    return float(np.sqrt(len(column)) * per_row)


def _check_variables(regression: Regression, columns: np.ndarray, is_search: bool) -> None:
    data = regression.data
    names = [data.y_name, *regression.level_names, *data.fixed_names]
    positions = [regression.y_level, *regression.x_levels, *regression.fixed]
    for name, position in zip(names, positions, strict=True):
        if np.ptp(columns[position]) == 0:
            _check_not_cut_off(regression, name, is_search)
            raise InputError(
                f"column {name!r} is constant over the estimation sample: leave it out; the case "
                "sets the intercept"
            )
        size = np.abs(columns[position]).max()
        if not 1e-100 < size < 1e100:
            raise InputError(
                f"column {name!r} is of order {size:.0e}: rescale it to between 1e-100 and 1e100"
            )


def _check_not_cut_off(regression: Regression, name: str, is_search: bool) -> None:
    """Explain a fixed regressor that varies only in the rows that the lags use up."""
    data = regression.data
    if name not in data.fixed_names:
        return
    values = data.fixed[data.fixed_names.index(name)]
    varying = np.flatnonzero(data.wanted & (values != values[regression.rows[0]]))
    if varying.size:
        first, _ = regression.dates
        sample = "the lag search's common sample" if is_search else "the estimation sample"
        remedy = "lower max_lags" if is_search else "use fewer lags"
        raise InputError(
            f"{sample} starts at {first}, after the rows that its lags use up. That cuts off the "
            f"dummy {name!r}, which last varies at {data.date(varying[-1])}: {remedy}, or leave "
            "the dummy out"
        )


def _collinearity_error(
    regression: Regression, factor: np.ndarray, column: int, tolerance: float
) -> InputError:
    weights = np.linalg.solve(factor[:column, :column], factor[:column, column])
    contributions = np.abs(weights) * np.linalg.norm(factor[:, :column], axis=0)
    involved = np.flatnonzero(contributions > _PARTNER_MARGIN * tolerance)
    partners = [repr(regression.names[other]) for other in involved]
    if regression.effects != "none":
        partners.append("the effects")
    listed = ", ".join(partners) or "nothing: it is all zero"

    if column == regression.width:
        return InputError(
            f"the changes of {regression.data.y_name!r} are fitted exactly by {listed}, which "
            "leaves no error to test against"
        )
    remedy = (
        "leave one out" if column in regression.fixed else "leave out a variable, or use fewer lags"
    )
    return InputError(f"the term {regression.names[column]!r} is collinear with {listed}: {remedy}")
