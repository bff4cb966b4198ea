"""From p-values to a decision; and the decision and the null hypotheses in words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Final, Literal, NamedTuple

from rsurf._core.cases import CASES, TERM_WORDS
from rsurf._core.choices import Decision
from rsurf._reports.document import listed

NO_RELATIONSHIP: Final = "no level relationship"
RELATIONSHIP: Final = "level relationship"
DEGENERATE: Final = "degenerate"
INCONCLUSIVE: Final = "inconclusive"


Strength = Literal["strong", "moderate", "weak", "none"]
_GRADES: dict[float, Strength] = {0.01: "strong", 0.05: "moderate", 0.1: "weak"}


class Doubt(Enum):
    """Why the bounds cannot give the verdict. Each value completes "because"."""

    SEARCH = "the bounds reject too often after choosing {searched} from the data"
    HETEROSKEDASTICITY = "the errors look heteroskedastic, which the bounds do not allow for"
    PANEL = "the bounds hold only for independent units of equal variance, and fixed lags"
    SUBSTITUTION = "the bounds take some fixed regressors for white noise, which they are not"
    INCONCLUSIVE = "the bounds are inconclusive"


class Finding(NamedTuple):
    decision: Decision
    reason: str
    step: int = 0  # of the bounds' procedure


def decide(pvalues: Mapping[str, tuple[float, float]], level: float) -> Finding:
    """A statistic passes when it is beyond both bounds, and fails when it is short of both.

    With a p-value that is missing it does neither.
    """
    passes = {name: all(p < level for p in pair) for name, pair in pvalues.items()}
    fails = {name: all(p >= level for p in pair) for name, pair in pvalues.items()}

    for step, name in enumerate(("F", "t"), start=1):
        if fails[name]:
            return Finding(NO_RELATIONSHIP, f"{name} is short of both bounds", step)
    for step, name in enumerate(("F", "t"), start=1):
        if not passes[name]:
            return Finding(INCONCLUSIVE, f"{name} lies between its bounds", step)

    both = "F and t are beyond both bounds"
    joint = "Fb" if "Fb" in pvalues else "Fx"
    if joint not in pvalues:
        return Finding(DEGENERATE, f"{both} with no regressor: y alone has no unit root", 2)
    if passes[joint]:
        return Finding(RELATIONSHIP, f"{both} and so is {joint}", 3)
    if all(passed for name, passed in passes.items() if name.startswith("tx[")):
        return Finding(RELATIONSHIP, f"{both} and so is every tx", 4)
    if fails[joint]:
        cause = f"{both} but {joint} is short of both: y reverts, though not to the regressors"
        return Finding(DEGENERATE, cause, 3)
    cause = f"{both} but {joint} lies between its bounds and not every tx is beyond them"
    return Finding(INCONCLUSIVE, cause, 3)


def is_within(pvalue: float, level: float) -> bool:
    """A bootstrap p-value counts the data among the draws, so one equal to the level rejects."""
    return pvalue <= level + 1e-12


def decide_by_bootstrap(pvalues: Mapping[str, float], level: float) -> Finding:
    rejects = {name: is_within(pvalue, level) for name, pvalue in pvalues.items()}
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


def strength_of(pvalue: float) -> Strength:
    return next((grade for level, grade in _GRADES.items() if is_within(pvalue, level)), "none")


def decide_by_evidence(adjusts: float, regressors: float | None, level: float) -> Finding:
    """From the two claims' p-values. With no regressor there is only the first."""
    if not is_within(adjusts, level):
        return Finding(NO_RELATIONSHIP, "it is not shown that y adjusts")
    if regressors is None:
        return Finding(DEGENERATE, "y adjusts with no regressor: it has no unit root")
    if not is_within(regressors, level):
        return Finding(DEGENERATE, "y adjusts, but it is not shown that the regressors matter")
    return Finding(RELATIONSHIP, "y adjusts, and the regressors' levels matter")


def null_hypotheses(rows: Iterable[str], case: int) -> list[str]:
    """A sentence for each kind of statistic among the `rows` of a test."""
    terms = listed([TERM_WORDS[power] for power in CASES[case].tested])
    and_terms = f", nor does the {terms}" if terms else ""
    nulls = {
        "F": f"no level affects the change in y, neither its own nor a regressor's{and_terms}",
        "t": "y's own level does not affect its change, so y does not adjust",
        "Fx": f"no regressor's level affects the change in y{and_terms}",
        "Fb": "no regressor's level affects the change in y",
        "tx": "that one regressor's level does not affect the change in y (two-sided)",
        "Wyx": "all levels have the same coefficients at every quantile",
        "Wy": "y's level has the same coefficient at every quantile",
        "Wx": "the regressors' levels have the same coefficients at every quantile",
    }
    names = dict.fromkeys(distribution_name(row) for row in rows)
    return [f"Null hypothesis of {name}: {nulls[name]}." for name in names]


def distribution_name(row: str) -> str:
    """All rows such as "tx[income]" share one distribution."""
    return row.partition("[")[0]
