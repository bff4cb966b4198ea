"""From both bounds' p-values to a decision."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final, NamedTuple

from rsurf._core.choices import Decision

NO_RELATIONSHIP: Final = "no level relationship"
RELATIONSHIP: Final = "level relationship"
DEGENERATE: Final = "degenerate"
INCONCLUSIVE: Final = "inconclusive"


class Finding(NamedTuple):
    decision: Decision
    reason: str


def decide(pvalues: Mapping[str, tuple[float, float]], level: float) -> Finding:
    """A statistic passes when it is beyond both bounds, and fails when it is short of both."""
    passes = {name: max(pair) < level for name, pair in pvalues.items()}
    fails = {name: min(pair) >= level for name, pair in pvalues.items()}

    for step, name in enumerate(("F", "t"), start=1):
        if fails[name]:
            return _found(NO_RELATIONSHIP, step, f"{name} is short of both bounds")
    for step, name in enumerate(("F", "t"), start=1):
        if not passes[name]:
            return _found(INCONCLUSIVE, step, f"{name} lies between its bounds")

    both = "F and t are beyond both bounds"
    joint = "Fb" if "Fb" in pvalues else "Fx"
    if joint not in pvalues:
        return _found(DEGENERATE, 2, f"{both} with no regressor: y alone has no unit root")
    if passes[joint]:
        return _found(RELATIONSHIP, 3, f"{both} and so is {joint}")
    if all(passed for name, passed in passes.items() if name.startswith("tx[")):
        return _found(RELATIONSHIP, 4, f"{both} and so is every tx")
    if fails[joint]:
        cause = f"{both} but {joint} is short of both: y reverts, though not to the regressors"
        return _found(DEGENERATE, 3, cause)
    cause = f"{both} but {joint} lies between its bounds and not every tx is beyond them"
    return _found(INCONCLUSIVE, 3, cause)


def _found(decision: Decision, step: int, cause: str) -> Finding:
    return Finding(decision, f"step {step} decided, as {cause}")


def decide_by_bootstrap(pvalues: Mapping[str, float], level: float) -> Finding:
    """A bootstrap p-value counts the data among the draws, so one equal to the level rejects."""
    rejects = {name: pvalue <= level + 1e-12 for name, pvalue in pvalues.items()}
    for name in ("F", "t"):
        if not rejects[name]:
            return Finding(NO_RELATIONSHIP, f"{name} does not reject")

    joint = "Fb" if "Fb" in pvalues else "Fx"
    if joint not in pvalues:
        return Finding(DEGENERATE, "F and t reject with no regressor: y alone has no unit root")
    if rejects[joint]:
        return Finding(RELATIONSHIP, f"F, t and {joint} all reject")
    return Finding(
        DEGENERATE, f"F and t reject but {joint} does not: y reverts, though not to the regressors"
    )
