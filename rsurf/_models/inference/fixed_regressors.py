"""The bounds treat fixed regressors as white noise. Say where they are not."""

from __future__ import annotations

import numpy as np

from rsurf._models.estimation.regression import Regression

_MAX_DUMMY_SHARE = 0.2
_MAX_TREND_CORRELATION = 0.9


def fixed_regressor_notes(regression: Regression) -> list[str]:
    data = regression.data
    notes = []
    has_seasons = False
    for name, column in zip(data.fixed_names, data.fixed[:, regression.rows], strict=True):
        if not _is_dummy(column):
            correlation = np.corrcoef(column, regression.trend[regression.rows])[0, 1]
            if abs(correlation) > _MAX_TREND_CORRELATION:
                notes.append(
                    f"The fixed regressor {name!r} trends, but the bounds take it to be "
                    "stationary; a case can hold a trend."
                )
        elif _is_periodic(column):
            has_seasons = True
        elif (share := _share_on(column)) > _MAX_DUMMY_SHARE:
            notes.append(
                f"The dummy {name!r} is on in {share:.0%} of the rows; the bounds hold only "
                f"for dummies that are on in up to {_MAX_DUMMY_SHARE:.0%}."
            )

    if has_seasons:
        notes.append(
            "The bounds count seasonal dummies as white noise, which makes the test somewhat "
            "conservative in small samples."
        )
    return notes


def _is_dummy(column: np.ndarray) -> bool:
    return bool(np.isin(column, [column.min(), column.max()]).all())


def _is_periodic(dummy: np.ndarray) -> bool:
    gaps = np.diff(np.flatnonzero(dummy == dummy.max()))
    return len(gaps) > 1 and bool((gaps == gaps[0]).all() and gaps[0] > 1)


def _share_on(dummy: np.ndarray) -> float:
    off = 0.0 if dummy.max() == 0 else dummy.min()
    return float(np.mean(dummy != off))
