"""The data of a statsmodels model, as they were when it was built.

Its public attributes are the user's own frames and arrays, which may have changed since. Only the
blocks of its regression are copies, and statsmodels has no public name for those.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from statsmodels.tsa.ardl import ARDL


class Column(NamedTuple):
    name: str
    values: np.ndarray


def fitted_series(model: ARDL) -> list[Column]:
    """y and then the regressors, in levels."""
    from statsmodels.tsa.ardl import UECM

    has_names = isinstance(model.data.orig_exog, pd.DataFrame)
    names = [str(model.data.ynames).removeprefix("D.")]
    names += [str(key) if has_names else f"x{key}" for key in model.dl_lags]

    series = [np.ravel(model._endog), *(model._exog[key][:, 0] for key in model.dl_lags)]
    if isinstance(model, UECM):  # Those are changes, and its levels are lagged.
        series = [
            np.append(lagged[1:], lagged[-1] + changes[-1])
            for lagged, changes in zip(model._levels.T, series, strict=True)
        ]
    return [Column(*each) for each in zip(names, series, strict=True)]


def fitted_fixed(model: ARDL) -> list[Column]:
    """In the rows that were not held back."""
    names = model._fixed_names
    values = model._x[:, model._x.shape[1] - len(names) :]
    return [
        Column(f"z.{name}" if isinstance(name, int) else str(name), column)
        for name, column in zip(names, values.T, strict=True)
    ]


def fitted_deterministic(model: ARDL) -> pd.DataFrame:
    """Likewise."""
    return model._deterministic_reg.iloc[model.hold_back :]
