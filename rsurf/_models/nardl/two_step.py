"""The two-step NARDL estimator of Cho, Greenwood-Nimmo and Shin (2020).

Leading axes of y are samples.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.estimation.least_squares import Estimates, Solution, solve
from rsurf._models.estimation.regression import Regression


class TwoSteps(NamedTuple):
    relation: Estimates  # the parts' long-run coefficients, then 1, t and t² as far as they go
    columns: (
        np.ndarray
    )  # of the second step: deterministic terms, the lagged error, short-run terms, dy
    solution: Solution
    to_one_step: np.ndarray  # maps the second step's coefficients to those of `Regression`


def is_transformed(regression: Regression) -> bool:
    """Several partial sums share one trend, which must then be estimated on its own (TOLS)."""
    return len(regression.series.split) > 1 or CASES[regression.case].terms > 1


def relation_terms(regression: Regression) -> int:
    return max(CASES[regression.case].terms, 2 * is_transformed(regression))


def relation_columns(regression: Regression) -> np.ndarray:
    return np.vstack(
        [
            regression.series.parts,
            *(regression.trend**power for power in range(relation_terms(regression))),
        ]
    )


def default_bandwidth(rows: int) -> int:
    return int(rows**0.25)


def _stochastic_trends(regression: Regression) -> tuple[np.ndarray, np.ndarray]:
    """The changes that drive the regressors, and how each first-step column loads on them.

    With one split and no trend, the sum of rises is dominated by its drift and counts as
    deterministic.
    """
    series = regression.series
    owners = series.owners
    changes = [series.changes(at)[1:] for at in range(len(series.x))]
    loadings = np.zeros(
        (
            len(owners) + relation_terms(regression),
            len(series.x) + len(series.split) * is_transformed(regression),
        )
    )
    for part, owner in enumerate(owners):
        is_rises = owner in series.split and owners.index(owner) == part
        loadings[part, owner] = not is_rises
        if is_rises and is_transformed(regression):
            time = np.arange(len(series.y))
            loadings[part : part + 2, len(changes)] = 1, -1
            changes.append(np.diff(series.parts[part]) - series.parts[part] @ time / (time @ time))
    return np.array(changes), loadings


def _fully_modified(
    regression: Regression, columns: np.ndarray, static: Solution, bandwidth: int
) -> Estimates:
    """Phillips and Hansen's corrections, with Newey and West's long-run covariance."""
    changes, loadings = _stochastic_trends(regression)
    changes = np.broadcast_to(changes, (*static.residuals.shape[:-1], *changes.shape))
    joint = np.concatenate([changes, static.residuals[..., None, :]], axis=-2)
    rows = joint.shape[-1]
    one_sided = long_run = joint @ np.swapaxes(joint, -1, -2) / rows
    for lag in range(1, min(bandwidth, rows - 1) + 1):
        products = joint[..., :-lag] @ np.swapaxes(joint[..., lag:], -1, -2) / rows
        one_sided = one_sided + products
        long_run = long_run + (1 - lag / (bandwidth + 1)) * (
            products + np.swapaxes(products, -1, -2)
        )
    sizes = np.sqrt(np.diagonal(long_run, axis1=-2, axis2=-1))[..., :-1, None]
    slopes = (
        np.linalg.solve(
            long_run[..., :-1, :-1] / sizes / np.swapaxes(sizes, -1, -2),
            long_run[..., :-1, -1:] / sizes,
        )
        / sizes
    )
    bias = one_sided[..., :-1, -1:] - one_sided[..., :-1, :-1] @ slopes
    correction = (
        columns[..., :-1, :] @ (np.swapaxes(changes, -1, -2) @ slopes) + rows * loadings @ bias
    )
    root_transposed = np.swapaxes(static.root, -1, -2)
    variance = long_run[..., -1:, -1:] - long_run[..., -1:, :-1] @ slopes
    return Estimates(
        static.params - (static.root @ (root_transposed @ correction))[..., 0],
        variance * static.root @ root_transposed,
    )


def first_step(regression: Regression, y: np.ndarray, bandwidth: int | None) -> Estimates:
    """Regress y on the levels, over every row but the first.

    With no `bandwidth`, plain least squares, which has no usable errors.
    """
    exog = relation_columns(regression)
    columns = np.concatenate(
        [np.broadcast_to(exog, (*y.shape[:-1], *exog.shape)), y[..., None, :]], axis=-2
    )[..., 1:]
    static = solve(columns)
    if bandwidth is None:
        return Estimates(static.params, np.full(static.root.shape, np.nan))
    return _fully_modified(regression, columns, static, bandwidth)


def two_steps(regression: Regression, y: np.ndarray, bandwidth: int | None) -> TwoSteps:
    relation, columns = first_step(regression, y, bandwidth), regression.columns(y)
    parts, level, terms = len(regression.x_levels), regression.y_level, relation_terms(regression)
    slopes, trends = relation.params[..., :parts], relation.params[..., parts:]
    # The lagged error is a combination of the one-step regression's levels and of trends dated t -
    # 1.
    lagged_trends = np.array(
        [(regression.trend[regression.rows] - 1) ** power for power in range(terms)]
    )
    kept = [at for at in range(regression.width) if at not in regression.x_levels]
    second = columns[..., [*kept, -1], :]
    second[..., level, :] -= (slopes[..., None, :] @ columns[..., regression.x_levels, :])[
        ..., 0, :
    ]
    second[..., level, :] -= trends @ lagged_trends.reshape(terms, len(regression.rows))
    to_one_step = np.zeros((*y.shape[:-1], regression.width, len(kept)))
    to_one_step[..., kept, range(len(kept))] = 1
    to_one_step[..., regression.x_levels, level] = -slopes
    lagging = np.array([[1.0, 0, 0], [-1, 1, 0], [1, -2, 1]])[
        :terms, :level
    ]  # (t - 1)^i in powers of t
    to_one_step[..., :level, level] = -trends @ lagging
    return TwoSteps(relation, second, solve(second), to_one_step)
