"""What was fitted to which rows."""

from __future__ import annotations

from rsurf._core.cases import CASES
from rsurf._models.estimators.cce import cce_lags_of
from rsurf._models.panel.estimators import name_of
from rsurf._reports.document import Block, Heading, Text

from .base import Content, Section


class Opening(Section):
    def blocks(self) -> list[Block]:
        fit = self.fit
        data = fit.data
        case = fit.regression.case
        title = f"{fit.name}({','.join(map(str, fit.regression.lags))}) of {data.y_name}"
        if data.part_names:
            title += f" on {', '.join(data.part_names)}"

        sentences = [f"{self._method()}; case {case}: {CASES[case].describe()}."]
        if data.fixed_names:
            sentences.append(f"Fixed: {', '.join(data.fixed_names)}.")
        sentences.append(self._sample())
        if fit.model.selection:
            sentences.append(f"Lags chosen by {fit.procedure.ic.upper()}.")

        covariance = fit.estimator.covariance
        if covariance.is_robust:
            sentences.append(
                f"The regression's standard errors are {covariance.describe(data.is_panel)}."
            )
        return [Heading(title), Text(" ".join(sentences))]

    def content(self) -> Content:
        fit = self.fit
        covariance = fit.estimator.covariance
        content: Content = {
            "model": fit.name,
            "method": self._method(),
            "y": fit.data.y_name,
            "x": fit.data.part_names,
            "fixed": fit.data.fixed_names,
            "case": fit.regression.case,
            "nobs": fit.nobs,
            "lags": fit.regression.lags,
            "sample": fit.regression.dates,
            "cov": covariance.kind if covariance.is_robust else None,
            "hac_lags": covariance.lags if covariance.kind == "hac" else None,
        }
        if fit.estimator.quantile and not self.subject.joint:
            content["quantile"] = fit.estimator.quantile
        return content

    def _method(self) -> str:
        if joint := self.subject.joint:
            return f"Quantile regressions at {', '.join(f'{tau:g}' for tau in joint.taus)}"
        return self.fit.estimates.method

    def _sample(self) -> str:
        """In a panel, nobs always counts periods, and rows those of all units together."""
        fit = self.fit
        first, last = fit.regression.dates
        extent = fit.regression.extent
        size = f"nobs {fit.nobs}"
        if fit.data.is_panel:
            balance = " (unbalanced)" if extent.spans else ""
            size = f"{extent.units} units{balance}, nobs {fit.nobs} periods, {extent.rows:,} rows"
        return f"Sample: {first} to {last}, {size}, df {fit.estimates.df:.0f}."


class PanelShape(Section):
    def applies(self) -> bool:
        return self.fit.data.is_panel

    def content(self) -> Content:
        regression = self.fit.regression
        return {
            "units": regression.extent.units,
            "effects": regression.effects,
            "rows": len(regression.rows),
            "balanced": not regression.extent.spans,
            "estimator": name_of(self.fit.estimator),
            "cce_lags": cce_lags_of(regression),
            "tested_regression": self.fit.tests.estimates.method,
        }
