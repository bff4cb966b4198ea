"""Each unit's own least-squares regression, for all units at once."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rsurf._core.errors import InputError
from rsurf._models.estimation.least_squares import factor_of
from rsurf._models.estimation.regression import Regression, first_units

# A column is collinear in a unit when this little of it is its own, or when it has this little
# of its length in the whole panel: only rounding error is left of a constant.
_MIN_OWN_SHARE = 1e-7
_MIN_SHARE_OF_PANEL = 1e-12


def units_by_length(regression: Regression) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the units that have each number of rows, and those rows' positions as (unit, row)."""
    starts = regression.unit_starts
    lengths = regression.unit_lengths
    for length in np.unique(lengths):
        units = np.flatnonzero(lengths == length)
        yield units, starts[units, None] + np.arange(length)


def units_have_room(regression: Regression) -> bool:
    """Whether every unit keeps a third of its rows, beside coefficients that are all its own."""
    coefficients = regression.width + regression.absorbed_by_unit
    return bool(3 * coefficients <= 2 * regression.unit_lengths.min())


def check_unit_rows(
    regression: Regression, coefficients: int, remedy: str, before: Regression | None = None
) -> None:
    """Every unit needs more rows than its own `coefficients`, also those that it had `before`."""
    names = (before or regression).unit_names
    long_enough = regression.unit_names[regression.unit_lengths > coefficients]
    short = names[~names.isin(long_enough)]
    need = (
        f"each unit has {coefficients} coefficients of its own, and so needs {coefficients + 1} "
        "rows after lagging"
    )
    if len(short) == len(names):
        raise InputError(f"{need}, which none has: {remedy}")
    if len(short):
        raise InputError(
            f"{need}. {len(short)} of the {len(names)} units have fewer: {first_units(short)}. "
            f"Leave them out, or {remedy}"
        )


def unit_factors(regression: Regression, names: list[str], columns: np.ndarray) -> np.ndarray:
    """R of each unit's QR decomposition of (column, row), with dy last: (unit, column, column)."""
    remedy = "use fewer regressors or lags, those of any averages too"
    check_unit_rows(regression, len(names) + regression.absorbed_by_unit, remedy)

    factors = np.empty((len(regression.unit_starts), len(columns), len(columns)))
    for units, positions in units_by_length(regression):
        factors[units] = factor_of(columns[:, positions].transpose(1, 0, 2))
    _check_ranks(regression, names, factors)
    return factors


def _check_ranks(regression: Regression, names: list[str], factors: np.ndarray) -> None:
    lengths = np.linalg.norm(factors, axis=1)
    tolerances = np.maximum(_MIN_OWN_SHARE * lengths, _MIN_SHARE_OF_PANEL * lengths.max(axis=0))
    is_collinear = np.abs(factors.diagonal(axis1=1, axis2=2)) <= tolerances
    if not is_collinear.any():
        return

    column = np.flatnonzero(is_collinear.any(axis=0))[0]
    units = regression.unit_names[is_collinear[:, column]]
    where = f"in {len(units)} unit(s): {first_units(units)}"
    if column == len(names):
        raise InputError(
            f"the changes of {regression.data.y_name!r} are fitted exactly {where}. Leave them out"
        )
    raise InputError(
        f"the term {names[column]!r} is constant, or collinear with the others, {where}. Each "
        "unit has its own coefficients, so leave out those units or that variable"
    )


def unit_residuals(regression: Regression, columns: np.ndarray, params: np.ndarray) -> np.ndarray:
    """`params` is (unit, column)."""
    by_row = np.repeat(params.T, regression.unit_lengths, axis=1)
    return np.asarray(columns[-1] - np.einsum("cr,cr->r", by_row, columns[:-1]))
