"""The verdict: the bounds' decision where they hold, and otherwise a bootstrap's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.checks import count, optional_count
from rsurf._core.choices import Decision
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._models.estimation.held_columns import design_of_test
from rsurf._models.estimation.statistics import joint_rows
from rsurf._models.estimators.base import Estimates
from rsurf._models.inference.bootstrap_test import BootstrapTest
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.decision import INCONCLUSIVE, Doubt, Strength, strength_of
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.evidence import Evidence, moving_average_notes
from rsurf._models.inference.trial import Trial
from rsurf._models.inference.two_bounds import substitution_notes
from rsurf._models.resampling.limits import check_work, checked_draws, default_reps
from rsurf._models.resampling.statistics import BoundsStatistics
from rsurf._models.search.level_gains import Claim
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

    def draws_at(self, level: float) -> tuple[int, int]:
        """Their number and their seed."""
        return self.reps or default_reps(level), self.seed


def checked_options(reps: int, seed: int, workers: int | None) -> tuple[int, int, int | None]:
    return checked_draws("reps", reps), count("seed", seed), optional_count("workers", workers, 1)


@dataclass(frozen=True, eq=False)
class Verdict:
    """A verdict with what it rests on.

    Attributes
    ----------
    decision, level
        What `Fit.verdict` gives, and at which level.
    source
        ``"bootstrap"`` for `Fit.evidence`, or a panel's `Fit.bootstrap_test`; or ``"bounds"``.
    pvalue, strength
        The one p-value that decided, and its grade as in an `Evidence`. It is the largest that the
        decision needs, and of two bounds' the larger.
    adjustment_pvalue
        That of the deciding test's part which says that y adjusts.
    table
        That test's ``statistic`` and ``pvalue``, a row a part.
    evidence
        The `Evidence`, if that decided.
    warning
        None, unless the bounds had to decide although they may not hold.
    """

    decision: Decision
    level: float
    source: Literal["bounds", "bootstrap"]
    pvalue: float
    strength: Strength
    adjustment_pvalue: float
    table: pd.DataFrame
    evidence: Evidence | None
    warning: str | None


class Ruling(NamedTuple):
    """How a verdict was reached."""

    decision: Decision
    level: float
    doubt: Doubt | None
    reason: str  # the doubt in words
    bootstrap: Evidence | BootstrapTest | None = None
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
        return BootstrapTest(self.model, self._settings, *checked_options(reps, seed, workers))

    @cached_property
    def trial(self) -> Trial:
        return Trial(self.model.procedure, self.model.regression.data)

    def evidence(self, reps: int, seed: int, workers: int | None = None) -> Evidence:
        reps, seed, workers = checked_options(reps, seed, workers)
        check_work(self.model, BoundsStatistics, reps)
        return Evidence(self.trial, self._settings, reps, seed, workers)

    def remembered_bootstrap(self, level: float, choice: BootstrapChoice) -> BootstrapTest:
        draws = choice.draws_at(level)
        return self._memory.recall("bootstrap", draws, partial(self.bootstrap, *draws))

    def _deciding_bootstrap(
        self, level: float, choice: BootstrapChoice
    ) -> Evidence | BootstrapTest:
        """The evidence, unless there is none: in a panel, or if a current change is collinear."""
        draws = choice.draws_at(level)
        try:
            return self._memory.recall("evidence", draws, partial(self.evidence, *draws))
        except InputError:
            return self.remembered_bootstrap(level, choice)

    @cached_property
    def has_evidence(self) -> bool:
        """As far as that can be known without drawing."""
        try:
            _ = self.trial
        except InputError:
            return False
        return True

    def moving_average_notes(self, pvalue: float) -> list[str]:
        if strength_of(pvalue) == "none" or not self.has_evidence:
            return []
        return moving_average_notes(self.trial, pvalue)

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
            try:
                test = self._deciding_bootstrap(level, choice)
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
        test = ruling.bootstrap if ruling.source == "bootstrap" else None
        if test is None:
            table, pvalue = self._by_the_bounds()
        else:
            table = test.table[["statistic", "pvalue"]]
            # Where Fb stands beside Fx, it is the one that the decision needs.
            pvalue = table["pvalue"].drop(["Fx"] if "Fb" in table.index else []).max()

        evidence = test if isinstance(test, Evidence) else None
        return Verdict(
            decision=ruling.decision,
            level=ruling.level,
            source=ruling.source,
            pvalue=float(pvalue),
            strength=strength_of(pvalue),
            adjustment_pvalue=float(table.loc[Claim.ADJUSTS.value if evidence else "t", "pvalue"]),
            table=table,
            evidence=evidence,
            warning=ruling.warning,
        )

    def _by_the_bounds(self) -> tuple[pd.DataFrame, float]:
        """The joint statistics, and the least level at which the bounds find a relationship."""
        bounds = self.bounds.table
        pvalues = bounds[["p_i0", "p_i1"]].max(axis="columns", skipna=False)
        joint = list(joint_rows(self.model.regression))
        needed = [pvalues["F"], pvalues["t"]]
        if self.model.regression.x_levels:
            needed.append(min(pvalues[joint[-1]], pvalues.drop(joint).max()))
        return bounds.loc[joint, ["statistic"]].assign(pvalue=pvalues), float(np.max(needed))
