"""Tests of the assumptions behind the pooled regression and its bounds."""

from __future__ import annotations

from functools import cached_property

from rsurf._models.estimation.estimates import Estimates
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.diagnostics import Check, Diagnostics
from rsurf._reports.document import as_relation

from .dependence import cross_section_dependence
from .estimators import Method
from .residual_tests import SimulatedTests, levene


class PanelDiagnostics(Diagnostics):
    legend = (
        "These test the pooled regression. The null hypothesis is that the assumption holds, and "
        "p < 0.05 is a concern. The last two p-values are simulated, on up to 40 units."
    )

    def __init__(self, pooled: Specification, estimates: Estimates, method: Method) -> None:
        super().__init__(pooled)
        self._panel_residuals = estimates.residuals
        self._method = method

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
    def doubt(self) -> str:
        return "the bounds hold only for independent units of equal variance, and fixed lags"

    @property
    def cautions(self) -> list[str]:
        """The concerns that the estimator does not allow for, each with a remedy."""
        method = self._method
        covariance = self._specification.covariance
        dependence, variances, serial_correlation, slopes = self._all_checks

        is_dependent = dependence.concern and not method.cce and covariance.kind != "hac"
        # The other estimators and the averages need unit effects.
        effects = "" if self._specification.regression.effects == "entity" else " with unit effects"

        cautions = []
        if is_dependent:
            remedy = "cce=True" if method.is_by_unit else f"cov='hac', or cce=True{effects}"
            cautions.append(
                f"The units are dependent {_p(dependence)}, so the standard errors mislead: try "
                f"{remedy}."
            )
        elif variances.concern and not method.is_by_unit and not covariance.is_robust:
            cautions.append(
                f"The units' variances differ {_p(variances)}, so the standard errors mislead: try "
                "cov='cluster'."
            )
        if serial_correlation.concern:
            cautions.append(
                f"The pooled errors are serially correlated {_p(serial_correlation)}: try more "
                "lags."
            )
        if slopes.concern and not method.is_by_unit:
            cautions.append(
                f"The slopes differ by unit {_p(slopes)}, which biases pooled ones: try "
                f"estimator='pmg' or 'mg'{effects}."
            )
        return cautions

    @cached_property
    def _dependence(self) -> Check:
        return cross_section_dependence(self._specification.regression, self._panel_residuals)

    @cached_property
    def _variances(self) -> Check:
        outcome = levene(self._specification.regression, self._panel_residuals)
        return Check.of("Equal variances (Levene)", *outcome)

    @cached_property
    def _all_checks(self) -> list[Check]:
        simulated = SimulatedTests(self._specification.regression)
        return [
            self._dependence,
            self._variances,
            Check.of("Serial correlation (Breusch-Godfrey t)", *simulated.serial_correlation()),
            Check.of("Equal slopes (Swamy)", *simulated.equal_slopes()),
        ]

    def _checks(self) -> list[Check]:
        return self._all_checks


def _p(check: Check) -> str:
    return f"(p {as_relation(check.pvalue)})"
