"""The statistics of the bounds test, and the decision that they lead to."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES, key_of
from rsurf._models.estimation.least_squares import Estimates
from rsurf._models.estimation.regression import Regression

NONE, LEVEL, DEGENERATE, INCONCLUSIVE = (
    "no level relationship",
    "level relationship",
    "degenerate",
    "inconclusive",
)


class Statistic(NamedTuple):
    """A row of the test: its value, and the statistic and case whose null it has."""

    stat: str
    case: int
    value: float


def least_squares_statistic(
    regression: Regression, estimates: Estimates, stat: str, case: int
) -> np.ndarray:
    columns = [regression.y_level] * (stat in ("F", "t")) + regression.x_levels * (stat != "t")
    if stat in ("t", "tx"):
        ratios: np.ndarray = (estimates.params / estimates.errors)[columns]
        return ratios
    columns += [regression.powers.index(power) for power in CASES[case].tested]
    return np.atleast_1d(estimates.mapped(np.eye(regression.width)[columns]).wald() / len(columns))


def bounds_statistics(
    regression: Regression, compute: Callable[[str, int], np.ndarray]
) -> dict[str, Statistic]:
    """F, t, Fx, each tx and, where Fx also tests deterministic terms, Fb: the F test on the
    b's alone.
    """
    case, parts = regression.case, regression.series.part_names
    wanted = {"F": ("F", case), "t": ("t", case)}
    if parts:
        wanted["Fx"] = ("Fx", case)
    if parts and CASES[case].tested:
        wanted["Fb"] = ("Fx", key_of("t", case)[1])
    rows = {name: Statistic(*key, float(compute(*key)[0])) for name, key in wanted.items()}
    ratios = compute("tx", case).tolist() if parts else []
    return rows | {
        f"tx[{name}]": Statistic("tx", case, ratio)
        for name, ratio in zip(parts, ratios, strict=True)
    }


def decide(pvalues: dict[str, tuple[float, float]], level: float) -> tuple[str, str]:
    """Return the decision and the reason for it.

    A statistic passes when it is beyond both bounds.
    """
    passes = {name: max(pair) < level for name, pair in pvalues.items()}
    fails = {name: min(pair) >= level for name, pair in pvalues.items()}
    for step, name in enumerate(("F", "t"), start=1):
        if fails[name]:
            return NONE, f"step {step} decided, as {name} is short of both bounds"
    for step, name in enumerate(("F", "t"), start=1):
        if not passes[name]:
            return INCONCLUSIVE, f"step {step} decided, as {name} lies between its bounds"
    joint, both = "Fb" if "Fb" in pvalues else "Fx", "F and t are beyond both bounds"
    if joint not in pvalues:
        return DEGENERATE, f"step 2 decided, as {both} with no regressor: y alone has no unit root"
    if passes[joint]:
        return LEVEL, f"step 3 decided, as {both} and so is {joint}"
    if all(passed for name, passed in passes.items() if name.startswith("tx[")):
        return LEVEL, f"step 4 decided, as {both} and so is every tx"
    if fails[joint]:
        return (
            DEGENERATE,
            f"step 3 decided, as {both} but {joint} is short of both: y reverts, though not to "
            "the regressors",
        )
    return (
        INCONCLUSIVE,
        f"step 3 decided, as {both} but {joint} lies between its bounds and not every tx is "
        "beyond them",
    )
