"""The numbers behind the evidence for a level relationship, on one data set."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from rsurf._core.errors import InputError
from rsurf._data.dataset import Dataset
from rsurf._models.estimation.collinearity import checked_observations
from rsurf._models.estimators.ols import OLS
from rsurf._models.processes.evidence_nulls import EvidenceNulls
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.statistics import BoundsStatistics, LevelGain, Statistic, Values
from rsurf._models.search.candidates import Candidates
from rsurf._models.search.level_gains import Claim, LevelGains, with_current_changes
from rsurf._models.search.model import choose_model
from rsurf._models.spec.lag_orders import highest_orders
from rsurf._models.spec.procedure import Procedure

from .placing import DAMPED, Placing


class Outcome(NamedTuple):
    """What the test of one claim found."""

    placing: Placing
    notes: list[str]


def check_one_series(data: Dataset) -> None:
    if data.is_panel:
        raise InputError("this test is for one time series: use a panel's bootstrap_test()")


def after_lags(data: Dataset, lags: int) -> Dataset:
    """`data`, estimated only on the rows that `lags` lags leave, whatever a model's own are."""
    return replace(data, wanted=data.wanted & (data.depth >= lags))


class Trial:
    """The test of each `Claim` on one data set.

    Of the user's procedure it keeps the case, terms, splits, ranges of lags and quantile. It drops
    the criterion and any other estimator of the mean, so that the evidence cannot depend on them.

    Where lags are searched, the statistics of the mean are `LevelGains`. Given lags have one model
    with the levels and one without, which t and F compare. So do a quantile's, in the model that
    BIC chooses with every current change.
    """

    def __init__(self, procedure: Procedure, data: Dataset) -> None:
        check_one_series(data)
        self.quantile = procedure.estimator.quantile
        self.procedure = replace(
            procedure,
            ranges=with_current_changes(procedure.ranges),
            ic="bic",
            estimator=OLS() if self.quantile is None else procedure.estimator,
        )
        ranges = self.procedure.ranges
        rows_in_common = after_lags(data, max(highest_orders(ranges)))
        self.largest = Candidates(self.procedure, rows_in_common).largest
        smallest = self.largest.with_lags([each.lowest for each in ranges])
        self._smallest = checked_observations(smallest, is_search=self.is_lag_search)

        self._gains = LevelGains(self.largest, ranges)
        self.nulls = EvidenceNulls(self._gains, self.quantile)

    @property
    def claims(self) -> list[Claim]:
        return list(Claim) if self.largest.x_levels else [Claim.ADJUSTS]

    @property
    def is_lag_search(self) -> bool:
        return self.procedure.lag_models > 1

    @property
    def uses_gains(self) -> bool:
        return self.is_lag_search and self.quantile is None

    def test(self, claim: Claim, reps: int, seed: int, workers: int | None) -> Outcome:
        statistic: Statistic
        if self.uses_gains:
            statistic = LevelGain(claim, self.procedure.ranges)
            name = "gain"
            observed = self._gains.gain(claim)
        else:
            statistic = BoundsStatistics()
            of_regressors = "Fb" if "Fb" in self._bounds_statistics else "Fx"
            name = "t" if claim is Claim.ADJUSTS else of_regressors
            observed = float(self._bounds_statistics[name])

        process = self.nulls.process(claim)
        draws = resample(process, self.procedure, statistic, reps, seed, workers).finite().checked()
        placing = Placing(observed, draws.values[name], rejects_low=name == "t")
        return Outcome(placing, [*draws.notes, DAMPED] if process.is_damped else draws.notes)

    @cached_property
    def _bounds_statistics(self) -> Values:
        observations = self._smallest
        if self.is_lag_search:
            observations = choose_model(self.procedure, self.largest.data).observations
        return BoundsStatistics()(self.procedure.estimator, observations)
