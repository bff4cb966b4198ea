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

from .simplex import fit_quantiles


class QuantileFit(NamedTuple):
    """Estimates for the columns from some point on."""

    params: np.ndarray  # (sample, quantile, column)
    inverse: np.ndarray  # (sample, column, column): that block of the inverse of X'X
    density: np.ndarray  # (sample, quantile)


def density_at_zero(residuals: np.ndarray) -> np.ndarray:
    """Estimate the density of `residuals`, which leave out the rows that the fit interpolates.

    A Gaussian kernel with Silverman's bandwidth, which scales with the residuals. They are
    first drawn toward their median by as much as the kernel spreads them (Jones 1991), which
    removes the smoothing bias under normal errors.
    """
    count = residuals.shape[-1]
    ordered = np.sort(residuals)
    at = np.clip(np.array([0.25, 0.5, 0.75]) * (count + 1 / 3) - 2 / 3, 0, count - 1 - 1e-9)
    below = at.astype(int)
    quartiles = ordered[..., below] * (1 + below - at) + ordered[..., below + 1] * (at - below)
    centre = quartiles[..., 1]
    ordered -= centre[..., None]
    deviation = np.sqrt(np.einsum("...i,...i", ordered, ordered) / (count - 1))
    robust = (quartiles[..., 2] - quartiles[..., 0]) / 1.349
    # Heavy ties can shrink the interquartile range to nothing.
    spread = np.where(robust > 1e-6 * deviation, np.minimum(deviation, robust), deviation)
    share = 0.9 * count**-0.2
    bandwidth, stretch = share * spread, math.sqrt(1 + share**2)
    ordered += stretch * centre[..., None]
    ordered *= ordered
    ordered *= (-0.5 / bandwidth**2)[..., None]
    kernel = np.exp(np.maximum(ordered, -200.0, out=ordered), out=ordered)
    density: np.ndarray = kernel.mean(axis=-1) * stretch / (bandwidth * math.sqrt(2 * math.pi))
    return density


def estimate(
    data: np.ndarray, sizes: list[int], taus: tuple[float, ...], skip: int = 0
) -> list[QuantileFit]:
    """Fit each of the nested models of `fit_quantiles`, dropping the first `skip` columns'
    results.
    """
    factors, coordinates, residuals = fit_quantiles(data, sizes, taus)
    roots = np.linalg.inv(factors[:, skip:, skip:])
    fits = []
    for model, size in enumerate(sizes):
        root = roots[:, : size - skip, : size - skip]
        fits.append(
            QuantileFit(
                coordinates[:, model, :, skip:size] @ root.transpose(0, 2, 1),
                root @ root.transpose(0, 2, 1),
                density_at_zero(residuals[:, model, :, : data.shape[2] - size]),
            )
        )
    return fits


def score_covariance(taus: tuple[float, ...]) -> np.ndarray:
    levels = np.array(taus)
    covariance: np.ndarray = np.minimum.outer(levels, levels) - np.outer(levels, levels)
    return covariance


def _quadratic_forms(fit: QuantileFit, columns: list[int]) -> np.ndarray:
    """b_s' V^-1 b_t for all pairs of quantiles, where V is the block of `inverse` for `columns`."""
    params = fit.params[:, :, columns]
    forms: np.ndarray = params @ np.linalg.solve(
        fit.inverse[:, columns][:, :, columns], params.transpose(0, 2, 1)
    )
    return forms


def statistic(
    fit: QuantileFit, stat: str, case: int, parts: int, taus: tuple[float, ...]
) -> np.ndarray:
    """Return (sample, 1), or (sample, regressor) for a signed `tx`.

    The fit's columns are the x levels, the y level and the deterministic terms.
    """
    x_levels, y_level = list(range(parts)), [parts]
    columns = {"t": y_level, "Wy": y_level, "F": x_levels + y_level, "Wyx": x_levels + y_level}.get(
        stat, x_levels
    )
    precision = (
        np.linalg.inv(score_covariance(taus)) * fit.density[:, :, None] * fit.density[:, None, :]
    )
    values: np.ndarray
    if stat in ("t", "tx"):
        values = fit.params[:, 0, columns] * np.sqrt(
            precision[:, 0] / fit.inverse[:, columns, columns]
        )
    elif stat in ("F", "Fx"):
        columns = columns + [parts + 1 + power for power in CASES[case].tested]
        values = (_quadratic_forms(fit, columns) * precision)[:, 0] / len(columns)
    else:  # The distance from the generalised least-squares mean across quantiles.
        pull = precision.sum(axis=2, keepdims=True)
        precision = precision - pull * pull.transpose(0, 2, 1) / pull.sum(axis=1, keepdims=True)
        values = (_quadratic_forms(fit, columns) * precision).sum(axis=(1, 2))[:, None]
    return values
