"""Run the kernel in batches, on threads. A draw depends only on the seed and its own number."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from rsurf._core.progress import progress_bar
from rsurf._core.threads import available_cores, map_in_order
from rsurf._kernels import LANES

from .kernel.draws import Inputs, Output, run_draws, workspace
from .kernel.plans import Layout, ProcessPlan
from .kernel.search import NO_MODEL
from .limits import draw_seconds
from .losses import Losses
from .procedure import Procedure
from .process import Process, Variables
from .signs import random_signs

Outcome = TypeVar("Outcome")

# A draw is explosive when its changes are this many times the size of the real ones.
EXPLOSIVE_SIZE = 1000
_BATCH_SECONDS = 0.05
_MAX_BATCH = 512
_MAX_BATCH_CELLS = 1_000_000
_PROGRESS_DELAY = 1.0


class Request(NamedTuple):
    """What a caller wants of each draw's final fit."""

    order: list[int]  # of the largest regression's columns
    kept: int  # how many of the last of those, and dy, the factor covers
    moves_trend: bool = True
    wants_levels: bool = False


class Batch(NamedTuple):
    """The usable draws of one batch, along the last axis, and how many were not."""

    models: np.ndarray  # the number of the chosen one
    choices: np.ndarray  # of the search for a break or a frequency; 0 where there is none
    factors: np.ndarray  # (column, column, draw), lower triangular
    levels: np.ndarray  # (variable, row, draw), if wanted
    losses: Losses


class Engine:
    def __init__(self, procedure: Procedure, variables: Variables, request: Request) -> None:
        layout = Layout(procedure, variables)
        self._procedure = procedure
        self._layout = layout
        self._wants_levels = request.wants_levels
        self._history = layout.history()
        self._search = layout.search_plan()
        self._refit = layout.refit_plan(request.order, request.moves_trend)
        self._level_starts = layout.level_starts()
        self._searched_starts = layout.searched_starts()
        self._variables = len(variables)
        self._factor_shape = (request.kept + 1, request.kept + 1)
        # What was taken off each of the largest regression's columns.
        self.centres = layout.columns["centre"][:-1]

    def run(
        self,
        process: Process,
        summarise: Callable[[Batch], Outcome],
        reps: int,
        seed: int,
        workers: int | None,
    ) -> Iterator[Outcome]:
        """Yield the summary of each batch, in order."""
        plan = self._layout.process_plan(process)
        size = self._batch_size()

        def task(first: int) -> Outcome:
            draws = min(size, reps - first)
            signs = _signs_in_lanes(seed, first, draws, plan.signs)
            choices, columns = self._search_terms(plan, signs)
            out = self._run_kernel(
                plan, Inputs(signs, columns), self._procedure.models, self._wants_levels
            )
            return summarise(_usable(out, choices, draws))

        firsts = range(0, reps, size)
        outcomes = map_in_order(task, firsts, workers or available_cores())
        with progress_bar(reps, "bootstrap", "draw", delay=_PROGRESS_DELAY) as advance:
            for first, outcome in zip(firsts, outcomes, strict=True):
                advance(min(size, reps - first))
                yield outcome

    def _batch_size(self) -> int:
        search = self._procedure.term_search
        cells = math.prod(self._factor_shape)
        if self._wants_levels:
            cells += self._variables * self._layout.rows
        if search:
            cells += search.candidates + (search.base.width + 1) * self._layout.rows

        by_time = _BATCH_SECONDS / draw_seconds(self._procedure)
        # Work in Python goes model by model, which large batches make cheaper.
        by_sharing = math.inf if self._wants_levels else _MAX_BATCH
        groups = int(min(by_time, _MAX_BATCH_CELLS / cells, by_sharing)) // LANES
        return max(groups, 1) * LANES

    def _search_terms(self, plan: ProcessPlan, signs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each draw's choice, and its columns as the kernel takes them.

        The search runs in Python, by the model's own code, on series from a first pass.
        """
        groups = len(signs)
        rows = self._layout.rows
        no_columns = np.empty((groups, 0, rows, LANES))
        search = self._procedure.term_search
        if search is None:
            return np.zeros(groups * LANES, dtype=np.int64), no_columns

        first_pass = self._run_kernel(plan, Inputs(signs, no_columns), models=1, wants_levels=True)
        levels = _by_draw(first_pass.levels, groups * LANES).transpose(0, 2, 1)
        with np.errstate(all="ignore"):  # An explosive draw is left out afterwards.
            choices = search.choose(search.base.matrix(list(levels)))

        by_lane = search.columns(choices).reshape(groups, LANES, -1, rows)
        return choices, np.ascontiguousarray(np.moveaxis(by_lane, 1, -1))

    def _run_kernel(
        self, plan: ProcessPlan, inputs: Inputs, models: int, wants_levels: bool
    ) -> Output:
        groups = len(inputs.signs)
        variables = self._variables if wants_levels else 0
        out = Output(
            growth=np.empty((groups, LANES)),
            models=np.zeros((groups, LANES)),
            factors=np.zeros((groups, *self._factor_shape, LANES)),
            levels=np.empty((groups, variables, self._layout.rows, LANES)),
        )
        run_draws(
            process=plan,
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


def _signs_in_lanes(seed: int, first: int, draws: int, length: int) -> np.ndarray:
    """Return (group, sign, lane), filled up to a whole group."""
    groups = -(-draws // LANES)
    signs = random_signs(seed, first, groups * LANES, length)
    return np.ascontiguousarray(signs.reshape(groups, LANES, length).transpose(0, 2, 1))


def _by_draw(values: np.ndarray, draws: int) -> np.ndarray:
    """From (group, ..., lane) to (..., draw)."""
    groups, *shape, _ = values.shape
    return np.moveaxis(values, 0, -2).reshape(*shape, groups * LANES)[..., :draws]


def _usable(out: Output, choices: np.ndarray, draws: int) -> Batch:
    models = _by_draw(out.models, draws).astype(np.int64)
    choices = choices[:draws]
    factors = _by_draw(out.factors, draws)
    levels = _by_draw(out.levels, draws)

    is_bounded = _by_draw(out.growth, draws) < EXPLOSIVE_SIZE**2
    is_usable = is_bounded & (models != NO_MODEL) & np.isfinite(factors[-1, -1])
    bounded = int(np.count_nonzero(is_bounded))
    usable = int(np.count_nonzero(is_usable))
    if usable < draws:
        models = models[is_usable]
        choices = choices[is_usable]
        factors = factors[..., is_usable]
        levels = levels[..., is_usable]
    losses = Losses(explosive=draws - bounded, singular=bounded - usable)
    return Batch(models, choices, factors, levels, losses)
