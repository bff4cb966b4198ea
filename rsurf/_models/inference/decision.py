"""From p-values to a decision; and the decision and the null hypotheses in words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from typing import Final, NamedTuple

from rsurf._core.cases import CASES, TERM_WORDS
from rsurf._core.choices import Decision
from rsurf._reports.document import listed

NO_RELATIONSHIP: Final = "no level relationship"
RELATIONSHIP: Final = "level relationship"
DEGENERATE: Final = "degenerate"
INCONCLUSIVE: Final = "inconclusive"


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


def in_plain_words(decision: Decision, y_name: str, x_names: Sequence[str]) -> str:
    """What a decision says of the series."""
    if not x_names:
        return {
            NO_RELATIONSHIP: f"The data do not rule out a unit root in {y_name}.",
            DEGENERATE: f"There is no unit root in {y_name}.",
        }.get(decision, f"The test cannot tell whether {y_name} has a unit root.")

    others = listed(x_names)
    return {
        RELATIONSHIP: f"There is a long-run relationship of {y_name} with {others}.",
        NO_RELATIONSHIP: f"The data do not show a long-run relationship of {y_name} with {others}.",
        DEGENERATE: f"In the long run {y_name} returns to a path of its own, not to {others}.",
        INCONCLUSIVE: f"The bounds cannot tell whether {y_name} follows {others} in the long run.",
    }[decision]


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
