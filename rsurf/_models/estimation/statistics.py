"""The statistics of the bounds test."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES, UNRESTRICTED
from rsurf._core.choices import Stat

from .coefficients import weighted_sum
from .least_squares import Solution, factor_of
from .regression import Regression


class BoundsRow(NamedTuple):
    """A statistic's value in each sample, with the name and case of its null distribution."""

    stat: Stat
    case: int
    value: np.ndarray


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
    """Return (..., value): one, or for tx one a level."""
    columns = tested_columns(regression, stat, case)
    deviation = np.linalg.norm(solution.residuals, axis=-1) / np.sqrt(regression.df)
    params = solution.params[..., columns] / deviation[..., None]
    root = solution.root[..., columns, :]
    if stat in ("t", "tx"):
        return np.asarray(params / np.linalg.norm(root, axis=-1))

    # The covariance itself would square the condition number, which is large where a tested
    # intercept stands beside levels that are far from zero.
    whitened = weighted_sum(params, np.linalg.inv(factor_of(root)))
    return np.asarray(np.mean(whitened**2, axis=-1, keepdims=True))


def bounds_rows(
    regression: Regression, compute: Callable[[Stat, int], np.ndarray]
) -> dict[str, BoundsRow]:
    """Every row of a bounds test, from an estimator's way to `compute` a statistic in a case."""
    rows = {}
    for name, (stat, case) in joint_rows(regression).items():
        rows[name] = BoundsRow(stat, case, compute(stat, case)[..., 0])

    if regression.x_levels:
        ratios = compute("tx", regression.case)
        for position, name in enumerate(regression.level_names):
            rows[f"tx[{name}]"] = BoundsRow("tx", regression.case, ratios[..., position])
    return rows
