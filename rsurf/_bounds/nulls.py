"""Find a null distribution: from a surface that covers the design, or else by simulation."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import FREE_INTERCEPT
from rsurf._core.choices import Folder
from rsurf._core.design import Design
from rsurf._core.errors import DataWarning, DomainError, InputError, SimulationWarning, warn

from .families import family_of
from .families.large_panels import is_drawn_as_in
from .surfaces.curve import Curve, normal_score
from .surfaces.scale import Values
from .surfaces.store import CoefficientSet, has_set, open_set, outdated_notice

# A simulated answer may be off by this many of its standard errors and still pass `verify`.
_ALLOWED_STD_ERRORS = 3
# A step away from a level goes at most this share of the way to 0 or to 1.
_MAX_STEP_SHARE = 0.9


class Null(NamedTuple):
    """A null distribution and where it came from."""

    stat: str
    design: Design
    equivalent: Design  # what was looked up: but for a substitution, it has the same distribution
    curve: Curve
    coefficients: CoefficientSet
    surfaces: Folder
    reps: int = 0  # 0 for a surface
    reason: str | None = None  # why no surface covers the design
    substitution: str | None = None  # why held columns were taken for white noise

    @property
    def is_simulated(self) -> bool:
        return self.reps > 0

    @property
    def source(self) -> str:
        """The origin of the numbers, as reports state it."""
        errors = f"{self.coefficients.errors} errors"
        if self.is_simulated:
            return f"a simulation of {self.reps:,} draws ({errors})"

        place = "shipped with rsurf" if self.surfaces is None else f"in {os.fspath(self.surfaces)}"
        return f"the {self.coefficients.family.name} surfaces {place} ({errors})"

    def pvalues(self, value: Values) -> tuple[Values, Values]:
        """Return the p-values of a float or an array under I(0) and under I(1)."""
        return self.curve.pvalues(value)

    def critical_values(self, level: np.ndarray) -> np.ndarray:
        """Return the critical values, as (bound, *level.shape)."""
        return self.curve.critical_values(level)

    def standard_errors(self, level: np.ndarray) -> np.ndarray:
        """Return the critical values' standard errors, as (bound, *level.shape)."""
        if not self.is_simulated:
            score_errors = self.coefficients.score_errors(self.stat, self.equivalent, level)
            return self.curve.value_errors(level, score_errors)

        max_step = _MAX_STEP_SHARE * np.minimum(level, 1 - level)
        step = np.minimum(share_std_error(level, self.reps), max_step)
        spread = self.critical_values(level + step) - self.critical_values(level - step)
        return np.abs(spread) / 2

    def allowance(self, level: np.ndarray) -> np.ndarray:
        """How far the normal score of the true size may be from that of `level`."""
        if not self.is_simulated:
            stated_error = self.coefficients.stated_error(self.stat, self.equivalent)
            return np.full(level.shape, stated_error)

        density = np.exp(-(normal_score(level) ** 2) / 2) / math.sqrt(2 * math.pi)
        return _ALLOWED_STD_ERRORS * share_std_error(level, self.reps) / density

    def warn_if_simulated(self) -> None:
        """Held columns are simulated as a matter of course, and so get no warning."""
        if not self.is_simulated or self.equivalent.held:
            return

        std_error = share_std_error(np.array(0.05), self.reps)
        warn(
            f"no surface covers {self.design.describe()}: {self.reason}. "
            f"The answer comes from {self.source}; a p-value of 0.05, and the size of a 5% test, "
            f"have a standard error of {std_error:.4f}",
            SimulationWarning,
        )


def joined_sources(sources: Iterable[str]) -> str:
    """Name each source once."""
    return "; ".join(dict.fromkeys(sources))


def share_std_error(share: np.ndarray, reps: int) -> np.ndarray:
    """The standard error of a share of `reps` independent draws."""
    return np.sqrt(share * (1 - share) / reps)


def checked_null(stat: object, design: Design, surfaces: Folder, strict: bool) -> Null:
    """Find the null of a statistic as a user spelled it, and warn if it had to be simulated."""
    null = find_null(design.check_stat(stat), design, surfaces, strict)
    null.warn_if_simulated()
    return null


def find_null(
    stat: str,
    design: Design,
    surfaces: Folder = None,
    strict: bool = False,
    reps: int | None = None,
) -> Null:
    """Find a statistic's null distribution. With `strict`, refuse rather than simulate.

    `reps` replaces a simulation's usual number of draws.
    """
    if design.held and (null := _from_terms_surfaces(stat, design, surfaces)):
        return null

    coefficients, equivalent = surfaces_for(design, surfaces)
    reason = coefficients.excludes(stat, equivalent)
    if reason is None:
        curve = coefficients.curve(stat, equivalent)
        return Null(stat, design, equivalent, curve, coefficients, surfaces)

    if strict:
        raise DomainError(
            f"no surface covers {design.describe()}: {reason}. Without strict, it is simulated"
        )

    from .fallback import simulate_curves  # loads numba

    reps, curves = simulate_curves(equivalent, coefficients.errors, reps)
    return Null(stat, design, equivalent, curves[stat], coefficients, surfaces, reps, reason)


def surfaces_for(design: Design, surfaces: Folder) -> tuple[CoefficientSet, Design]:
    """Return the set to ask, and the simplest design with the same distributions."""
    coefficients = open_set(surfaces, family_of(design).name)
    equivalent = _simplify(design, coefficients.errors, is_shipped=surfaces is None)
    if equivalent is not design:
        coefficients = open_set(surfaces, family_of(equivalent).name)
    if surfaces is not None:
        _warn_if_outdated(coefficients, equivalent)
    return coefficients, equivalent


def _warn_if_outdated(coefficients: CoefficientSet, design: Design) -> None:
    _, max_units = coefficients.domain.units
    is_current = is_drawn_as_in(coefficients.chunk_format, design, coefficients.errors)
    if not is_current and design.units <= max_units:
        warn(outdated_notice(coefficients.folder), DataWarning)


def find_model_null(
    stat: str, design: Design, surfaces: Folder, strict: bool, reps: int | None = None
) -> Null:
    """Like `find_null`, but held columns count as white noise where they cannot be simulated."""
    try:
        return find_null(stat, design, surfaces, strict, reps)
    except InputError as error:
        if not design.held:
            raise
        reason = "strict forbids a simulation" if isinstance(error, DomainError) else str(error)

    null = find_null(stat, design._replace(held=None), surfaces, strict, reps)
    return null._replace(design=design, substitution=reason)


def _from_terms_surfaces(stat: str, design: Design, surfaces: Folder) -> Null | None:
    """Look up held columns that are one step, one Fourier pair or a set of seasons."""
    from .recognition import as_terms

    equivalent = as_terms(design)
    if equivalent is None or family_of(equivalent).name != "terms":
        return None
    if not has_set(surfaces, "terms"):
        return None

    coefficients = open_set(surfaces, "terms")
    if coefficients.excludes(stat, equivalent):
        return None
    curve = coefficients.curve(stat, equivalent)
    return Null(stat, design, equivalent, curve, coefficients, surfaces)


def _simplify(design: Design, errors: str, is_shipped: bool) -> Design:
    """Return the simplest design that has exactly the same null distributions."""
    # Time effects cost one unit, since rotating normal units leaves them independent.
    if design.effects == "twoway" and not design.held:
        is_rotatable = errors == "normal" and not design.asymmetric and not design.spans
        if is_rotatable:
            design = design._replace(effects="entity", units=design.units - 1)

    # One unit's effect is an intercept. But a user's folder may hold panel surfaces alone.
    if design.effects == "entity" and design.units == 1 and is_shipped:
        design = design._replace(effects="none", spans=None)

    # Stationary terms leave the limit alone, unless they have non-zero means.
    if design.nobs is None:
        if design.seasonal and is_shipped:
            design = design._replace(seasonal=0)
        y_drifts = bool(design.taus) and design.case not in FREE_INTERCEPT
        if not design.asymmetric and not y_drifts:
            design = design._replace(lags=(1,) + (0,) * design.k, fixed=0)
    return design
