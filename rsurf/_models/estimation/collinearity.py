"""Check that a regression can be solved, and name the column at fault if it cannot."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError

from .least_squares import factor_of
from .regression import Regression

# A column is collinear when this little of its variation, or of its size, is its own.
_SHARE_OF_VARIATION = 1e-7
_SHARE_OF_SIZE = 1e-13
# Another column is named as a partner if it contributes this many times the tolerance.
_PARTNER_MARGIN = 100


class CheckedColumns(NamedTuple):
    columns: np.ndarray  # with any effects taken out
    factor: np.ndarray


def checked_columns(regression: Regression) -> CheckedColumns:
    columns = regression.columns()
    _check_variables(regression, columns)

    # Tolerances come from the columns as given, since effects may leave only rounding error.
    tolerances = np.array([_tolerance(column) for column in columns])
    factor = factor_of(regression.absorbed(columns))
    collinear = np.flatnonzero(np.abs(factor.diagonal()) <= tolerances)
    if collinear.size:
        column = collinear[0]
        raise _collinearity_error(regression, factor, column, tolerances[column])
    return CheckedColumns(columns, factor)


def _tolerance(column: np.ndarray) -> float:
    per_row = max(_SHARE_OF_VARIATION * column.std(), _SHARE_OF_SIZE * np.abs(column).max())
    return float(np.sqrt(len(column)) * per_row)


def _check_variables(regression: Regression, columns: np.ndarray) -> None:
    data = regression.data
    names = [data.y_name, *data.part_names, *data.fixed_names]
    positions = [regression.y_level, *regression.x_levels, *regression.fixed]
    for name, position in zip(names, positions, strict=True):
        if np.ptp(columns[position]) == 0:
            raise InputError(
                f"column {name!r} is constant over the estimation sample: leave it out; the case "
                "sets the intercept"
            )
        size = np.abs(columns[position]).max()
        if not 1e-100 < size < 1e100:
            raise InputError(
                f"column {name!r} is of order {size:.0e}: rescale it to between 1e-100 and 1e100"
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
    return InputError(
        f"the term {regression.names[column]!r} is collinear with {listed}: leave out a variable, "
        "or use fewer lags"
    )
