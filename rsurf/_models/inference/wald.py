"""Linear restrictions as users write them, and the result of testing them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeVar, cast, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, fdtrc

from rsurf._core.checks import choice, is_sequence
from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._data.names import find_name, normalise_name
from rsurf._models.estimation.coefficients import Coefficients
from rsurf._models.estimation.regression import Regression

# The short-run coefficients are among those of the error-correction form, so both name those.
Form = Literal["long_run", "short_run", "error_correction"]
FORMS: tuple[Form, ...] = get_args(Form)
Label = TypeVar("Label", bound=Hashable)
# One restriction's weights by name; in a fit at several quantiles, by (quantile, name).
Weights = Mapping[str, float] | Mapping[tuple[float, str], float]
Restrictions = (
    Weights | Sequence[Weights] | Sequence[Sequence[float]] | Sequence[float] | np.ndarray
)


class _WaldFields(NamedTuple):
    statistic: float
    df: int
    pvalue: float
    bootstrap_pvalue: float = math.nan


class WaldTest(_WaldFields):
    """A Wald test of linear restrictions. It unpacks into the first four of these.

    Attributes
    ----------
    statistic, df
        The chi-squared statistic, and its number of restrictions.
    pvalue
        From the chi-squared distribution.
    bootstrap_pvalue
        NaN unless it was asked for, and some draws could be tested.
    df_resid
        The denominator's degrees of freedom in the F form: infinite where the fit has none.
    """

    df_resid: float = math.inf

    @classmethod
    def of(
        cls,
        statistic: float,
        df: int,
        bootstrap_pvalue: float = math.nan,
        df_resid: float = math.inf,
    ) -> WaldTest:
        """Look up a statistic's chi-squared p-value.

        Returns
        -------
        WaldTest
        """
        test = cls(float(statistic), df, float(chdtrc(df, statistic)), bootstrap_pvalue)
        test.df_resid = df_resid
        return test

    @property
    def f_statistic(self) -> float:
        """The F form: the chi-squared statistic over its number of restrictions."""
        return self.statistic / self.df

    @property
    def f_pvalue(self) -> float:
        """From the F distribution, which suits a small sample better."""
        if math.isinf(self.df_resid):
            return self.pvalue
        return float(fdtrc(self.df, self.df_resid, self.f_statistic))

    def __repr__(self) -> str:
        f_form = f"f_statistic={self.f_statistic!r}, f_pvalue={self.f_pvalue!r}"
        return f"{super().__repr__().removesuffix(')')}, {f_form})"


class Hypothesis(NamedTuple):
    """R b = r, where b is the leading long-run coefficients, or else the regression's."""

    matrix: np.ndarray
    values: np.ndarray | float = 0.0
    on_long_run: bool = False

    def statistic(self, tested: Coefficients) -> np.ndarray:
        leading = tested.first(self.matrix.shape[1])
        return leading.mapped(self.matrix).wald(self.values)

    def test(self, tested: Coefficients, df_resid: float = math.inf) -> WaldTest:
        # A clustered covariance has no more rank than its degrees of freedom.
        statistic = float(self.statistic(tested)) if len(self.matrix) <= df_resid else math.nan
        return WaldTest.of(statistic, len(self.matrix), df_resid=df_resid)


def wald_table(tests: Mapping[Label, WaldTest], index_names: list[str]) -> pd.DataFrame:
    index = pd.Index(list(tests)).set_names(index_names)
    table = pd.DataFrame(list(tests.values()), index=index, columns=WaldTest._fields)
    if table["bootstrap_pvalue"].isna().all():
        table = table.drop(columns="bootstrap_pvalue")
    if any(math.isfinite(test.df_resid) for test in tests.values()):
        table["f_statistic"] = [test.f_statistic for test in tests.values()]
        table["f_pvalue"] = [test.f_pvalue for test in tests.values()]
    return table


def model_hypothesis(
    restrictions: Restrictions,
    values: ArrayLike,
    on: Form | None,
    regression: Regression,
    long_run_names: Sequence[str],
) -> Hypothesis:
    """Without `on`, restrictions are on the long run unless they name other coefficients."""
    rows = _as_rows(restrictions)
    named = {normalise_name(name) for row in rows if isinstance(row, Mapping) for name in row}
    in_long_run = set(map(normalise_name, long_run_names))
    if on is None:
        is_short_run = (named - in_long_run) & set(map(normalise_name, regression.names))
        on = "short_run" if is_short_run else "long_run"
        if is_short_run and (named & in_long_run) - set(map(normalise_name, regression.names)):
            raise InputError(
                "restrictions names both long-run and short-run coefficients: test them apart"
            )

    if choice("on", on, FORMS) == "long_run":
        # A matrix may leave out the deterministic terms.
        parts = regression.data.part_names
        width = len(rows[0]) if rows and is_sequence(rows[0]) else len(rows)
        names = parts if not named and width == len(parts) else long_run_names
        return parse_hypothesis(restrictions, values, names, on_long_run=True)

    hypothesis = parse_hypothesis(restrictions, values, regression.names)
    on_levels = hypothesis.matrix[:, [regression.y_level, *regression.x_levels]]
    if on_levels.any() and not np.any(hypothesis.values):
        warn(
            "this Wald test of the levels' coefficients holds only given a level relationship. "
            "To test for one, use bounds_test()",
            DataWarning,
        )
    return hypothesis


def _as_rows(restrictions: Restrictions) -> list[Any]:
    if isinstance(restrictions, Mapping) or not is_sequence(restrictions):
        return [restrictions]
    return list(restrictions)


def parse_hypothesis(
    restrictions: Restrictions,
    values: ArrayLike,
    names: Sequence[Hashable],
    on_long_run: bool = False,
) -> Hypothesis:
    """Check a user's R and r, for a b with an entry for each of `names`."""
    matrix = _parse_matrix(restrictions, names)
    sizes = np.abs(matrix).max(axis=0)
    if np.linalg.matrix_rank(matrix / np.where(sizes > 0, sizes, 1)) < len(matrix):
        raise InputError(
            "restrictions has a row that is empty or follows from the others: leave it out"
        )
    return Hypothesis(matrix, _parse_values(values, len(matrix)), on_long_run)


def _parse_matrix(restrictions: Restrictions, names: Sequence[Hashable]) -> np.ndarray:
    expected = (
        f"restrictions must be dictionaries by name, or a matrix with {len(names)} columns: "
        f"{', '.join(map(str, names))}"
    )
    rows = [restrictions] if isinstance(restrictions, Mapping) else restrictions
    try:
        weights = [_row_weights(row, names) for row in cast(Iterable[object], rows)]
        matrix = np.atleast_2d(np.array(weights, dtype=float))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(expected) from None

    if matrix.shape[1:] != (len(names),) or not np.isfinite(matrix).all():
        raise InputError(expected)
    return matrix


def _row_weights(row: object, names: Sequence[Hashable]) -> object:
    if not isinstance(row, Mapping):
        return row
    weights = [0.0] * len(names)
    for name, weight in row.items():
        weights[find_name(name, names, "restrictions", "coefficient")] = weight
    return weights


def _parse_values(values: ArrayLike, restrictions: int) -> np.ndarray:
    try:
        targets = np.broadcast_to(np.asarray(values, dtype=float), restrictions)
        if np.isfinite(targets).all():
            return targets
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"values must be one number, or one for each of the {restrictions} restrictions, not "
        f"{values!r}"
    )
