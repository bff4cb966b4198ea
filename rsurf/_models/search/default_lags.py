"""The largest orders to search where the user names none: as many as the sample can bear."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from rsurf._core.errors import InputError
from rsurf._data.dataset import Dataset
from rsurf._models.estimation.regression import regression_on_all_rows
from rsurf._models.spec.lag_orders import Ranges, highest_orders
from rsurf._models.spec.procedure import Procedure

DEFAULT_MAX_LAGS = 4
# With less, no regressor could have a short run, and its level would stand in for its change.
MIN_DEFAULT_MAX_LAGS = 1


def with_fitting_default(
    procedure: Procedure, ranges_up_to: Callable[[int], Ranges], data: Dataset
) -> tuple[Procedure, Dataset]:
    """Lower the default until the largest model has room. Returns `data` with a note if so."""
    usual = ranges_up_to(DEFAULT_MAX_LAGS)
    if usual == ranges_up_to(MIN_DEFAULT_MAX_LAGS):  # The default applies to no series.
        return procedure, data

    for default in range(DEFAULT_MAX_LAGS, MIN_DEFAULT_MAX_LAGS - 1, -1):
        ranges = ranges_up_to(default)
        with suppress(InputError):  # Such lags leave too few rows for any fit.
            lags = highest_orders(ranges)
            largest = regression_on_all_rows(data, lags, procedure.case, procedure.effects)
            if procedure.estimator.has_room(largest):
                break
    if ranges == usual:
        return procedure, data

    where = "this panel, or in its shortest unit" if data.is_panel else "this sample"
    note = (
        f"The default max_lags was lowered from {DEFAULT_MAX_LAGS} to {default}, as larger models "
        f"would leave too few degrees of freedom in {where}."
    )
    return replace(procedure, ranges=ranges), data.with_note(note)
