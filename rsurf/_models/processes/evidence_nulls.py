"""For each claim of the evidence, a process that is like the data but in which it is false."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from rsurf._core.cases import CASES
from rsurf._models.search.level_gains import Claim, LevelGains
from rsurf._models.spec.columns import Column, Y, change, level

from .damping import damped
from .equations import Sample, least_squares
from .moving_average import Rival, moving_average_rival
from .regressors import regressor_equations
from .series import Equation, SeriesProcess
from .series_null import NoLevels
from .short_run import ShortRun

# The rival is the null if it falls short by less than this, and this much more for each x level.
_RIVAL_MARGIN = 9.0
_MARGIN_A_LEVEL = 2.0
# A rival with a theta this low that falls short by less than the wider margin is worth a warning.
_STRONG_THETA = -0.6
_WIDER_MARGIN = 20.0
# An estimated drift is discounted by this many times its variance.
_DRIFT_DISCOUNT = 2.0
# Least squares overstates y's own reversion by about this, over nobs.
_REVERSION_BIAS = 3.0
# That reversion is at least this, over nobs: a y with a unit root is the other claim's concern.
_MIN_REVERSION = 5.0


class EvidenceNulls:
    def __init__(self, gains: LevelGains, quantile: float | None) -> None:
        self._gains = gains
        self._largest = gains.largest
        self._quantile = quantile
        self._sample = Sample(gains.largest, gains.largest.trend)

    def process(self, claim: Claim) -> SeriesProcess:
        sample = self._sample
        y_equation = self._not_adjusting() if claim is Claim.ADJUSTS else self._reverting_alone()
        process = SeriesProcess(sample.data, sample.rows, [*self._regressors, y_equation])
        return damped(process, sample)

    @property
    def has_moving_average(self) -> bool:
        """Whether the rival is the null in which y does not adjust."""
        return self._is_rival_within(_RIVAL_MARGIN)

    @property
    def doubtful_theta(self) -> float | None:
        """The moving average's coefficient, if that is strong and could account for the levels."""
        theta = self._rival.short_run.theta
        return theta if theta <= _STRONG_THETA and self._is_rival_within(_WIDER_MARGIN) else None

    @cached_property
    def _regressors(self) -> list[Equation]:
        return regressor_equations(self._sample, self._largest.case)

    @cached_property
    def _rival(self) -> Rival:
        return moving_average_rival(self._sample, self._gains)

    def _is_rival_within(self, margin: float) -> bool:
        return self._rival.shortfall < margin + _MARGIN_A_LEVEL * len(self._largest.x_levels)

    def _lagged_changes(self, claim: Claim) -> list[Column]:
        """Those of the best model without the claim's levels."""
        orders = enumerate(self._gains.without(claim).lags)
        return [change(series, lag) for series, order in orders for lag in range(1, order)]

    def _not_adjusting(self) -> Equation:
        short_run = ShortRun(self._lagged_changes(Claim.ADJUSTS), theta=0.0)
        if self.has_moving_average:
            short_run = self._rival.short_run
        equation = NoLevels(self._sample, self._largest.case, self._quantile).equation(short_run)
        return equation._replace(forcing=equation.forcing - self._doubtful_drift(equation))

    def _doubtful_drift(self, equation: Equation) -> np.ndarray:
        """The part of the free terms' effect that may be chance, and would give y a false trend."""
        free_powers = CASES[self._largest.case].free
        if 0 not in free_powers:
            return np.zeros_like(equation.forcing)

        basis, _ = np.linalg.qr(self._sample.deterministic(free_powers).T)
        drifts = equation.forcing @ basis
        chance = _DRIFT_DISCOUNT * np.mean(equation.residuals**2)
        shares = np.divide(chance, drifts**2, out=np.ones_like(drifts), where=drifts**2 > chance)
        return np.asarray(basis @ (shares * drifts))

    def _reverting_alone(self) -> Equation:
        sample = self._sample
        own_level = level(Y, 1)
        terms = [change(part, 0) for part in self._largest.part_series]
        terms += self._lagged_changes(Claim.REGRESSORS)
        exogenous = sample.exogenous(Y, self._largest.powers, [*terms, own_level])

        nobs = len(sample.rows)
        estimate = sample.regress(Y, exogenous, [*terms, own_level]).params[-1]
        reversion = min(estimate + _REVERSION_BIAS / nobs, -_MIN_REVERSION / nobs)
        target = sample.target(Y) - reversion * sample.values(own_level)
        fitted = least_squares(sample.columns(exogenous, terms), target)

        exogenous_params, params = np.split(fitted.params, [len(exogenous)])
        return Equation(
            series=Y,
            terms=[*terms, own_level],
            params=np.append(params, reversion),
            forcing=exogenous_params @ exogenous,
            residuals=fitted.residuals,
        )
