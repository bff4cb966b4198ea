"""From `seasonal`, `breaks`, `trend_breaks`, `impulses` and `fourier` to a model's terms."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from rsurf._core.checks import count, is_sequence
from rsurf._core.choices import Effects
from rsurf._core.errors import InputError
from rsurf._core.options import option
from rsurf._core.terms import parse_frequency
from rsurf._data.dataset import Dataset
from rsurf._data.terms import Event, Terms
from rsurf._models.estimation.regression import Regression, check_size

Date: TypeAlias = "str | float | datetime.date | np.datetime64 | pd.Period | None"
Dates: TypeAlias = "Date | Sequence[Date]"
Frequency = float | Literal["auto"] | None


class TermOptions(NamedTuple):
    """The keywords as the user gave them."""

    seasonal: bool | int | None
    breaks: Dates
    trend_breaks: Dates
    impulses: Dates
    fourier: Frequency

    @property
    def searches_break(self) -> bool:
        entries = _as_list(self.breaks)
        return len(entries) == 1 and _is_auto(entries[0])

    @property
    def searches_frequency(self) -> bool:
        return _is_auto(self.fourier)


def _is_auto(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() == "auto"


def _as_list(dates: object) -> list[object]:
    if dates is None or dates is False:
        return []
    return list(dates) if is_sequence(dates) else [dates]


def given_terms(data: Dataset, options: TermOptions, effects: Effects) -> Terms:
    """The terms that need no search. Seasons count from the data's first row."""
    # Rows before `start` do not count, since how many of them are kept depends on max_lags.
    wanted = data.periods[data.wanted] if data.wanted.any() else data.periods
    span = range(wanted.min(), wanted.max() + 1)
    seasons = _seasons(data, options.seasonal)
    dates = map(_as_list, (options.breaks, options.trend_breaks, options.impulses))
    check_size(len(data.y), seasons + sum(map(len, dates)))

    terms = Terms(
        seasonal=seasons,
        breaks=() if options.searches_break else _events(data, "breaks", options.breaks),
        trend_breaks=_events(data, "trend_breaks", options.trend_breaks),
        impulses=_events(data, "impulses", options.impulses),
        fourier=None if options.searches_frequency else _frequency(options.fourier, len(span)),
        span=span,
    )
    taken = set(terms._replace(seasonal=0).names) & set(data.fixed_names)
    if taken:
        raise InputError(
            f"the column {min(taken)!r} has the name of a term that is added: rename it"
        )

    has_search = options.searches_break or options.searches_frequency
    if effects == "twoway" and (terms.names or has_search):
        raise InputError(
            "seasonal, breaks, trend_breaks, impulses and fourier are the same in every unit, and "
            f"so collinear with time effects: leave them out, or use {option('effects', 'entity')}"
        )
    return terms


def _seasons(data: Dataset, seasonal: bool | int | None) -> int:
    if seasonal is None or seasonal is False:
        return 0
    if seasonal is True and data.seasons is None:
        raise InputError("the dates show no seasons: give seasonal the period, such as 4 or 12")

    seasons = count("seasonal", data.seasons if seasonal is True else seasonal, 2)
    if seasons >= len(data.y):
        raise InputError(f"seasonal is {seasons}, and must be less than the {len(data.y)} rows")
    return seasons


def _frequency(fourier: object, span: int) -> float | None:
    if isinstance(fourier, str):
        raise InputError(f"fourier must be a number above 0, or 'auto', not {fourier!r}")
    frequency = parse_frequency(fourier)
    if frequency and frequency >= span / 2:
        raise InputError(
            f"fourier counts cycles in the data's {span} periods, so it must be less than "
            f"{span / 2:g}, not {frequency:g}"
        )
    return frequency


def _events(data: Dataset, argument: str, dates: object) -> tuple[Event, ...]:
    events = sorted(_event(data, argument, date) for date in _as_list(dates))
    for earlier, later in zip(events, events[1:], strict=False):
        if earlier == later:
            raise InputError(f"{argument} names {later.date} twice: leave one out")
    return tuple(events)


def _event(data: Dataset, argument: str, date: object) -> Event:
    """A date that covers several rows, as a year does quarters, puts a break at the first."""
    if _is_auto(date):
        raise InputError(
            f"{argument} must be dates here: only {option('breaks', 'auto')}, with no other date, "
            "is searched"
        )

    periods = np.unique(data.periods[data.calendar.rows_at(date, argument)])
    if not periods.size:
        raise InputError(
            f"{argument} names {date!r}, which is no date of the sample: {_nearby(data, date)}"
        )
    if argument == "impulses" and periods.size > 1:
        raise InputError(
            f"impulses names {date!r}, which covers {data.event(periods[0]).date} to "
            f"{data.event(periods[-1]).date}: list each date that is meant"
        )
    return data.event(periods[0])


def _nearby(data: Dataset, date: object) -> str:
    is_later = data.calendar.rows_from(date)
    if is_later.any() and not is_later.all():
        before = data.event(data.periods[~is_later].max())
        after = data.event(data.periods[is_later].min())
        return f"it falls between {before.date} and {after.date}"

    span = f"from {data.event(0).date} to {data.event(data.periods.max()).date}"
    if data.dated_by:
        return f"the rows in use run {span}"
    return f"no column dates the rows, which are numbered {span}"


def check_dates(regression: Regression, is_search: bool) -> None:
    """Refuse a date that lies among the rows that the lags use up."""
    terms = regression.data.terms
    first_period = regression.origin
    earliest = {
        "breaks": first_period + 1,
        "trend_breaks": first_period + 1,
        "impulses": first_period,
    }
    for argument, earliest_period in earliest.items():
        for event in getattr(terms, argument):
            if event.period < earliest_period:
                raise _too_early(regression, argument, event, is_search)


def _too_early(regression: Regression, argument: str, event: Event, is_search: bool) -> InputError:
    first, last = regression.dates
    sample = "the lag search's common sample" if is_search else "the estimation sample"
    place = "inside it" if argument == "impulses" else "after its first"
    remedy = "lower max_lags" if is_search else "use fewer lags"
    return InputError(
        f"{argument} names {event.date}, but {sample} runs from {first} to {last}: give a date "
        f"{place}, or {remedy}"
    )
