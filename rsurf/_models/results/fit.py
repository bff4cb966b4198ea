"""A model with one set of coefficients: its forms, long run, multipliers and bounds test."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.checks import count
from rsurf._core.choices import Folder
from rsurf._core.design import Design
from rsurf._core.errors import InputError
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.least_squares import Estimates, Solution, solve, statsmodels_result
from rsurf._models.estimation.specification import Settings
from rsurf._models.inference.bounds_test import BoundsTest
from rsurf._models.inference.statistics import bounds_statistics, least_squares_statistic
from rsurf._models.inference.wald import symmetry_walds, wald_frame
from rsurf._reports import plots
from rsurf._reports.document import Block
from rsurf._reports.frames import frame_table

from .sections import Model, coefficient_frame, critical_ratio

MOST_HORIZON = 10_000


class Fit(Model):
    _method = "Least squares"

    @cached_property
    def _solution(self) -> Solution:
        return solve(self._columns, self._factor)

    @cached_property
    def _estimates(self) -> Estimates:
        """The coefficients of the error-correction regression."""
        return self._solution.estimates(self._design.df)

    @property
    def _design(self) -> Design:
        return self._regression.design

    @property
    def _reference_df(self) -> float:
        """Of the Student distribution behind conventional tests and intervals."""
        return self._design.df

    def _statistic(self, stat: str, case: int) -> np.ndarray:
        return least_squares_statistic(
            self._regression, self._solution.estimates(self._design.df), stat, case
        )

    def _test_with(self, settings: Settings, conventional: bool = False) -> BoundsTest:
        statistics = bounds_statistics(self._regression, self._statistic)
        return BoundsTest(statistics, self._design, settings, self._assumptions, conventional)

    @cached_property
    def _test(self) -> BoundsTest:
        return self._test_with(self._settings)

    def bounds_test(self, *, surfaces: Folder = None, strict: bool | None = None) -> BoundsTest:
        """Test for a level relationship. `surfaces` and `strict` default to the fit's."""
        settings = self._settings_with(surfaces, strict)
        return self._test if settings == self._settings else self._test_with(settings)

    def _flags(self) -> list[str]:
        speed, flags = -self._estimates.params[self._regression.y_level], super()._flags()
        if not 0 < speed < 2:
            flags.append(
                f"The speed of adjustment is {speed:.3g}, outside (0, 2): y does not return to an "
                "equilibrium."
            )
        return flags

    def _labelled(self, values: np.ndarray, name: str, rows: Any = slice(None)) -> pd.Series:
        series, index = self._series, self._series.index[rows]
        if series.unit_names is not None:
            index = pd.MultiIndex.from_arrays(
                [series.unit_names[series.units[rows]], index], names=["unit", "time"]
            )
        return pd.Series(values, index=index, name=name)

    @property
    def params(self) -> pd.Series:
        """The coefficients of the error-correction form."""
        return pd.Series(self._estimates.params, index=self._regression.names)

    @property
    def bse(self) -> pd.Series:
        """Their standard errors."""
        return pd.Series(self._estimates.errors, index=self._regression.names)

    @property
    def resid(self) -> pd.Series:
        residuals = self._columns[-1] - self._estimates.params @ self._columns[:-1]
        return self._labelled(residuals, "resid", self._regression.rows)

    @property
    def error_correction(self) -> pd.DataFrame:
        """The error-correction form.

        The levels have bounds p-values, `p_i0` and `p_i1`, and no Student's.
        """
        regression = self._regression
        frame = coefficient_frame(regression.names, self._estimates, self._reference_df).iloc[:, :4]
        levels, bounds = (
            [regression.y_level, *regression.x_levels],
            np.full((regression.width, 2), np.nan),
        )
        bounds[levels] = [
            pair for name, pair in self._test._pvalues.items() if name.startswith("t")
        ]
        return frame.assign(
            pvalue=frame["pvalue"].where(np.isnan(bounds[:, 0])),
            p_i0=bounds[:, 0],
            p_i1=bounds[:, 1],
        )

    @property
    def levels(self) -> pd.DataFrame:
        """The same model with y, its lags and the regressors' lags in levels."""
        return coefficient_frame(*dynamics.levels_form(self._regression, self._estimates)).iloc[
            :, :2
        ]

    @property
    def adjustment(self) -> pd.Series:
        """The speed of adjustment, which is minus the coefficient of y's level, with the t
        test's bounds p-values.
        """
        row = self.error_correction.iloc[self._regression.y_level].reindex(
            ["estimate", "std_error", "statistic", "p_i0", "p_i1"]
        )
        return (row * [-1, 1, 1, 1, 1]).rename("speed of adjustment")

    def _long_run(self) -> tuple[list[str], Estimates]:
        return dynamics.long_run_names(self._regression), dynamics.long_run(
            self._regression, self._estimates
        )

    @property
    def long_run(self) -> pd.DataFrame:
        """The regressors' long-run coefficients, then the restricted terms', with intervals at the
        fit's level.

        They mean something only where the bounds test finds a level relationship.
        """
        return coefficient_frame(*self._long_run(), self._reference_df, self._settings.level)

    @property
    def equilibrium_error(self) -> pd.Series:
        """y less its long-run value. Unrestricted deterministic terms and effects stay in it."""
        return self._labelled(
            dynamics.equilibrium_error(self._regression, self._long_run()[1].params),
            "equilibrium error",
        )

    def _horizon(self, horizon: int) -> int:
        if count("horizon", horizon) > MOST_HORIZON:
            raise InputError(f"horizon must be at most {MOST_HORIZON:,}, not {horizon:,}")
        return int(horizon)

    def multipliers(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """y's response to a lasting unit rise in each regressor; or, if not `cumulative`, to
        one of one period.
        """
        paths = dynamics.multipliers(
            self._regression, self._estimates.params, self._horizon(horizon), cumulative
        )
        return pd.DataFrame(paths.T, columns=self._series.part_names).rename_axis("horizon")

    def multiplier_bands(self, horizon: int = 20, *, cumulative: bool = True) -> pd.DataFrame:
        """`multipliers` with delta-method intervals at the fit's level.

        Columns are (regressor, estimate/lower/upper).
        """
        paths = self.multipliers(horizon, cumulative=cumulative)
        errors = dynamics.multiplier_errors(
            self._regression, self._estimates, len(paths) - 1, cumulative
        )
        half = critical_ratio(self._reference_df, self._settings.level) * errors.T
        return banded(paths, paths - half, paths + half)

    def _plot_kinds(self) -> list[str]:
        return ["test", *["multipliers"] * bool(self._series.x_names), "equilibrium"]

    def _plot_test(self) -> Any:
        return self._test.plot()

    def _plot_multipliers(self, **options: Any) -> Any:
        return plots.multipliers(
            self.multiplier_bands(**options), self._series.y_name, self._settings.level
        )

    def _plot_equilibrium(self) -> Any:
        return plots.equilibrium_error(self.equilibrium_error, self._series.y_name)

    def _symmetry(self) -> pd.DataFrame:
        """The tests of symmetry that a report shows."""
        tests = symmetry_walds(self._regression, self._estimates, self._long_run()[1])
        return wald_frame(tests, ["regressor", "symmetry"])

    def _coefficient_blocks(self) -> list[Block]:
        blocks: list[Block] = [
            frame_table("Levels form", self.levels),
            frame_table(
                f"Error-correction form, for D.{self._series.y_name}", self.error_correction
            ),
            frame_table("Adjustment", self.adjustment.to_frame().T),
        ]
        if len(long_run := self.long_run):
            blocks.append(
                frame_table(
                    f"Long run, with {100 - 100 * self._settings.level:g}% intervals",
                    long_run.drop(columns="statistic"),
                )
            )
        if self._series.split:
            blocks.append(frame_table("Wald tests of symmetry", self._symmetry()))
        return blocks

    def _blocks(self) -> list[Block]:
        return [*self._opening(self._method), *self._coefficient_blocks(), *self._test._blocks()]

    def _content(self) -> dict[str, Any]:
        test = self._test._content()
        return {
            **test,
            **super()._content(),
            "long_run": self.long_run,
            "adjustment": self.adjustment.to_dict(),
            "error_correction": self.error_correction,
            "levels": self.levels,
            **({"symmetry": self._symmetry()} if self._series.split else {}),
            "notes": [*self._series.notes, *test["notes"]],
        }


class LeastSquaresFit(Fit):
    @cached_property
    def ols(self) -> Any:
        """statsmodels' OLS result for the error-correction regression, with any effects taken
        out of its columns.
        """
        regression = self._regression
        index, has_constant = self.resid.index, 0 in regression.powers
        return statsmodels_result(
            self._columns,
            regression.names,
            f"D.{self._series.y_name}",
            index,
            self._design.df,
            has_constant,
        )


def banded(estimate: pd.DataFrame, lower: Any, upper: Any) -> pd.DataFrame:
    """Interleave three frames of one shape under (column, estimate/lower/upper)."""
    columns = pd.MultiIndex.from_product([estimate.columns, ["estimate", "lower", "upper"]])
    values = np.stack([estimate, lower, upper], axis=2).reshape(len(estimate), -1)
    return pd.DataFrame(values, index=estimate.index, columns=columns)
