"""Tests within and across quantiles, for a fit at one quantile or at several."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from rsurf._core.checks import choice
from rsurf._core.choices import QuantileSet
from rsurf._core.design import check_quantiles, parse_quantiles
from rsurf._core.errors import InputError
from rsurf._data.names import as_names, find_name
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.held_columns import design_of_test
from rsurf._models.estimation.statistics import BoundsRow
from rsurf._models.estimators.quantile import QuantileRegression, fit_quantile_regression
from rsurf._models.inference.two_bounds import TwoBoundTest
from rsurf._models.inference.wald import Hypothesis, Restrictions, WaldTest, parse_hypothesis
from rsurf._models.search.specification import Names
from rsurf._models.spec.columns import Y
from rsurf._models.spec.settings import Settings

Group = Literal["long_run", "autoregressive", "levels", "error_correction"]
GROUPS: tuple[Group, ...] = get_args(Group)


class _NamedGroup(NamedTuple):
    names: list[str]  # of one quantile's coefficients
    coefficients: Coefficients  # stacked by quantile


def _group(fitted: QuantileRegression, on: Group) -> _NamedGroup:
    on = choice("on", on, GROUPS)
    regression = fitted.regression
    if on == "long_run":
        return _NamedGroup(dynamics.long_run_names(regression), fitted.long_run())
    if on == "autoregressive":
        names = dynamics.own_lag_names(regression)
        coefficients = fitted.coefficients(dynamics.lag_map(regression, Y)[1:])
        coefficients.params[:: len(names)] += 1  # y[t-1] moves over from the left-hand side
        return _NamedGroup(names, coefficients)
    if on == "levels":
        levels = np.eye(regression.width)[regression.x_levels]
        return _NamedGroup(regression.data.part_names, fitted.coefficients(levels))
    return _NamedGroup(regression.names, fitted.coefficients())


def wald(
    fitted: QuantileRegression, restrictions: Restrictions, values: ArrayLike, on: Group
) -> WaldTest:
    names, coefficients = _group(fitted, on)
    labels: Sequence[Hashable] = names
    if len(fitted.taus) > 1:
        labels = [(tau, name) for tau in fitted.taus for name in names]
    return parse_hypothesis(restrictions, values, labels).test(coefficients)


def wald_across(fitted: QuantileRegression, on: Group, chosen: Names | None = None) -> WaldTest:
    names, coefficients = _group(fitted, on)
    positions = set(range(len(names)))
    if chosen is not None:
        positions = {find_name(name, names, "names", "coefficient") for name in as_names(chosen)}
    if not positions or len(fitted.taus) < 2:
        raise InputError(
            f"equality across quantiles needs a fit at two or more, and at least one {on} "
            "coefficient"
        )

    neighbours = np.diff(np.eye(len(fitted.taus)), axis=0)
    picked = np.eye(len(names))[sorted(positions)]
    return Hypothesis(np.kron(neighbours, picked)).test(coefficients)


def equality_test(
    fitted: QuantileRegression, quantiles: QuantileSet | Sequence[float] | None, settings: Settings
) -> TwoBoundTest:
    regression = fitted.regression
    taus = parse_quantiles(fitted.taus if quantiles is None else quantiles)
    design = design_of_test(regression)._replace(quantiles=taus)
    check_quantiles(design)
    if taus != fitted.taus:
        fitted = fit_quantile_regression(fitted.observations, taus)

    statistics: dict[str, BoundsRow] = {}
    for stat in design.stats():
        (value,) = fitted.statistic(stat, regression.case)
        statistics[stat] = BoundsRow(stat, regression.case, value)
    title = "Equality of the levels' coefficients across quantiles"
    return TwoBoundTest(title, statistics, design, settings)
