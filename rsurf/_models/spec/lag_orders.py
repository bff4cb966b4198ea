"""From `lags` and `max_lags`, as users write them, to the range of each series' order."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

import pandas as pd

from rsurf._core.checks import count, is_sequence
from rsurf._core.design import MAX_COEFFICIENTS, parse_lags
from rsurf._core.errors import InputError, WorkLimitError
from rsurf._data.names import find_name
from rsurf._data.splits import Part, Split, parts_of

Orders = int | Sequence[int | None] | Mapping[str, int] | None

MAX_MODELS = 50_000_000


class OrderRange(NamedTuple):
    """The orders that one series may take, both ends included."""

    lowest: int
    highest: int

    @property
    def steps(self) -> int:
        """How many columns the search may add to those of the lowest order."""
        return self.highest - self.lowest


Ranges = tuple[OrderRange, ...]


def count_models(ranges: Sequence[OrderRange]) -> int:
    return math.prod(each.steps + 1 for each in ranges)


def highest_orders(ranges: Sequence[OrderRange]) -> tuple[int, ...]:
    return tuple(each.highest for each in ranges)


def order_ranges(
    lags: Orders, max_lags: Orders, y: str, x: Sequence[str], splits: Sequence[Split], default: int
) -> Ranges:
    """Return the range of p, and of each part's q. `default` stands in for a missing maximum."""
    parts = parts_of(x, splits)
    pinned = _parse_orders("lags", lags, y, x, parts)
    maxima = _parse_orders("max_lags", max_lags, y, x, parts)
    minima = [1] + [0] * len(parts)

    ranges = []
    for order, lowest, highest in zip(pinned, minima, maxima, strict=True):
        if order is not None:
            ranges.append(OrderRange(order, order))
        else:
            ranges.append(OrderRange(lowest, default if highest is None else highest))
    return tuple(ranges)


def check_search_size(ranges: Sequence[OrderRange]) -> None:
    models = count_models(ranges)
    if models > MAX_MODELS:
        size = f"{models:,}" if models < 10**30 else f"about 1e{math.log10(models):.0f}"
        raise WorkLimitError(
            f"the lag search has {size} models, and the limit is {MAX_MODELS:,}: lower max_lags, "
            "or pin some orders with lags"
        )
    coefficients = sum(each.highest + 1 for each in ranges)
    if coefficients > MAX_COEFFICIENTS:
        raise WorkLimitError(
            f"lags and max_lags give up to {coefficients:,} coefficients, and the limit is "
            f"{MAX_COEFFICIENTS:,}"
        )


def _parse_orders(
    argument: str, written: Orders, y: str, x: Sequence[str], parts: list[Part]
) -> list[int | None]:
    """Return p and one q a part, with None for each that `written` leaves open."""
    if written is None:
        return [None] * (1 + len(parts))

    if isinstance(written, Set):
        raise InputError(f"{argument} must be in order, as in a tuple, and a set has no order")
    if isinstance(written, pd.Series) and not pd.api.types.is_integer_dtype(written.index):
        written = written.to_dict()

    orders: Sequence[int | None]
    if isinstance(written, Mapping):
        orders = _by_name(argument, written, y, x, parts)
    elif is_sequence(written):
        orders = _by_position(argument, list(written), len(x), parts)
    else:
        orders = parse_lags(count(argument, written), len(parts))

    p, *qs = orders
    checked = [None if p is None else count(f"p in {argument}", p, 1)]
    checked += [None if q is None else count(f"each q in {argument}", q) for q in qs]
    return checked


def _by_name(
    argument: str, written: Mapping[str, int], y: str, x: Sequence[str], parts: list[Part]
) -> list[int | None]:
    numbered = list(enumerate(parts, start=1))
    # Each name that a user may write, with the series whose order it sets.
    targets = [(y, [0])]
    for regressor, name in enumerate(x):
        of_name = [series for series, part in numbered if part.regressor == regressor]
        targets.append((name, of_name))
    targets += [(part.name, [series]) for series, part in numbered if not part.is_whole]
    names = [name for name, _ in targets]

    orders: list[int | None] = [None] * (1 + len(parts))
    for name, order in written.items():
        _, of_name = targets[find_name(name, names, argument, "variable")]
        for series in of_name:
            orders[series] = order
    return orders


def _by_position(
    argument: str, written: list[int | None], k: int, parts: list[Part]
) -> list[int | None]:
    if len(written) == 1 + len(parts):
        return written
    if len(written) == 1 + k:
        p, *by_regressor = written
        return [p, *(by_regressor[part.regressor] for part in parts)]

    by_part = f" (or {1 + len(parts)}, one q a part)" if len(parts) > k else ""
    raise InputError(
        f"{argument} must be one number or (p, q1, ..., qk), which is {1 + k} entries "
        f"here{by_part}, not {len(written)}"
    )
