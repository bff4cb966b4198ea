"""What a quantile model offers whether it has one quantile or several."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rsurf._core.checks import choice, count
from rsurf._core.choices import Folder
from rsurf._core.design import Design, check_quantiles, parse_quantiles
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._core.progress import progress_bar
from rsurf._data.names import as_names, find_name
from rsurf._models.estimation import dynamics
from rsurf._models.estimation.least_squares import Estimates, checked_columns
from rsurf._models.estimation.specification import Names, Specification
from rsurf._models.inference.bounds_test import Statistics
from rsurf._models.inference.statistics import Statistic
from rsurf._models.inference.wald import (
    LEAST_BOOTSTRAP,
    Restrictions,
    WaldTest,
    restriction_matrix,
    symmetry_walds,
    wald_frame,
)
from rsurf._models.results.fit import banded
from rsurf._models.results.sections import Model, coefficient_frame
from rsurf._reports import plots

from .estimator import QuantileRegression

GROUPS = ("long_run", "autoregressive", "levels", "error_correction")
MOST_REFITTED_CELLS = 5e9

_SPEED = "speed of adjustment"


def _checked_design(design: Design, **quantile: Any) -> Design:
    design = design._replace(**quantile)
    check_quantiles(design)
    return design


def _group(found: QuantileRegression, on: str) -> tuple[list[str], Estimates]:
    """The names of one kind of coefficient, and its estimates stacked by quantile."""
    regression, identity = found.regression, np.eye(found.regression.width)
    if choice("on", on, GROUPS) == "long_run":
        return dynamics.long_run_names(regression), found.long_run()
    if on.lower() == "autoregressive":
        names = [f"{regression.series.y_name}.L{lag + 1}" for lag in range(regression.lags[0])]
        estimates = found.stacked(dynamics.lag_map(regression, 0)[1:])
        estimates.params[:: len(names)] += 1
        return names, estimates
    if on.lower() == "levels":
        return regression.series.part_names, found.stacked(identity[regression.x_levels])
    return regression.names, found.stacked(identity)


def _equality(found: QuantileRegression, on: str, chosen: Names | None) -> WaldTest:
    names, estimates = _group(found, on)
    picks = (
        range(len(names))
        if chosen is None
        else sorted({find_name(name, names, "names", "coefficient") for name in as_names(chosen)})
    )
    if not picks or len(found.taus) < 2:
        raise InputError(
            f"equality across quantiles needs a fit at two or more, and at least one {on} "
            "coefficient"
        )
    matrix = np.kron(np.diff(np.eye(len(found.taus)), axis=0), np.eye(len(names))[list(picks)])
    return WaldTest.of(estimates.mapped(matrix).wald(), len(matrix))


class QuantileModel(Model):
    """`quantiles` lists those fitted, in ascending order."""

    def __init__(
        self,
        specification: Specification,
        taus: tuple[float, ...],
        found: QuantileRegression | None = None,
    ) -> None:
        for tau in taus:
            _checked_design(specification.regression.design, quantile=tau)
        super().__init__(specification)
        self._name = "QNARDL" if self._series.split else "QARDL"
        self.quantiles = taus
        self._found = found or QuantileRegression.fit(self._regression, self._columns, taus)

    def equality_test(
        self,
        quantiles: str | Sequence[float] | None = None,
        *,
        surfaces: Folder = None,
        strict: bool | None = None,
    ) -> Statistics:
        """The bounds tests that the levels' coefficients are equal across quantiles.

        ``Wyx`` tests all levels, ``Wy`` that of y and ``Wx`` those of the regressors. `quantiles`
        is ``"quartiles"``, ``"deciles"`` or a sequence, and by default the fit's own.
        """
        taus = parse_quantiles(self.quantiles if quantiles is None else quantiles)
        design = _checked_design(self._regression.design, quantiles=taus)
        found = (
            self._found
            if taus == self.quantiles
            else QuantileRegression.fit(self._regression, self._columns, taus)
        )
        statistics = {
            stat: Statistic(stat, self.case, float(found.statistic(stat, self.case)[0]))
            for stat in design.stats()
        }
        return Statistics(
            "Equality of the levels' coefficients across quantiles",
            statistics,
            design,
            self._settings_with(surfaces, strict),
        )

    def wald(
        self, restrictions: Restrictions, values: Any = 0.0, *, on: str = "long_run"
    ) -> WaldTest:
        """Test linear restrictions within or across quantiles, given that there is a level
        relationship.

        `on` is ``"long_run"``, ``"autoregressive"`` (y's lags in the levels form), ``"levels"``
        (the sums of each regressor's lag coefficients) or ``"error_correction"``. `restrictions`
        is a matrix over those coefficients, one quantile after another, or dictionaries keyed by
        name; in a fit at several quantiles, by (quantile, name).
        """
        names, estimates = _group(self._found, on)
        labels = (
            names
            if len(self.quantiles) == 1
            else [(tau, name) for tau in self.quantiles for name in names]
        )
        matrix, targets = restriction_matrix(restrictions, values, labels)
        return WaldTest.of(estimates.mapped(matrix).wald(targets), len(matrix))

    def wald_across(self, on: str = "long_run", names: Names | None = None) -> WaldTest:
        """`wald` for equality across all the fit's quantiles, of the coefficients in `names`
        or of all.
        """
        return _equality(self._found, on, names)

    def symmetry_tests(self) -> pd.DataFrame:
        """Wald tests of each split regressor's symmetry, at each quantile."""
        tests = {}
        for which, tau in enumerate(self.quantiles):
            found = self._found.only(which)
            for name, test in symmetry_walds(
                self._regression, found.at(0), found.long_run()
            ).items():
                tests[tau, *name] = test
        return wald_frame(tests, ["quantile", "regressor", "symmetry"])

    def _check_refits(self, fits: int, rows: int) -> None:
        if fits * len(self.quantiles) * rows * self._regression.width > MOST_REFITTED_CELLS:
            raise WorkLimitError(
                f"{fits:,} refits of this model are past the limit of {MOST_REFITTED_CELLS:.0e} "
                "cells: ask for fewer"
            )

    def bootstrap_intervals(self, bootstrap: int = 999, *, seed: int = 0) -> pd.DataFrame:
        """Wild-bootstrap percentile intervals at the fit's level, for the long run and the
        error-correction form.
        """
        reps, seed, level = (
            count("bootstrap", bootstrap, LEAST_BOOTSTRAP),
            count("seed", seed),
            self._settings.level,
        )
        self._check_refits(reps, self.nobs)
        regression, frames = self._regression, {}
        labels = [("long_run", name) for name in dynamics.long_run_names(regression)] + [
            ("error_correction", name) for name in regression.names
        ]
        for which, tau in enumerate(self.quantiles):
            lower, upper = np.quantile(
                self._found.wild_bootstrap(which, reps, seed), [level / 2, 1 - level / 2], axis=0
            )
            estimates = np.append(
                self._found.only(which).long_run().params, self._found.params[which]
            )
            frames[tau] = pd.DataFrame(
                {"estimate": estimates, "lower": lower, "upper": upper},
                index=pd.MultiIndex.from_tuples(labels),
            )
        return pd.concat(frames, names=["quantile", "form", "name"])

    def _bands(self, found: QuantileRegression) -> pd.DataFrame:
        """A row a quantile, with the speed of adjustment, the long run and the short run
        under `banded` columns.
        """
        regression = found.regression
        short = [
            at for variable in range(len(regression.lags)) for at in regression.changes(variable)
        ]
        matrix = np.eye(regression.width)[[regression.y_level, *short]] * (
            [[-1]] + [[1]] * len(short)
        )
        names = [
            _SPEED,
            *(regression.names[at] for at in short),
            *(f"long run: {name}" for name in dynamics.long_run_names(regression)),
        ]
        frames = [
            coefficient_frame(None, estimates, level=self._settings.level)
            for estimates in (found.stacked(matrix), found.long_run())
        ]
        estimate, lower, upper = (
            np.hstack([frame[column].to_numpy().reshape(len(found.taus), -1) for frame in frames])
            for column in ("estimate", "lower", "upper")
        )
        order = [0, *range(1 + len(short), len(names)), *range(1, 1 + len(short))]
        estimates = pd.DataFrame(
            estimate, index=pd.Index(found.taus, name="quantile"), columns=names
        )
        return banded(estimates.iloc[:, order], lower[:, order], upper[:, order])

    def rolling(self, window: int, *, step: int = 1) -> pd.DataFrame:
        """Refit on each run of `window` rows, with the same lags.

        Rows are (last date, quantile), and columns (coefficient, estimate/lower/upper). A fit at
        several quantiles adds ``("equal long run", "pvalue")``, from `wald_across`.
        """
        rows, frames = self._regression.rows, {}
        if count("window", window, self._regression.width + 3) > len(rows):
            raise InputError(f"window must be at most the sample's {len(rows)} rows, not {window}")
        ends = range(len(rows), int(window) - 1, -count("step", step, 1))[::-1]
        self._check_refits(len(ends), window)
        with progress_bar(len(ends), "rolling", "window", delay=2) as advance:
            for end in ends:
                regression = replace(self._regression, rows=rows[end - int(window) : end])
                try:
                    for tau in self.quantiles:
                        _checked_design(regression.design, quantile=tau)
                    found = QuantileRegression.fit(
                        regression, checked_columns(regression)[0], self.quantiles
                    )
                except InputError as error:
                    raise InputError(
                        f"in the window that ends at {regression.dates[1]}, {error}"
                    ) from None
                frames[self._series.index[rows[end - 1]]] = frame = self._bands(found)
                if len(self.quantiles) > 1 and self._series.x_names:
                    frame["equal long run", "pvalue"] = _equality(found, "long_run", None).pvalue
                advance(1)
        return pd.concat(frames, names=["end", "quantile"])

    def _plot_rolling(self, window: int | None = None, step: int = 1) -> Any:
        chosen = (
            max(self.nobs // 2, min(self.nobs, 10 * self._regression.width))
            if window is None
            else window
        )
        return plots.rolling(self.rolling(chosen, step=step), chosen, self._settings.level)
