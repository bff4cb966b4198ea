"""Hausman's test of whether a more restricted estimator has the same long run."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from rsurf._core.choices import PanelEstimator
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._core.progress import progress_bar
from rsurf._models.bootstrap.limits import MAX_CORE_SECONDS
from rsurf._models.bootstrap.panel.process import PanelProcess
from rsurf._models.estimation.estimates import Estimates
from rsurf._models.estimation.least_squares import factor_of
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.wald import WaldTest

from .estimators import estimate
from .mean_group import MeanGroupEstimates
from .sampling import DRAWS, fitted_process
from .unit_regressions import unit_residuals

# A direction counts if the restricted estimator's variance is lower by this share.
_MIN_EFFICIENCY_GAIN = 1e-6
# A draw's two fits take about this long: at least, and for each cell of the regression.
_DRAW_SECONDS = 0.003
_CELL_SECONDS = 1.5e-7
_MAX_UNASKED_SECONDS = 10
_PILOT_DRAWS = 10
# What a draw may raise, where the data themselves did not.
_FAILED_FIT = (InputError, np.linalg.LinAlgError)


class Comparison(NamedTuple):
    """Two estimators of one regression."""

    specification: Specification
    free: PanelEstimator
    restricted: PanelEstimator
    sigmamore: bool

    def test(self, draws: int | None, seed: int) -> WaldTest:
        """Without a number of `draws`, there is a bootstrap if it is quick."""
        specification = self.specification
        seconds = _DRAW_SECONDS + _CELL_SECONDS * specification.columns.size
        if draws is None:
            draws = DRAWS if DRAWS * seconds <= _MAX_UNASKED_SECONDS else 0
        if draws * seconds > MAX_CORE_SECONDS:
            raise WorkLimitError(
                f"bootstrap may be {int(MAX_CORE_SECONDS / seconds):,} for this Hausman test, not "
                f"{draws:,}: the limit is {MAX_CORE_SECONDS} core-seconds"
            )

        restricted = estimate(specification, self.restricted)
        test = hausman_test(estimate(specification, self.free), restricted, self.sigmamore)
        if not draws or math.isnan(test.statistic):
            return test

        pvalues = self._null_pvalues(restricted, draws, seed)
        if not pvalues.size:
            return test
        bootstrap_pvalue = (1 + int(np.sum(pvalues <= test.pvalue))) / (1 + len(pvalues))
        return WaldTest.of(test.statistic, test.df, bootstrap_pvalue, test.df_resid)

    def _null_pvalues(self, restricted: Estimates, draws: int, seed: int) -> np.ndarray:
        """The chi-squared p-values in those draws of the restricted model that have one.

        In a short panel the estimators' biases differ, and that test takes them for a rejection.
        """
        process = self._null_process(restricted, seed)
        pvalues = np.full(draws, math.nan)
        with progress_bar(draws, "Hausman test", "draw", delay=2) as advance:
            for draw in range(draws):
                (y,) = process.draw(seed, draw, 1)
                pvalues[draw] = self._pvalue_of(y)
                advance(1)
        return pvalues[~np.isnan(pvalues)]

    def _null_process(self, restricted: Estimates, seed: int) -> PanelProcess:
        """The restricted model, less the bias toward quick adjustment that a few draws show."""
        regression = self.specification.regression
        columns = self.specification.columns
        scale = math.sqrt(len(regression.rows) / restricted.df)
        params = _unit_params(restricted, regression)
        process = fitted_process(regression, params, restricted.residuals, scale)

        refitted = []
        for y in process.draw(seed + 1, 0, _PILOT_DRAWS):
            with suppress(*_FAILED_FIT):
                estimates = estimate(self._drawn(y), self.restricted)
                refitted.append(estimates.coefficients.params[regression.y_level])

        adjustments = params[:, regression.y_level].copy()
        bias = np.mean(refitted) - adjustments.mean() if refitted else 0.0
        corrected = np.minimum(adjustments - bias, 0.0)

        # Scaling all levels' coefficients alike leaves the long run as it is.
        levels = [regression.y_level, *regression.x_levels, *regression.tested_terms]
        params[:, levels] *= (corrected / adjustments)[:, None]
        return fitted_process(
            regression, params, unit_residuals(regression, columns, params), scale
        )

    def _drawn(self, y: np.ndarray) -> Specification:
        regression = self.specification.regression
        columns = regression.absorbed(regression.matrix([y]))
        return replace(self.specification, columns=columns, factor=factor_of(columns))

    def _pvalue_of(self, y: np.ndarray) -> float:
        drawn = self._drawn(y)
        try:
            free = estimate(drawn, self.free)
            return hausman_test(free, estimate(drawn, self.restricted), self.sigmamore).pvalue
        except _FAILED_FIT:
            return math.nan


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
