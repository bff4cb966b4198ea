"""Common correlated effects: cross-section averages stand in for unobserved common factors.

Each unit has its own loadings on the averages of y and of the regressors, and on their lags
(Chudik and Pesaran 2015). They are taken out of the columns, as effects are.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rsurf._core.errors import InputError
from rsurf._core.options import option
from rsurf._data.dataset import Dataset
from rsurf._models.estimation.coefficients import Coefficients, transposed
from rsurf._models.estimation.collinearity import checked_observations
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import Regressors
from rsurf._models.estimation.regression import Regression, check_size
from rsurf._reports.document import counted

from .base import Estimates, Estimator
from .unit_regressions import check_unit_rows, units_by_length, units_have_room

# A series is common, or an average redundant, when this little of it is its own.
_MIN_OWN_SHARE = 1e-8
# Averages over fewer units are little more than the units themselves.
_MIN_AVERAGED_UNITS = 3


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
        """Take the effects and the averages out of (..., column, row), in place."""
        super().absorbed(columns)
        for positions, basis in self._bases:
            by_unit = columns[..., positions].swapaxes(-2, -3)
            columns[..., positions] -= (by_unit @ basis @ transposed(basis)).swapaxes(-2, -3)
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


def cce_lags_of(regression: Regression) -> int | None:
    return regression.cce_lags if isinstance(regression, AveragedRegression) else None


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


@dataclass(frozen=True, kw_only=True)
class CCE(Estimator):
    """Another estimator, on the regression with the averages of whatever data it is given."""

    inner: Estimator
    lags: int | None  # of the averages

    def estimates(self, observations: Observations) -> Estimates:
        self._check(observations.regression)
        regression = _checked_averages(observations.regression, self.lags)
        estimates = self._estimator.estimates(checked_observations(regression))

        lags = counted(regression.cce_lags, "lag")
        method = f"{estimates.method}, with cross-section averages and {lags} of them"
        return replace(estimates, method=method)

    def refit(self, regression: Regression, regressors: Regressors) -> tuple[Coefficients, float]:
        return self._estimator.refit(regression, regressors)

    def has_room(self, regression: Regression) -> bool:
        if not super().has_room(regression):
            return False
        return not self.is_by_unit or units_have_room(averaged(regression, self.lags))

    @property
    def tested(self) -> Estimator:
        return self._estimator.tested

    @property
    def is_by_unit(self) -> bool:
        return self.inner.is_by_unit

    @property
    def covariance_label(self) -> str:
        return self._estimator.covariance_label

    @property
    def long_run_note(self) -> str:
        return self.inner.long_run_note

    @property
    def _estimator(self) -> Estimator:
        return replace(self.inner, covariance=self.covariance)

    def _check(self, pooled: Regression) -> None:
        cce = option("cce", True)
        units = pooled.extent.units
        if units < _MIN_AVERAGED_UNITS:
            raise InputError(f"{cce} needs {_MIN_AVERAGED_UNITS} units or more, not {units}")

        shared = shared_terms(pooled)
        if shared and not self.is_by_unit:
            raise InputError(
                f"the averages absorb what all units share, so with {cce} {shared[0]!r} can "
                "have no common coefficient: leave it out, or use the estimator 'pmg' or 'mg'"
            )


def _checked_averages(pooled: Regression, cce_lags: int | None) -> AveragedRegression:
    regression = averaged(pooled, cce_lags)
    check_size(len(regression.rows), regression.width + regression.absorbed_by_unit)
    _check_regressors_differ(regression.data)
    remedy = "lower cce_lags"
    check_unit_rows(regression, regression.absorbed_by_unit, remedy, pooled)
    if regression.df < 1:
        raise InputError(f"the averages leave no degrees of freedom: {remedy}")
    return regression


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
