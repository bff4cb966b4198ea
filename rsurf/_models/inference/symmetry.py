"""Wald tests that a split regressor's rises and falls act alike, for every estimator."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.splits import Split
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.base import Estimates

from .wald import Hypothesis, wald_table

SYMMETRY_INDEX = ["regressor", "symmetry"]
_KINDS = ("long run", "additive", "pairwise", "impact")


def symmetry_table(estimates: Estimates) -> pd.DataFrame:
    """The tests with the estimates' own covariance."""
    tests = {}
    for label, hypothesis in symmetry_hypotheses(estimates.observations.regression).items():
        tested = estimates.long_run if hypothesis.on_long_run else estimates.coefficients
        tests[label] = hypothesis.test(tested, estimates.reference_df)
    return wald_table(tests, SYMMETRY_INDEX)


def symmetry_hypotheses(regression: Regression) -> dict[tuple[str, str], Hypothesis]:
    """Each split regressor's symmetries, and then those of all split regressors jointly."""
    if not regression.data.splits:
        raise InputError("symmetry tests need a split regressor: fit with asymmetric")

    hypotheses = {}
    for split in regression.data.splits:
        for kind, hypothesis in _of_one_regressor(regression, split).items():
            hypotheses[regression.data.x_names[split.regressor], kind] = hypothesis

    for kind in _KINDS:
        matrices = [each.matrix for (_, its_kind), each in hypotheses.items() if its_kind == kind]
        if len(matrices) > 1:
            joint = Hypothesis(np.vstack(matrices), on_long_run=kind == "long run")
            hypotheses["(all)", kind] = joint
    return hypotheses


def _of_one_regressor(regression: Regression, split: Split) -> dict[str, Hypothesis]:
    rises, falls = regression.data.series_of(split.regressor)
    in_long_run = np.array([regression.level_series])
    long_run_gap = 1.0 * (in_long_run == rises) - (in_long_run == falls)
    hypotheses = {"long run": Hypothesis(long_run_gap, on_long_run=True)}

    longest = max(regression.lags[rises], regression.lags[falls])
    if longest:  # Otherwise the regressor has no short run of its own.
        gaps = _short_run(regression, rises, longest) - _short_run(regression, falls, longest)
        hypotheses["additive"] = Hypothesis(gaps.sum(axis=0, keepdims=True))
        hypotheses["pairwise"] = Hypothesis(gaps)
        hypotheses["impact"] = Hypothesis(gaps[:1])
    return hypotheses


def _short_run(regression: Regression, part: int, lags: int) -> np.ndarray:
    """The matrix that picks a part's short-run coefficients, padded with zeros to `lags` rows.

    They are those of the form with levels dated t - 1, where a part with q = 0 has an impact
    effect equal to its level's coefficient.
    """
    matrix = np.zeros((lags, regression.width))
    for position, column in regression.moved_by(part).items():
        if column.is_change or column.lag == 0:
            matrix[column.lag, position] = 1
    return matrix
