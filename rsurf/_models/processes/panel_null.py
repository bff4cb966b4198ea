"""A process that is like a panel, but has no level relationship.

Each unit has its own short-run slopes, but all share one drift. A unit's own estimate of its
drift would give every draw a false trend, and the test would reject far too often.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rsurf._core.cases import CASES
from rsurf._core.errors import InputError
from rsurf._models.estimation.regression import Regression
from rsurf._models.search.model import Model
from rsurf._models.spec.columns import Y

from .equations import least_squares
from .panel import PanelProcess
from .unit_slopes import unit_deviations

# Even a model with no lagged changes is tested against a null that may have one of each.
_MIN_ORDER = 2
_MAX_ROOT = 0.98
# A common factor's sample mean looks like a drift. This much of a term's t ratio is discounted.
_DISCOUNT = 1.5
_MIN_OWN_SHARE = 1e-9


def without_relationship(model: Model) -> PanelProcess:
    regression = _with_lagged_changes(model.candidates.largest)
    rows = regression.rows
    periods = regression.data.periods[rows]
    periods = periods - periods.min()
    columns = regression.matrix()

    own = regression.changes(Y)
    others = [column for part in regression.part_series for column in regression.changes(part)]
    changes = columns[[*own, *others, -1]]
    exogenous = columns[regression.fixed]
    if regression.effects == "twoway":
        changes = less_period_means(changes, periods)
        exogenous = less_period_means(exogenous, periods)
    else:
        powers = np.array(CASES[regression.case].free)
        exogenous = np.vstack([regression.trend[rows] ** powers[:, None], exogenous])

    basis = _orthonormal(exogenous)
    centred = changes - changes @ basis.T @ basis
    common_slopes = least_squares(centred[:-1], centred[-1]).params
    residuals = centred[-1] - common_slopes @ centred[:-1]
    doubtful = _doubtful_part(changes[-1] - common_slopes @ changes[:-1], basis, residuals, periods)

    slopes = common_slopes + unit_deviations(centred[:-1], residuals, regression.unit_starts)
    slopes[:, : len(own)] = stable(slopes[:, : len(own)])
    by_row = np.repeat(slopes.T, regression.unit_lengths, axis=1)

    shocks = centred[-1] - np.sum(by_row * centred[:-1], axis=0) + doubtful
    own_slopes = by_row[: len(own)]
    forcing = columns[-1] - shocks - np.sum(own_slopes * columns[own], axis=0)
    return PanelProcess(regression.data, rows, in_levels(own_slopes), forcing, shocks)


def _with_lagged_changes(largest: Regression) -> Regression:
    lags = tuple(max(order, _MIN_ORDER) for order in largest.lags)
    rows = largest.rows[largest.data.depth[largest.rows] >= max(lags)]
    if len(rows) < 2:
        raise InputError("a bootstrap needs units with three rows or more")
    return replace(largest.with_lags(lags), rows=rows)


def less_period_means(columns: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """`columns` is (column, row), and `periods` count from 0."""
    present = np.maximum(np.bincount(periods), 1)
    means = [(np.bincount(periods, column) / present)[periods] for column in columns]
    return np.asarray(columns - np.reshape(means, columns.shape))


def _orthonormal(columns: np.ndarray) -> np.ndarray:
    """(column, row), each at right angles to the earlier ones. A collinear one is left out."""
    basis, factor = np.linalg.qr(columns.T)
    norms = np.linalg.norm(columns, axis=1)[: len(factor)]
    return np.asarray(basis.T[np.abs(factor.diagonal()) > _MIN_OWN_SHARE * norms])


def _doubtful_part(
    target: np.ndarray, basis: np.ndarray, residuals: np.ndarray, periods: np.ndarray
) -> np.ndarray:
    """What the deterministic terms explain of `target`, as far as that may be chance.

    It counts among the shocks. The standard errors allow for any dependence within a period.
    """
    params = basis @ target
    variances = np.array([np.sum(np.bincount(periods, each * residuals) ** 2) for each in basis])
    chance = _DISCOUNT**2 * variances
    shares = np.divide(chance, params**2, out=np.ones_like(params), where=params**2 > chance)
    return np.asarray((shares * params) @ basis)


def stable(own_slopes: np.ndarray) -> np.ndarray:
    """Shrink the roots of any unit whose changes would not settle. `own_slopes` is (unit, lag)."""
    units, lags = own_slopes.shape
    companions = np.tile(np.eye(lags, k=-1), (units, 1, 1))
    companions[:, 0] = own_slopes
    roots = np.abs(np.linalg.eigvals(companions)).max(axis=1)
    factors = _MAX_ROOT / np.maximum(roots, _MAX_ROOT)
    return np.asarray(own_slopes * factors[:, None] ** np.arange(1, lags + 1))


def in_levels(own_slopes: np.ndarray) -> np.ndarray:
    """From (lag, row) for the lags of dy to the same for those of y."""
    padded = np.pad(own_slopes, ((1, 1), (0, 0)))
    padded[0] = -1
    return np.diff(padded, axis=0)
