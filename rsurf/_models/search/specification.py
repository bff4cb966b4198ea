"""From the keywords that all model functions take to a procedure, and the model that it chooses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias, TypedDict, cast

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

from .default_lags import DEFAULT_MAX_LAGS, MIN_DEFAULT_MAX_LAGS, with_fitting_default
from .model import Model, choose_model
from .splitting import with_checked_splits
from .term_options import Date, Dates, Frequency, TermOptions, given_terms

Data: TypeAlias = "pd.DataFrame | FilePath"
Where = Mapping[str, object] | None
Names = str | Sequence[str]


class Keywords(TypedDict, total=False):
    """Those that the model functions share, as the user gave them."""

    asymmetric: Names | None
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


class _Call(Keywords):
    data: Data
    y: str
    x: Names
    unit: str | None
    effects: Effects


def specify(arguments: Mapping[str, object], estimator: Estimator) -> tuple[Model, Settings]:
    """Check a model function's ``locals()`` and data, settle the defaults, and run the searches."""
    call = cast(_Call, {"asymmetric": (), "unit": None, "effects": "none", **arguments})
    settings = Settings(as_level(call["level"]), call["surfaces"], call["strict"])
    procedure, data = _procedure_and_data(call, estimator)
    model = _noting_lost_units(choose_model(procedure, data))
    covariance = parse_covariance(call["cov"], call["hac_lags"], model.regression)
    return model.with_covariance(covariance), settings


def _procedure_and_data(call: _Call, estimator: Estimator) -> tuple[Procedure, Dataset]:
    x = as_names(call["x"], "x")
    fixed = as_names(call["fixed"], "fixed")
    case = parse_case(call["case"])
    ic = choice("ic", call["ic"], CRITERIA)
    check_effects(call["effects"], case)
    splits = _splits(call["asymmetric"], x)

    ranges_up_to = partial(order_ranges, call["lags"], call["max_lags"], call["y"], x, splits)
    ranges = ranges_up_to(DEFAULT_MAX_LAGS)
    # A default may yet be lowered, so only the smallest search that can result is checked here.
    check_search_size(ranges_up_to(MIN_DEFAULT_MAX_LAGS))

    presample = max(highest_orders(ranges))
    data = prepare(call["data"], call["y"], x, fixed, _data_options(call), presample)
    terms = TermOptions(
        call["seasonal"], call["breaks"], call["trend_breaks"], call["impulses"], call["fourier"]
    )
    procedure = Procedure(
        case=case,
        effects=call["effects"],
        terms=given_terms(data, terms, call["effects"]),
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


def _data_options(call: _Call) -> DataOptions:
    return DataOptions(
        time=call["time"],
        unit=call["unit"],
        start=call["start"],
        end=call["end"],
        allow_gaps=call["allow_gaps"],
        where=call["where"],
        missing=as_names(call["missing"], "missing"),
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
