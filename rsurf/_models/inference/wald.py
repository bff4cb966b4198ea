"""Linear restrictions as users write them, and the result of testing them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from rsurf._core.errors import InputError
from rsurf._data.names import find_name
from rsurf._models.estimation.coefficients import Coefficients

Label = TypeVar("Label", bound=Hashable)
# One restriction's weights by name; in a fit at several quantiles, by (quantile, name).
Weights = Mapping[str, float] | Mapping[tuple[float, str], float]
Restrictions = (
    Weights | Sequence[Weights] | Sequence[Sequence[float]] | Sequence[float] | np.ndarray
)


class WaldTest(NamedTuple):
    """A Wald test of linear restrictions.

    Attributes
    ----------
    statistic, df
        The chi-squared statistic, and its number of restrictions.
    pvalue
        From the chi-squared distribution.
    bootstrap_pvalue
        NaN unless it was asked for.
    """

    statistic: float
    df: int
    pvalue: float
    bootstrap_pvalue: float = math.nan

    @classmethod
    def of(cls, statistic: float, df: int, bootstrap_pvalue: float = math.nan) -> WaldTest:
        """Look up a statistic's chi-squared p-value.

        Returns
        -------
        WaldTest
        """
        return cls(float(statistic), df, float(chdtrc(df, statistic)), bootstrap_pvalue)


class Hypothesis(NamedTuple):
    """R b = r, where b is the leading long-run coefficients, or else the regression's."""

    matrix: np.ndarray
    values: np.ndarray | float = 0.0
    on_long_run: bool = False

    def statistic(self, tested: Coefficients) -> np.ndarray:
        leading = tested.first(self.matrix.shape[1])
        return leading.mapped(self.matrix).wald(self.values)

    def test(self, tested: Coefficients) -> WaldTest:
        return WaldTest.of(float(self.statistic(tested)), len(self.matrix))


def wald_table(tests: Mapping[Label, WaldTest], index_names: list[str]) -> pd.DataFrame:
    index = pd.Index(list(tests)).set_names(index_names)
    table = pd.DataFrame(list(tests.values()), index=index, columns=WaldTest._fields)
    if table["bootstrap_pvalue"].isna().all():
        return table.drop(columns="bootstrap_pvalue")
    return table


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
