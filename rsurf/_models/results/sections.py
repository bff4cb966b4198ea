"""What every fitted model has: its sample, its lags and the opening of its report."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from rsurf._core.cases import CASES
from rsurf._core.checks import choice
from rsurf._core.choices import Folder
from rsurf._models.estimation.least_squares import Estimates, checked_columns
from rsurf._models.estimation.specification import Settings, Specification
from rsurf._models.inference import diagnostics
from rsurf._reports.document import Block, Heading, Rows, Table, Text, decimal
from rsurf._reports.frames import frame_table
from rsurf._reports.result import Result

_LISTED_MODELS = 5
_SERIAL_ORDER = 4


def critical_ratio(df: float, level: float) -> float:
    return float(-special.stdtrit(df, level / 2) if df < np.inf else -special.ndtri(level / 2))


def coefficient_frame(
    names: Any, estimates: Estimates, df: float = np.inf, level: float = 0.05
) -> pd.DataFrame:
    """Estimates with Student's tests and intervals, or the normal's where `df` is infinite."""
    params, errors = estimates.params, estimates.errors
    half, ratios = critical_ratio(df, level) * errors, params / errors
    columns = {
        "estimate": params,
        "std_error": errors,
        "statistic": ratios,
        "pvalue": 2
        * (special.stdtr(df, -np.abs(ratios)) if df < np.inf else special.ndtr(-np.abs(ratios))),
        "lower": params - half,
        "upper": params + half,
    }
    return pd.DataFrame(columns, index=names)


class Model(Result):
    """A fitted model.

    Attributes
    ----------
    lags
        p, then q for each regressor in the order given; two for one that is split, rises first.
    nobs
        Rows in the regression.
    sample
        The first and last date of the estimation sample.
    selection
        None, or the lag search: its `ic`, number of `models`, common `sample` and `nobs`, and the
        `best` few.
    """

    _name = "ARDL"

    def __init__(self, specification: Specification) -> None:
        self._specification = specification
        self._regression, self.selection, self._settings = specification
        regression = self._regression
        self._series = regression.series
        self._columns, self._factor = checked_columns(regression)
        self.lags, self.case, self.nobs, self.sample = (
            regression.lags,
            regression.case,
            len(regression.rows),
            regression.dates,
        )

    @property
    def notes(self) -> list[str]:
        """What was done to the data, and what is in doubt."""
        return [*self._series.notes, *self._flags()]

    @property
    def shares(self) -> pd.DataFrame:
        """The shares of rises, falls and no change in each split regressor."""
        series = self._series
        signs = [np.sign(series.changes(at)[series.depth > 0]) for at in series.split]
        rows = [[np.mean(sign == side) for side in (1, -1, 0)] for sign in signs]
        return pd.DataFrame(
            rows,
            index=[series.x_names[at] for at in series.split],
            columns=["rises", "falls", "unchanged"],
        )

    def _checks(self) -> list[diagnostics.Check]:
        order = max(self._series.seasons or 0, _SERIAL_ORDER)
        return [
            *diagnostics.residual_checks(self._columns, self.case > 1, order),
            *diagnostics.second_unit_roots(self._regression),
        ]

    @cached_property
    def _check_table(self) -> pd.DataFrame:
        return pd.DataFrame(self._checks()).set_index("name").rename_axis(None)

    def _assumptions(self) -> tuple[pd.DataFrame, list[str]]:
        return self._check_table, self._flags()

    def _flags(self) -> list[str]:
        return diagnostics.fixed_regressor_flags(self._regression)

    def _settings_with(self, surfaces: Folder, strict: bool | None) -> Settings:
        own = self._settings
        return Settings(
            own.level,
            own.surfaces if surfaces is None else surfaces,
            own.strict if strict is None else strict,
        )

    @abstractmethod
    def _plot_kinds(self) -> list[str]:
        """The pictures that need no options; each has a method `_plot_<kind>`."""

    def plot(self, kind: str | None = None, **options: Any) -> Any:
        """Draw one of the pictures that docs/api.md lists, by default the first, and return
        the matplotlib figure.
        """
        kinds = self._plot_kinds()
        return getattr(self, f"_plot_{kinds[0] if kind is None else choice('kind', kind, kinds)}")(
            **options
        )

    def _opening(self, method: str) -> list[Block]:
        series, lags = self._series, ",".join(map(str, self.lags))
        on = f" on {', '.join(series.part_names)}" if series.part_names else ""
        fixed = f" Fixed: {', '.join(series.fixed_names)}." if series.fixed_names else ""
        blocks: list[Block] = [
            Heading(f"{self._name}({lags}) of {series.y_name}{on}"),
            Text(f"{method}; case {self.case}: {CASES[self.case].describe()}.{fixed}"),
            Text(
                f"Sample: {self.sample[0]} to {self.sample[1]}, nobs {self.nobs}, df "
                f"{self._regression.design.df:.0f}."
            ),
            *(Text(f"Note: {note}") for note in series.notes),
        ]
        if self.selection:
            ic, models, nobs, (first, last), best = self.selection
            rows: Rows = [
                [",".join(map(str, lags)), decimal(value, 3)]
                for lags, value in best.head(_LISTED_MODELS).itertuples(index=False)
            ]
            same = "the same rows" if nobs == self.nobs else "every row that the chosen lags leave"
            blocks += [
                Text(
                    f"Lags chosen by {ic.upper()} among {models:,} least-squares models, on the "
                    f"common sample {first} to {last} (nobs {nobs}). The final fit uses {same}."
                ),
                Table("Best models", ["lags", ic.upper()], rows),
            ]
        return blocks + ([frame_table("Shares of changes", self.shares)] if series.split else [])

    def _content(self) -> dict[str, Any]:
        series = self._series
        selection = self.selection and {
            **self.selection._asdict(),
            "best": self.selection.best.to_dict("records"),
        }
        return {
            "model": self._name,
            "y": series.y_name,
            "x": series.part_names,
            "fixed": series.fixed_names,
            "case": self.case,
            "nobs": self.nobs,
            "lags": self.lags,
            "sample": self.sample,
            "selection": selection,
            **({"shares": self.shares} if series.split else {}),
        }
