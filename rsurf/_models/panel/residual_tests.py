"""Tests of equal variances, of no serial correlation and of equal slopes in a pooled panel."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from rsurf._models.estimation.coefficients import transposed
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import untested_columns
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.base import Estimator
from rsurf._models.estimators.ols import OLS
from rsurf._models.inference.residual_tests import NO_OUTCOME, Outcome
from rsurf._models.processes.panel import PanelProcess, fitted_process
from rsurf._models.processes.panel_null import less_period_means
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.plain import HeldModel
from rsurf._models.resampling.statistics import Values

from .sampling import DRAWS, SEED, spread_of_units, upper_pvalue

_MAX_UNITS = 40
_MIN_DF = 10
# Added to cross-products of columns of length 1, so that a collinear one does no harm.
_RIDGE = 1e-11


def levene(regression: Regression, residuals: np.ndarray) -> Outcome:
    """Levene's F test: whether the residuals' absolute size differs between units.

    Each residual is taken less the mean of its unit's earlier ones. That removes the unit's
    effect, and unlike the mean of all leaves them uncorrelated.
    """
    starts = regression.unit_starts
    lengths = regression.unit_lengths
    units = np.repeat(np.arange(len(starts)), lengths)
    earlier = np.arange(len(residuals)) - starts[units]
    sums = np.cumsum(residuals) - residuals
    earlier_means = (sums - sums[starts][units]) / np.maximum(earlier, 1)
    sizes = np.abs(residuals - earlier_means) * np.sqrt(earlier / (earlier + 1))

    sizes = sizes[earlier > 0]
    _, units, counts = np.unique(units[earlier > 0], return_inverse=True, return_counts=True)
    between_df = len(counts) - 1
    within_df = len(sizes) - len(counts)
    if between_df < 1 or within_df < _MIN_DF:
        return NO_OUTCOME

    means = np.bincount(units, sizes) / counts
    between = counts @ (means - sizes.mean()) ** 2 / between_df
    within = np.sum((sizes - means[units]) ** 2) / within_df
    return between / within, special.fdtrc(between_df, within_df, between / within)


class SimulatedTests:
    """Tests whose usual distributions fail in a dynamic panel, since the effects bias them.

    Their p-values come from draws on a few of the units. One random sign a period keeps the
    variances and the dependence, and ends serial correlation and unequal slopes. The effects also
    make the fitted model too quick to adjust. So there are draws of it and of the model without
    levels, and the larger p-value counts.
    """

    def __init__(self, regression: Regression) -> None:
        self._whole = regression

    def serial_correlation(self) -> Outcome:
        """The Breusch-Godfrey t ratio of the first lagged residual. The p-value is two-sided."""
        if self._statistics is None:
            return NO_OUTCOME
        ratios, _ = self._statistics
        upper = max(map(upper_pvalue, ratios))
        lower = max(map(upper_pvalue, -ratios))
        return ratios[0, 0], min(2 * upper, 2 * lower, 1.0)

    def equal_slopes(self) -> Outcome:
        """Swamy's statistic, with Pesaran and Yamagata's (2008) variances."""
        if self._statistics is None or self._whole.extent.units < 2:
            return NO_OUTCOME
        _, dispersions = self._statistics
        if not dispersions.any():  # No unit is long enough for slopes of its own.
            return NO_OUTCOME
        return dispersions[0, 0], max(map(upper_pvalue, dispersions))

    @cached_property
    def _statistics(self) -> np.ndarray | None:
        """(test, process, sample): the data's first, and then the draws'."""
        whole = self._whole
        data = spread_of_units(whole.data, np.unique(whole.data.units[whole.rows]), _MAX_UNITS)
        if data is None or whole.df < _MIN_DF:
            return None
        regression = replace(whole, data=data, rows=data.sample(max(whole.lags)))

        held = HeldModel(OLS(), regression)
        real = Observations(regression, data.y, regression.absorbed(regression.matrix()))
        with np.errstate(all="ignore"):
            observed = _statistics(held.estimator, real)
            processes = (_with_levels(regression), _without_levels(regression))
        runs = [resample(process, held, _statistics, DRAWS, SEED) for process in processes]
        if any(draws.usable < DRAWS for draws in runs):
            return None

        statistics = np.array(
            [[np.append(observed[name], draws.values[name]) for draws in runs] for name in observed]
        )
        # An explosive fit has no usable draws.
        return statistics if np.isfinite(statistics).all() else None


def _regress(columns: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the coefficients and residuals of (..., target, row) on (..., column, row)."""
    products = columns @ transposed(columns)
    norms = np.sqrt(products.diagonal(axis1=-2, axis2=-1))[..., None]
    norms = np.where(norms > 0, norms, 1.0)
    scaled = products / norms / transposed(norms) + _RIDGE * np.eye(products.shape[-1])
    params = transposed(np.linalg.solve(scaled, columns @ transposed(targets) / norms) / norms)
    return params, targets - params @ columns


def _with_levels(regression: Regression) -> PanelProcess:
    columns = regression.absorbed(regression.matrix())
    (params,), (residuals,) = _regress(columns[:-1], columns[-1:])
    return fitted_process(regression, params, residuals)


def _without_levels(regression: Regression) -> PanelProcess:
    """The units share one drift, as in the bootstrap test."""
    kept = untested_columns(regression)
    columns = regression.matrix()[[*kept, -1]]
    if regression.effects == "twoway":
        columns = less_period_means(columns, regression.data.periods[regression.rows])
    elif regression.effects == "entity":
        columns -= columns.mean(axis=1, keepdims=True)

    params = np.zeros(regression.width)
    (params[kept],), (residuals,) = _regress(columns[:-1], columns[-1:])
    return fitted_process(regression, params, residuals)


def _statistics(estimator: Estimator, observations: Observations) -> Values:
    """Of least-squares residuals, by a route that bears the collinear columns of a few units."""
    regression = observations.regression
    regressors = observations.matrix[..., :-1, :]
    _, residuals = _regress(regressors, observations.matrix[..., -1:, :])

    lagged = np.roll(residuals, 1, axis=-1)
    lagged[..., regression.unit_starts] = 0
    _, lagged = _regress(regressors, regression.absorbed(lagged))
    lengths = np.linalg.norm(residuals, axis=(-2, -1)) * np.linalg.norm(lagged, axis=(-2, -1))
    ratios = np.sum(residuals * lagged, axis=(-2, -1)) / lengths * np.sqrt(len(regression.rows))

    slopes = [regression.y_level, *regression.x_levels, *regression.all_changes]
    dispersions = np.zeros_like(ratios)
    for start, length in zip(regression.unit_starts, regression.unit_lengths, strict=True):
        if length > len(slopes) + 1:
            own = residuals[..., start : start + length]
            _, remainder = _regress(regressors[..., slopes, start : start + length], own)
            unexplained = np.sum(remainder**2, axis=(-2, -1)) / np.sum(own**2, axis=(-2, -1))
            dispersions += (length - 1) * (1 - unexplained)
    return {"serial correlation": ratios, "dispersion": dispersions}
