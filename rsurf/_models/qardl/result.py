"""A quantile model at one quantile, and jointly at several."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.checks import fraction
from rsurf._core.choices import Folder
from rsurf._core.design import EQUALITY_CASES, Design
from rsurf._core.errors import InputError
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.least_squares import Estimates
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.wald import wald_frame
from rsurf._models.results.fit import Fit
from rsurf._reports import plots
from rsurf._reports.document import Block, Heading, Text
from rsurf._reports.frames import frame_table
from rsurf._reports.result import Result

from .hypotheses import QuantileModel


class QARDLFit(QuantileModel, Fit):
    """The model at one quantile."""

    @property
    def quantile(self) -> float:
        return self.quantiles[0]

    @property
    def _method(self) -> str:  # type: ignore[override]
        return f"Quantile regression at {self.quantile:g}"

    @cached_property
    def _estimates(self) -> Estimates:
        return self._found.at(0)

    @property
    def _design(self) -> Design:
        return self._regression.design._replace(quantile=self.quantile)

    @property
    def _reference_df(self) -> float:
        return np.inf

    def _statistic(self, stat: str, case: int) -> np.ndarray:
        return self._found.statistic(stat, case)

    def _long_run(self) -> tuple[list[str], Estimates]:
        return dynamics.long_run_names(self._regression), self._found.long_run()

    @property
    def long_run(self) -> pd.DataFrame:
        """Long-run coefficients with the errors of Cho, Kim and Shin (2015), which take every
        regressor to be I(1).

        `delta_std_error` is the delta method's, which holds for stationary regressors too.
        """
        return super().long_run.assign(
            delta_std_error=dynamics.long_run(self._regression, self._estimates).errors
        )

    def _plot_kinds(self) -> list[str]:
        return [*super()._plot_kinds(), "rolling"]

    def _content(self) -> dict[str, Any]:
        return {**super()._content(), "quantile": self.quantile}


class QuantileBoundsTests(Result):
    """The bounds test at each quantile of a joint fit. Index it by quantile for one of them."""

    def __init__(self, tests: dict[float, BoundsTest]) -> None:
        self._tests = tests

    def __getitem__(self, quantile: float) -> BoundsTest:
        test: BoundsTest = _at(self._tests, quantile)
        return test

    @property
    def table(self) -> pd.DataFrame:
        """Rows are (quantile, statistic)."""
        return pd.concat(
            {tau: test.table for tau, test in self._tests.items()}, names=["quantile", None]
        )

    def decision(self, level: float | None = None) -> dict[float, str]:
        return {tau: test.decision(level) for tau, test in self._tests.items()}

    def _blocks(self) -> list[Block]:
        first = next(iter(self._tests.values()))
        sources = "; ".join(dict.fromkeys(test.source for test in self._tests.values()))
        notes = dict.fromkeys(note for test in self._tests.values() for note in test.notes)
        return [
            Heading("Bounds tests"),
            Text(
                f"Design: {first._design._replace(quantile=None).describe()}. Bounds from "
                f"{sources}."
            ),
            frame_table(
                "Statistics, by quantile",
                self.table[["statistic", "p_i0", "p_i1", "i0_5%", "i1_5%"]],
            ),
            frame_table("Assumptions (of the mean model)", first.diagnostics),
            *(Text(f"Note: {note}") for note in notes),
            *(Text(f"Quantile {tau:g}. {test.explain()}") for tau, test in self._tests.items()),
        ]

    def _content(self) -> dict[str, Any]:
        return {
            "decision": self.decision(),
            "statistics": {tau: test.table for tau, test in self._tests.items()},
        }


def _at(by_quantile: dict[float, Any], quantile: Any) -> Any:
    for tau, item in by_quantile.items():
        if abs(tau - fraction("quantile", quantile)) < 1e-9:
            return item
    raise InputError(
        f"quantile must be one that was fitted ({', '.join(map(str, by_quantile))}), not "
        f"{quantile!r}"
    )


class JointQARDLFit(QuantileModel):
    """The model at several quantiles.

    Index it by quantile for one of them; its tables' rows start with the quantile.
    """

    @cached_property
    def _fits(self) -> dict[float, QARDLFit]:
        return {
            tau: QARDLFit(self._specification, (tau,), self._found.only(which))
            for which, tau in enumerate(self.quantiles)
        }

    def __getitem__(self, quantile: float) -> QARDLFit:
        fit: QARDLFit = _at(self._fits, quantile)
        return fit

    def _stacked(self, attribute: str) -> pd.DataFrame:
        return pd.concat(
            {tau: getattr(fit, attribute) for tau, fit in self._fits.items()},
            names=["quantile", None],
        )

    @property
    def long_run(self) -> pd.DataFrame:
        return self._stacked("long_run")

    @property
    def error_correction(self) -> pd.DataFrame:
        return self._stacked("error_correction")

    @property
    def levels(self) -> pd.DataFrame:
        return self._stacked("levels")

    @property
    def adjustment(self) -> pd.DataFrame:
        return pd.DataFrame({tau: fit.adjustment for tau, fit in self._fits.items()}).T.rename_axis(
            "quantile"
        )

    def bounds_test(
        self, *, surfaces: Folder = None, strict: bool | None = None
    ) -> QuantileBoundsTests:
        """Test for a level relationship at each quantile."""
        return QuantileBoundsTests(
            {
                tau: fit.bounds_test(surfaces=surfaces, strict=strict)
                for tau, fit in self._fits.items()
            }
        )

    def _plot_kinds(self) -> list[str]:
        return ["quantiles", "rolling"]

    def _plot_quantiles(self) -> Any:
        return plots.by_quantile(self._bands(self._found), self._settings.level)

    def _across(self) -> dict[str, Any]:
        """The tests that compare quantiles, as far as they exist for this model."""
        if len(self.quantiles) < 2:
            return {}
        groups = (
            ("long_run", "autoregressive", "levels")
            if self._series.x_names
            else ("autoregressive",)
        )
        wald = wald_frame({on: self.wald_across(on) for on in groups}, ["on"])
        return {
            "wald_across": wald,
            **({"equality_test": self.equality_test()} if self.case in EQUALITY_CASES else {}),
        }

    def _blocks(self) -> list[Block]:
        blocks = self._opening(
            f"Quantile regressions at {', '.join(f'{tau:g}' for tau in self.quantiles)}"
        )
        blocks += [
            frame_table("Error-correction form, by quantile", self.error_correction),
            frame_table("Speed of adjustment, by quantile", self.adjustment),
        ]
        if len(self.long_run):
            blocks.append(
                frame_table("Long run, by quantile", self.long_run.drop(columns="statistic"))
            )
        if self._series.split:
            blocks.append(frame_table("Wald tests of symmetry", self.symmetry_tests()))
        if across := self._across():
            blocks.append(
                frame_table(
                    "Wald tests of equality across quantiles, given a level relationship",
                    across["wald_across"],
                )
            )
        return (
            blocks
            + (across["equality_test"]._blocks() if "equality_test" in across else [])
            + self.bounds_test()._blocks()
        )

    def _content(self) -> dict[str, Any]:
        across = {
            name: item._content() if isinstance(item, Result) else item
            for name, item in self._across().items()
        }
        return {
            **super()._content(),
            **self.bounds_test()._content(),
            **across,
            "notes": self.notes,
            "quantiles": {tau: fit._content() for tau, fit in self._fits.items()},
        }
