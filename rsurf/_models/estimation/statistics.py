"""The statistics of the bounds test."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from rsurf._core.cases import CASES, UNRESTRICTED
from rsurf._core.choices import Stat

from .least_squares import Solution, factor_of
from .regression import Regression

# The least of the regressors' absolute t ratios, which is all of them that a decision needs.
WEAKEST_TX = "weakest tx"


class Statistic(NamedTuple):
    """A row of a test: its value, and the statistic and case whose null distribution it has."""

    stat: Stat
    case: int
    value: float


def joint_rows(regression: Regression) -> dict[str, tuple[Stat, int]]:
    """The statistic and case of each row but the regressors' own t ratios.

    Where Fx also tests deterministic terms, Fb is the F test on the b's alone.
    """
    case = regression.case
    rows: dict[str, tuple[Stat, int]] = {"F": ("F", case), "t": ("t", case)}
    if regression.x_levels:
        rows["Fx"] = ("Fx", case)
        if CASES[case].tested:
            rows["Fb"] = ("Fx", UNRESTRICTED[CASES[case].terms])
    return rows


def tested_columns(regression: Regression, stat: Stat, case: int) -> list[int]:
    """The columns whose coefficients are zero under a statistic's null."""
    if stat == "t":
        return [regression.y_level]
    if stat == "tx":
        return regression.x_levels
    levels = [regression.y_level, *regression.x_levels] if stat == "F" else regression.x_levels
    return levels + [regression.powers.index(power) for power in CASES[case].tested]


def least_squares_statistic(
    regression: Regression, solution: Solution, stat: Stat, case: int
) -> np.ndarray:
    """One value, or for tx one a part."""
    columns = tested_columns(regression, stat, case)
    deviation = np.linalg.norm(solution.residuals) / np.sqrt(regression.df)
    params = solution.params[columns]
    root = deviation * solution.root[columns]
    if stat in ("t", "tx"):
        return np.asarray(params / np.linalg.norm(root, axis=1))

    # The covariance itself would square the condition number, which is large where a tested
    # intercept stands beside levels that are far from zero.
    whitened = solve_triangular(factor_of(root), params, trans="T")
    return np.atleast_1d(whitened @ whitened / len(columns))


def bounds_statistics(
    regression: Regression, compute: Callable[[Stat, int], np.ndarray]
) -> dict[str, Statistic]:
    """Every row of a bounds test, from an estimator's way to `compute` a statistic in a case."""
    rows = {}
    for name, (stat, case) in joint_rows(regression).items():
        rows[name] = Statistic(stat, case, float(compute(stat, case)[0]))

    if regression.x_levels:
        ratios = compute("tx", regression.case).tolist()
        for name, ratio in zip(regression.level_names, ratios, strict=True):
            rows[f"tx[{name}]"] = Statistic("tx", regression.case, ratio)
    return rows
