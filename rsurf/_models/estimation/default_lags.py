"""The largest orders to search where the user names none: as many as the sample can bear."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from rsurf._core.choices import Effects
from rsurf._core.errors import InputError
from rsurf._data.dataset import Dataset

from .lag_orders import OrderRange, highest_orders
from .regression import Regression, regression_on_all_rows

DEFAULT_MAX_LAGS = 4
# With less, no regressor could have a short run, and its level would stand in for its change.
MIN_DEFAULT_MAX_LAGS = 1

RoomCheck = Callable[[Regression], bool]


def has_comfortable_df(regression: Regression) -> bool:
    return regression.df >= regression.extent.comfortable_df


def with_fitting_default(
    ranges_up_to: Callable[[int], list[OrderRange]],
    data: Dataset,
    case: int,
    effects: Effects,
    has_room: RoomCheck,
) -> tuple[list[OrderRange], Dataset]:
    """Lower the default until the largest model has room. Returns `data` with a note if so."""
    usual = ranges_up_to(DEFAULT_MAX_LAGS)
    if usual == ranges_up_to(MIN_DEFAULT_MAX_LAGS):  # The default applies to no variable.
        return usual, data

    for default in range(DEFAULT_MAX_LAGS, MIN_DEFAULT_MAX_LAGS - 1, -1):
        ranges = ranges_up_to(default)
        with suppress(InputError):  # Such lags leave too few rows for any fit.
            if has_room(regression_on_all_rows(data, highest_orders(ranges), case, effects)):
                break
    if ranges == usual:
        return usual, data

    where = "this panel, or in its shortest unit" if data.is_panel else "this sample"
    note = (
        f"The default max_lags was lowered from {DEFAULT_MAX_LAGS} to {default}, as larger models "
        f"would leave too few degrees of freedom in {where}."
    )
    return ranges, data.with_note(note)
