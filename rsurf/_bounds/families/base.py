"""What a family of tests brings: a simulator, a basis and a domain."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from rsurf._core.design import Design

Features = dict[str, float]
LEAST_DF = 10
LEAST_TAIL_ROWS = 5


class Domain(NamedTuple):
    """The designs that a set of surfaces covers. Pairs are inclusive ranges."""

    variants: tuple[str, ...]
    nobs: tuple[int, float]
    k: tuple[int, int]
    lags: int
    fixed: int
    coefficients: int
    asymmetric: tuple[int, int] = (0, 0)
    units: tuple[int, int] = (1, 1)
    quantile: tuple[float, float] = (0.05, 0.95)

    def excludes(self, design: Design) -> str | None:
        """Say why `design` lies outside, or return None."""
        nobs = math.inf if design.nobs is None else design.nobs
        for name, value, (least, most) in (
            ("nobs", nobs, self.nobs),
            ("k", design.k, self.k),
            ("each lag order", max(design.lags), (0, self.lags)),
            ("fixed", design.fixed, (0, self.fixed)),
            ("asymmetric", design.asymmetric, self.asymmetric),
            ("units", design.units, self.units),
            ("quantile", design.quantile or self.quantile[0], self.quantile),
            ("the number of coefficients", design.coefficients, (0, self.coefficients)),
        ):
            if not least - 1e-12 <= value <= most + 1e-12:
                return f"they cover {name} from {least:g} to {most:g}, not {value:g}"
        if design.spans:
            return "they cover balanced panels only"
        least_df = max(LEAST_DF, design.rows / 3)
        if design.df < least_df:
            return f"they need df >= {math.ceil(least_df)} here, not {design.df:.0f}"
        if design.taus:
            least_rows = max(LEAST_TAIL_ROWS, design.coefficients / 2)
            if design.tail * nobs < least_rows - 1e-9:
                return f"they need {least_rows:g} rows in the tail, not {design.tail * nobs:.3g}"
        return None

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "nobs": [n if n < math.inf else "inf" for n in self.nobs]}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Domain:
        fields: dict[str, Any] = {
            name: tuple(v) if isinstance(v, list | tuple) else v for name, v in stored.items()
        }
        fields["nobs"] = tuple(math.inf if n == "inf" else n for n in stored["nobs"])
        return cls(**fields)


class Variant(NamedTuple):
    """Designs that share surfaces: the cases these cover, and the keywords that mark them."""

    cases: tuple[int, ...]
    keywords: Mapping[str, Any] = {}


class Family(NamedTuple):
    """One family of tests.

    A surface is a sum of products of `features`. Stored coefficients name the features they
    use, so a feature never changes its meaning; a new one gets a new name. One whose name ends
    in "/n" or "/sqrt(n)" vanishes as nobs grows, and one whose name starts with "~" enters a
    product only beside such a feature, because the limit does not depend on it.
    """

    name: str
    claims: Callable[[Design], bool]
    simulator: str  # a module with a `draw_block`, imported only when it is needed
    nanoseconds: Callable[[Design], float]  # the rough cost of one draw on one core
    domain: Domain
    variants: Mapping[str, Variant]
    features: Callable[[Design], Features]
    # The cost under Student's errors, where they rule out a short cut.
    fat_tailed_nanoseconds: Callable[[Design], float] | None = None

    def variant_of(self, design: Design) -> str | None:
        for name, variant in self.variants.items():
            marked = all(
                getattr(design, field) == value for field, value in variant.keywords.items()
            )
            if marked and design.case in variant.cases:
                return name
        return None
