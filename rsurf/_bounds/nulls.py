"""Find a statistic's null distribution: from a surface where one covers the design, else by
simulation.
"""

from __future__ import annotations

import math
import os
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsurf._bounds.surfaces.curve import INNER_SCORES, TO_KNOTS, Curve, normal_score
from rsurf._bounds.surfaces.scale import Scale
from rsurf._bounds.surfaces.scores import from_ranks, kept_ranks
from rsurf._bounds.surfaces.store import CoefficientSet, open_set
from rsurf._core.cases import FREE_INTERCEPT
from rsurf._core.choices import Folder
from rsurf._core.design import Design
from rsurf._core.errors import DomainError, SimulationWarning, warn

from .families import family_of

# A simulated answer aims at this much work, within these numbers of draws, or is refused.
_AIM_CORE_SECONDS, MOST_CORE_SECONDS = 10, 200
_LEAST_REPS, _MOST_REPS = 5_000, 400_000
_SEED = (2001, 2)


class Null(NamedTuple):
    """A null distribution and where it came from. `reps` is 0 for a surface."""

    stat: str
    design: Design
    simplest: Design  # the equivalent design that was looked up
    curve: Curve
    coefficients: CoefficientSet
    surfaces: Folder
    reps: int = 0
    reason: str | None = None

    @property
    def source(self) -> str:
        errors = f"{self.coefficients.errors} errors"
        if self.reps:
            return f"a simulation of {self.reps:,} draws ({errors})"
        where = "shipped with rsurf" if self.surfaces is None else f"in {os.fspath(self.surfaces)}"
        return f"the {self.coefficients.family.name} surfaces {where} ({errors})"

    def standard_errors(self, level: np.ndarray) -> np.ndarray:
        """Those of the critical values, as (bound, *level.shape)."""
        if not self.reps:
            return self.curve.value_errors(
                level, self.coefficients.score_errors(self.stat, self.simplest, level)
            )
        noise = np.minimum(
            np.sqrt(level * (1 - level) / self.reps), 0.9 * np.minimum(level, 1 - level)
        )
        errors: np.ndarray = np.abs(
            self.curve.critical_values(level + noise) - self.curve.critical_values(level - noise)
        )
        return errors / 2

    def allowance(self, level: np.ndarray) -> np.ndarray:
        """How far the normal score of the true size may be from that of `level`."""
        if not self.reps:
            return np.full(level.shape, self.coefficients.stated_error(self.stat, self.simplest))
        density = np.exp(-(normal_score(level) ** 2) / 2) / math.sqrt(2 * math.pi)
        shift: np.ndarray = 3 * np.sqrt(level * (1 - level) / self.reps) / density
        return shift

    def warn_if_simulated(self) -> None:
        if self.reps:
            warn(
                f"no surface covers {self.design.describe()}: {self.reason}. The answer comes "
                f"from {self.source}; a p-value of 0.05, and the size of a 5% test, have a "
                f"standard error of {math.sqrt(0.05 * 0.95 / self.reps):.4f}",
                SimulationWarning,
            )


def _equivalent(design: Design, errors: str, shipped: bool) -> Design:
    """The simplest design that has exactly the same null distributions."""
    if (
        design.effects == "twoway"
        and errors == "normal"
        and not design.asymmetric
        and not design.spans
    ):
        design = design._replace(effects="entity", units=design.units - 1)
    if design.effects == "entity" and design.units == 1 and shipped:
        design = design._replace(effects="none", spans=None)
    drifts = design.taus and design.case not in FREE_INTERCEPT
    if design.nobs is None and not design.asymmetric and not drifts:
        design = design._replace(lags=(1,) + (0,) * design.k, fixed=0)
    return design


def find_null(stat: str, design: Design, surfaces: Folder = None, strict: bool = False) -> Null:
    coefficients, simplest = open_set(surfaces, family_of(design).name), design
    if design.effects != "none" or design.nobs is None:
        simplest = _equivalent(design, coefficients.errors, surfaces is None)
        coefficients = open_set(surfaces, family_of(simplest).name)
    reason = coefficients.excludes(stat, simplest)
    if reason is None:
        return Null(
            stat, design, simplest, coefficients.curve(stat, simplest), coefficients, surfaces
        )
    if strict:
        raise DomainError(
            f"no surface covers {design.describe()}: {reason}. Without strict, it is simulated"
        )
    reps, curves = _simulated(simplest, coefficients.errors)
    return Null(stat, design, simplest, curves[stat], coefficients, surfaces, reps, reason)


@lru_cache(maxsize=256)
def _simulated(design: Design, errors: str) -> tuple[int, dict[str, Curve]]:
    """One seeded simulation serves all of a design's statistics."""
    from rsurf._bounds.simulation.runner import check_work, core_seconds, draw_statistics

    reps = int(
        min(
            max(round(_AIM_CORE_SECONDS / core_seconds(design, 1, errors), -3), _LEAST_REPS),
            _MOST_REPS,
        )
    )
    check_work(
        design,
        reps,
        errors,
        MOST_CORE_SECONDS,
        "use a smaller design, or rsurf.simulate with fewer reps",
    )
    draws = draw_statistics(
        design, [(stat, design.case) for stat in design.stats()], errors, _SEED, reps
    )
    to_knots = (TO_KNOTS @ from_ranks(reps, INNER_SCORES)).T
    curves = {}
    for (stat, _), values in draws.items():
        scale = Scale.of(stat, design)
        curves[stat] = Curve(
            scale, np.sort(scale.score(values))[:, kept_ranks(reps) - 1] @ to_knots
        )
    return reps, curves
