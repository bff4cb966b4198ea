"""Describe a process and a user's procedure to the kernel, as arrays.

All series lie in one lane array, the *history*: each variable's level and change, then 1, t and
t², then the fixed regressors. Zeros stand before each, so that any lag of any row can be read.
A lagged series is known by its *start*: its value in data row r is history row `start + r`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsurf._core.cases import CASES, TERM_NAMES
from rsurf._models.estimation.other_forms import with_levels_at_t
from rsurf._models.processes.series import SeriesProcess
from rsurf._models.search.candidates import Candidates
from rsurf._models.search.lag_search import optional_columns, penalty_of
from rsurf._models.spec.columns import Column, Role, Y, change, level

NOT_SPLIT = -1

_TERM = np.dtype([("start", np.int64), ("param", np.float64)])
_EQUATION = np.dtype(
    [
        ("level", np.int64),  # the start of its variable's level; the change is the next series
        ("rises", np.int64),  # the same for the sum of rises, which that of falls follows
        ("first_term", np.int64),
        ("end_term", np.int64),
        ("first_sign", np.int64),  # where its run of signs begins among a draw's
        ("per_variance", np.float64),  # one over the mean square of the real changes
    ]
)
_COLUMN = np.dtype(
    [
        ("start", np.int64),
        ("centre", np.float64),
        ("variable", np.int64),
        ("lag", np.int64),  # a model has the column if the variable's order exceeds this
    ]
)
_ORDER = np.dtype([("lowest", np.int64), ("steps", np.int64)])
_IN_EVERY_MODEL = -1


class Request(NamedTuple):
    """What a caller wants of each draw's search and final fit."""

    order: list[int]  # of the largest regression's columns
    kept: int | None  # how many of the last of those, and dy, the factor covers; None for no fit
    origin: int | None = None  # the row in which t is 1, if not each draw's own first
    wants_levels: bool = False
    penalty: float | None = None  # for each optional column, if not the procedure's
    also_without: Sequence[int] = ()  # columns that a further search, before the usual one, lacks


class ProcessPlan(NamedTuple):
    stride: int
    first_row: int
    equations: np.ndarray
    terms: np.ndarray
    forcing: np.ndarray  # (equation, regenerated row)
    residuals: np.ndarray
    carried: np.ndarray  # what the row before's residual adds, under that row's sign


class SearchPlan(NamedTuple):
    first_row: int  # of the common sample
    columns: np.ndarray  # those of every model, the optional ones by variable, and dy
    shared: int  # how many are in every model
    kept: np.ndarray  # (search, column): 1 for a column that a search has, and otherwise 0
    orders: np.ndarray
    penalties: np.ndarray  # by the number of optional columns: a factor on the sum of squares


class RefitPlan(NamedTuple):
    first_wanted: int  # the earliest row that any model may use
    first_row: int  # the earliest that the smallest model does use
    end_row: int
    columns: np.ndarray
    trend: int  # the start of t, which t² follows
    stride: int
    origin: int  # the row in which t is 1, or FOLLOWS_SAMPLE


FOLLOWS_SAMPLE = -1


class Layout:
    """Where each series lies in the history, and the plans that refer to those places."""

    def __init__(self, candidates: Candidates) -> None:
        self._candidates = candidates
        self._largest = candidates.largest
        self._data = candidates.largest.data
        self._levels = np.array(self._data.series)
        self.rows = len(self._data.y)
        self._padding = max(self._largest.lags) + 1
        self.stride = self._padding + self.rows
        self._first_power = 2 * len(self._levels)
        self._first_fixed = self._first_power + len(TERM_NAMES)
        self.columns = self._regression_columns()

    def _series_start(self, series: int) -> int:
        return series * self.stride + self._padding

    def start(self, column: Column) -> int:
        if column.role is Role.DETERMINISTIC:
            return self._series_start(self._first_power + column.series)
        if column.role is Role.FIXED:
            return self._series_start(self._first_fixed + column.series)
        series = 2 * column.series + 1 if column.is_change else 2 * column.series
        return self._series_start(series) - column.lag

    def history(self) -> np.ndarray:
        """The real data, as one lane of the history."""
        fixed = self._data.fixed
        series = np.zeros((self._first_fixed + len(fixed), self.stride))
        unpadded = series[:, self._padding :]
        unpadded[0 : self._first_power : 2] = self._levels
        unpadded[1 : self._first_power : 2] = np.diff(self._levels, prepend=self._levels[:, :1])
        for power in range(len(TERM_NAMES)):
            unpadded[self._first_power + power] = self._largest.trend**power
        unpadded[self._first_fixed :] = fixed
        return series.ravel()

    def level_starts(self) -> np.ndarray:
        return np.array([self.start(level(each, 0)) for each in range(len(self._levels))])

    def searched_starts(self) -> np.ndarray:
        """The starts of the fixed regressors that each draw's search for terms fills in."""
        search = self._candidates.term_search
        positions = search.positions if search else []
        starts = [self._series_start(self._first_fixed + position) for position in positions]
        return np.array(starts, dtype=np.int64)

    def _regression_columns(self) -> np.ndarray:
        """The largest regression's columns in its own order, and dy.

        Every x level is dated t, which makes the model with q = 0 nested in the others. Large
        means would swamp the cross-products, so series are centred where an intercept allows it.
        """
        largest = self._largest
        case = CASES[largest.case]
        data = largest.data
        level_centres = self._levels.mean(axis=1) if case.terms else np.zeros(len(self._levels))
        fixed_centres = data.fixed.mean(axis=1) if 0 in case.free else np.zeros(len(data.fixed))
        centres = {Role.LEVEL: level_centres, Role.FIXED: fixed_centres}

        records = []
        for column in with_levels_at_t(largest).columns:
            centre = centres[column.role][column.series] if column.role in centres else 0.0
            needs = (column.series, column.lag) if column.is_change else (Y, _IN_EVERY_MODEL)
            records.append((self.start(column), centre, *needs))
        records.append((self.start(change(Y, 0)), 0.0, Y, _IN_EVERY_MODEL))
        return np.array(records, _COLUMN)

    def process_plan(self, process: SeriesProcess) -> ProcessPlan:
        data = self._data
        rises = {
            data.wholes[split.regressor]: self.start(level(data.series_of(split.regressor)[0], 0))
            for split in data.splits
        }

        records = np.zeros(len(process.equations), _EQUATION)
        terms: list[tuple[int, float]] = []
        for record, equation in zip(records, process.equations, strict=True):
            series = equation.series
            record["level"] = self.start(level(series, 0))
            record["rises"] = rises.get(series, NOT_SPLIT)
            record["first_sign"] = process.first_sign(series)
            record["per_variance"] = 1 / process.mean_square(series)
            record["first_term"] = len(terms)
            terms += zip(map(self.start, equation.terms), equation.params, strict=True)
            record["end_term"] = len(terms)

        carried = [each.theta * np.append(0.0, each.residuals[:-1]) for each in process.equations]
        return ProcessPlan(
            stride=self.stride,
            first_row=int(process.rows[0]),
            equations=records,
            terms=np.array(terms, _TERM),
            forcing=np.array([equation.forcing for equation in process.equations]),
            residuals=np.array([equation.residuals for equation in process.equations]),
            carried=np.array(carried),
        )

    def search_plan(self, request: Request) -> SearchPlan:
        largest = self._largest
        ranges = self._candidates.procedure.ranges
        optional = optional_columns(largest, [each.steps for each in ranges])
        shared = [column for column in range(largest.width) if column not in optional]

        # nobs log(sum of squares) + penalty columns ranks models as this product does.
        nobs = len(largest.rows)
        factor = 1.0
        if optional:
            penalty = request.penalty or penalty_of(self._candidates.procedure.ic, nobs)
            factor = math.exp(penalty / nobs)

        order = [*shared, *optional, -1]
        kept: list[np.ndarray] = [np.ones(len(order))]
        if request.also_without:
            kept.insert(0, 1.0 - np.isin(order, request.also_without))
        return SearchPlan(
            first_row=int(largest.rows[0]),
            columns=self.columns[order],
            kept=np.array(kept),
            shared=len(shared),
            orders=np.array([(each.lowest, each.steps) for each in ranges], _ORDER),
            penalties=factor ** np.arange(len(optional) + 1),
        )

    def refit_plan(self, request: Request) -> RefitPlan:
        first_wanted = int(self._data.sample(0)[0])
        ranges = self._candidates.procedure.ranges
        return RefitPlan(
            first_wanted=first_wanted,
            first_row=max(first_wanted, *(each.lowest for each in ranges)),
            end_row=self.rows,
            columns=self.columns[[*request.order, -1]],
            trend=self._series_start(self._first_power + 1),
            stride=self.stride,
            origin=FOLLOWS_SAMPLE if request.origin is None else request.origin,
        )
