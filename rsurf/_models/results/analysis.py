"""All that is known of one fitted model. A `Fit` shows it, and a report's sections lay it out."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd

from rsurf._models.estimators.base import Estimates
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.inference.intervals import Intervals, bootstrap_intervals
from rsurf._models.inference.robustness import evidence_by_lags, power_table
from rsurf._models.resampling.limits import check_work
from rsurf._models.resampling.statistics import BoundsStatistics
from rsurf._models.search.model import Model
from rsurf._models.spec.settings import Settings

from .forms import Forms
from .memory import Memory
from .verdict import RelationshipTests


class Analysis:
    def __init__(
        self,
        model: Model,
        settings: Settings,
        estimates: Estimates,
        diagnostics: Diagnostics,
        forms: type[Forms] = Forms,
    ) -> None:
        self.model = model
        self.procedure = model.procedure
        self.estimator = model.estimator
        self.settings = settings
        self.estimates = estimates
        # As it was estimated, which is not as it was chosen where there are averages.
        self.regression = estimates.observations.regression
        self.data = self.regression.data
        self.diagnostics = diagnostics
        self.tests = RelationshipTests(model, estimates, diagnostics, settings)
        self.forms = forms(model.estimator, estimates, self.tests, settings.level)
        self.memory = Memory()

    @property
    def name(self) -> str:
        if self.data.is_panel:
            return "Panel ARDL"
        name = "NARDL" if self.data.splits else "ARDL"
        return name if self.estimator.quantile is None else f"Q{name}"

    @property
    def nobs(self) -> int:
        """In a panel it counts periods."""
        nobs = self.regression.extent.nobs
        assert nobs is not None
        return nobs

    def intervals(self, reps: int, seed: int) -> Intervals:
        run = partial(bootstrap_intervals, self.model, self.settings.level, reps, seed)
        return self.memory.recall("intervals", (reps, seed), run)

    def by_lags(self, reps: int, seed: int, workers: int | None = None) -> pd.DataFrame:
        self._check_one_draw()
        run = partial(evidence_by_lags, self.model, reps, seed, workers)
        return self.memory.recall("by lags", (reps, seed), run).copy()

    def power(self, speeds: Sequence[float], samples: int, seed: int) -> pd.DataFrame:
        self._check_one_draw()
        long_run = self.estimates.long_run.params
        run = partial(power_table, self.model, long_run, speeds, self.settings.level, samples, seed)
        return self.memory.recall("power", (*speeds, samples, seed), run).copy()

    def _check_one_draw(self) -> None:
        """Refuse data that are too large for any bootstrap. Each study limits its own time."""
        check_work(self.model, BoundsStatistics, reps=1)
