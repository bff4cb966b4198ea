"""The result of `nardl`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.checks import count
from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._models.ardl.result import ARDLFit
from rsurf._models.bootstrap.api import run_bootstrap_intervals
from rsurf._models.bootstrap.limits import checked_draws
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.covariance import PLAIN, WHITE, Covariance
from rsurf._models.estimation.other_forms import LAGGED_ERROR, Regressors
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimation.specification import Specification
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.symmetry import SYMMETRY_INDEX, symmetry_hypotheses, symmetry_tests
from rsurf._models.inference.wald import (
    Form,
    Hypothesis,
    Restrictions,
    WaldTest,
    model_hypothesis,
    wald_table,
)
from rsurf._models.results import sections, tables
from rsurf._models.results.verdict import BootstrapChoice
from rsurf._reports.result import Report

from .estimators import Estimator, TwoStep
from .resampling import bootstrap_multipliers, bootstrap_pvalue

if TYPE_CHECKING:
    from rsurf._models.bootstrap.intervals import Intervals


class NARDLFit(ARDLFit):
    """An asymmetric model. A split regressor's parts are named ``name+`` and ``name-``.

    After two steps, `long_run` and `equilibrium_error` are the first step's, and
    `error_correction`, `resid` and `ols` the second's. `params` and `levels` are the one-step form
    that both imply. The bounds test is always that of the one-step regression itself.

    Attributes
    ----------
    bandwidth
        That of a fully modified first step, or else None.
    """

    def __init__(self, specification: Specification, estimator: Estimator) -> None:
        super().__init__("NARDL", specification, estimator.estimates(specification))
        self._estimator = estimator
        self._is_two_step = isinstance(estimator, TwoStep)
        self.bandwidth = estimator.bandwidth if isinstance(estimator, TwoStep) else None

    @property
    def error_correction(self) -> pd.DataFrame:
        """The error-correction form, or the second of two steps.

        In a second step the lagged error's t ratio has no known distribution, and is left out.
        """
        if not self._is_two_step:
            return super().error_correction
        equation = self._estimates.equation
        table = self._refitted_table(Regressors(equation.names, equation.columns))
        table.loc[LAGGED_ERROR, ["statistic", "pvalue"]] = np.nan
        return table

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        """As in a `Fit`. The second of two steps has this form already."""
        return self.error_correction if self._is_two_step else super().restricted_error_correction

    def bounds_test(
        self, *, surfaces: Folder = None, strict: bool | None = None, conventional: bool = False
    ) -> BoundsTest:
        """Test for a level relationship.

        Parameters
        ----------
        surfaces, strict
            As in `critical_values`. By default they are the fit's.
        conventional
            Also show the linear bounds that published work uses.

        Returns
        -------
        BoundsTest
        """
        if not conventional:
            return super().bounds_test(surfaces=surfaces, strict=strict)
        return self._test_with(self._settings.overridden(surfaces, strict), conventional=True)

    def symmetry_tests(
        self, *, robust: bool = False, bootstrap: int = 0, seed: int = 0
    ) -> pd.DataFrame:
        """Test long-run, additive, pairwise and impact symmetry, by regressor and jointly.

        Parameters
        ----------
        robust
            Use White's covariance in place of the fit's. Any robust one gets a wild bootstrap.
        bootstrap, seed
            The chi-squared p-values reject too often in small samples. So many draws, such as
            999, add a p-value from data regenerated under each hypothesis.

        Returns
        -------
        DataFrame
            Rows are (regressor, symmetry), and columns the fields of a `WaldTest`.
        """
        covariance = self._covariance(robust)
        coefficients = self._estimator.coefficients(self._data.y, covariance)
        long_run = self._estimator.long_run(self._data.y, covariance)
        df = self._estimates.reference_df
        tests = symmetry_tests(self._regression, coefficients, long_run, df)
        for label, hypothesis in symmetry_hypotheses(self._regression).items():
            tests[label] = self._bootstrapped(tests[label], hypothesis, covariance, bootstrap, seed)
        return wald_table(tests, SYMMETRY_INDEX)

    def wald(
        self,
        restrictions: Restrictions,
        values: ArrayLike = 0.0,
        *,
        on: Form | None = None,
        robust: bool = False,
        bootstrap: int = 0,
        seed: int = 0,
    ) -> WaldTest:
        """Test that linear combinations of coefficients equal `values`.

        Parameters
        ----------
        restrictions, values, on
            As in `Fit.wald`, such as ``{"x+": 1, "x-": -1}``.
        robust, bootstrap, seed
            As in `symmetry_tests`.

        Returns
        -------
        WaldTest
        """
        # A first step's deterministic terms have no place in the bootstrap's regression.
        names = self._data.part_names if self._is_two_step else self._estimates.long_run_names
        hypothesis = model_hypothesis(restrictions, values, on, self._regression, names)
        if hypothesis.on_long_run and self._is_two_step and self.bandwidth is None:
            raise InputError(
                "a plain first step has no standard errors: fit with fully_modified=True to test "
                "the long run"
            )

        covariance = self._covariance(robust)
        y = self._data.y
        if hypothesis.on_long_run:
            long_run = self._estimator.long_run(y, covariance)
            test = hypothesis.test(long_run, self._estimates.reference_df)
        else:
            self._check_second_step(hypothesis)
            test = hypothesis.test(self._estimator.coefficients(y, covariance), self._estimates.df)
        return self._bootstrapped(test, hypothesis, covariance, bootstrap, seed)

    def multiplier_bands(
        self, horizon: int = 20, *, cumulative: bool = True, bootstrap: int = 999, seed: int = 0
    ) -> pd.DataFrame:
        """Give `multipliers` with bootstrap percentile intervals at the fit's level.

        The response to a unit fall is minus the multiplier of ``name-``.

        Returns
        -------
        DataFrame
            Columns are (part, ``estimate``/``lower``/``upper``). Each split regressor also gets
            ``name+ - name-``, the difference between its parts.
        """
        paths = self.multipliers(horizon, cumulative=cumulative)
        reps = checked_draws("bootstrap", bootstrap)
        draws = bootstrap_multipliers(
            self._estimator,
            len(paths) - 1,
            cumulative,
            self._covariance(),
            reps,
            count("seed", seed),
        )

        names = self._data.part_names
        for split in self._data.splits:
            rises, falls = (
                self._data.series_names[each] for each in self._data.series_of(split.regressor)
            )
            paths[f"{rises} - {falls}"] = paths[rises] - paths[falls]
            gaps = draws[:, [names.index(rises)]] - draws[:, [names.index(falls)]]
            draws = np.concatenate([draws, gaps], axis=1)

        tail = self._settings.level / 2
        lower, upper = np.quantile(draws, [tail, 1 - tail], axis=0)
        return tables.banded(paths, lower.T, upper.T)

    def report(
        self,
        *,
        conventional: bool = False,
        robust: bool = False,
        bootstrap: int | None = None,
        seed: int = 0,
        full: bool = False,
    ) -> Report:
        """Give the model's report with a choice of tests.

        Parameters
        ----------
        conventional
            As in `bounds_test`.
        robust
            As in `symmetry_tests`.
        bootstrap, seed, full
            As in `Fit.report`. A number of draws serves the tests of symmetry too.

        Returns
        -------
        Report
            With ``summary()``, ``to_latex()``, ``save()`` and the like.
        """
        # The draws may be meant for the tests of symmetry alone, so they need not suit the verdict.
        choice = BootstrapChoice.checked(bootstrap, seed)._replace(is_required=False)
        remarks = []
        if robust:
            remarks.append("These tests use a heteroskedasticity-robust covariance.")
        if not bootstrap:
            remarks.append("These p-values reject too often in small samples: bootstrap them.")
        tests = self.symmetry_tests(robust=robust, bootstrap=choice.reps or 0, seed=seed)
        symmetry = [
            sections.symmetry_section(tests, remarks),
            sections.facts(method=self._estimates.method),
        ]
        return self._report_with(
            self.bounds_test(conventional=conventional), choice, full, symmetry
        )

    def _t_tests(self, names: list[str], coefficients: Coefficients) -> pd.DataFrame:
        return tables.t_test_table(names, coefficients, self._estimates.df)

    def _short_run(self) -> pd.DataFrame:
        if not self._is_two_step:
            return super()._short_run()
        return self.error_correction.drop(index=LAGGED_ERROR)

    def _short_run_at_t(self) -> pd.DataFrame:
        """A second step's own terms are net of those of the long run."""
        at_t = super()._short_run_at_t()
        if not self._is_two_step:
            return at_t
        table = self._short_run()
        changes = [self._regression.names[column] for column in self._regression.all_changes]
        table.loc[changes] = at_t.loc[changes]
        return table

    def _check_second_step(self, hypothesis: Hypothesis) -> None:
        """The other coefficients of the implied one-step form are not the second step's own."""
        if not self._is_two_step:
            return
        regression = self._regression
        shared = regression.all_changes + regression.fixed[: len(self._data.user_fixed_names)]
        others = np.setdiff1d(np.flatnonzero(hypothesis.matrix.any(axis=0)), shared)
        if others.size:
            raise InputError(
                "after two steps, a test on the short run takes the changes and fixed regressors, "
                f"not {regression.names[others[0]]!r}: fit in one step to test that"
            )

    def _covariance(self, robust: bool = False) -> Covariance:
        return WHITE if robust else self._specification.covariance

    def _intervals(self, reps: int, seed: int) -> Intervals:
        if not self._is_two_step:
            return super()._intervals(reps, seed)

        def first_step(regression: Regression) -> Coefficients:
            return TwoStep(regression, self.bandwidth).long_run(regression.data.y, PLAIN)

        return run_bootstrap_intervals(self._specification, self._estimates, reps, seed, first_step)

    def _bootstrapped(
        self,
        test: WaldTest,
        hypothesis: Hypothesis,
        covariance: Covariance,
        bootstrap: int,
        seed: int,
    ) -> WaldTest:
        """`test` with a bootstrap p-value, if one is asked for and there is a statistic."""
        if count("bootstrap", bootstrap) == 0 or math.isnan(test.statistic):
            return test
        reps = checked_draws("bootstrap", bootstrap)
        pvalue = bootstrap_pvalue(
            self._estimator, hypothesis, test.statistic, covariance, reps, count("seed", seed)
        )
        return WaldTest.of(test.statistic, test.df, pvalue, test.df_resid)
