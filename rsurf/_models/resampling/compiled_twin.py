"""The plain path's twin for one time series: the kernel regenerates, searches and refits."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from rsurf._kernels import LANES
from rsurf._models.estimation.other_forms import form_map, with_levels_at_t
from rsurf._models.processes.base import Samples
from rsurf._models.processes.series import EXPLOSIVE_SIZE, SeriesProcess
from rsurf._models.search.candidates import Candidates, draws_by_model
from rsurf._models.search.level_gains import PENALTY, Claim
from rsurf._models.spec.columns import Column, Role
from rsurf._models.spec.procedure import Procedure

from . import read_off
from .cost import draw_seconds
from .draws import Draws, pieced_together
from .kernel.plans import Request
from .kernel.runner import Fits, Runner
from .plain import HeldModel, in_one_model
from .routes import Route
from .statistics import ErrorRatios, LevelGain, Statistic, Values

_BATCH_SECONDS = 0.05
_MAX_BATCH = 512
_MAX_BATCH_CELLS = 1_000_000


class CompiledTwin:
    def __init__(
        self, process: SeriesProcess, procedure: Procedure, statistic: Statistic, route: Route
    ) -> None:
        self._candidates = Candidates(procedure, process.data)
        self._estimator = procedure.estimator
        self._statistic = statistic
        self._route = route
        self._runner = Runner(self._candidates, process, self._request())

    def _request(self) -> Request:
        largest = self._candidates.largest
        in_order = list(range(largest.width))
        if self._route is Route.COMPILED_SEARCH:
            return Request(in_order, kept=0, wants_levels=True)
        if isinstance(self._statistic, ErrorRatios):
            return Request(in_order, largest.width, origin=int(self._statistic.fitted.rows[0]))

        order, tested = read_off.order_for_test(largest)
        if isinstance(self._statistic, LevelGain):
            claim = self._statistic.claim
            kept = 1 if claim is Claim.ADJUSTS else None  # A fit serves only for the sign of a.
            return Request(order, kept, penalty=PENALTY, also_without=claim.levels(largest))
        return Request(order, tested)

    @property
    def batch_size(self) -> int:
        candidates = self._candidates
        seconds = draw_seconds(candidates.procedure, candidates, type(self._statistic))
        by_time = _BATCH_SECONDS / seconds
        by_memory = _MAX_BATCH_CELLS / self._runner.cells
        # Work in Python goes model by model, which large batches make cheaper.
        by_sharing = _MAX_BATCH if self._route is Route.COMPILED else math.inf
        return max(int(min(by_time, by_memory, by_sharing)) // LANES, 1) * LANES

    def run(self, shocks: np.ndarray) -> Draws:
        fits = self._runner.run(shocks)
        is_bounded = fits.growth < EXPLOSIVE_SIZE**2
        fits = fits.only(is_bounded & fits.is_regular)
        if self._route is Route.COMPILED:
            draws = Draws(self._read_off(fits), fits.models)
        else:
            draws = self._in_python(fits)

        explosive = int(np.count_nonzero(~is_bounded))
        return draws._replace(explosive=explosive, singular=len(shocks) - explosive - draws.usable)

    def _read_off(self, fits: Fits) -> Values:
        candidates = self._candidates
        if isinstance(self._statistic, LevelGain):
            return read_off.level_gain(fits.criteria, fits.factors, len(candidates.largest.rows))

        df = candidates.degrees_of_freedom(fits.models)
        if isinstance(self._statistic, ErrorRatios):
            included = candidates.included(fits.models)
            return read_off.error_ratios(
                self._statistic, fits.factors, df, included, self._to_fitted
            )

        y_centre = self._runner.centres[candidates.largest.y_level]
        return read_off.bounds_statistics(fits.factors, df, candidates.largest.case, y_centre)

    @cached_property
    def _to_fitted(self) -> np.ndarray:
        """The kernel has the largest regression's columns, centred, with the x levels dated t."""
        assert isinstance(self._statistic, ErrorRatios)
        fitted = self._statistic.fitted
        in_kernel = replace(with_levels_at_t(self._candidates.largest), first_period=fitted.origin)
        matrix = form_map(in_kernel, fitted)
        if 0 in fitted.powers:
            matrix[0] -= self._runner.centres
        return matrix

    def _in_python(self, fits: Fits) -> Draws:
        """The plain statistic, of all draws that chose the same model at once."""
        candidates = self._candidates
        series = fits.levels.transpose(0, 2, 1)
        samples = Samples(series)
        groups = fits.models

        search = candidates.term_search
        if search and self._estimator.takes_batches(with_regressors=True):
            # Few draws choose the same terms, so each brings its own and only the lags must agree.
            choices, groups = np.divmod(fits.models, candidates.lag_models)
            columns = [Column(Role.FIXED, position) for position in search.positions]
            values = search.columns(choices).swapaxes(0, 1)
            samples = Samples(series, dict(zip(columns, values, strict=True)))

        pieces = []
        for number, draws in draws_by_model(groups).items():
            model = HeldModel(self._estimator, candidates.regression(number))
            pieces += in_one_model(model, self._statistic, samples, draws)
        return pieced_together(pieces, fits.models)
