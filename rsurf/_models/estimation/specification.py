"""From the keywords that all model functions take to one checked regression."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from rsurf._core.cases import parse_case
from rsurf._core.checks import choice
from rsurf._core.choices import CRITERIA, CovarianceName, Criterion, Effects, FilePath, Folder
from rsurf._core.design import check_effects
from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._core.levels import as_level
from rsurf._data.dataset import Dataset, with_terms
from rsurf._data.names import as_names, find_name
from rsurf._data.prepare import DataOptions, prepare
from rsurf._data.splits import Split
from rsurf._reports.document import listed

from .collinearity import checked_columns
from .covariance import Covariance, parse_covariance
from .default_lags import (
    DEFAULT_MAX_LAGS,
    MIN_DEFAULT_MAX_LAGS,
    RoomCheck,
    has_comfortable_df,
    with_fitting_default,
)
from .lag_orders import (
    OrderRange,
    Orders,
    check_search_size,
    count_models,
    highest_orders,
    order_ranges,
)
from .lag_search import Selection, select_lags
from .regression import Regression, regression_on_all_rows
from .splitting import with_split
from .term_options import Date, TermOptions, check_dates, given_terms
from .term_search import TermSearch, with_stand_ins

Data: TypeAlias = "pd.DataFrame | FilePath"
Where = Mapping[str, object] | None
Names = str | Sequence[str]

_LISTED_UNITS = 5


class Settings(NamedTuple):
    """How a fit's bounds test is looked up and read."""

    level: float
    surfaces: Folder
    strict: bool

    def overridden(self, surfaces: Folder, strict: bool | None) -> Settings:
        """With those of the arguments that are not None."""
        return Settings(
            level=self.level,
            surfaces=self.surfaces if surfaces is None else surfaces,
            strict=self.strict if strict is None else strict,
        )

    def level_or(self, level: float | None) -> float:
        """The level that a call asks for, or else the fit's."""
        return self.level if level is None else as_level(level)


@dataclass(frozen=True, eq=False)
class Specification:
    """A regression that is ready for any estimator, and how it was arrived at."""

    regression: Regression
    columns: np.ndarray  # (column, row), with any effects taken out
    factor: np.ndarray  # R of their QR decomposition
    ranges: list[OrderRange]  # the orders that were open to the search
    ic: Criterion
    selection: Selection | None
    term_search: TermSearch | None
    covariance: Covariance
    settings: Settings

    @property
    def searched(self) -> str:
        """What was chosen from the data, as a phrase that is empty if nothing was."""
        subjects = ["the lags"] if self.selection else []
        if self.term_search:
            subjects += self.term_search.subjects
        return listed(subjects)


def specify(
    data: Data,
    y: str,
    x: Names,
    *,
    lags: Orders,
    max_lags: Orders,
    ic: Criterion,
    case: int | str,
    fixed: Names,
    terms: TermOptions,
    start: Date,
    end: Date,
    time: str | bool | None,
    allow_gaps: bool,
    where: Where,
    missing: Names,
    cov: CovarianceName | None,
    hac_lags: int | None,
    level: float,
    surfaces: Folder,
    strict: bool,
    asymmetric: Names | None = (),
    unit: str | None = None,
    effects: Effects = "none",
    has_room: RoomCheck = has_comfortable_df,
) -> Specification:
    """Check the arguments and the data, and choose any searched terms and then the lags.

    The final fit uses every row that those leave. `has_room` limits the default `max_lags`.
    """
    x = as_names(x, "x")
    fixed = as_names(fixed, "fixed")
    case = parse_case(case)
    ic = choice("ic", ic, CRITERIA)
    settings = Settings(level=as_level(level), surfaces=surfaces, strict=strict)
    check_effects(effects, case)
    splits = _splits(asymmetric, x)
    ranges_up_to = partial(order_ranges, lags, max_lags, y, x, splits)
    ranges = ranges_up_to(DEFAULT_MAX_LAGS)
    # A default may yet be lowered, so only the smallest search that can result is checked here.
    check_search_size(ranges_up_to(MIN_DEFAULT_MAX_LAGS))

    options = DataOptions(
        time=time,
        unit=unit,
        start=start,
        end=end,
        allow_gaps=allow_gaps,
        where=where,
        missing=as_names(missing, "missing"),
    )
    dataset = prepare(data, y, x, fixed, options, presample=max(highest_orders(ranges)))
    given = given_terms(dataset, terms, effects)
    dataset = with_split(with_terms(dataset, with_stand_ins(given, terms)), splits)

    ranges, dataset = with_fitting_default(ranges_up_to, dataset, case, effects, has_room)
    check_search_size(ranges)

    is_lag_search = count_models(ranges) > 1
    largest = _largest_model(dataset, ranges, case, effects)
    term_search = None
    if terms.searches_break or terms.searches_frequency:
        term_search = TermSearch.of(replace(largest, data=with_terms(dataset, given)), terms)
        largest = term_search.best_regression()
    check_dates(largest, is_lag_search)

    selection = None
    regression = largest
    if is_lag_search:
        selection = _search(largest, ranges, ic)
        chosen = selection.best["lags"].iloc[0]
        regression = regression_on_all_rows(largest.data, chosen, case, effects)

    regression = _noting_lost_units(regression)
    columns, factor = checked_columns(regression)
    covariance = parse_covariance(cov, hac_lags, regression)
    return Specification(
        regression, columns, factor, ranges, ic, selection, term_search, covariance, settings
    )


def _splits(asymmetric: Names | None, x: Sequence[str]) -> tuple[Split, ...]:
    names = x if asymmetric is None else as_names(asymmetric, "asymmetric")
    positions = {find_name(name, x, "asymmetric", "regressor") for name in names}
    return tuple(map(Split, sorted(positions)))


def _largest_model(
    data: Dataset, ranges: list[OrderRange], case: int, effects: Effects
) -> Regression:
    try:
        return regression_on_all_rows(data, highest_orders(ranges), case, effects)
    except InputError as error:
        if count_models(ranges) == 1:
            raise
        raise type(error)(
            f"the largest model of the lag search cannot be fitted, so lower max_lags: {error}"
        ) from None


def _search(largest: Regression, ranges: list[OrderRange], ic: Criterion) -> Selection:
    lowest = tuple(each.lowest for each in ranges)
    checked_columns(largest.with_lags(lowest), is_search=True)
    return select_lags(largest, ranges, ic)


def _noting_lost_units(regression: Regression) -> Regression:
    data = regression.data
    if data.unit_names is None:
        return regression
    rows_by_unit = np.bincount(data.units[regression.rows], minlength=len(data.unit_names))
    lost = data.unit_names[rows_by_unit == 0]
    if not len(lost):
        return regression

    note = f"{len(lost)} unit(s) have no row in the estimation sample: {first_units(lost)}."
    warn(note, DataWarning)
    return replace(regression, data=data.with_note(note))


def first_units(names: pd.Index) -> str:
    """The first few of some units, for a message."""
    shown = ", ".join(map(repr, names[:_LISTED_UNITS].tolist()))
    return f"{shown}, ..." if len(names) > _LISTED_UNITS else shown
