"""Hausman's test of whether a more restricted estimator has the same long run."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from rsurf._core.checks import choice
from rsurf._core.choices import PanelEstimator
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.base import Estimates, Estimator
from rsurf._models.estimators.mean_group import MeanGroupEstimates
from rsurf._models.estimators.unit_regressions import unit_residuals
from rsurf._models.inference.wald import WaldTest
from rsurf._models.processes.panel import PanelProcess, fitted_process
from rsurf._models.resampling.loop import resample
from rsurf._models.resampling.plain import HeldModel
from rsurf._models.resampling.statistics import Values
from rsurf._models.results.analysis import Analysis

from .estimators import ESTIMATORS, name_of
from .sampling import DRAWS

# A direction counts if the restricted estimator's variance is lower by this share.
_MIN_EFFICIENCY_GAIN = 1e-6
# A draw's two fits take about this long: at least, and for each cell of the regression.
_DRAW_SECONDS = 0.003
_CELL_SECONDS = 1.5e-7
_MAX_UNASKED_SECONDS = 10
_MAX_SECONDS = 60
_PILOT_DRAWS = 10


class Comparison(NamedTuple):
    """Two estimators of one regression, with plain covariances."""

    observations: Observations
    free: Estimator
    restricted: Estimator
    sigmamore: bool

    @classmethod
    def of(
        cls, analysis: Analysis, other: PanelEstimator | None, sigmamore: bool = False
    ) -> Comparison:
        """A fit's estimator and another: by default the mean group, or for that the pooled one."""
        own = name_of(analysis.estimator)
        usual = "pmg" if own == "mg" else "mg"
        rival = choice("other", usual if other is None else other, list(ESTIMATORS))
        if rival == own:
            raise InputError(f"other must be another estimator than this fit's, {rival!r}")
        restricted, free = (each for name, each in ESTIMATORS.items() if name in (own, rival))
        return cls(analysis.estimates.observations, free, restricted, sigmamore)

    def test(self, draws: int | None, seed: int) -> WaldTest:
        """Without a number of `draws`, there is a bootstrap if it is quick."""
        observations = self.observations
        seconds = _DRAW_SECONDS + _CELL_SECONDS * observations.matrix.size
        if draws is None:
            draws = DRAWS if DRAWS * seconds <= _MAX_UNASKED_SECONDS else 0
        if draws > _MAX_SECONDS / seconds:
            raise WorkLimitError(
                f"bootstrap may be {int(_MAX_SECONDS / seconds):,} for this Hausman test, not "
                f"{draws:,}: the limit is {_MAX_SECONDS} core-seconds"
            )

        restricted = self.restricted.estimates(observations)
        test = hausman_test(self.free.estimates(observations), restricted, self.sigmamore)
        if not draws or math.isnan(test.statistic):
            return test

        # In a short panel the estimators' biases differ, which the chi-squared test mistakes for a
        # rejection. So its p-value is the statistic.
        held = HeldModel(self.free, observations.regression)
        process = self._restricted_process(restricted, seed)
        null = resample(process, held, self._pvalue, draws, seed).finite()
        if not null.usable:
            return test
        as_small = int(np.count_nonzero(null.values["pvalue"] <= test.pvalue))
        return WaldTest.of(
            test.statistic, test.df, (1 + as_small) / (1 + null.usable), test.df_resid
        )

    def _pvalue(self, free: Estimator, observations: Observations) -> Values:
        restricted = self.restricted.estimates(observations)
        test = hausman_test(free.estimates(observations), restricted, self.sigmamore)
        return {"pvalue": np.array(test.pvalue)}

    def _restricted_process(self, restricted: Estimates, seed: int) -> PanelProcess:
        """The restricted model, less the bias toward quick adjustment that a few draws show."""
        regression = self.observations.regression
        scale = math.sqrt(len(regression.rows) / restricted.df)
        params = _unit_params(restricted, regression)
        process = fitted_process(regression, params, restricted.residuals, scale)

        held = HeldModel(self.restricted, regression)
        pilot = resample(process, held, _adjustment, _PILOT_DRAWS, seed + 1)
        adjustments = params[:, regression.y_level].copy()
        bias = pilot.values["adjustment"].mean() - adjustments.mean() if pilot.usable else 0.0
        corrected = np.minimum(adjustments - bias, 0.0)

        # Scaling all levels' coefficients alike leaves the long run as it is.
        levels = [regression.y_level, *regression.x_levels, *regression.tested_terms]
        params[:, levels] *= (corrected / adjustments)[:, None]
        residuals = unit_residuals(regression, self.observations.matrix, params)
        return fitted_process(regression, params, residuals, scale)


def _adjustment(estimator: Estimator, observations: Observations) -> Values:
    params = estimator.coefficients(observations).params
    return {"adjustment": params[..., observations.regression.y_level]}


def _unit_params(estimates: Estimates, regression: Regression) -> np.ndarray:
    """A new array of (unit, column)."""
    if isinstance(estimates, MeanGroupEstimates):
        return estimates.by_unit.params.copy()
    return np.tile(estimates.coefficients.params, (len(regression.unit_starts), 1))


def hausman_test(free: Estimates, restricted: Estimates, sigmamore: bool = False) -> WaldTest:
    """`df` is the number of directions in which `restricted` is the more precise."""
    tested = len(free.long_run_names)
    if not tested:
        raise InputError("the model has no long-run coefficient to compare: give it a regressor")
    if tested > free.reference_df:
        raise InputError(f"comparing {tested} long-run coefficients needs more than {tested} units")

    scale = 1.0
    if sigmamore:
        # xtpmg stores a variance where Stata's hausman expects a deviation, which it squares.
        scale = (np.mean(restricted.residuals**2) / np.mean(free.residuals**2)) ** 2

    std_errors = free.long_run.std_errors
    products = np.outer(std_errors, std_errors)
    free_cov = scale * free.long_run.cov / products
    gains, directions = eigh(free_cov - restricted.long_run.cov / products, free_cov)
    contrasts = (free.long_run.params - restricted.long_run.params) / std_errors @ directions

    counts = gains > _MIN_EFFICIENCY_GAIN
    statistic = np.sum(contrasts[counts] ** 2 / gains[counts]) if counts.any() else math.nan
    return WaldTest.of(statistic, int(counts.sum()) or tested, df_resid=free.reference_df)


def shortfall(test: WaldTest, coefficients: int) -> str | None:
    """Why a test covers less than the whole long run, if it does."""
    if math.isnan(test.statistic):
        return "the restricted estimator is not the more precise, so there is no Hausman test"
    if test.df < coefficients:
        return (
            f"the restricted estimator is the more precise in only {test.df} of {coefficients} "
            "directions, and the Hausman test keeps to those"
        )
    return None
