"""Call the kernel on a batch of draws, and give its output a draw at a time rather than by lane."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsurf._kernels import LANES
from rsurf._models.processes.series import SeriesProcess
from rsurf._models.search.candidates import Candidates

from .draws import Inputs, Output, run_draws, workspace
from .plans import Layout, Request
from .search import NO_MODEL


class Fits(NamedTuple):
    """The last axis is the draw."""

    growth: np.ndarray  # the mean square of the changes, in units of the real ones'
    is_regular: np.ndarray  # whether the chosen model could be fitted
    models: np.ndarray  # its number among the candidates
    criteria: np.ndarray  # (search,): its best model's sum of squares, times its penalty
    factors: np.ndarray  # (column, column), lower triangular, if wanted
    levels: np.ndarray  # (series, row), if wanted

    def only(self, is_kept: np.ndarray) -> Fits:
        return self if is_kept.all() else Fits(*(each[..., is_kept] for each in self))


class Runner:
    def __init__(self, candidates: Candidates, process: SeriesProcess, request: Request) -> None:
        layout = Layout(candidates)
        self._candidates = candidates
        self._request = request
        self._factor_size = 0 if request.kept is None else request.kept + 1
        self._rows = layout.rows
        self._history = layout.history()
        self._process = layout.process_plan(process)
        self._search = layout.search_plan(request)
        self._refit = layout.refit_plan(request)
        self._level_starts = layout.level_starts()
        self._searched_starts = layout.searched_starts()
        # What was taken off each of the largest regression's columns.
        self.centres = layout.columns["centre"][:-1]

    @property
    def cells(self) -> int:
        """How many numbers are kept of each draw while its batch runs."""
        cells = self._factor_size**2 + len(self._search.kept)
        if self._request.wants_levels:
            cells += len(self._level_starts) * self._rows
        if search := self._candidates.term_search:
            cells += search.candidates + (search.base.width + 1) * self._rows
        return cells

    def run(self, signs: np.ndarray) -> Fits:
        """`signs` is (draw, sign)."""
        lag_models = self._candidates.lag_models
        in_lanes = _in_lanes(signs)
        choices, columns = self._search_terms(in_lanes)
        out = self._run_kernel(Inputs(in_lanes, columns), lag_models, self._request.wants_levels)

        growth, models, criteria, factors, levels = (
            _by_draw(each)[..., : len(signs)] for each in out
        )
        is_regular = models != NO_MODEL
        if self._factor_size:
            is_regular &= np.isfinite(factors[-1, -1])
        numbers = choices[: len(signs)] * lag_models + models.astype(np.int64)
        return Fits(growth, is_regular, numbers, criteria, factors, levels)

    def _search_terms(self, signs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each draw's choice, and its columns as the kernel takes them.

        The search runs in Python, by the model's own code, on series from a first pass.
        """
        groups = len(signs)
        no_columns = np.empty((groups, 0, self._rows, LANES))
        search = self._candidates.term_search
        if search is None:
            return np.zeros(groups * LANES, dtype=np.int64), no_columns

        first_pass = self._run_kernel(Inputs(signs, no_columns), models=1, wants_levels=True)
        series = _by_draw(first_pass.levels).transpose(0, 2, 1)
        choices = search.choose(search.base.matrix(list(series)))
        return choices, _in_lanes(search.columns(choices))

    def _run_kernel(self, inputs: Inputs, models: int, wants_levels: bool) -> Output:
        groups = len(inputs.signs)
        size = self._factor_size
        series = len(self._level_starts) if wants_levels else 0
        out = Output(
            growth=np.empty((groups, LANES)),
            models=np.zeros((groups, LANES)),
            criteria=np.zeros((groups, len(self._search.kept), LANES)),
            factors=np.zeros((groups, size, size, LANES)),
            levels=np.empty((groups, series, self._rows, LANES)),
        )
        run_draws(
            process=self._process,
            search=self._search,
            models=models,
            refit=self._refit,
            level_starts=self._level_starts,
            searched_starts=self._searched_starts,
            inputs=inputs,
            work=workspace(self._history, self._search, self._refit),
            out=out,
        )
        return out


def _in_lanes(values: np.ndarray) -> np.ndarray:
    """From (draw, ...) to (group, ..., lane). Repeats of the last draw fill up the last group."""
    draws, *shape = values.shape
    if spare := -draws % LANES:
        values = np.concatenate([values, np.repeat(values[-1:], spare, axis=0)])
    return np.ascontiguousarray(np.moveaxis(values.reshape(-1, LANES, *shape), 1, -1))


def _by_draw(values: np.ndarray) -> np.ndarray:
    """From (group, ..., lane) to (..., draw)."""
    groups, *shape, _ = values.shape
    return np.moveaxis(values, 0, -2).reshape(*shape, groups * LANES)
