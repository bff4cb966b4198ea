"""From the keywords of `panel_ardl` that say how to estimate, to an `Estimator`."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from rsurf._core.cases import CASES
from rsurf._core.checks import choice, optional_count
from rsurf._core.choices import COVARIANCES, Effects, PanelEstimator
from rsurf._core.errors import InputError
from rsurf._core.options import option
from rsurf._models.estimators.base import Estimator
from rsurf._models.estimators.cce import CCE
from rsurf._models.estimators.mean_group import MeanGroup, PooledMeanGroup
from rsurf._models.estimators.ols import OLS

# From the most restricted to the least.
ESTIMATORS: Mapping[PanelEstimator, Estimator] = {
    "pooled": OLS(),
    "pmg": PooledMeanGroup(),
    "mg": MeanGroup(),
}


def name_of(estimator: Estimator) -> PanelEstimator:
    inner = estimator.inner if isinstance(estimator, CCE) else estimator
    return next(name for name, each in ESTIMATORS.items() if type(each) is type(inner))


def panel_estimator(
    estimator: object, cce: object, cce_lags: object, cov: object, effects: Effects, case: int
) -> Estimator:
    if not isinstance(cce, bool | np.bool_):
        raise InputError(f"cce must be True or False, not {cce!r}; cce_lags takes a number")
    if cce_lags is not None and not cce:
        raise InputError(f"cce_lags goes with {option('cce', True)}")
    name = choice("estimator", estimator, list(ESTIMATORS))
    kind = None if cov is None else choice("cov", cov, COVARIANCES)
    lags = optional_count("cce_lags", cce_lags)
    _check_options(name, bool(cce), kind, effects, case)

    chosen = ESTIMATORS[name]
    # Beside cross-section averages, the likelihood's standard errors are far too small.
    if name == "pmg" and (cce or kind):
        chosen = PooledMeanGroup(jackknife=True)
    return CCE(inner=chosen, lags=lags) if cce else chosen


def _check_options(
    name: PanelEstimator, cce: bool, cov: str | None, effects: Effects, case: int
) -> None:
    is_by_unit = ESTIMATORS[name].is_by_unit
    averages = option("cce", True)
    subject = option("estimator", name) if is_by_unit else averages
    if (is_by_unit or cce) and effects != "entity":
        raise InputError(
            f"{subject} gives each unit an intercept, so effects must be 'entity', not "
            f"{effects!r}. {averages} allows for shocks that all units share"
        )

    if is_by_unit and cov in ("hc3", "hac"):
        raise InputError(f"with {subject}, cov must be 'cluster' or left out, not {cov!r}")
    if cce and cov == "hc3":
        raise InputError(f"with {averages}, cov must be 'cluster', 'hac' or left out, not 'hc3'")
    if cce and CASES[case].tested:
        raise InputError(
            f"the averages carry any common trend, so with {averages} none can be in the long "
            f"run: use case 3, not {case}"
        )
