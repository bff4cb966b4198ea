"""Linear restrictions as users write them, and the result of testing them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from rsurf._core.errors import InputError
from rsurf._data.names import find_name
from rsurf._models.estimation.least_squares import Estimates
from rsurf._models.estimation.regression import Regression

from .symmetry import symmetry_hypotheses

Restrictions = (
    Mapping[Any, float]
    | Sequence[Mapping[Any, float]]
    | Sequence[Sequence[float]]
    | Sequence[float]
    | np.ndarray
)


LEAST_BOOTSTRAP = 19  # the fewest draws that can give a p-value of 0.05


class WaldTest(NamedTuple):
    """`pvalue` is the chi-squared one; `bootstrap_pvalue` is NaN unless it was asked for."""

    statistic: float
    df: int
    pvalue: float
    bootstrap_pvalue: float = math.nan

    @classmethod
    def of(cls, statistic: Any, df: int, bootstrap_pvalue: float = math.nan) -> WaldTest:
        return cls(float(statistic), df, float(chdtrc(df, statistic)), bootstrap_pvalue)


def wald_frame(tests: Mapping[Any, WaldTest], levels: list[str]) -> pd.DataFrame:
    frame = pd.DataFrame(
        list(tests.values()),
        index=pd.Index(list(tests)).set_names(levels),
        columns=WaldTest._fields,
    )
    return (
        frame if frame["bootstrap_pvalue"].notna().any() else frame.drop(columns="bootstrap_pvalue")
    )


def symmetry_walds(
    regression: Regression, estimates: Estimates, long_run: Estimates
) -> dict[tuple[str, str], WaldTest]:
    """The tests of symmetry, from a model's coefficients and its long-run ones."""
    if not regression.series.split:
        raise InputError("symmetry tests need a split regressor: fit with asymmetric")
    parts, tests = long_run.first(len(regression.x_levels)), {}
    for name, (on_long_run, matrix, _) in symmetry_hypotheses(regression).items():
        tests[name] = WaldTest.of(
            (parts if on_long_run else estimates).mapped(matrix).wald(), len(matrix)
        )
    return tests


def restriction_matrix(
    restrictions: Any, values: Any, names: Sequence[Any]
) -> tuple[np.ndarray, np.ndarray]:
    """Return R and r of R b = r, where b has an entry for each of `names`."""

    def weights(row: Any) -> Any:
        if not isinstance(row, Mapping):
            return row
        placed = {
            find_name(name, names, "restrictions", "coefficient"): weight
            for name, weight in row.items()
        }
        return [placed.get(at, 0.0) for at in range(len(names))]

    expected = (
        f"restrictions must be dictionaries by name, or a matrix with {len(names)} columns: "
        f"{', '.join(map(str, names))}"
    )
    try:
        rows = [
            weights(row)
            for row in ([restrictions] if isinstance(restrictions, Mapping) else restrictions)
        ]
        matrix = np.atleast_2d(np.array(rows, dtype=float))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(expected) from None
    if matrix.shape[1:] != (len(names),) or not np.isfinite(matrix).all():
        raise InputError(expected)
    sizes = np.abs(matrix).max(axis=0)
    if np.linalg.matrix_rank(matrix / np.where(sizes > 0, sizes, 1)) < len(matrix):
        raise InputError(
            "restrictions has a row that is empty or follows from the others: leave it out"
        )
    try:
        targets = np.broadcast_to(np.asarray(values, dtype=float), len(matrix))
    except (TypeError, ValueError):
        targets = np.array([math.nan])
    if not np.isfinite(targets).all():
        raise InputError(
            f"values must be one number, or one for each of the {len(matrix)} restrictions, not "
            f"{values!r}"
        )
    return matrix, targets
