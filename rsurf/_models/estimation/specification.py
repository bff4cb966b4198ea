"""From the keywords that all four model functions take to one regression."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rsurf._core.cases import parse_case
from rsurf._core.checks import choice, count, is_sequence
from rsurf._core.choices import CRITERIA, Folder
from rsurf._core.design import MAX_COEFFICIENTS, check_effects, parse_lags
from rsurf._core.errors import DataWarning, InputError, WorkLimitError, warn
from rsurf._core.levels import as_level
from rsurf._data.dataset import FALLS, RISES, Dataset, with_seasons
from rsurf._data.limits import MAX_ROWS, MAX_SERIES_ROWS
from rsurf._data.names import as_names, find_name, normalise_name
from rsurf._data.prepare import as_frame, prepare

from .lag_search import Range, Selection, count_models, select_lags
from .least_squares import checked_columns
from .regression import Regression

Orders = int | Sequence[int | None] | Mapping[str, int] | None
Names = str | Sequence[str]

_DEFAULT_MOST = 4
_LOPSIDED = 1 / 3


class Settings(NamedTuple):
    """How a fit's bounds test is looked up and read."""

    level: float
    surfaces: Folder
    strict: bool


class Specification(NamedTuple):
    regression: Regression
    selection: Selection | None
    settings: Settings


def _orders(
    argument: str, given: Any, y: Any, x: list[Any], split: tuple[int, ...]
) -> list[int | None]:
    """Return p and one q a part, with None for each that `given` leaves open."""
    owners = [0, *(1 + at for at in range(len(x)) for _ in range(1 + (at in split)))]
    orders: list[Any]
    if isinstance(given, Mapping):
        names = [y, *x]
        parts = {
            f"{x[at]}{sign}": owners.index(1 + at) + half
            for at in split
            for half, sign in enumerate((RISES, FALLS))
        }
        orders = [None] * len(owners)
        for name, order in given.items():
            at = find_name(name, [*names, *parts], argument, "variable")
            places = [p for p, owner in enumerate(owners) if owner == at] or [
                list(parts.values())[at - len(names)]
            ]
            for place in places:
                orders[place] = order
    elif is_sequence(given):
        given = list(given)
        orders = [given[owner] for owner in owners] if len(given) == 1 + len(x) else list(given)
        if len(orders) != len(owners):
            by_part = f" (or {len(owners)}, one q a part)" if split else ""
            raise InputError(
                f"{argument} must be one number or (p, q1, ..., qk), which is {1 + len(x)} "
                f"entries here{by_part}, not {len(given)}"
            )
    else:
        orders = (
            [None] * len(owners)
            if given is None
            else list(parse_lags(count(argument, given), len(owners) - 1))
        )
    return [
        None
        if order is None
        else count(f"{'each q' if at else 'p'} in {argument}", order, least=int(at == 0))
        for at, order in enumerate(orders)
    ]


def _ranges(
    lags: Orders, max_lags: Orders, y: Any, x: list[Any], split: tuple[int, ...]
) -> list[Range]:
    pinned, limits = (
        _orders(name, given, y, x, split)
        for name, given in (("lags", lags), ("max_lags", max_lags))
    )
    ranges = [
        (int(at == 0), _DEFAULT_MOST if most is None else most) if order is None else (order, order)
        for at, (order, most) in enumerate(zip(pinned, limits, strict=True))
    ]
    count_models(ranges)
    if (total := sum(most + 1 for _, most in ranges)) > MAX_COEFFICIENTS:
        raise WorkLimitError(
            f"lags and max_lags give up to {total:,} coefficients, and the limit is "
            f"{MAX_COEFFICIENTS:,}"
        )
    return ranges


def _regression(series: Dataset, lags: tuple[int, ...], case: int, effects: str) -> Regression:
    rows = series.sample(max(lags))
    if not len(rows):
        raise InputError(
            f"too few rows: none of the {len(series.y)} is left after {max(lags)} lags. Use fewer "
            "lags"
        )
    regression = Regression(series, lags, case, rows, effects)
    _ = regression.design  # fails when there are too few rows
    return regression


def _select(series: Dataset, ranges: list[Range], ic: str, case: int, effects: str) -> Selection:
    least, most = zip(*ranges, strict=True)
    try:
        largest = _regression(series, most, case, effects)
    except InputError as error:
        raise type(error)(
            f"the largest model of the lag search cannot be fitted, so lower max_lags: {error}"
        ) from None
    checked_columns(replace(largest, lags=least))
    return select_lags(largest, ranges, ic)


def _with_split(series: Dataset, split: tuple[int, ...]) -> Dataset:
    series = replace(series, split=split)
    for at in split:
        changes, name = series.changes(at), series.x_names[at]
        rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
        if not rises or not falls:
            raise InputError(
                f"{name!r} never {'falls' if rises else 'rises'}, so it cannot be split: leave it "
                "out of asymmetric"
            )
        if min(rises, falls) < _LOPSIDED * (rises + falls):
            text = (
                f"The changes of {name!r} are lopsided: {rises / (rises + falls):.0%} are rises. "
                "The rarer part is weakly estimated, and the bounds assume as many rises as "
                "falls."
            )
            warn(text, DataWarning)
            series = series.noting(text)
    return series


def _noting_lost_units(regression: Regression) -> Regression:
    series = regression.series
    if series.unit_names is None:
        return regression
    lost = series.unit_names[
        np.bincount(series.units[regression.rows], minlength=len(series.unit_names)) == 0
    ]
    if not len(lost):
        return regression
    text = (
        f"{len(lost)} unit(s) have no row in the estimation sample: "
        f"{', '.join(map(repr, lost[:5]))}{', ...' * (len(lost) > 5)}."
    )
    warn(text, DataWarning)
    return replace(regression, series=series.noting(text))


def specify(
    data: Any,
    y: str,
    x: Names,
    *,
    lags: Orders,
    max_lags: Orders,
    ic: str,
    case: int | str,
    fixed: Names,
    seasonal: bool | int,
    start: Any,
    end: Any,
    time: Any,
    level: float,
    surfaces: Folder,
    strict: bool,
    asymmetric: Names | None = (),
    unit: str | None = None,
    effects: str = "none",
) -> Specification:
    """Check the arguments and the data, and choose the lags.

    The final fit uses every row that they leave.
    """
    regressors, others = as_names(x, "x"), as_names(fixed, "fixed")
    number, ic, settings = (
        parse_case(case),
        choice("ic", ic, CRITERIA),
        Settings(as_level(level), surfaces, strict),
    )
    check_effects(effects, number)
    asked = regressors if asymmetric is None else as_names(asymmetric, "asymmetric")
    split = tuple(
        sorted({find_name(name, regressors, "asymmetric", "regressor") for name in asked})
    )
    ranges = _ranges(lags, max_lags, y, regressors, split)
    frame = as_frame(
        data, [y, *regressors, *others, time, unit], MAX_SERIES_ROWS if unit is None else MAX_ROWS
    )
    presample = max(most for _, most in ranges)
    series = prepare(
        frame,
        y,
        regressors,
        others,
        time=time,
        unit=unit,
        start=start,
        end=end,
        presample=presample,
    )
    series = _with_split(with_seasons(series, seasonal), split)
    if len({normalise_name(name) for name in series.part_names}) < len(
        {normalise_name(name) for name in series.x_names}
    ) + len(split):
        raise InputError(
            f"a regressor has the name of another's rises or falls, among {series.part_names}: "
            "rename it"
        )
    selection = (
        _select(series, ranges, ic, number, effects)
        if any(least < most for least, most in ranges)
        else None
    )
    chosen = selection.best["lags"].iloc[0] if selection else tuple(most for _, most in ranges)
    return Specification(
        _noting_lost_units(_regression(series, chosen, number, effects)), selection, settings
    )
