"""Tests of the assumptions behind the bounds."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._models.estimation.specification import Specification
from rsurf._reports.document import Table, as_relation, listed
from rsurf._reports.frames import frame_table

from .residual_tests import ARCH_LAGS, CONCERN_LEVEL, NO_OUTCOME, Outcome, ResidualTests
from .stability import MIN_RECURSIVE_RESIDUALS, TEST_NAMES, pvalues_among_walks, stability_tests
from .unit_roots import MIN_ROWS, max_adf_lags

_MIN_SERIAL_ORDER = 4
_MIN_DF = 3

_SECOND_UNIT_ROOT = "I(2) screen"
# In a short sample the test often fails to reject a false unit root at 5%. Persistent changes
# are no concern unless the evidence against a unit root in them is weaker than this.
_UNIT_ROOT_LEVEL = 0.2
# Programs may rely on this row. It has next to no power here, so reports for people omit it.
_OLS_CUSUM = "Stability (CUSUM of OLS residuals)"


class Check(NamedTuple):
    name: str
    statistic: float
    pvalue: float
    concern: bool

    @classmethod
    def of(cls, name: str, statistic: float, pvalue: float) -> Check:
        """A test whose null hypothesis is the assumption."""
        return cls(name, float(statistic), float(pvalue), bool(pvalue < CONCERN_LEVEL))


class Diagnostics:
    """The checks of one time-series regression. Most import statsmodels, so they run on demand."""

    legend = (
        "The null hypothesis is that the assumption holds, and p < 0.05 is a concern. The tests of "
        "serial correlation and stability reject too often in such models, so a simulation must "
        "confirm them. For the I(2) screen the null is a unit root in the changes, and "
        f"p > {_UNIT_ROOT_LEVEL} is a concern. Breusch-Godfrey, RESET and ARCH are F tests."
    )

    def __init__(self, specification: Specification) -> None:
        self._specification = specification

    @cached_property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._checks()).set_index("name").rename_axis(None)

    @property
    def notes(self) -> list[str]:
        """What they add to the notes of a fit and its test."""
        return []

    @property
    def doubt(self) -> str | None:
        """What they show that keeps the bounds from being the verdict."""
        if self._heteroskedasticity().concern:
            return "the errors look heteroskedastic, which the bounds do not allow for"
        return None

    @property
    def cautions(self) -> list[str]:
        """The concerns, in a sentence or two."""
        concerns = self._shown[self._shown["concern"]]
        failures: dict[str, float] = {}
        persistent = []
        for name, pvalue in concerns["pvalue"].items():
            assumption, _, detail = name.partition(" (")
            if assumption == _SECOND_UNIT_ROOT:
                persistent.append(detail.removeprefix("ADF on D.").removesuffix(")"))
            else:
                failures[assumption.lower()] = min(pvalue, failures.get(assumption.lower(), 1))

        cautions = []
        if failures:
            phrases = [f"{name} (p {as_relation(pvalue)})" for name, pvalue in failures.items()]
            cautions.append(f"The checks raise a concern about {listed(phrases)}.")
        if persistent:
            cautions.append(f"No bound covers an I(2) series, as {listed(persistent)} may be.")
        return cautions

    def report_table(self, title: str) -> Table | None:
        if self.table["statistic"].isna().all():
            return None
        table = frame_table(title, self._shown, "diagnostics").noting(self.legend)
        return table._replace(for_programs=frame_table(title, self.table))

    @property
    def _shown(self) -> pd.DataFrame:
        return self.table.drop(index=_OLS_CUSUM, errors="ignore")

    @cached_property
    def _residuals(self) -> ResidualTests:
        return ResidualTests(self._specification.columns)

    def _check(self, name: str, test: Callable[[], Outcome]) -> Check:
        return Check.of(name, *(test() if self._residuals.df >= _MIN_DF else NO_OUTCOME))

    def _heteroskedasticity(self) -> Check:
        return self._check("Heteroskedasticity (Breusch-Pagan)", self._residuals.breusch_pagan)

    def _serial_correlation(self) -> Check:
        seasons = self._specification.regression.data.seasons or 0
        residuals = self._residuals
        order = max(min(max(seasons, _MIN_SERIAL_ORDER), residuals.df - 2), 1)

        name = f"Serial correlation (Breusch-Godfrey, {order} lags)"
        check = self._check(name, lambda: residuals.breusch_godfrey(order))
        # Beside many persistent regressors, the F test rejects up to a quarter of clean samples.
        if check.concern and residuals.white_noise_reaches(check.statistic, order):
            return check._replace(concern=False)
        return check

    def _checks(self) -> list[Check]:
        regression = self._specification.regression
        data = regression.data
        residuals = self._residuals
        checks = [
            self._serial_correlation(),
            self._heteroskedasticity(),
            self._check("Normality (Jarque-Bera)", residuals.jarque_bera),
            self._check("Functional form (RESET, powers 2 and 3)", residuals.reset),
            self._check(f"Changing volatility (ARCH, {ARCH_LAGS} lag)", residuals.arch),
            *self._stability(),
        ]
        for name, values in zip((data.y_name, *data.x_names), (data.y, *data.x), strict=True):
            checks.append(_second_unit_root(name, values))

        # It needs residuals that sum to zero.
        ols_cusum = residuals.ols_cusum if 0 in regression.powers else lambda: NO_OUTCOME
        return [*checks, self._check(_OLS_CUSUM, ols_cusum)]

    def _stability(self) -> list[Check]:
        if self._residuals.df < MIN_RECURSIVE_RESIDUALS:
            return [Check.of(f"Stability ({name})", *NO_OUTCOME) for name in TEST_NAMES]

        columns = self._specification.columns
        tests = stability_tests(columns)
        concerns = {name for name, test in tests.items() if test.pvalue < CONCERN_LEVEL}
        if concerns:
            simulated = pvalues_among_walks(columns, self._specification.regression.y_level)
            concerns = {name for name in concerns if simulated[name] <= CONCERN_LEVEL}
        return [
            Check(f"Stability ({name})", test.statistic, test.pvalue, name in concerns)
            for name, test in tests.items()
        ]


def _second_unit_root(name: str, values: np.ndarray) -> Check:
    """Test a series' changes for a unit root. Not rejecting leaves I(2) open."""
    from statsmodels.tsa.stattools import adfuller

    label = f"{_SECOND_UNIT_ROOT} (ADF on D.{name})"
    changes = np.diff(values)
    if len(changes) < MIN_ROWS or changes.std() <= 1e-9 * np.abs(changes).max():
        return Check.of(label, *NO_OUTCOME)

    standardised = (changes - changes.mean()) / changes.std()
    max_lags = max_adf_lags(len(changes))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Step-like series give singular trial regressions.
        statistic, pvalue, *_ = adfuller(standardised, max_lags, autolag="BIC")
    return Check(label, float(statistic), float(pvalue), concern=bool(pvalue > _UNIT_ROOT_LEVEL))
