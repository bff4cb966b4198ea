"""A campaign's plan, and the chunks that it stands for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rsurf._bounds.families import Domain, Family
from rsurf._core.design import Design

from .chunks import Chunk
from .random_designs import sample_design

# These decide each design's draws, so they are part of the campaign format.
_WORK_AT_MAX_DRAWS = 500
_LIMIT_ROWS_A_SERIES = 100  # what an infinite sample counts as
_MAX_COUNTED_UNITS = 64


@dataclass(frozen=True)
class Batch:
    """A number of designs from one region of the domain, and the range of their draws."""

    designs: int
    min_draws: int
    max_draws: int
    domain: Domain

    def draws_for(self, design: Design) -> int:
        """Give cheap designs more draws: in inverse proportion to the root of their work."""
        nobs = design.nobs or _LIMIT_ROWS_A_SERIES * (1 + design.parts)
        rows = nobs * min(design.units, _MAX_COUNTED_UNITS)
        # Roughly the cost of forming the cross-products and solving them.
        work = (design.slopes + 5) * (rows + 3 * design.slopes)

        draws = self.max_draws * math.sqrt(_WORK_AT_MAX_DRAWS / work)
        return int(min(max(draws, self.min_draws), self.max_draws))


@dataclass(frozen=True)
class Plan:
    """All that decides a family's simulations and surfaces. Build one with `parse_plan`."""

    family: Family
    seed: int
    errors: str
    domain: Domain
    batches: tuple[Batch, ...]
    max_terms: int
    features: tuple[str, ...] | None  # None for all of the family's

    @property
    def designs(self) -> int:
        return sum(batch.designs for batch in self.batches)

    def chunk(self, batch_number: int, number: int) -> Chunk:
        batch = self.batches[batch_number]
        label = f"campaign {self.seed} {batch_number} {number}"
        design = sample_design(self.family, batch.domain, label)
        variant = self.family.variants[str(self.family.variant_of(design))]
        return Chunk(
            batch=batch_number,
            number=number,
            seed=self.seed,
            design=design,
            cases=variant.cases,
            errors=self.errors,
            draws=batch.draws_for(design),
        )

    def chunks(self) -> Iterator[Chunk]:
        for batch_number, batch in enumerate(self.batches):
            for number in range(batch.designs):
                yield self.chunk(batch_number, number)

    def conflict_with(self, earlier: Plan) -> str | None:
        """Name what stops this plan from continuing `earlier`, or return None.

        More designs, more batches and a new basis are no conflict.
        """
        for name in ("seed", "errors", "domain"):
            if getattr(self, name) != getattr(earlier, name):
                return name
        if len(self.batches) < len(earlier.batches):
            return "number of batches"

        for new, old in zip(self.batches, earlier.batches, strict=False):
            if new.min_draws != old.min_draws or new.max_draws != old.max_draws:
                return "draws"
            if new.domain != old.domain:
                return "batch domain"
            if new.designs < old.designs:
                return "number of designs (it can grow, but not shrink)"
        return None

    def to_json(self) -> dict[str, object]:
        """The plan as it is stored, which `parse_plan` reads back."""
        basis: dict[str, object] = {"terms": self.max_terms}
        if self.features:
            basis["features"] = self.features

        return {
            "family": self.family.name,
            "seed": self.seed,
            "errors": self.errors,
            "domain": self.domain.to_json(),
            "batch": [self._batch_to_json(batch) for batch in self.batches],
            "basis": basis,
        }

    def _batch_to_json(self, batch: Batch) -> dict[str, object]:
        """A batch stores only those limits that differ from the plan's."""
        plan_limits = self.domain.to_json()
        batch_limits = batch.domain.to_json()
        changed = {
            name: limit for name, limit in batch_limits.items() if limit != plan_limits[name]
        }
        return {
            "designs": batch.designs,
            "draws": (batch.min_draws, batch.max_draws),
            "domain": changed,
        }
