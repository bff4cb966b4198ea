"""An asymmetric model fitted in one step, and in two."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._models.ardl.api import ARDLFit
from rsurf._models.estimation.least_squares import Estimates, statsmodels_result
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference import symmetry
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.symmetry import Estimator, Hypothesis
from rsurf._models.inference.wald import (
    LEAST_BOOTSTRAP,
    Restrictions,
    WaldTest,
    restriction_matrix,
    wald_frame,
)
from rsurf._models.results.fit import banded
from rsurf._models.results.sections import coefficient_frame
from rsurf._reports import plots
from rsurf._reports.document import Block, Text

from . import two_step


class NARDLFit(ARDLFit):
    """An asymmetric model fitted in one step.

    A split regressor's parts are named ``name+`` and ``name-``.
    """

    _name = "NARDL"
    _symmetry_options: dict[str, Any] = {}

    @property
    def _estimator(self) -> Estimator:
        return Estimator(self._regression)

    def bounds_test(
        self, *, surfaces: Folder = None, strict: bool | None = None, conventional: bool = False
    ) -> BoundsTest:
        """Test for a level relationship.

        `conventional` adds the linear bounds that published work uses.
        """
        if conventional:
            return self._test_with(self._settings_with(surfaces, strict), conventional)
        return super().bounds_test(surfaces=surfaces, strict=strict)

    def _wald(self, hypothesis: Hypothesis, robust: bool, bootstrap: int, seed: int) -> WaldTest:
        estimator, pvalue = self._estimator, np.nan
        statistic = float(estimator.wald(hypothesis, self._series.y, robust))
        if count("bootstrap", bootstrap) and not np.isnan(statistic):
            reps = count("bootstrap", bootstrap, LEAST_BOOTSTRAP)
            pvalue = symmetry.bootstrap_pvalue(
                estimator, hypothesis, robust, reps, count("seed", seed)
            )
        return WaldTest.of(statistic, len(hypothesis.matrix), pvalue)

    def wald(
        self,
        restrictions: Restrictions,
        values: Any = 0.0,
        *,
        robust: bool = False,
        bootstrap: int = 0,
        seed: int = 0,
    ) -> WaldTest:
        """Test that linear combinations of the parts' long-run coefficients equal `values`.

        `restrictions` is a matrix with a column a part, or one or more dictionaries such as
        ``{"x+": 1, "x-": -1}``. The other arguments are those of `symmetry_tests`.
        """
        return self._wald(
            Hypothesis(True, *restriction_matrix(restrictions, values, self._series.part_names)),
            robust,
            bootstrap,
            seed,
        )

    def symmetry_tests(
        self, *, robust: bool = False, bootstrap: int = 0, seed: int = 0
    ) -> pd.DataFrame:
        """Wald tests of long-run, additive, pairwise and impact symmetry, by regressor and jointly.

        The chi-squared p-values reject too often in small samples. `bootstrap` draws, such as
        999, add a p-value from data regenerated under each hypothesis. `robust` uses White's
        covariance and a wild bootstrap.
        """
        hypotheses = symmetry.symmetry_hypotheses(self._regression)
        tests = {
            name: self._wald(hypothesis, robust, bootstrap, seed)
            for name, hypothesis in hypotheses.items()
        }
        return wald_frame(tests, ["regressor", "symmetry"])

    def multiplier_bands(
        self, horizon: int = 20, *, cumulative: bool = True, bootstrap: int = 999, seed: int = 0
    ) -> pd.DataFrame:
        """`multipliers` with bootstrap percentile intervals at the fit's level.

        Each split regressor also gets ``name+ - name-``, the difference between its parts. The
        response to a unit fall is minus the multiplier of ``name-``.
        """
        paths, series = self.multipliers(horizon, cumulative=cumulative), self._series
        reps = count("bootstrap", bootstrap, LEAST_BOOTSTRAP)
        draws = symmetry.bootstrap_multipliers(
            self._estimator, len(paths) - 1, cumulative, reps, count("seed", seed)
        )
        for rises in map(series.owners.index, series.split):
            paths[" - ".join(series.part_names[rises : rises + 2])] = (
                paths.iloc[:, rises] - paths.iloc[:, rises + 1]
            )
            draws = np.concatenate([draws, draws[:, [rises]] - draws[:, [rises + 1]]], axis=1)
        lower, upper = np.quantile(
            draws, [self._settings.level / 2, 1 - self._settings.level / 2], axis=0
        )
        return banded(paths, lower.T, upper.T)

    def _plot_multipliers(self, **options: Any) -> Any:
        series = self._series
        split = [series.x_names[at] for at in series.split]
        return plots.multipliers(
            self.multiplier_bands(**options), series.y_name, self._settings.level, split
        )

    def report(self, conventional: bool = False, **symmetry_options: Any) -> NARDLFit:
        """This fit, with a report that shows the command line's choice of tests."""
        shown = copy.copy(self)
        shown._symmetry_options, shown._test = (
            symmetry_options,
            self.bounds_test(conventional=conventional),
        )
        return shown

    def _symmetry(self) -> pd.DataFrame:
        return self.symmetry_tests(**self._symmetry_options)

    def _coefficient_blocks(self) -> list[Block]:
        blocks = super()._coefficient_blocks()
        if self._symmetry_options.get("robust"):
            blocks.append(Text("These tests use a heteroskedasticity-robust covariance."))
        if not self._symmetry_options.get("bootstrap"):
            blocks.append(
                Text(
                    "These chi-squared p-values reject too often in small samples: bootstrap them."
                )
            )
        return blocks

    def _content(self) -> dict[str, Any]:
        return {**super()._content(), "method": self._method}


class TwoStepFit(NARDLFit):
    """An asymmetric model fitted in two steps: the long run from the levels, then the short run.

    Its bounds test is that of the one-step regression with the same lags and sample. The second
    step's own t ratio for the lagged error has another distribution, and is not reported.
    """

    def __init__(self, specification: Specification, bandwidth: int | None) -> None:
        super().__init__(specification)
        self.bandwidth = bandwidth
        first = ("FM-" if bandwidth is not None else "") + (
            "TOLS" if two_step.is_transformed(self._regression) else "OLS"
        )
        self._method = (
            f"Two steps: {first}"
            + f" with bandwidth {bandwidth}" * (bandwidth is not None)
            + ", then OLS"
        )
        self._steps = two_step.two_steps(self._regression, self._series.y, bandwidth)
        self._second_df = self.nobs - len(self._steps.solution.params)
        self._second = self._steps.solution.estimates(self._second_df)
        self._estimates = self._second.mapped(self._steps.to_one_step)

    @property
    def _estimator(self) -> Estimator:
        return Estimator(self._regression, True, self.bandwidth)

    @property
    def _reference_df(self) -> float:
        return np.inf

    @property
    def _deviation(self) -> float:
        return float(np.sqrt((self.resid**2).sum() / self._second_df))

    @property
    def _second_names(self) -> list[str]:
        regression = self._regression
        return [
            *regression.names[: regression.y_level],
            "error.L1",
            *regression.names[regression.x_levels[-1] + 1 :],
        ]

    def _drift(self, trend: np.ndarray) -> np.ndarray | float:
        regression = self._regression
        if two_step.relation_terms(regression) == regression.y_level:
            return 0.0
        drift: np.ndarray = (
            -self._second.params[regression.y_level] * self._steps.relation.params[-1] * trend
        )
        return drift

    @property
    def resid(self) -> pd.Series:
        return self._labelled(self._steps.solution.residuals, "resid", self._regression.rows)

    @cached_property
    def ols(self) -> Any:
        """statsmodels' OLS result for the second step."""
        return statsmodels_result(
            self._steps.columns,
            self._second_names,
            f"D.{self._series.y_name}",
            self.resid.index,
            self._second_df,
            True,
        )

    @property
    def error_correction(self) -> pd.DataFrame:
        """The second step. The lagged equilibrium error has no test here: see `bounds_test`."""
        frame = (
            coefficient_frame(self._second_names, self._second, self._second_df).iloc[:, :4].copy()
        )
        frame.iloc[self._regression.y_level, 2:] = np.nan
        return frame

    def _long_run(self) -> tuple[list[str], Estimates]:
        terms = map(self._regression.term_name, range(two_step.relation_terms(self._regression)))
        return [*self._series.part_names, *terms], self._steps.relation

    @property
    def equilibrium_error(self) -> pd.Series:
        """The first step's residual."""
        fitted = self._steps.relation.params @ two_step.relation_columns(self._regression)
        return self._labelled(self._series.y - fitted, "equilibrium error")

    def wald(
        self,
        restrictions: Restrictions,
        values: Any = 0.0,
        *,
        robust: bool = False,
        bootstrap: int = 0,
        seed: int = 0,
    ) -> WaldTest:
        if self.bandwidth is None:
            raise InputError(
                "a plain first step has no standard errors: fit with fully_modified=True to test "
                "the long run"
            )
        return super().wald(restrictions, values, robust=robust, bootstrap=bootstrap, seed=seed)

    def _flags(self) -> list[str]:
        return [
            *super()._flags(),
            "The bounds test and its assumptions are those of the one-step regression with the "
            "same lags.",
        ]
