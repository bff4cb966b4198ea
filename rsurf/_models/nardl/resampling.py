"""Bootstrap an asymmetric model's Wald tests and multipliers, with x and the lags held fixed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rsurf._core.errors import WorkLimitError
from rsurf._models.bootstrap.limits import batch_sizes, check_refits
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.covariance import PLAIN, Covariance
from rsurf._models.estimation.least_squares import Solution, solve
from rsurf._models.estimation.regression import MAX_CELLS, Regression
from rsurf._models.inference.wald import Hypothesis

from .estimators import Estimator


def bootstrap_pvalue(
    estimator: Estimator,
    hypothesis: Hypothesis,
    observed: float,
    covariance: Covariance,
    reps: int,
    seed: int,
) -> float:
    refit = estimator.long_run if hypothesis.on_long_run else estimator.coefficients
    exceeding = 0
    for y in _regenerated(estimator.regression, hypothesis, reps, seed, covariance):
        exceeding += int(np.count_nonzero(hypothesis.statistic(refit(y, covariance)) >= observed))
    return (1 + exceeding) / (1 + reps)


def bootstrap_multipliers(
    estimator: Estimator,
    horizon: int,
    cumulative: bool,
    covariance: Covariance,
    reps: int,
    seed: int,
) -> np.ndarray:
    """Return (draw, part, horizon)."""
    regression = estimator.regression
    cells = reps * len(regression.data.parts) * (horizon + 1)
    if cells > MAX_CELLS:
        raise WorkLimitError(
            f"bootstrap times horizon times the regressors is {cells:,}, and the limit is "
            f"{MAX_CELLS:,}: lower one of the first two"
        )

    draws = []
    for y in _regenerated(regression, None, reps, seed, covariance):
        for params in estimator.coefficients(y, PLAIN).params:
            draws.append(dynamics.multipliers(regression, params, horizon, cumulative))
    return np.array(draws)


def _regenerated(
    regression: Regression,
    hypothesis: Hypothesis | None,
    reps: int,
    seed: int,
    covariance: Covariance,
) -> Iterator[np.ndarray]:
    """Yield batches of y from the one-step fit, restricted by `hypothesis`.

    With a robust covariance the bootstrap is wild, and rows within its lags share their sign.
    """
    cells = len(regression.data.y) * (regression.width + 1)
    check_refits(reps, cells)

    columns = regression.matrix()
    solution = solve(columns)
    params = solution.params
    df = regression.df
    if hypothesis is not None:
        params = _restricted(solution, _on_coefficients(regression, hypothesis))
        df += len(hypothesis.matrix)
    residuals = columns[-1] - params @ columns[:-1]
    residuals = (residuals - residuals.mean()) * np.sqrt(len(residuals) / df)

    generator = np.random.default_rng(seed)
    for size in batch_sizes(reps, cells):
        if covariance.is_robust:
            blocks = np.arange(len(residuals)) // (covariance.lags + 1)
            shocks = residuals * generator.choice([-1.0, 1.0], (size, blocks[-1] + 1))[:, blocks]
        else:
            shocks = generator.choice(residuals, (size, len(residuals)))
        yield dynamics.generate(regression, params, shocks)


def _on_coefficients(regression: Regression, hypothesis: Hypothesis) -> Hypothesis:
    """The same restrictions, on the regression's own coefficients."""
    if not hypothesis.on_long_run:
        return hypothesis
    # R b / -a = r is linear in the coefficients: R b + r a = 0.
    restrictions, width = hypothesis.matrix.shape
    matrix = np.zeros((restrictions, regression.width))
    matrix[:, (regression.x_levels + regression.tested_terms)[:width]] = hypothesis.matrix
    matrix[:, regression.y_level] = hypothesis.values
    return Hypothesis(matrix)


def _restricted(solution: Solution, hypothesis: Hypothesis) -> np.ndarray:
    """The least-squares coefficients that meet the restrictions."""
    matrix = hypothesis.matrix
    whitened = matrix @ solution.root
    norms = np.linalg.norm(whitened, axis=1)
    violations = (matrix @ solution.params - hypothesis.values) / norms
    step, *_ = np.linalg.lstsq(whitened / norms[:, None], violations, rcond=None)
    return np.asarray(solution.params - solution.root @ step)
