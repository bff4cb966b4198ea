"""The equations that regenerate the regressors, whether these have unit roots or not."""

from __future__ import annotations

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.spec.columns import Column, change, level

from .equations import Sample, least_squares
from .series import Equation

# Another series' last change stays in an equation if its t ratio is beyond this.
_FEEDBACK_T_RATIO = 2.0
# Least squares finds some reversion in any random walk. This much of its t ratio is discounted.
_REVERSION_DISCOUNT = 1.0
# With fewer degrees of freedom than this, a regressor is a plain random walk.
_MIN_DF = 5


def regressor_equations(sample: Sample, case: int) -> list[Equation]:
    """Each dx on the case's deterministic terms, the last changes and its own level."""
    # Even case 1 gets an intercept, so that a regressor keeps its drift or its mean.
    powers = range(max(CASES[case].terms, 1))
    return [_equation(sample, series, powers) for series in sample.data.wholes]


def _equation(sample: Sample, series: int, powers: range) -> Equation:
    own_change = change(series, 1)
    own_level = level(series, 1)
    exogenous = sample.exogenous(series, powers, [own_change, own_level])
    if len(sample.rows) - len(exogenous) - 2 < _MIN_DF:
        return _random_walk(sample, series)

    terms = [own_change, *_feedback(sample, series, exogenous)]
    columns = sample.columns(exogenous, [*terms, own_level])
    target = sample.target(series)
    unrestricted = least_squares(columns, target)
    reversion = _discounted(unrestricted.params[-1], unrestricted.t_ratios[-1])

    fitted = least_squares(columns[:-1], target - reversion * columns[-1])
    exogenous_params, params = np.split(fitted.params, [len(exogenous)])
    return Equation(
        series=series,
        terms=[*terms, own_level],
        params=np.append(params, reversion),
        forcing=exogenous_params @ exogenous,
        residuals=fitted.residuals,
    )


def _random_walk(sample: Sample, series: int) -> Equation:
    changes = sample.target(series)
    drift = np.full_like(changes, changes.mean())
    return Equation(series, [], np.empty(0), drift, changes - drift)


def _feedback(sample: Sample, series: int, exogenous: np.ndarray) -> list[Column]:
    """The other series' last changes that help to predict this one."""
    others = [change(other, 1) for other in sample.data.observed if other != series]
    columns = sample.columns(exogenous, [change(series, 1), level(series, 1), *others])
    if len(sample.rows) - len(columns) < _MIN_DF:
        return []
    t_ratios = least_squares(columns, sample.target(series)).t_ratios[-len(others) :]
    return [
        term for term, ratio in zip(others, t_ratios, strict=True) if abs(ratio) > _FEEDBACK_T_RATIO
    ]


def _discounted(coefficient: float, t_ratio: float) -> float:
    """The coefficient of a regressor's own level: never positive, and whole only if it is clear."""
    if t_ratio > -_REVERSION_DISCOUNT:
        return 0.0
    return coefficient * (1 - (_REVERSION_DISCOUNT / t_ratio) ** 2)
