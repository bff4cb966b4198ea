"""The choice among a panel's estimators, and what each asks of the model."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES
from rsurf._core.checks import choice, optional_count
from rsurf._core.choices import (
    COVARIANCES,
    PANEL_ESTIMATORS,
    CovarianceName,
    Effects,
    PanelEstimator,
)
from rsurf._core.errors import InputError
from rsurf._models.estimation.default_lags import has_comfortable_df
from rsurf._models.estimation.estimates import Estimates, least_squares_estimates
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification
from rsurf._reports.document import counted

from .averages import AveragedRegression, averaged, shared_terms, with_averages
from .mean_group import mean_group_estimates, pooled_mean_group_estimates

_POOLED_METHODS = {
    "none": "Pooled least squares",
    "entity": "Unit fixed effects",
    "twoway": "Unit and time fixed effects",
}
_MEAN_GROUP_METHODS = {"pmg": "Pooled mean group", "mg": "Mean group"}
# Averages over fewer units are little more than the units themselves.
_MIN_AVERAGED_UNITS = 3


class Method(NamedTuple):
    """The keywords of `panel_ardl` that say how to estimate."""

    estimator: PanelEstimator
    cce: bool
    cce_lags: int | None
    cov: CovarianceName | None

    @classmethod
    def checked(cls, estimator: object, cce: object, cce_lags: object, cov: object) -> Method:
        if not isinstance(cce, bool | np.bool_):
            raise InputError(f"cce must be True or False, not {cce!r}; cce_lags takes a number")
        if cce_lags is not None and not cce:
            raise InputError("cce_lags goes with cce=True")
        name = choice("estimator", estimator, PANEL_ESTIMATORS)
        kind = None if cov is None else choice("cov", cov, COVARIANCES)
        return cls(name, bool(cce), optional_count("cce_lags", cce_lags), kind)

    @property
    def is_by_unit(self) -> bool:
        return self.estimator != "pooled"

    @property
    def is_jackknifed(self) -> bool:
        """Beside cross-section averages, the likelihood's standard errors are far too small."""
        return self.estimator == "pmg" and (self.cce or self.cov is not None)

    def check_options(self, effects: Effects, case: int) -> None:
        subject = f"estimator={self.estimator!r}" if self.is_by_unit else "cce=True"
        if (self.is_by_unit or self.cce) and effects != "entity":
            raise InputError(
                f"{subject} gives each unit an intercept, so effects must be 'entity', not "
                f"{effects!r}. cce=True allows for shocks that all units share"
            )

        if self.is_by_unit and self.cov in ("hc3", "hac"):
            raise InputError(f"with {subject}, cov must be 'cluster' or left out, not {self.cov!r}")
        if self.cce and self.cov == "hc3":
            raise InputError("with cce=True, cov must be 'cluster', 'hac' or left out, not 'hc3'")
        if self.cce and CASES[case].tested:
            raise InputError(
                f"the averages carry any common trend, so with cce=True none can be in the long "
                f"run: use case 3, not {case}"
            )

    def has_room(self, regression: Regression) -> bool:
        """Whether a default search may go this far: every unit must keep a third of its rows."""
        if not has_comfortable_df(regression):
            return False
        if not self.is_by_unit:
            return True
        if self.cce:
            regression = averaged(regression, self.cce_lags)
        coefficients = regression.width + regression.absorbed_by_unit
        return bool(3 * coefficients <= 2 * regression.unit_lengths.min())

    def specification(self, pooled: Specification) -> Specification:
        """The regression that is estimated, from the one that is tested."""
        units = pooled.regression.extent.units
        if self.cce and units < _MIN_AVERAGED_UNITS:
            raise InputError(f"cce=True needs {_MIN_AVERAGED_UNITS} units or more, not {units}")
        if not self.cce:
            return pooled

        shared = shared_terms(pooled.regression)
        if shared and not self.is_by_unit:
            raise InputError(
                f"the averages absorb what all units share, so with cce=True {shared[0]!r} can "
                "have no common coefficient: leave it out, or use the estimator 'pmg' or 'mg'"
            )
        return with_averages(pooled, self.cce_lags)


def estimate(
    specification: Specification, estimator: PanelEstimator, jackknife: bool = False
) -> Estimates:
    regression = specification.regression
    method = _MEAN_GROUP_METHODS.get(estimator) or _POOLED_METHODS[regression.effects]
    if isinstance(regression, AveragedRegression):
        method += f", with cross-section averages and {counted(regression.cce_lags, 'lag')} of them"

    if estimator == "pooled":
        return least_squares_estimates(specification, method)
    if regression.extent.units < 2:
        raise InputError(f"the estimator {estimator!r} needs two units or more: use 'pooled'")
    if estimator == "pmg":
        return pooled_mean_group_estimates(specification, method, jackknife)
    return mean_group_estimates(specification, method)
