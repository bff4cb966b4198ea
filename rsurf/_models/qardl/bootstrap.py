"""The quantile statistics of bootstrap draws, whose lags were chosen on the mean model."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from rsurf._core.design import check_quantiles
from rsurf._core.errors import InputError
from rsurf._kernels import quantile_inference
from rsurf._models.bootstrap.null_draws import QuantileRefit
from rsurf._models.bootstrap.procedure import Procedure, draws_by_model
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.statistics import WEAKEST_TX, joint_rows

from .estimator import batch_statistic

if TYPE_CHECKING:
    from rsurf._models.bootstrap.engine import Batch


def quantile_refit(tau: float) -> QuantileRefit:
    return QuantileRefit(tau, partial(_statistics, tau))


def _statistics(tau: float, procedure: Procedure, batch: Batch) -> dict[str, np.ndarray]:
    names = list(joint_rows(procedure.fitted))
    if procedure.fitted.x_levels:
        names.append(WEAKEST_TX)
    statistics = {name: np.full(len(batch.models), np.nan) for name in names}

    for model, draws in draws_by_model(batch.models).items():
        regression = procedure.regression(model)
        try:
            check_quantiles(regression.design._replace(quantile=tau))
        except InputError:  # `qardl` would refuse these lags, so the draws stay without statistics.
            continue
        levels = batch.levels[: len(regression.lags), :, draws].transpose(0, 2, 1)
        columns = regression.matrix(list(levels))
        if search := procedure.term_search:
            searched = np.array(regression.fixed)[search.positions]
            columns[:, searched] = search.columns(batch.choices[draws])[..., regression.rows]
        with np.errstate(all="ignore"):
            for name, values in _of_one_model(regression, columns, tau).items():
                statistics[name][draws] = values
    return statistics


def _of_one_model(regression: Regression, columns: np.ndarray, tau: float) -> dict[str, np.ndarray]:
    """`columns` is (draw, column, row)."""
    (fits,) = quantile_inference.estimate(columns, [regression.width], (tau,))

    statistics = {}
    for name, (stat, case) in joint_rows(regression).items():
        statistics[name] = batch_statistic(regression, fits, (tau,), stat, case)[:, 0]
    if regression.x_levels:
        ratios = batch_statistic(regression, fits, (tau,), "tx", regression.case)
        statistics[WEAKEST_TX] = np.abs(ratios).min(axis=1)
    return statistics
