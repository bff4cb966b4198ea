"""The covariance estimator and Wald statistics of quantile regression.

Models and simulations both call this file, so critical values fit the statistics. The
estimator takes errors to be identically distributed: the covariance of the coefficients at
quantiles s and t is (min(s, t) - s t) / (f_s f_t) times the inverse of X'X, where f is the
errors' density at the quantile. Leading axes of every array are samples.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES

_QUARTILES = np.array([0.25, 0.5, 0.75])
# The interquartile range of the standard normal distribution.
_NORMAL_IQR = 1.349
# Heavy ties can shrink that range to nothing; below this share of the deviation it is ignored.
_MIN_ROBUST_SHARE = 1e-6
_SILVERMAN_FACTOR = 0.9
# Lower exponents add nothing to a density, and would underflow.
_MIN_EXPONENT = -200.0


class QuantileEstimates(NamedTuple):
    """Estimates for the columns from some point on."""

    params: np.ndarray  # (sample, quantile, column)
    inverse: np.ndarray  # (sample, column, column): that block of the inverse of X'X
    density: np.ndarray  # (sample, quantile)


def _quartiles(ordered: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the three median-unbiased quartiles of values that are sorted along the last axis."""
    count = ordered.shape[-1]
    # Stopping short of the last value leaves every position a neighbour above it.
    max_position = count - 1 - 1e-9
    positions = np.clip(_QUARTILES * (count + 1 / 3) - 2 / 3, 0, max_position)

    below = positions.astype(int)
    weight_below = 1 + below - positions
    weight_above = positions - below
    quartiles = ordered[..., below] * weight_below + ordered[..., below + 1] * weight_above
    return quartiles[..., 0], quartiles[..., 1], quartiles[..., 2]


def _robust_spread(centred: np.ndarray, iqr: np.ndarray) -> np.ndarray:
    """Return the lesser of the standard deviation and its estimate from the quartiles."""
    count = centred.shape[-1]
    deviation = np.sqrt(np.einsum("...i,...i", centred, centred) / (count - 1))
    robust = iqr / _NORMAL_IQR
    is_usable = robust > _MIN_ROBUST_SHARE * deviation
    return np.where(is_usable, np.minimum(deviation, robust), deviation)


def density_at_zero(residuals: np.ndarray) -> np.ndarray:
    """Estimate the density of `residuals`, which leave out the rows that the fit interpolates.

    A Gaussian kernel with Silverman's bandwidth, which scales with the residuals. They are
    first drawn toward their median by as much as the kernel spreads them (Jones 1991), which
    removes the smoothing bias under normal errors.
    """
    # A simulation has many residuals, so every step works in place on this one copy.
    values = np.sort(residuals)
    lower_quartile, median, upper_quartile = _quartiles(values)
    values -= median[..., None]

    relative_bandwidth = _SILVERMAN_FACTOR * values.shape[-1] ** -0.2
    bandwidth = relative_bandwidth * _robust_spread(values, upper_quartile - lower_quartile)

    # Stretching the point zero away from the median does the same as shrinking the residuals.
    stretch = math.sqrt(1 + relative_bandwidth**2)
    values += stretch * median[..., None]

    values *= values
    values *= (-0.5 / bandwidth**2)[..., None]
    np.maximum(values, _MIN_EXPONENT, out=values)
    weights = np.exp(values, out=values)
    density: np.ndarray = weights.mean(axis=-1) * stretch / (bandwidth * math.sqrt(2 * math.pi))
    return density


def estimate(
    data: np.ndarray, sizes: list[int], taus: tuple[float, ...], skip: int = 0
) -> list[QuantileEstimates]:
    """Fit the nested models of `fit_quantiles`, with no results for the first `skip` columns."""
    from .simplex import fit_quantiles  # It loads numba, which a model of the mean does without.

    nobs = data.shape[-1]
    solutions = fit_quantiles(data, sizes, taus)
    inverse_factors = np.linalg.inv(solutions.factors[:, skip:, skip:])

    fits = []
    for model, size in enumerate(sizes):
        root = inverse_factors[:, : size - skip, : size - skip]
        transposed_root = root.transpose(0, 2, 1)
        fit = QuantileEstimates(
            params=solutions.coordinates[:, model, :, skip:size] @ transposed_root,
            inverse=root @ transposed_root,
            density=density_at_zero(solutions.residuals[:, model, :, : nobs - size]),
        )
        fits.append(fit)
    return fits


def score_covariance(taus: tuple[float, ...]) -> np.ndarray:
    """Return min(s, t) - s t for every pair of quantiles."""
    quantiles = np.array(taus)
    products = np.outer(quantiles, quantiles)
    covariance: np.ndarray = np.minimum.outer(quantiles, quantiles) - products
    return covariance


def _tested_columns(stat: str, case: int, parts: int) -> list[int]:
    """Return the positions of the coefficients that the null of `stat` restricts."""
    x_levels = list(range(parts))
    y_level = parts
    tested_terms = [y_level + 1 + power for power in CASES[case].tested]
    columns_by_stat = {
        "F": [*x_levels, y_level, *tested_terms],
        "t": [y_level],
        "Fx": [*x_levels, *tested_terms],
        "tx": x_levels,
        "Wyx": [*x_levels, y_level],
        "Wy": [y_level],
        "Wx": x_levels,
    }
    return columns_by_stat[stat]


def _quadratic_forms(fit: QuantileEstimates, columns: list[int]) -> np.ndarray:
    """Return b_s' V^-1 b_t for all pairs of quantiles, with V the `columns` block of `inverse`."""
    params = fit.params[:, :, columns]
    block = fit.inverse[:, columns][:, :, columns]
    forms: np.ndarray = params @ np.linalg.solve(block, params.transpose(0, 2, 1))
    return forms


def _t_ratios(fit: QuantileEstimates, columns: list[int], precision: np.ndarray) -> np.ndarray:
    """Return each coefficient over its standard error, at the fit's one quantile."""
    diagonal = fit.inverse[:, columns, columns]
    ratios: np.ndarray = fit.params[:, 0, columns] * np.sqrt(precision[:, 0] / diagonal)
    return ratios


def _f_statistic(fit: QuantileEstimates, columns: list[int], precision: np.ndarray) -> np.ndarray:
    """Return the Wald statistic over its number of restrictions, at the fit's one quantile."""
    wald: np.ndarray = _quadratic_forms(fit, columns) * precision
    return wald[:, 0] / len(columns)


def _equality_statistic(
    fit: QuantileEstimates, columns: list[int], precision: np.ndarray
) -> np.ndarray:
    """Return the squared distance from the generalised least-squares mean across quantiles."""
    weights = precision.sum(axis=2, keepdims=True)
    total_weight = weights.sum(axis=1, keepdims=True)
    about_the_mean = precision - weights * weights.transpose(0, 2, 1) / total_weight
    wald: np.ndarray = (_quadratic_forms(fit, columns) * about_the_mean).sum(axis=(1, 2))
    return wald[:, None]


def statistic(
    fit: QuantileEstimates, stat: str, case: int, parts: int, taus: tuple[float, ...]
) -> np.ndarray:
    """Return a test statistic as (sample, 1), or as (sample, regressor) for a signed `tx`.

    The fit's columns are the `parts` x levels, the y level and the deterministic terms.
    """
    columns = _tested_columns(stat, case, parts)
    # (sample, quantile, quantile): the inverse of the covariance between quantiles.
    score_precision = np.linalg.inv(score_covariance(taus))
    precision = score_precision * fit.density[:, :, None] * fit.density[:, None, :]

    if stat in ("t", "tx"):
        return _t_ratios(fit, columns, precision)
    if stat in ("F", "Fx"):
        return _f_statistic(fit, columns, precision)
    return _equality_statistic(fit, columns, precision)
