"""Common correlated effects: cross-section averages stand in for unobserved common factors.

Each unit has its own loadings on the averages of y and of the regressors, and on their lags
(Chudik and Pesaran 2015). They are taken out of the columns, as effects are.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rsurf._core.errors import InputError
from rsurf._data.dataset import Dataset
from rsurf._models.estimation.coefficients import transposed
from rsurf._models.estimation.collinearity import checked_columns
from rsurf._models.estimation.regression import Regression, check_size
from rsurf._models.estimation.specification import Specification

from .unit_regressions import check_unit_rows, units_by_length

# A series is common, or an average redundant, when this little of it is its own.
_MIN_OWN_SHARE = 1e-8


@dataclass(frozen=True, eq=False)
class AveragedRegression(Regression):
    """A regression with unit effects, and with the averages at lags 0 to `cce_lags`."""

    cce_lags: int = 0

    @property
    def absorbed_by_unit(self) -> int:
        """The intercept, and the loadings."""
        return 1 + len(self.lags) * (self.cce_lags + 1)

    @property
    def df(self) -> float:
        return len(self.rows) - self.width - len(self.unit_starts) * self.absorbed_by_unit

    def absorbed(self, columns: np.ndarray) -> np.ndarray:
        """Take the effects and the averages out of (column, row), in place."""
        super().absorbed(columns)
        for positions, basis in self._bases:
            by_unit = columns[:, positions].transpose(1, 0, 2)
            columns[:, positions] -= (by_unit @ basis @ transposed(basis)).transpose(1, 0, 2)
        return columns

    @cached_property
    def _bases(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For the units of each length: their rows, and their averages made orthonormal."""
        data = self.data
        paths = [average_path(data, values) for values in (data.y, *data.part_levels)]
        periods = data.periods[self.rows]
        lagged = [path[periods - lag] for path in paths for lag in range(self.cce_lags + 1)]
        averages = super().absorbed(np.array(lagged))

        bases = []
        for _, positions in units_by_length(self):
            by_unit = averages[:, positions].transpose(1, 2, 0)
            basis, factor = np.linalg.qr(by_unit)
            own_lengths = np.abs(factor.diagonal(axis1=1, axis2=2))
            if (own_lengths <= _MIN_OWN_SHARE * np.linalg.norm(by_unit, axis=1)).any():
                raise InputError(
                    "the cross-section averages are collinear, as when the units' values of a "
                    "series sum to a constant or a trend: leave out that series, or cce"
                )
            bases.append((positions, basis))
        return bases


def average_path(data: Dataset, values: np.ndarray) -> np.ndarray:
    """The cross-section average in each period, up to a constant. `values` is (..., row).

    It is chained from the average changes, so that it does not jump when a unit enters or leaves.
    """
    from scipy.sparse import csr_array

    later = np.flatnonzero(data.depth > 0)
    periods = data.periods[later]
    weights = 1 / np.bincount(periods)[periods]
    shape = (data.periods.max() + 1, len(later))
    averaging = csr_array((weights, (periods, np.arange(len(later)))), shape)
    changes = values[..., later] - values[..., later - 1]
    return np.cumsum((averaging @ changes.T).T, axis=-1)


def usual_cce_lags(data: Dataset) -> int:
    """Chudik and Pesaran's rule: the cube root of the periods, rounded down."""
    periods = len(np.unique(data.periods[data.wanted]))
    return int(np.cbrt(periods) + 1e-9)


def averaged(regression: Regression, cce_lags: int | None) -> AveragedRegression:
    """The same model, on the rows that the averages' lags leave."""
    data = regression.data
    lags = usual_cce_lags(data) if cce_lags is None else cce_lags
    rows = regression.rows[data.periods[regression.rows] >= lags]
    if len(rows) <= regression.width:
        raise InputError(f"too few rows are left after {lags} lags of the averages: lower cce_lags")
    return AveragedRegression(
        data, regression.lagged, regression.case, rows, "entity", cce_lags=lags
    )


def with_averages(specification: Specification, cce_lags: int | None) -> Specification:
    regression = averaged(specification.regression, cce_lags)
    check_size(len(regression.rows), regression.width + regression.absorbed_by_unit)
    _check_regressors_differ(regression.data)
    remedy = "lower cce_lags"
    check_unit_rows(regression, regression.absorbed_by_unit, remedy, specification.regression)
    if regression.df < 1:
        raise InputError(f"the averages leave no degrees of freedom: {remedy}")

    columns, factor = checked_columns(regression)
    return replace(specification, regression=regression, columns=columns, factor=factor)


def shared_terms(regression: Regression) -> list[str]:
    """The trends and fixed regressors that are the same in all units, and so are in y's average."""
    data = regression.data
    names = regression.names[: regression.y_level]
    for name, values in zip(data.fixed_names, data.fixed, strict=True):
        if _moves_alike(data, values):
            names.append(name)
    return names


def _moves_alike(data: Dataset, values: np.ndarray) -> bool:
    is_within_unit = data.depth[1:] > 0
    changes = np.diff(values)[is_within_unit]
    average_changes = np.diff(average_path(data, values)[data.periods])[is_within_unit]
    return bool(np.abs(changes - average_changes).max() <= _MIN_OWN_SHARE * np.abs(changes).max())


def _check_regressors_differ(data: Dataset) -> None:
    for name, values in zip(data.x_names, data.x, strict=True):
        if _moves_alike(data, values):
            raise InputError(
                f"{name!r} moves alike in all units, so it cannot be told from its cross-section "
                "average: leave it out, or leave out cce"
            )
