"""Wald tests of an asymmetric model, and their bootstrap."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import WorkLimitError
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.least_squares import Estimates, solve
from rsurf._models.estimation.regression import Regression
from rsurf._models.nardl.two_step import first_step, two_steps

MOST_BOOTSTRAP_CELLS = 5e9
_CELLS_AT_ONCE = 2_000_000


class Hypothesis(NamedTuple):
    """`matrix` times the parts' long-run coefficients, or else the regression's, equals
    `values`.
    """

    on_long_run: bool
    matrix: np.ndarray
    values: np.ndarray | float = 0.0


class Estimator(NamedTuple):
    """One step or two, applied to any y: the data's, or the bootstrap's."""

    regression: Regression
    two_step: bool = False
    bandwidth: int | None = None

    def coefficients(self, y: np.ndarray, robust: bool = False) -> Estimates:
        if self.two_step:
            _, columns, solution, to_one_step = two_steps(self.regression, y, self.bandwidth)
        else:
            columns = self.regression.columns(y)
            solution, to_one_step = solve(columns), np.eye(self.regression.width)
        df = columns.shape[-1] - columns.shape[-2] + 1
        return (solution.robust_estimates(columns) if robust else solution.estimates(df)).mapped(
            to_one_step
        )

    def wald(self, hypothesis: Hypothesis, y: np.ndarray, robust: bool) -> np.ndarray:
        if not hypothesis.on_long_run:
            return self.coefficients(y, robust).mapped(hypothesis.matrix).wald(hypothesis.values)
        if self.two_step:
            relation = first_step(self.regression, y, self.bandwidth)
        else:
            relation = dynamics.long_run(self.regression, self.coefficients(y, robust))
        parts = relation.first(len(self.regression.x_levels))
        return parts.mapped(hypothesis.matrix).wald(hypothesis.values)


def symmetry_hypotheses(regression: Regression) -> dict[tuple[str, str], Hypothesis]:
    """For each split regressor, and all of them jointly, its long-run and short-run symmetries.

    Short-run coefficients are those of the form with levels dated t - 1, where a part with
    q = 0 has an impact effect equal to its level's coefficient.
    """
    series, identity = regression.series, np.eye(regression.width)
    found: dict[tuple[str, str], Hypothesis] = {}
    for owner in series.split:
        name, rises = series.x_names[owner], series.owners.index(owner)
        gaps = np.zeros((max(*regression.lags[1 + rises : 3 + rises], 1), regression.width))
        for part, sign in ((rises, 1), (rises + 1, -1)):
            columns = regression.changes(1 + part) or [regression.x_levels[part]]
            gaps[: len(columns)] += sign * identity[columns]
        by_part = np.eye(len(series.owners))
        found[name, "long run"] = Hypothesis(True, by_part[[rises]] - by_part[[rises + 1]])
        if any(
            regression.lags[1 + rises : 3 + rises]
        ):  # Otherwise there is no short run of its own.
            found[name, "additive"] = Hypothesis(False, gaps.sum(axis=0, keepdims=True))
            found[name, "pairwise"] = Hypothesis(False, gaps)
            found[name, "impact"] = Hypothesis(False, gaps[:1])
    for kind in ("long run", "additive", "pairwise", "impact"):
        each = [hypothesis.matrix for (_, own), hypothesis in found.items() if own == kind]
        if len(each) > 1:
            found["(all)", kind] = Hypothesis(kind == "long run", np.vstack(each))
    return found


def resampled(
    regression: Regression, hypothesis: Hypothesis | None, reps: int, seed: int, wild: bool
) -> Iterator[np.ndarray]:
    """Yield batches of y, regenerated with x held fixed from the one-step fit, restricted by
    `hypothesis`.
    """
    cells = len(regression.series.y) * (regression.width + 1)
    if reps * cells > MOST_BOOTSTRAP_CELLS:
        raise WorkLimitError(
            f"a bootstrap of this model may have {MOST_BOOTSTRAP_CELLS / cells:,.0f} draws, not "
            f"{reps:,}"
        )
    columns = regression.columns()
    params, root, _ = solve(columns)
    df = regression.design.df
    if hypothesis is not None:
        matrix = hypothesis.matrix
        if hypothesis.on_long_run:  # R b / -a = r is linear in the coefficients: R b + r a = 0.
            matrix = np.zeros((len(matrix), regression.width))
            matrix[:, regression.x_levels], matrix[:, regression.y_level] = (
                hypothesis.matrix,
                hypothesis.values,
            )
        whitened = matrix @ root
        sizes = np.linalg.norm(whitened, axis=1)
        params = (
            params
            - root
            @ np.linalg.lstsq(whitened / sizes[:, None], matrix @ params / sizes, rcond=None)[0]
        )
        df += len(matrix)
    residuals = columns[-1] - params @ columns[:-1]
    residuals = (residuals - residuals.mean()) * np.sqrt(len(residuals) / df)
    generator, batch = np.random.default_rng(seed), max(_CELLS_AT_ONCE // cells, 1)
    for done in range(0, reps, batch):
        shape = (min(batch, reps - done), len(residuals))
        shocks = (
            residuals * generator.choice([-1.0, 1.0], shape)
            if wild
            else generator.choice(residuals, shape)
        )
        yield dynamics.generate(regression, params, shocks)


def bootstrap_pvalue(
    estimator: Estimator, hypothesis: Hypothesis, robust: bool, reps: int, seed: int
) -> float:
    observed = estimator.wald(hypothesis, estimator.regression.series.y, robust)
    draws = resampled(estimator.regression, hypothesis, reps, seed, wild=robust)
    return (
        1 + sum(int((estimator.wald(hypothesis, y, robust) >= observed).sum()) for y in draws)
    ) / (1 + reps)


def bootstrap_multipliers(
    estimator: Estimator, horizon: int, cumulative: bool, reps: int, seed: int
) -> np.ndarray:
    """Return (draw, part, horizon)."""
    regression = estimator.regression
    return np.array(
        [
            dynamics.multipliers(regression, params, horizon, cumulative)
            for y in resampled(regression, None, reps, seed, wild=False)
            for params in estimator.coefficients(y).params
        ]
    )
