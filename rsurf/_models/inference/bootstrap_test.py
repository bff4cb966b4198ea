"""The test for a level relationship, by a bootstrap of the whole procedure."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from rsurf._bounds.nulls import find_model_null, find_null
from rsurf._core.choices import Decision
from rsurf._core.errors import DomainError
from rsurf._models.estimation.statistics import joint_rows
from rsurf._models.processes import panel_null, series_null
from rsurf._models.resampling.limits import check_work
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.statistics import BoundsStatistics
from rsurf._models.search.model import Model
from rsurf._models.spec.settings import Settings
from rsurf._reports import distribution_plots as plots
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.document import Block, Document, Heading, Picture, Text, note, percent
from rsurf._reports.frames import frame_table
from rsurf._reports.result import Result

from .bounds_size import bounds_size
from .decision import RELATIONSHIP, Finding, decide_by_bootstrap, null_hypotheses
from .placing import DAMPED, Placing, placings_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class BootstrapTest(Result):
    """The chosen model's F, t and Fx, against a bootstrap that repeats every search.

    Attributes
    ----------
    table
        The rows are ``F``, ``t``, ``Fx`` and, where the case makes ``Fx`` test deterministic
        terms too, ``Fb``. The columns are ``statistic``, ``pvalue``, and the critical values
        ``10%``, ``5%``, ``2.5%`` and ``1%``.
    reps, seed
        The number of draws, and the seed that repeats them.
    explosive, singular
        How many draws were left out because their series blew up, or because the model could
        not be fitted to them. The p-values come from the others.
    """

    def __init__(
        self, model: Model, settings: Settings, reps: int, seed: int, workers: int | None
    ) -> None:
        statistic = BoundsStatistics()
        check_work(model, BoundsStatistics, reps)
        null = panel_null if model.regression.data.is_panel else series_null
        process = null.without_relationship(model)
        draws = resample(process, model.procedure, statistic, reps, seed, workers)
        observed = statistic(model.estimator, model.observations)

        self._model = model
        self._settings = settings
        self._is_damped = process.is_damped
        self._draws = draws.finite().checked()
        self._placings = {
            name: Placing(float(observed[name]), self._draws.values[name], rejects_low=stat == "t")
            for name, (stat, _) in joint_rows(model.regression).items()
        }

        self.explosive = self._draws.explosive
        self.singular = self._draws.singular
        self.reps = reps
        self.seed = seed

    @property
    def table(self) -> pd.DataFrame:
        """The statistics, their p-values and their critical values."""
        return placings_table(self._placings)

    @property
    def notes(self) -> list[str]:
        """What limits this test's p-values."""
        return [*self._draws.notes, DAMPED] if self._is_damped else self._draws.notes

    def decision(self, level: float | None = None) -> Decision:
        """Decide whether there is a level relationship.

        Parameters
        ----------
        level
            By default the fit's, which is 0.05 unless another was given. A statistic rejects
            when its p-value is at most this.

        Returns
        -------
        str
            ``"no level relationship"``, ``"level relationship"`` or ``"degenerate"``.
        """
        return self._finding(self._settings.level_or(level)).decision

    def explain(self, level: float | None = None) -> str:
        """Give the `decision` with its reason.

        Returns
        -------
        str
            A sentence that says which statistic decided.
        """
        level = self._settings.level_or(level)
        decision, reason, _ = self._finding(level)
        return f"Bootstrap decision at the {percent(level)} level: {decision}, as {reason}."

    def bounds_size(self, level: float | None = None) -> pd.Series:
        """Measure how often the usual bounds reject a true null in data like these.

        Each draw is read against the bounds for the lags and terms that its own search chose.

        Parameters
        ----------
        level
            The bounds' nominal level, by default the fit's.

        Returns
        -------
        Series
            For each row of `table`, the share of draws in which it is beyond both bounds; and
            under ``"level relationship"``, the share in which the bounds decide for one.
        """
        settings = self._settings._replace(level=self._settings.level_or(level))
        return bounds_size(self._model, self._draws, settings, find_model_null)

    def plot(self, *, ax: UserAxes = None, panel: str | None = None) -> Figure:
        """Draw each statistic against its bootstrap distribution. This needs the ``plot`` extra.

        Parameters
        ----------
        ax, panel
            As in `Fit.plot`. A panel is named by its statistic.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return plots.bootstrap_distributions(
            self._distributions(), self._settings.level, Target(ax, panel)
        )

    def _finding(self, level: float) -> Finding:
        self._placings["F"].check_level(level)
        return decide_by_bootstrap(
            {name: each.pvalue for name, each in self._placings.items()}, level
        )

    def _distributions(self) -> dict[str, plots.BootstrapDistribution]:
        return {name: each.for_plot(self._settings.level) for name, each in self._placings.items()}

    @cached_property
    def _size_from_surfaces(self) -> pd.Series | None:
        """`bounds_size`, unless it needs simulations, which are too slow to run unasked."""
        if self._model.candidates.term_search:  # Nearly every draw would need a look-up of its own.
            return None
        settings = self._settings._replace(strict=True)
        try:
            return bounds_size(self._model, self._draws, settings, find_null)
        except DomainError:
            return None

    def _method(self) -> str:
        procedure = self._model.procedure
        searches = []
        if procedure.searched_terms:
            searches.append(f"the search for {' and '.join(procedure.searched_terms)}")
        if procedure.lag_models > 1:
            ic = procedure.ic.upper()
            searches.append(f"the {ic} search among {procedure.lag_models:,} models")

        each = f"with {', and '.join(searches)}" if searches else "fitted with the same lags"
        draws = f"{self.reps:,} draws (seed {self.seed})"
        return f"{draws} of data with no level relationship, each {each}."

    def _document(self) -> Document:
        level = self._settings.level
        can_decide = self._placings["F"].can_reject(level)
        size = self._size_from_surfaces
        procedure = self._model.procedure
        quantile = procedure.estimator.quantile
        title = f"Bootstrap test at quantile {quantile:g}" if quantile else "Bootstrap test"

        blocks: list[Block] = [
            Heading(title),
            *([Text(self.explain())] if can_decide else []),
            Text(self._method()),
            *map(note, self.notes),
        ]
        if size is not None:
            text = (
                f"In these draws the usual {percent(level)} bounds reject by F in {size['F']:.0%}, "
                f"and find a level relationship in {size[RELATIONSHIP]:.0%}."
            )
            blocks.append(Text(text))
        table = frame_table("Statistics and critical values", self.table, "bootstrap")
        blocks.append(table.noting(*null_hypotheses(self.table.index, procedure.case)))
        blocks.append(Picture(title, self.plot))
        content = {
            "decision": self.decision() if can_decide else None,
            "statistics": self.table,
            "bounds_size": None if size is None else size.to_dict(),
            "reps": self.reps,
            "seed": self.seed,
            "explosive": self.explosive,
            "singular": self.singular,
            "notes": self.notes,
        }
        return Document(blocks, content)
