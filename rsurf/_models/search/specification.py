"""From the keywords that all model functions take to a procedure, and the model that it chooses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from rsurf._core.cases import parse_case
from rsurf._core.checks import choice
from rsurf._core.choices import CRITERIA, CovarianceName, Criterion, Effects, FilePath, Folder
from rsurf._core.design import check_effects
from rsurf._core.errors import DataWarning, warn
from rsurf._core.levels import as_level
from rsurf._data.dataset import Dataset
from rsurf._data.names import as_names, find_name
from rsurf._data.prepare import DataOptions, prepare
from rsurf._data.splits import Split
from rsurf._models.estimation.covariance import parse_covariance
from rsurf._models.estimation.observations import Observations
from rsurf._models.estimation.regression import first_units
from rsurf._models.estimators.base import Estimator
from rsurf._models.spec.lag_orders import (
    Orders,
    check_search_size,
    highest_orders,
    order_ranges,
)
from rsurf._models.spec.procedure import Procedure
from rsurf._models.spec.settings import Settings

from .default_lags import (
    DEFAULT_MAX_LAGS,
    MIN_DEFAULT_MAX_LAGS,
    with_fitting_default,
)
from .model import Model, choose_model
from .splitting import with_checked_splits
from .term_options import Date, Dates, Frequency, TermOptions, given_terms

Data: TypeAlias = "pd.DataFrame | FilePath"
Where = Mapping[str, object] | None
Names = str | Sequence[str]


class Keywords(NamedTuple):
    """The arguments that the model functions share, as the user gave them."""

    data: Data
    y: str
    x: Names
    lags: Orders
    max_lags: Orders
    ic: Criterion
    case: int | str
    fixed: Names
    seasonal: bool | int
    breaks: Dates
    trend_breaks: Dates
    impulses: Dates
    fourier: Frequency
    start: Date
    end: Date
    time: str | bool | None
    allow_gaps: bool
    where: Where
    missing: Names
    cov: CovarianceName | None
    hac_lags: int | None
    level: float
    surfaces: Folder
    strict: bool
    asymmetric: Names | None = ()
    unit: str | None = None
    effects: Effects = "none"

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Keywords:
        """Pick them from a model function's ``locals()``."""
        return cls(**{name: arguments[name] for name in cls._fields if name in arguments})


def specify(keywords: Keywords, estimator: Estimator) -> tuple[Model, Settings]:
    """Check the arguments and the data, settle the defaults, and run the searches."""
    settings = Settings(as_level(keywords.level), keywords.surfaces, keywords.strict)
    procedure, data = _procedure_and_data(keywords, estimator)
    model = _noting_lost_units(choose_model(procedure, data))
    covariance = parse_covariance(keywords.cov, keywords.hac_lags, model.regression)
    return model.with_covariance(covariance), settings


def _procedure_and_data(keywords: Keywords, estimator: Estimator) -> tuple[Procedure, Dataset]:
    x = as_names(keywords.x, "x")
    fixed = as_names(keywords.fixed, "fixed")
    case = parse_case(keywords.case)
    ic = choice("ic", keywords.ic, CRITERIA)
    check_effects(keywords.effects, case)
    splits = _splits(keywords.asymmetric, x)

    ranges_up_to = partial(order_ranges, keywords.lags, keywords.max_lags, keywords.y, x, splits)
    ranges = ranges_up_to(DEFAULT_MAX_LAGS)
    # A default may yet be lowered, so only the smallest search that can result is checked here.
    check_search_size(ranges_up_to(MIN_DEFAULT_MAX_LAGS))

    presample = max(highest_orders(ranges))
    data = prepare(keywords.data, keywords.y, x, fixed, _data_options(keywords), presample)
    terms = TermOptions(*(getattr(keywords, name) for name in TermOptions._fields))
    procedure = Procedure(
        case=case,
        effects=keywords.effects,
        terms=given_terms(data, terms, keywords.effects),
        splits=splits,
        searches_break=terms.searches_break,
        searches_frequency=terms.searches_frequency,
        ranges=ranges,
        ic=ic,
        estimator=estimator,
    )

    data = with_checked_splits(procedure.prepared(data))
    procedure, data = with_fitting_default(procedure, ranges_up_to, data)
    check_search_size(procedure.ranges)
    return procedure, data


def _data_options(keywords: Keywords) -> DataOptions:
    return DataOptions(
        time=keywords.time,
        unit=keywords.unit,
        start=keywords.start,
        end=keywords.end,
        allow_gaps=keywords.allow_gaps,
        where=keywords.where,
        missing=as_names(keywords.missing, "missing"),
    )


def _splits(asymmetric: Names | None, x: Sequence[str]) -> tuple[Split, ...]:
    names = x if asymmetric is None else as_names(asymmetric, "asymmetric")
    positions = {find_name(name, x, "asymmetric", "regressor") for name in names}
    return tuple(map(Split, sorted(positions)))


def _noting_lost_units(model: Model) -> Model:
    regression = model.regression
    data = regression.data
    if data.unit_names is None:
        return model
    rows_by_unit = np.bincount(data.units[regression.rows], minlength=len(data.unit_names))
    lost = data.unit_names[rows_by_unit == 0]
    if not len(lost):
        return model

    note = f"{len(lost)} unit(s) have no row in the estimation sample: {first_units(lost)}."
    warn(note, DataWarning)
    noted = replace(regression, data=data.with_note(note))
    return replace(model, observations=Observations(noted, data.y, model.observations.matrix))
