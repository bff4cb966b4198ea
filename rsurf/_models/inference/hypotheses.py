"""Each statistic's null hypothesis, in words."""

from __future__ import annotations

from collections.abc import Iterable

from rsurf._core.cases import CASES, TERM_WORDS
from rsurf._reports.document import listed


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
