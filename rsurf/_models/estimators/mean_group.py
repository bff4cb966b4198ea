"""The mean group and the pooled mean group estimators.

Both give each unit its own adjustment, short run and error variance, and report their means with
standard errors from their spread. The second holds the long run common to all units.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError
from rsurf._core.options import option
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.coefficients import Coefficients, matrix_times_vector, transposed
from rsurf._models.estimation.least_squares import factor_of
from rsurf._models.estimation.measures import Measures, least_squares_measures
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import Regressors, untested_columns
from rsurf._models.estimation.regression import Regression, first_units

from .base import Estimates, Estimator, adjustment_notes, adjusts
from .likelihood import Likelihood, Peak
from .ols import OLS
from .unit_regressions import unit_factors, unit_residuals, units_have_room

_FEW_UNITS = 10
# A unit dominates a mean if it makes up this share of the variance between units.
_DOMINANT_SHARE = 0.8


@dataclass(frozen=True, eq=False, kw_only=True)
class MeanGroupEstimates(Estimates):
    by_unit: Coefficients  # of the error-correction regression; the leading axis is the unit
    long_run_by_unit: Coefficients | None  # None where the long run is common
    peaks: list[Peak]  # of the likelihood of a common long run


class _LongRun(NamedTuple):
    """What an estimator makes of the long run."""

    estimate: Coefficients
    by_unit: Coefficients | None
    peaks: list[Peak]


def mean_over_units(params: np.ndarray) -> Coefficients:
    """From (unit, coefficient) to the means, with a covariance from the spread between units."""
    units = len(params)
    deviations = params - params.mean(axis=0)
    return Coefficients(params.mean(axis=0), deviations.T @ deviations / (units * (units - 1)))


def _least_squares(regression: Regression, factors: np.ndarray) -> Coefficients:
    """Each unit's coefficients, from its R factor."""
    roots = np.linalg.inv(factors[:, :-1, :-1])
    df = regression.unit_lengths - regression.absorbed_by_unit - roots.shape[1]
    variances = factors[:, -1, -1] ** 2 / df
    params = matrix_times_vector(roots, factors[:, :-1, -1])
    return Coefficients(params, variances[:, None, None] * (roots @ transposed(roots)))


@dataclass(frozen=True, kw_only=True)
class MeanGroup(Estimator):
    """Pesaran and Smith (1995). The long run is the mean of the units' own."""

    def estimates(self, observations: Observations) -> MeanGroupEstimates:
        regression = observations.regression
        _check_units(regression, "mg")
        factors = unit_factors(regression, regression.names, observations.matrix)
        by_unit = _least_squares(regression, factors)

        own = dynamics.long_run(regression, by_unit)
        long_run = _LongRun(mean_over_units(own.params), own, peaks=[])
        return _estimates(observations, "Mean group", by_unit, long_run)

    def refit(self, regression: Regression, regressors: Regressors) -> tuple[Coefficients, float]:
        by_unit = _least_squares(regression, unit_factors(regression, *regressors))
        return mean_over_units(by_unit.params), len(by_unit.params) - 1

    def has_room(self, regression: Regression) -> bool:
        return super().has_room(regression) and units_have_room(regression)

    @property
    def tested(self) -> Estimator:
        return OLS()

    @property
    def is_by_unit(self) -> bool:
        return True

    @property
    def covariance_label(self) -> str:
        return "mean group"

    @property
    def long_run_note(self) -> str:
        return "These are means over the units, with standard errors from their spread."


@dataclass(frozen=True, kw_only=True)
class PooledMeanGroup(MeanGroup):
    """Pesaran, Shin and Smith (1999), by maximum likelihood."""

    jackknife: bool = False  # whether the long run's covariance comes from one

    def estimates(self, observations: Observations) -> MeanGroupEstimates:
        regression = observations.regression
        _check_units(regression, "pmg")
        short_run = untested_columns(regression)
        in_relation = regression.x_levels + regression.tested_terms
        order = [*short_run, *in_relation, regression.y_level]
        names = [regression.names[column] for column in order]
        factors = unit_factors(regression, names, observations.matrix[[*order, -1]])

        net_factors = factors[:, len(short_run) :, len(short_run) :]
        likelihood = Likelihood(net_factors, regression.unit_lengths)
        peaks = likelihood.peaks()
        params = peaks[0].long_run

        # This maps the short run and the adjustment to the error-correction regression's columns.
        restriction = np.eye(regression.width)[:, [*short_run, regression.y_level]]
        restriction[in_relation, -1] = -params
        regressors = factors[..., :-1] @ restriction[order]
        restricted = np.concatenate([regressors, factors[..., -1:]], axis=2)
        by_unit = _least_squares(regression, factor_of(transposed(restricted))).mapped(restriction)

        if self.jackknife:
            covariance = likelihood.jackknife_covariance(peaks)
        else:
            covariance = _long_run_covariance(net_factors, regression.unit_lengths, params)
        long_run = _LongRun(Coefficients(params, covariance), None, peaks)
        return _estimates(observations, "Pooled mean group", by_unit, long_run)

    @property
    def covariance_label(self) -> str:
        return "jackknife" if self.jackknife else "likelihood"

    @property
    def long_run_note(self) -> str:
        if self.jackknife:
            return "These are common to all units, with standard errors from a jackknife over them."
        return (
            "These are common to all units. Their standard errors, from the likelihood, tend to be "
            f"too small: {option('cov', 'cluster')} gives safer ones."
        )


def _check_units(regression: Regression, estimator: str) -> None:
    if regression.extent.units < 2:
        raise InputError(f"the estimator {estimator!r} needs two units or more: use 'pooled'")


def _long_run_covariance(factors: np.ndarray, nobs: np.ndarray, params: np.ndarray) -> np.ndarray:
    """The inverse of the information matrix, with each unit's adjustment partialled out."""
    x_levels = factors[..., :-2]
    dy = factors[..., -1]
    errors = factors[..., -2] - x_levels @ params
    error_squares = np.sum(errors**2, axis=1)
    adjustments = np.sum(errors * dy, axis=1) / error_squares
    variances = np.sum((dy - adjustments[:, None] * errors) ** 2, axis=1) / nobs

    slopes = errors[:, None] @ x_levels / error_squares[:, None, None]
    remainders = x_levels - errors[:, :, None] * slopes
    scores = remainders * (adjustments / np.sqrt(variances))[:, None, None]
    root = np.linalg.inv(np.linalg.qr(np.concatenate(list(scores)), mode="r"))
    return np.asarray(root @ root.T)


def _estimates(
    observations: Observations, method: str, by_unit: Coefficients, long_run: _LongRun
) -> MeanGroupEstimates:
    regression = observations.regression
    units = len(by_unit.params)
    coefficients = mean_over_units(by_unit.params)
    residuals = unit_residuals(regression, observations.matrix, by_unit.params)

    common = len(long_run.estimate.params) if long_run.by_unit is None else 0
    own = regression.width - common + regression.absorbed_by_unit
    df = len(residuals) - units * own - common

    notes = [
        *adjustment_notes(regression, coefficients),
        *_unit_notes(regression, by_unit, long_run.by_unit),
        *_peak_notes(regression, long_run.peaks),
    ]
    return MeanGroupEstimates(
        method=method,
        observations=observations,
        coefficients=coefficients,
        long_run=long_run.estimate,
        long_run_names=dynamics.long_run_names(regression),
        df=df,
        reference_df=units - 1,
        statistics={},
        measures=_measures(observations, residuals, df),
        residuals=residuals,
        equilibrium_error=_equilibrium_error(regression, long_run),
        notes=tuple(notes),
        by_unit=by_unit,
        long_run_by_unit=long_run.by_unit,
        peaks=long_run.peaks,
    )


def _equilibrium_error(regression: Regression, long_run: _LongRun) -> np.ndarray:
    """A unit with no row in the sample has no long run of its own, and so gets NaN."""
    if long_run.by_unit is None:
        return dynamics.equilibrium_error(regression, long_run.estimate.params)

    units = regression.data.units
    params = np.full((units.max() + 1, len(long_run.estimate.params)), math.nan)
    params[units[regression.rows[regression.unit_starts]]] = long_run.by_unit.params
    long_run_values = np.sum(params[units].T * dynamics.long_run_series(regression), axis=0)
    return np.asarray(regression.data.y - long_run_values)


def _measures(observations: Observations, residuals: np.ndarray, df: float) -> Measures:
    """The likelihood has a variance for each unit. The criteria count all of those but one."""
    regression = observations.regression
    nobs = regression.unit_lengths
    squares = np.add.reduceat(residuals**2, regression.unit_starts)
    llf = float(-nobs @ (1 + np.log(2 * np.pi * squares / nobs)) / 2)

    rows = len(residuals)
    parameters = rows - df + len(nobs) - 1
    return least_squares_measures(regression, observations.matrix[-1], residuals, df)._replace(
        llf=llf, aic=2 * parameters - 2 * llf, bic=math.log(rows) * parameters - 2 * llf
    )


def _unit_notes(
    regression: Regression, by_unit: Coefficients, long_run: Coefficients | None
) -> list[str]:
    names = regression.unit_names
    notes = []
    if len(names) < _FEW_UNITS:
        notes.append(f"Means over only {len(names)} units are imprecise.")

    straying = names[~adjusts(regression, by_unit)]
    if len(straying):
        notes.append(
            f"{len(straying)} of the {len(names)} units do not adjust, as their speed is outside "
            f"(0, 2): {first_units(straying)}. "
            "They count in every mean, and make the multipliers drift."
        )

    if long_run is not None and len(names) >= _FEW_UNITS:
        squares = (long_run.params - long_run.params.mean(axis=0)) ** 2
        dominant = names[(squares > _DOMINANT_SHARE * squares.sum(axis=0)).any(axis=1)]
        if len(dominant):
            notes.append(f"The mean long run is swayed by an outlier: {first_units(dominant)}.")
    return notes


def _peak_notes(regression: Regression, peaks: list[Peak]) -> list[str]:
    if len(peaks) < 2:
        return []
    highest, rival, *_ = peaks
    names = dynamics.long_run_names(regression)
    values = ", ".join(f"{name} {x:.4g}" for name, x in zip(names, rival.long_run, strict=True))
    return [
        f"The likelihood has {len(peaks)} peaks or more, and these estimates are at the highest "
        f"that was found. The next is {highest.llf - rival.llf:.2f} lower in logs, with the long "
        f"run at {values}."
    ]
