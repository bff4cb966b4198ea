"""The result of `nardl`."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._models.ardl.result import ARDLFit
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.other_forms import LAGGED_ERROR, Regressors
from rsurf._models.estimators.ols import LeastSquaresEstimates
from rsurf._models.estimators.two_step import TwoStep
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.wald import Form, Hypothesis, Restrictions, WaldTest, model_hypothesis
from rsurf._models.resampling.limits import checked_draws
from rsurf._models.results import tables
from rsurf._models.results.forms import Forms
from rsurf._models.results.verdict import BootstrapChoice
from rsurf._models.search.model import Model
from rsurf._models.sections.base import Subject
from rsurf._models.sections.report import requested_report
from rsurf._models.spec.settings import Settings
from rsurf._reports.result import Report

from .resampling import bootstrap_multipliers, bootstrapped_symmetry, wald_test


class _TwoStepForms(Forms):
    """The tables of a two-step fit, whose error-correction form is its second step."""

    _estimates: LeastSquaresEstimates

    @property
    def error_correction(self) -> pd.DataFrame:
        """The lagged error's t ratio has no known distribution, and is left out."""
        equation = self._estimates.equation
        table = self._refitted(Regressors(equation.names, equation.columns))
        table.loc[LAGGED_ERROR, ["statistic", "pvalue"]] = np.nan
        return table

    @property
    def restricted_error_correction(self) -> pd.DataFrame:
        return self.error_correction

    @property
    def short_run(self) -> pd.DataFrame:
        return self.error_correction.drop(index=LAGGED_ERROR)

    def _t_tests(
        self, names: list[str], coefficients: Coefficients, df: float | None = None
    ) -> pd.DataFrame:
        """Only the long run has normal p-values."""
        return super()._t_tests(names, coefficients, df or self._estimates.df)

    def _short_run_at_t(self) -> pd.DataFrame:
        """A second step's own terms are net of those of the long run."""
        table = self.short_run
        changes = [self._regression.names[column] for column in self._regression.all_changes]
        table.loc[changes] = super()._short_run_at_t().loc[changes]
        return table


class NARDLFit(ARDLFit):
    """An asymmetric model. A split regressor's parts are named ``name+`` and ``name-``.

    After two steps, `long_run` and `equilibrium_error` are the first step's, and
    `error_correction`, `resid` and `ols` the second's, whose lagged error has no t ratio. `params`
    and `levels` are the one-step form that both imply. The bounds test is always that of the
    one-step regression itself.

    Attributes
    ----------
    bandwidth
        That of a fully modified first step, or else None.
    """

    def __init__(self, model: Model, settings: Settings) -> None:
        estimator = model.estimator
        self._is_two_step = isinstance(estimator, TwoStep)
        super().__init__(model, settings, _TwoStepForms if self._is_two_step else Forms)
        self.bandwidth = None
        if isinstance(estimator, TwoStep):
            self.bandwidth = estimator.bandwidth_in(model.regression)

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
        settings = self._analysis.settings.overridden(surfaces, strict)
        return self._analysis.tests.bounds_with(settings, conventional=True)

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
        return bootstrapped_symmetry(self._analysis, robust, bootstrap, seed)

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
        model = self._analysis.model
        regression = model.regression
        # A first step's deterministic terms have no place in the bootstrap's regression.
        names = regression.level_names if self._is_two_step else self._estimates.long_run_names
        hypothesis = model_hypothesis(restrictions, values, on, regression, names)
        if hypothesis.on_long_run and self._is_two_step and self.bandwidth is None:
            raise InputError(
                "a plain first step has no standard errors: fit with fully_modified=True to test "
                "the long run"
            )

        if not hypothesis.on_long_run:
            self._check_second_step(hypothesis)
        df = self._estimates.reference_df if hypothesis.on_long_run else self._estimates.df
        return wald_test(model, hypothesis, df, robust, bootstrap, seed)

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
        draws = bootstrap_multipliers(self._analysis.model, len(paths) - 1, cumulative, reps, seed)

        data = self._analysis.data
        for split in data.splits:
            rises, falls = (series - 1 for series in data.series_of(split.regressor))
            gap = f"{data.part_names[rises]} - {data.part_names[falls]}"
            paths[gap] = paths.iloc[:, rises] - paths.iloc[:, falls]
            draws = np.concatenate([draws, draws[:, [rises]] - draws[:, [falls]]], axis=1)

        tail = self._analysis.settings.level / 2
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
        if choice.reps:  # Any error of theirs comes from this call.
            self.symmetry_tests(robust=robust, bootstrap=choice.reps, seed=choice.seed)
        subject = Subject([self._analysis], self._plotters(), choice, conventional, robust)
        return requested_report(subject, full)

    def _check_second_step(self, hypothesis: Hypothesis) -> None:
        """The other coefficients of the implied one-step form are not the second step's own."""
        if not self._is_two_step:
            return
        regression = self._analysis.regression
        shared = regression.all_changes + regression.fixed[: len(regression.data.user_fixed_names)]
        others = np.setdiff1d(np.flatnonzero(hypothesis.matrix.any(axis=0)), shared)
        if others.size:
            raise InputError(
                "after two steps, a test on the short run takes the changes and fixed regressors, "
                f"not {regression.names[others[0]]!r}: fit in one step to test that"
            )
