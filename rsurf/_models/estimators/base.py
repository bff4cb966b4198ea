"""What an estimator must do, and the finished numbers that it hands to a result class."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.covariance import PLAIN, Covariance
from rsurf._models.estimation.measures import Measures
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.other_forms import Regressors
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.statistics import BoundsRow


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimates:
    method: str  # how a report names the estimator
    observations: Observations  # those that were fitted, after any change by the estimator
    coefficients: Coefficients  # of the error-correction regression
    long_run: Coefficients
    long_run_names: list[str]
    df: float  # of the residuals
    reference_df: float  # of the Student distribution behind conventional tests and intervals
    statistics: dict[str, BoundsRow]  # empty if the estimator has no bounds test
    measures: Measures
    residuals: np.ndarray  # for the estimation sample
    equilibrium_error: np.ndarray  # for every row of the data
    notes: tuple[str, ...]  # what is in doubt about these numbers


@dataclass(frozen=True, kw_only=True)
class Estimator:
    """A subclass brings `estimates` and `refit`. The rest is for speed, or has a default."""

    covariance: Covariance = PLAIN

    def estimates(self, observations: Observations) -> Estimates:
        """All that a result shows, for one sample."""
        raise NotImplementedError

    def refit(self, regression: Regression, regressors: Regressors) -> tuple[Coefficients, float]:
        """Fit dy on other regressors. Also returns the degrees of freedom of their t ratios."""
        raise NotImplementedError

    def coefficients(self, observations: Observations) -> Coefficients:
        return self.estimates(observations).coefficients

    def long_run(self, observations: Observations) -> Coefficients:
        return self.estimates(observations).long_run

    def statistics(self, observations: Observations) -> dict[str, BoundsRow]:
        return self.estimates(observations).statistics

    def takes_batches(self, with_regressors: bool) -> bool:
        """Whether the last three take many draws of y at once, or even of all series."""
        return False

    def has_room(self, regression: Regression) -> bool:
        """Whether a default lag search may go as far as this regression."""
        return regression.df >= regression.extent.comfortable_df

    @property
    def tested(self) -> Estimator:
        """The estimator whose fit is tested for a level relationship."""
        return self

    @property
    def quantile(self) -> float | None:
        """The quantile of dy that is modelled, or None for its mean."""
        return None

    @property
    def is_by_unit(self) -> bool:
        """Whether each unit of a panel has slopes of its own."""
        return False

    @property
    def covariance_label(self) -> str:
        return self.covariance.label

    @property
    def long_run_note(self) -> str:
        """What the long run's standard errors are, if they do not follow from `covariance`."""
        return ""


def adjusts(regression: Regression, coefficients: Coefficients) -> np.ndarray:
    """Whether y returns to its equilibrium: in each sample, if the coefficients have several."""
    speed = -coefficients.params[..., regression.y_level]
    return np.asarray((speed > 0) & (speed < 2))


def adjustment_notes(regression: Regression, coefficients: Coefficients) -> tuple[str, ...]:
    if adjusts(regression, coefficients):
        return ()
    speed = -coefficients.params[regression.y_level]
    return (
        f"The speed of adjustment is {speed:.3g}, outside (0, 2): y does not return to an "
        "equilibrium.",
    )
