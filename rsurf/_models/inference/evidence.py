"""The evidence for a level relationship: one p-value, whichever model a search chose."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from rsurf._core.choices import Decision
from rsurf._models.search.level_gains import PENALTY, Claim
from rsurf._models.spec.settings import Settings
from rsurf._reports import distribution_plots as plots
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.document import (
    Block,
    Document,
    Heading,
    Picture,
    Text,
    as_relation,
    listed,
    note,
    percent,
)
from rsurf._reports.frames import frame_table
from rsurf._reports.result import Result

from .decision import Finding, Strength, decide_by_evidence, strength_of
from .placing import placings_table
from .trial import Trial

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def moving_average_notes(trial: Trial, pvalue: float) -> list[str]:
    """A warning, if there is some evidence and such errors could account for it."""
    theta = None if strength_of(pvalue) == "none" else trial.nulls.doubtful_theta
    if theta is None:
        return []
    return [
        f"A model with no levels, but errors with a moving average of about {theta:.1f}, fits "
        "nearly as well. Such errors mimic a fast adjustment, and then make this p-value too "
        "small. They are likely if y is measured with much noise."
    ]


class Evidence(Result):
    """Whether y adjusts and the regressors' levels matter, each by a bootstrap under its own null.

    It depends on the data, the terms and the largest lags, and not on the criterion or on the
    model that a search chose.

    Attributes
    ----------
    pvalue
        For "there is a level relationship": the larger of the two parts', since it needs both.
        With no regressor it is that of the first, which then tests for a unit root.
    reps, seed
        The number of draws under each null, and the seed that repeats them.
    """

    def __init__(
        self, trial: Trial, settings: Settings, reps: int, seed: int, workers: int | None
    ) -> None:
        outcomes = {claim: trial.test(claim, reps, seed, workers) for claim in trial.claims}
        self._trial = trial
        self._settings = settings
        self._placings = {claim: outcome.placing for claim, outcome in outcomes.items()}
        self._pvalues = {claim: placing.pvalue for claim, placing in self._placings.items()}
        self._draw_notes = [each for outcome in outcomes.values() for each in outcome.notes]

        self.pvalue = max(self._pvalues.values())
        self.reps = reps
        self.seed = seed

    @property
    def table(self) -> pd.DataFrame:
        """The rows ``y adjusts`` and ``regressors matter``.

        The columns are ``statistic``, ``pvalue``, and the critical values ``10%`` to ``1%``.
        """
        return placings_table({claim.value: each for claim, each in self._placings.items()})

    @property
    def strength(self) -> Strength:
        """``"strong"`` up to p = 0.01, ``"moderate"`` to 0.05, ``"weak"`` to 0.1, or ``"none"``."""
        return strength_of(self.pvalue)

    @property
    def notes(self) -> list[str]:
        """What limits this p-value."""
        notes = [*self._draw_notes, *moving_average_notes(self._trial, self.pvalue)]
        return list(dict.fromkeys(notes))

    @property
    def method(self) -> str:
        """How it was computed, in words for a paper."""
        trial = self._trial
        repeated = trial.procedure.searched
        repeating = f", each repeating the choice of {repeated}" if repeated else ""
        draws = f"a wild bootstrap under its own null ({self.reps:,} draws{repeating})"
        if trial.largest.x_levels:
            text = (
                "With rsurf we test that y adjusts, and that the regressors' levels matter, by "
                f"{self._statistics()}. Each p-value comes from {draws}, and we report the larger."
            )
        else:
            text = f"With rsurf we test whether y adjusts by {self._statistics()}, and by {draws}."
        if trial.nulls.has_moving_average:
            text += " The null of no adjustment has moving-average errors."
        return text

    def decision(self, level: float | None = None) -> Decision:
        """Decide whether there is a level relationship.

        Parameters
        ----------
        level
            By default the fit's, which is 0.05 unless another was given.

        Returns
        -------
        str
            ``"level relationship"`` if `pvalue` is at most the level; ``"degenerate"`` if only
            that of ``y adjusts`` is, or there is no regressor; or ``"no level relationship"``.
        """
        return self._finding(self._settings.level_or(level)).decision

    def explain(self, level: float | None = None) -> str:
        """Give the `decision` with its reason.

        Returns
        -------
        str
            A sentence that says which part decided.
        """
        level = self._settings.level_or(level)
        decision, reason, _ = self._finding(level)
        return f"Decision at the {percent(level)} level: {decision}, as {reason}."

    def plot(self, *, ax: UserAxes = None, panel: str | None = None) -> Figure:
        """Draw each part against its bootstrap distribution. This needs the ``plot`` extra.

        Parameters
        ----------
        ax, panel
            As in `Fit.plot`. A panel is named by its part.

        Returns
        -------
        matplotlib.figure.Figure
        """
        level = self._settings.level
        return plots.bootstrap_distributions(self._distributions(), level, Target(ax, panel))

    def _distributions(self) -> dict[str, plots.BootstrapDistribution]:
        level = self._settings.level
        return {claim.value: each.for_plot(level) for claim, each in self._placings.items()}

    def _finding(self, level: float) -> Finding:
        for placing in self._placings.values():
            placing.check_level(level)
        pvalues = self._pvalues
        return decide_by_evidence(pvalues[Claim.ADJUSTS], pvalues.get(Claim.REGRESSORS), level)

    def _statistics(self) -> str:
        trial = self._trial
        lags = f"({','.join(map(str, trial.largest.lags))})"
        orders = f"all models up to ARDL{lags} that include each regressor's current change"
        if trial.uses_gains:
            return (
                f"how far those levels lower the least value of n log(RSS) + {PENALTY:g} per "
                f"short-run term, over {orders}"
            )

        statistics = listed(["t", "F"][: len(trial.claims)])
        where = "" if trial.quantile is None else f" at quantile {trial.quantile:g}"
        if not trial.is_lag_search:
            return f"{statistics}{where}, with the lags {lags} fixed in advance"
        return f"{statistics}{where}, in the model that BIC chooses among {orders}"

    def _document(self) -> Document:
        level = self._settings.level
        can_decide = all(placing.can_reject(level) for placing in self._placings.values())
        quantile = self._trial.quantile
        title = "Evidence for a level relationship"
        if quantile:
            title += f" at quantile {quantile:g}"

        first, last = self._trial.largest.dates
        table = frame_table("Its parts, and their critical values", self.table, "evidence")
        grade = "No" if self.strength == "none" else self.strength.capitalize()
        blocks: list[Block] = [
            Heading(title),
            Text(f"{grade} evidence, p {as_relation(self.pvalue, level)}."),
            *([Text(self.explain())] if can_decide else []),
            *map(note, self.notes),
            table.noting(
                f"On {first} to {last}, with seed {self.seed}. For a paper: {self.method}"
            ),
            Picture(title, self.plot),
        ]
        content = {
            "pvalue": self.pvalue,
            "strength": self.strength,
            "decision": self.decision() if can_decide else None,
            "parts": self.table,
            "method": self.method,
            "reps": self.reps,
            "seed": self.seed,
            "notes": self.notes,
        }
        return Document(blocks, content)
