"""What a family of tests brings: a simulator, a basis and a domain."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from rsurf._core.design import Design

from .domain import Domain

Features = dict[str, float]


class Variant(NamedTuple):
    """Designs that share surfaces: the cases these cover, and the keywords that mark them.

    `varies` names a further keyword that its designs have, with any value in the domain's range.
    """

    cases: tuple[int, ...]
    keywords: Mapping[str, Any] = {}
    varies: Literal["quantile", "breaks", "fourier"] | None = None

    def includes(self, design: Design) -> bool:
        for field, value in self.keywords.items():
            if getattr(design, field) != value:
                return False
        return design.case in self.cases


class Family(NamedTuple):
    """One family of tests.

    A surface is a sum of products of features, each scaled to be of order one over the domain.
    Stored coefficients name the features they use, so a feature never changes its meaning; a new
    one gets a new name. One whose name ends in "/n" or "/sqrt(n)" vanishes as nobs grows, and one
    whose name starts with "~" enters a product only beside such a feature, because the limit does
    not depend on it.

    Attributes
    ----------
    name
        Also the name of the folder that holds its coefficients.
    claims
        Whether a design is of this family's kind.
    simulator
        The name of a module with a `draw_block`, which is imported only when it is needed.
    nanoseconds
        The rough cost of one draw on one core. Its constants were fitted to timings.
    domain
        What a campaign covers, unless its plan says otherwise.
    variants
        The groups of designs that have surfaces of their own, by name.
    features
        A design's features, by name. It must also take a design whose nobs is an array of floats.
    fat_tailed_nanoseconds
        The cost under Student's errors, where they rule out a short cut.
    check_size
        Takes a design and whether its errors are normal. Raises `WorkLimitError` if the simulator
        cannot hold that design, however few the draws.
    limit_factor
        Takes a design and whether its errors are normal. Says how far a limit of work stretches.
    """

    name: str
    claims: Callable[[Design], bool]
    simulator: str
    nanoseconds: Callable[[Design], float]
    domain: Domain
    variants: Mapping[str, Variant]
    features: Callable[[Design], Features]
    fat_tailed_nanoseconds: Callable[[Design], float] | None = None
    check_size: Callable[[Design, bool], None] = lambda design, normal: None
    limit_factor: Callable[[Design, bool], float] = lambda design, normal: 1.0

    def variant_of(self, design: Design) -> str | None:
        """Name the variant that includes `design`, if one does."""
        for name, variant in self.variants.items():
            if variant.includes(design):
                return name
        return None
