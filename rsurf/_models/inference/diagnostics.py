"""Tests of the assumptions behind the bounds."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from enum import Enum
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._models.search.model import Model
from rsurf._reports.document import Block, as_relation, listed
from rsurf._reports.frames import frame_table

from .decision import Doubt
from .residual_tests import ARCH_LAGS, CONCERN_LEVEL, NO_OUTCOME, Outcome, ResidualTests
from .stability import MIN_RECURSIVE_RESIDUALS, TEST_NAMES, pvalues_among_walks, stability_tests
from .unit_roots import MIN_ROWS, max_adf_lags

_MIN_SERIAL_ORDER = 4
_MIN_DF = 3

# In a short sample the test often fails to reject a false unit root at 5%. Persistent changes
# are no concern unless the evidence against a unit root in them is weaker than this.
_UNIT_ROOT_LEVEL = 0.2


class Assumption(Enum):
    """Each value starts the name of the checks that test it."""

    NO_SERIAL_CORRELATION = "Serial correlation"
    HOMOSKEDASTICITY = "Heteroskedasticity"
    NORMALITY = "Normality"
    LINEARITY = "Functional form"
    NO_ARCH = "Changing volatility"
    STABILITY = "Stability"
    NOT_I2 = "I(2) screen"
    INDEPENDENT_UNITS = "Cross-sectional dependence"
    EQUAL_VARIANCES = "Equal variances"
    EQUAL_SLOPES = "Equal slopes"


class Check(NamedTuple):
    assumption: Assumption
    test: str
    statistic: float
    pvalue: float
    concern: bool
    series: str = ""  # the one that was tested, if not the residuals
    is_shown: bool = True  # to people; programs get every check

    @classmethod
    def of(cls, assumption: Assumption, test: str, statistic: float, pvalue: float) -> Check:
        """A test whose null hypothesis is the assumption."""
        return cls(assumption, test, float(statistic), float(pvalue), bool(pvalue < CONCERN_LEVEL))

    @property
    def name(self) -> str:
        return f"{self.assumption.value} ({self.test})"


def _as_table(checks: Sequence[Check]) -> pd.DataFrame:
    rows = {check.name: (check.statistic, check.pvalue, check.concern) for check in checks}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["statistic", "pvalue", "concern"])


class Diagnostics:
    """The checks of one time-series regression. Most import statsmodels, so they run on demand."""

    legend = (
        "The null hypothesis is that the assumption holds, and p < 0.05 is a concern. The tests of "
        "serial correlation and stability reject too often in such models, so a simulation must "
        "confirm them. For the I(2) screen the null is a unit root in the changes, and "
        f"p > {_UNIT_ROOT_LEVEL} is a concern. Breusch-Godfrey, RESET and ARCH are F tests."
    )

    def __init__(self, model: Model) -> None:
        self._model = model

    @cached_property
    def checks(self) -> list[Check]:
        regression = self._model.regression
        data = regression.data
        residuals = self._residuals
        checks = [
            self._serial_correlation(),
            self._heteroskedasticity,
            self._check(Assumption.NORMALITY, "Jarque-Bera", residuals.jarque_bera),
            self._check(Assumption.LINEARITY, "RESET, powers 2 and 3", residuals.reset),
            self._check(Assumption.NO_ARCH, f"ARCH, {ARCH_LAGS} lag", residuals.arch),
            *self._stability(),
        ]
        for name, values in zip((data.y_name, *data.x_names), (data.y, *data.x), strict=True):
            checks.append(_second_unit_root(name, values))

        # Programs may rely on this row, which needs residuals that sum to zero. It has next to no
        # power here.
        ols_cusum = residuals.ols_cusum if 0 in regression.powers else lambda: NO_OUTCOME
        check = self._check(Assumption.STABILITY, "CUSUM of OLS residuals", ols_cusum)
        return [*checks, check._replace(is_shown=False)]

    @property
    def table(self) -> pd.DataFrame:
        return _as_table(self.checks)

    @property
    def has_outcomes(self) -> bool:
        """Whether the sample can bear any check. The quickest is asked first."""
        if not math.isnan(self._quickest.statistic):
            return True
        return not all(math.isnan(check.statistic) for check in self.checks)

    @property
    def notes(self) -> list[str]:
        """What they add to the notes of a fit and its test."""
        return []

    @property
    def doubt(self) -> Doubt | None:
        """What they show that keeps the bounds from being the verdict."""
        return Doubt.HETEROSKEDASTICITY if self._heteroskedasticity.concern else None

    @property
    def cautions(self) -> list[str]:
        """The concerns, in a sentence or two."""
        concerns = [check for check in self.checks if check.concern and check.is_shown]
        persistent = [check.series for check in concerns if check.assumption is Assumption.NOT_I2]
        failures: dict[Assumption, float] = {}
        for check in concerns:
            if check.assumption is not Assumption.NOT_I2:
                failures[check.assumption] = min(check.pvalue, failures.get(check.assumption, 1))

        cautions = []
        if failures:
            phrases = [
                f"{assumption.value.lower()} (p {as_relation(pvalue)})"
                for assumption, pvalue in failures.items()
            ]
            cautions.append(f"The checks raise a concern about {listed(phrases)}.")
        if persistent:
            cautions.append(f"No bound covers an I(2) series, as {listed(persistent)} may be.")
        return cautions

    def blocks(self) -> list[Block]:
        """Their table in a report, if there is anything to show."""
        if not self.has_outcomes:
            return []
        is_quantile = self._model.estimator.quantile is not None
        title = "Assumptions (of the mean model)" if is_quantile else "Assumptions"
        shown = _as_table([check for check in self.checks if check.is_shown])
        table = frame_table(title, shown, "diagnostics").noting(self.legend)
        return [table._replace(for_programs=frame_table(title, self.table))]

    @property
    def _quickest(self) -> Check:
        return self._heteroskedasticity

    @cached_property
    def _residuals(self) -> ResidualTests:
        return ResidualTests(self._model.observations.matrix)

    def _check(self, assumption: Assumption, name: str, test: Callable[[], Outcome]) -> Check:
        outcome = test() if self._residuals.df >= _MIN_DF else NO_OUTCOME
        return Check.of(assumption, name, *outcome)

    @cached_property
    def _heteroskedasticity(self) -> Check:
        test = self._residuals.breusch_pagan
        return self._check(Assumption.HOMOSKEDASTICITY, "Breusch-Pagan", test)

    def _serial_correlation(self) -> Check:
        seasons = self._model.regression.data.seasons or 0
        residuals = self._residuals
        order = max(min(max(seasons, _MIN_SERIAL_ORDER), residuals.df - 2), 1)

        name = f"Breusch-Godfrey, {order} lags"
        test = partial(residuals.breusch_godfrey, order)
        check = self._check(Assumption.NO_SERIAL_CORRELATION, name, test)
        # Beside many persistent regressors, the F test rejects up to a quarter of clean samples.
        if check.concern and residuals.white_noise_reaches(check.statistic, order):
            return check._replace(concern=False)
        return check

    def _stability(self) -> list[Check]:
        if self._residuals.df < MIN_RECURSIVE_RESIDUALS:
            return [Check.of(Assumption.STABILITY, name, *NO_OUTCOME) for name in TEST_NAMES]

        columns = self._model.observations.matrix
        tests = stability_tests(columns)
        concerns = {name for name, test in tests.items() if test.pvalue < CONCERN_LEVEL}
        if concerns:
            simulated = pvalues_among_walks(columns, self._model.regression.y_level)
            concerns = {name for name in concerns if simulated[name] <= CONCERN_LEVEL}
        return [
            Check(Assumption.STABILITY, name, test.statistic, test.pvalue, name in concerns)
            for name, test in tests.items()
        ]


def _second_unit_root(name: str, values: np.ndarray) -> Check:
    """Test a series' changes for a unit root. Not rejecting leaves I(2) open."""
    from statsmodels.tsa.stattools import adfuller

    test = f"ADF on D.{name}"
    changes = np.diff(values)
    if len(changes) < MIN_ROWS or changes.std() <= 1e-9 * np.abs(changes).max():
        return Check.of(Assumption.NOT_I2, test, *NO_OUTCOME)

    standardised = (changes - changes.mean()) / changes.std()
    max_lags = max_adf_lags(len(changes))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Step-like series give singular trial regressions.
        statistic, pvalue, *_ = adfuller(standardised, max_lags, autolag="BIC")
    concern = bool(pvalue > _UNIT_ROOT_LEVEL)
    return Check(Assumption.NOT_I2, test, float(statistic), float(pvalue), concern, series=name)
