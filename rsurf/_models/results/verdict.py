"""The verdict: the bounds' decision where they hold, and otherwise the bootstrap's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, NamedTuple

import pandas as pd

from rsurf._core.checks import count, optional_count
from rsurf._core.choices import Decision
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._models.estimation.held_columns import design_of_test
from rsurf._models.estimation.statistics import joint_rows
from rsurf._models.estimators.base import Estimates
from rsurf._models.inference.bootstrap_test import BootstrapTest
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.decision import INCONCLUSIVE, Doubt
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.two_bounds import substitution_notes
from rsurf._models.resampling.limits import check_work, checked_draws, default_reps
from rsurf._models.resampling.statistics import BoundsStatistics
from rsurf._models.search.model import Model
from rsurf._models.spec.settings import Settings

from .memory import Memory

PLAIN_STATISTICS = (
    "The test uses the plain statistics, since its bounds do not hold for those from a robust "
    "covariance."
)
_AFTER_A_SEARCH = (
    "These p-values take {searched} as fixed in advance, not as chosen from the data. The bounds "
    "then reject too often, most of all in small samples."
)
_POOLED_TEST = (
    "The verdict and the bounds test the pooled regression with unit effects: the same lags, but "
    "common slopes and no cross-section averages. They may miss a relationship that differs much "
    "by unit, or that holds only net of common factors."
)


class BootstrapChoice(NamedTuple):
    """What a report was told about its bootstraps."""

    reps: int | None = None  # None runs them where they are needed, and 0 never
    seed: int = 0
    is_required: bool = False  # whether a test that cannot run is an error, or only a warning

    @classmethod
    def checked(cls, bootstrap: int | None, seed: int) -> BootstrapChoice:
        if bootstrap is not None and count("bootstrap", bootstrap) > 0:
            return cls(checked_draws("bootstrap", bootstrap), count("seed", seed), is_required=True)
        return cls(None if bootstrap is None else 0, count("seed", seed))


@dataclass(frozen=True, eq=False)
class Verdict:
    """A verdict with what it rests on.

    Attributes
    ----------
    decision, level
        What `Fit.verdict` gives, and at which level.
    source
        The test that decided: ``"bounds"`` or ``"bootstrap"``.
    table
        That test's ``statistic`` and ``pvalue``, a row each for ``F``, ``t``, ``Fx`` and any
        ``Fb``. Of two bounds' p-values it has the larger.
    warning
        None, unless the bounds had to decide although they may not hold.
    """

    decision: Decision
    level: float
    source: Literal["bounds", "bootstrap"]
    table: pd.DataFrame
    warning: str | None


class Ruling(NamedTuple):
    """How a verdict was reached."""

    decision: Decision
    level: float
    doubt: Doubt | None
    reason: str  # the doubt in words
    bootstrap: BootstrapTest | None = None
    obstacle: str | None = None  # why a bootstrap that was wanted did not run

    @property
    def source(self) -> Literal["bounds", "bootstrap"]:
        return "bootstrap" if self.doubt and self.bootstrap else "bounds"

    @property
    def warning(self) -> str | None:
        if not self.doubt or self.bootstrap:
            return None
        return (
            f"this verdict has only the bounds, although {self.reason}. There is no bootstrap: "
            f"{self.obstacle}"
        )


class RelationshipTests:
    """A fit's tests for a level relationship. Each runs only when it is needed."""

    def __init__(
        self, model: Model, estimates: Estimates, diagnostics: Diagnostics, settings: Settings
    ) -> None:
        # Only a panel's tests can be of another estimator than the fit's.
        self.are_of_the_fit = model.estimator.tested is model.estimator
        self.model = model.with_estimator(model.estimator.tested)
        self.estimates = estimates if self.are_of_the_fit else self.model.estimates()
        self.diagnostics = diagnostics
        self._settings = settings
        self._memory = Memory()

    @property
    def scope_notes(self) -> list[str]:
        return [] if self.are_of_the_fit else [_POOLED_TEST]

    @cached_property
    def bounds(self) -> BoundsTest:
        return self.bounds_with(self._settings)

    def bounds_with(
        self, settings: Settings, conventional: bool = False, more_notes: Sequence[str] = ()
    ) -> BoundsTest:
        model = self.model
        notes = [*self.scope_notes, *more_notes]
        if searched := model.procedure.searched:
            notes.append(_AFTER_A_SEARCH.format(searched=searched))
        if model.estimator.covariance.is_robust:
            notes.append(PLAIN_STATISTICS)

        design = design_of_test(model.regression, model.estimator.quantile)
        return BoundsTest(self.estimates, design, settings, self.diagnostics, notes, conventional)

    def bootstrap(self, reps: int, seed: int, workers: int | None = None) -> BootstrapTest:
        reps = checked_draws("reps", reps)
        seed = count("seed", seed)
        workers = optional_count("workers", workers, 1)
        return BootstrapTest(self.model, self._settings, reps, seed, workers)

    def doubt(self, level: float) -> Doubt | None:
        # A panel's diagnostics have a reason of their own, which covers a search.
        if self.model.procedure.searched and not self.model.regression.data.is_panel:
            return Doubt.SEARCH
        if doubt := self.diagnostics.doubt:
            return doubt
        if substitution_notes(self.bounds):
            return Doubt.SUBSTITUTION
        return Doubt.INCONCLUSIVE if self.bounds.decision(level) == INCONCLUSIVE else None

    def in_words(self, doubt: Doubt | None) -> str:
        return doubt.value.format(searched=self.model.procedure.searched) if doubt else ""

    def will_bootstrap(self, level: float, choice: BootstrapChoice) -> bool:
        """Whether `ruling` would, as far as that can be known without drawing."""
        if choice.reps == 0 or not (choice.reps or self.doubt(level)):
            return False
        try:
            check_work(self.model, BoundsStatistics, choice.reps or default_reps(level))
        except WorkLimitError:
            return False
        return True

    def ruling(self, level: float, choice: BootstrapChoice) -> Ruling:
        doubt = self.doubt(level)
        reason = self.in_words(doubt)
        obstacle = None
        if choice.reps == 0:
            obstacle = "it was switched off" if doubt else None
        elif doubt or choice.reps:
            draws = (choice.reps or default_reps(level), choice.seed)
            try:
                test = self._memory.recall("bootstrap", draws, partial(self.bootstrap, *draws))
                by_bootstrap = test.decision(level)
            except InputError as error:
                if choice.is_required:
                    raise
                obstacle = str(error)
            else:
                decision = by_bootstrap if doubt else self.bounds.decision(level)
                return Ruling(decision, level, doubt, reason, test)
        return Ruling(self.bounds.decision(level), level, doubt, reason, obstacle=obstacle)

    def verdict(self, ruling: Ruling) -> Verdict:
        if ruling.bootstrap and ruling.source == "bootstrap":
            table = ruling.bootstrap.table[["statistic", "pvalue"]]
        else:
            joint = self.bounds.table.loc[list(joint_rows(self.model.regression))]
            table = joint[["statistic"]].assign(pvalue=joint[["p_i0", "p_i1"]].max(axis="columns"))
        return Verdict(ruling.decision, ruling.level, ruling.source, table, ruling.warning)
