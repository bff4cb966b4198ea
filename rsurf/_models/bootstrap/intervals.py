"""Symmetric bootstrap-t intervals, with the searches repeated in every draw.

Data are regenerated from a process that has the fitted level relationship. An interval is the
estimate, give or take its standard error times a quantile of the draws' absolute t ratios.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.estimates import Estimates
from rsurf._models.estimation.regression import Regression
from rsurf._models.results.tables import critical_ratio

from .engine import Batch, Engine, Request
from .fitted_process import FittedProcess, fitted_process
from .limits import critical_rank
from .losses import Losses
from .procedure import Procedure
from .process import Variables
from .read_off import inverse_of

# An estimator of the parts' long-run coefficients other than the regression's own.
LongRunEstimator = Callable[[Regression], Coefficients]


class Intervals(NamedTuple):
    table: pd.DataFrame
    notes: list[str]


class _Ratios(NamedTuple):
    values: np.ndarray  # (coefficient, draw): absolute t ratios, NaN where a model lacks the term
    losses: Losses


def one_step_intervals(
    procedure: Procedure, estimates: Estimates, level: float, reps: int, seed: int
) -> Intervals:
    """For the long run and the error-correction form."""
    regression = procedure.fitted
    variables = Variables(regression.data)
    truth = fitted_process(procedure, variables)
    width = procedure.largest.width
    engine = Engine(procedure, variables, Request(list(range(width)), width, moves_trend=False))
    to_fitted = _to_fitted_form(procedure, engine.centres)

    def summarise(batch: Batch) -> _Ratios:
        return _Ratios(_one_step_ratios(procedure, batch, to_fitted, truth.params), batch.losses)

    batches = list(engine.run(truth.process, summarise, reps, seed, workers=None))
    labels = [("long_run", name) for name in estimates.long_run_names]
    labels += [("error_correction", name) for name in regression.names]
    params = np.append(estimates.long_run.params, estimates.coefficients.params)
    std_errors = np.append(estimates.long_run.std_errors, estimates.coefficients.std_errors)
    table, notes = _intervals(labels, params, std_errors, batches, level, reps)
    if procedure.models > 1:
        table = _widened(table, truth, level)
    return Intervals(table, notes)


def _widened(table: pd.DataFrame, largest: FittedProcess, level: float) -> pd.DataFrame:
    """Stretch the error-correction form's intervals over those of the search's largest model.

    Where the search drops a weak term by mistake, the draws' term is weaker still, so they show
    too little of the bias. That matters for these coefficients, though hardly for their ratios.
    """
    # Without degrees of freedom the standard errors are infinite, whatever the ratio.
    half_widths = critical_ratio(max(largest.df, 1), level) * largest.std_errors
    rows = table.index.get_level_values("form") == "error_correction"
    table.loc[rows, "lower"] = np.minimum(table.loc[rows, "lower"], largest.params - half_widths)
    table.loc[rows, "upper"] = np.maximum(table.loc[rows, "upper"], largest.params + half_widths)
    return table


def long_run_intervals(
    procedure: Procedure, estimator: LongRunEstimator, level: float, reps: int, seed: int
) -> Intervals:
    """For the parts' coefficients under another estimator."""
    regression = procedure.fitted
    parts = len(regression.x_levels)
    variables = Variables(regression.data)
    truth = fitted_process(procedure, variables)
    true_long_run = -truth.params[regression.x_levels] / truth.params[regression.y_level]
    request = Request(list(range(procedure.largest.width)), kept=0, wants_levels=True)

    def estimate(on: Regression) -> tuple[np.ndarray, np.ndarray]:
        """Without standard errors, the errors themselves are bootstrapped."""
        coefficients = estimator(on).first(parts)
        return coefficients.params, np.nan_to_num(coefficients.std_errors, nan=1.0)

    def summarise(batch: Batch) -> _Ratios:
        ratios = np.empty((parts, len(batch.models)))
        for draw, model in enumerate(batch.models.tolist()):
            data = variables.in_data(
                batch.levels[..., draw], procedure.data_with(batch.choices[draw])
            )
            params, std_errors = estimate(procedure.regression(model, data))
            ratios[:, draw] = np.abs(params - true_long_run) / std_errors
        return _Ratios(ratios, batch.losses)

    engine = Engine(procedure, variables, request)
    batches = list(engine.run(truth.process, summarise, reps, seed, workers=1))
    labels = [("long_run", name) for name in regression.data.part_names]
    return _intervals(labels, *estimate(regression), batches, level, reps)


def _to_fitted_form(procedure: Procedure, centres: np.ndarray) -> np.ndarray:
    """The matrix from the kernel's coefficients to the fitted regression's.

    The kernel has the largest regression's columns, centred, and with the x levels dated t.
    """
    fitted = procedure.fitted
    largest = procedure.largest
    columns = list(range(fitted.y_level + len(fitted.lags)))
    for variable in range(len(fitted.lags)):
        columns += largest.changes(variable)[: len(fitted.changes(variable))]
    matrix = np.eye(largest.width)[columns + largest.fixed]

    for part, level in zip(fitted.part_series, fitted.x_levels, strict=True):
        if changes := fitted.changes(part):
            matrix[changes[0], level] = 1.0
    if 0 in fitted.powers:
        matrix[0] -= centres
    return matrix


def _one_step_ratios(
    procedure: Procedure, batch: Batch, to_fitted: np.ndarray, true_params: np.ndarray
) -> np.ndarray:
    regression = procedure.fitted
    deviation = batch.factors[-1, -1] / np.sqrt(procedure.degrees_of_freedom(batch.models))
    dy = batch.factors[-1, :-1]

    # A coefficient is its loadings times dy, and its standard error their length times `deviation`.
    roots = inverse_of(batch.factors[:-1, :-1]) * procedure.included(batch.models)
    loadings = to_fitted @ roots
    params = np.einsum("id,ijd->jd", dy, loadings)

    levels = regression.x_levels + regression.tested_terms
    adjustment = params[regression.y_level]
    long_run = -params[levels] / adjustment
    long_run_loadings = (
        loadings[:, levels] + long_run * loadings[:, [regression.y_level]]
    ) / adjustment
    true_long_run = -true_params[levels] / true_params[regression.y_level]

    errors = np.vstack([long_run - true_long_run[:, None], params - true_params[:, None]])
    lengths = np.linalg.norm(np.hstack([long_run_loadings, loadings]), axis=0)
    return np.asarray(np.abs(errors) / np.where(lengths > 0, lengths * deviation, np.nan))


def _intervals(
    labels: list[tuple[str, str]],
    params: np.ndarray,
    std_errors: np.ndarray,
    batches: list[_Ratios],
    level: float,
    reps: int,
) -> Intervals:
    losses = Losses()
    for batch in batches:
        losses = losses.plus(batch.losses)
    losses.check(reps)

    ratios = np.hstack([batch.values for batch in batches])
    half_widths = np.array([_bootstrap_ratio(row, level) for row in ratios]) * std_errors
    table = pd.DataFrame(
        {"estimate": params, "lower": params - half_widths, "upper": params + half_widths},
        index=pd.MultiIndex.from_tuples(labels, names=["form", "name"]),
    )
    return Intervals(table, [losses.describe(reps)] if losses.total else [])


def _bootstrap_ratio(ratios: np.ndarray, level: float) -> float:
    """From the draws whose model has the term; infinite if they are too few for the level."""
    ordered = np.sort(ratios[~np.isnan(ratios)])
    rank = critical_rank(level, len(ordered))
    return float(ordered[-rank]) if rank else math.inf
