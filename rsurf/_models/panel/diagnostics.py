"""Tests of the assumptions behind the pooled regression and its bounds."""

from __future__ import annotations

from functools import cached_property

from rsurf._core.options import option
from rsurf._models.estimators.cce import CCE
from rsurf._models.inference.decision import Doubt
from rsurf._models.inference.diagnostics import Assumption, Check, Diagnostics
from rsurf._reports.document import as_relation

from .dependence import cross_section_dependence
from .residual_tests import SimulatedTests, levene


class PanelDiagnostics(Diagnostics):
    legend = (
        "These test the pooled regression. The null hypothesis is that the assumption holds, and "
        "p < 0.05 is a concern. The last two p-values are simulated, on up to 40 units."
    )

    @cached_property
    def checks(self) -> list[Check]:
        simulated = SimulatedTests(self._model.regression)
        serial_correlation = simulated.serial_correlation()
        return [
            self._dependence,
            self._variances,
            Check.of(Assumption.NO_SERIAL_CORRELATION, "Breusch-Godfrey t", *serial_correlation),
            Check.of(Assumption.EQUAL_SLOPES, "Swamy", *simulated.equal_slopes()),
        ]

    @property
    def notes(self) -> list[str]:
        notes = []
        if self._dependence.concern:
            notes.append(
                "The units' residuals are correlated, but the bounds assume independent units."
            )
        if self._variances.concern:
            notes.append("The units' variances differ, but the bounds assume that they are equal.")
        return notes

    @property
    def doubt(self) -> Doubt:
        return Doubt.PANEL

    @property
    def cautions(self) -> list[str]:
        """The concerns that the estimator does not allow for, each with a remedy."""
        estimator = self._model.estimator
        covariance = estimator.covariance
        dependence, variances, serial_correlation, slopes = self.checks

        allows_dependence = isinstance(estimator, CCE) or covariance.kind == "hac"
        # The other estimators and the averages need unit effects.
        effects = "" if self._model.regression.effects == "entity" else " with unit effects"

        cautions = []
        if dependence.concern and not allows_dependence:
            remedy = option("cce", True)
            if not estimator.is_by_unit:
                remedy = f"{option('cov', 'hac')}, or {remedy}{effects}"
            cautions.append(
                f"The units are dependent {_p(dependence)}, so the standard errors mislead: try "
                f"{remedy}."
            )
        elif variances.concern and not estimator.is_by_unit and not covariance.is_robust:
            cautions.append(
                f"The units' variances differ {_p(variances)}, so the standard errors mislead: try "
                f"{option('cov', 'cluster')}."
            )
        if serial_correlation.concern:
            cautions.append(
                f"The pooled errors are serially correlated {_p(serial_correlation)}: try more "
                "lags."
            )
        if slopes.concern and not estimator.is_by_unit:
            cautions.append(
                f"The slopes differ by unit {_p(slopes)}, which biases pooled ones: try "
                f"{option('estimator', 'pmg')} or {option('estimator', 'mg')}{effects}."
            )
        return cautions

    @property
    def _quickest(self) -> Check:
        return self._dependence

    @cached_property
    def _dependence(self) -> Check:
        residuals = self._model.observations.solution.residuals
        return cross_section_dependence(self._model.regression, residuals)

    @cached_property
    def _variances(self) -> Check:
        outcome = levene(self._model.regression, self._model.observations.solution.residuals)
        return Check.of(Assumption.EQUAL_VARIANCES, "Levene", *outcome)


def _p(check: Check) -> str:
    return f"(p {as_relation(check.pvalue)})"
