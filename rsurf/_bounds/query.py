"""Answer a look-up, in which the inputs and the sample sizes broadcast."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from rsurf._core.checks import as_numbers, is_sequence
from rsurf._core.choices import Folder
from rsurf._core.design import Design
from rsurf._core.errors import InputError

from .nulls import checked_null, surfaces_for

# Fewer sample sizes are quicker to look up one by one.
_MIN_SIZES_TOGETHER = 30


class Query(NamedTuple):
    """A look-up, but for the two things that broadcast."""

    # The method of a null distribution that takes levels or statistics, and gives both bounds.
    reading: Literal["critical_values", "pvalues", "standard_errors"]
    stat: str
    design_for: Callable[..., Design]  # takes nobs
    surfaces: Folder
    strict: bool

    def answer(
        self, inputs: float | np.ndarray, nobs: object
    ) -> tuple[float, float] | tuple[np.ndarray, np.ndarray]:
        if is_sequence(nobs):
            i0, i1 = self._answer_each_size(inputs, _as_sample_sizes(nobs))
            return i0, i1

        i0, i1 = self._answer_one_size(inputs, nobs)
        if isinstance(inputs, float) or inputs.ndim == 0:
            return float(i0), float(i1)
        return i0, i1

    def _answer_one_size(self, inputs: float | np.ndarray, nobs: object) -> np.ndarray:
        if isinstance(nobs, float) and math.isnan(nobs):
            # NaN in gives NaN out, but does not excuse a fault in the other arguments.
            self.design_for(nobs=None).check_stat(self.stat)
            return np.full((2, *np.shape(inputs)), np.nan)

        null = checked_null(self.stat, self.design_for(nobs=nobs), self.surfaces, self.strict)
        return getattr(null, self.reading)(inputs)

    def _answer_each_size(self, inputs: float | np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Look each distinct sample size up once."""
        try:
            inputs, sizes = np.broadcast_arrays(inputs, sizes)
        except ValueError:
            raise InputError(
                f"nobs has shape {sizes.shape}, which does not broadcast with {np.shape(inputs)}"
            ) from None

        order = np.argsort(sizes, axis=None, kind="stable")
        ordered_inputs = inputs.ravel()[order]
        distinct, starts = np.unique(sizes.ravel()[order], return_index=True)
        starts = np.append(starts, len(order))

        answers = np.empty((2, len(order)))
        covered = self._covered(distinct)
        for position in (*range(covered.start), *range(covered.stop, len(distinct))):
            own = slice(starts[position], starts[position + 1])
            size = distinct[position].item()
            answers[:, order[own]] = self._answer_one_size(ordered_inputs[own], size)

        if covered:
            own = slice(starts[covered.start], starts[covered.stop])
            counts = np.diff(starts)[covered.start : covered.stop]
            answers[:, order[own]] = self._answer_together(
                ordered_inputs[own], distinct[covered.start : covered.stop], counts
            )
        return answers.reshape(2, *sizes.shape)

    def _covered(self, sizes: np.ndarray) -> range:
        """The positions of the ascending `sizes` that one surface answers for together."""
        finite = sizes[: np.searchsorted(sizes, math.inf)]
        is_whole = (finite == np.rint(finite)).all()
        if len(finite) < _MIN_SIZES_TOGETHER or not is_whole or self.reading == "standard_errors":
            return range(0)

        # Whatever is wrong with a size that is too small is wrong with the smallest.
        self.design_for(nobs=finite[0].item())
        largest = self.design_for(nobs=finite[-1].item())
        stat = largest.check_stat(self.stat)
        coefficients, equivalent = surfaces_for(largest, self.surfaces)

        def is_covered(size: float) -> bool:
            return not coefficients.excludes(stat, equivalent._replace(nobs=int(size)))

        _, max_nobs = coefficients.domain.nobs
        stop = int(np.searchsorted(finite, max_nobs, side="right"))
        return range(bisect_left(finite, True, hi=stop, key=is_covered), stop)

    def _answer_together(
        self, inputs: np.ndarray, sizes: np.ndarray, counts: np.ndarray
    ) -> np.ndarray:
        """`inputs` run by size, with `counts` of them for each."""
        design = self.design_for(nobs=sizes[-1].item())
        coefficients, equivalent = surfaces_for(design, self.surfaces)
        curves = coefficients.curves(design.check_stat(self.stat), equivalent, sizes)
        return getattr(curves, self.reading)(inputs, np.repeat(np.arange(len(sizes)), counts))


def _as_sample_sizes(nobs: object) -> np.ndarray:
    """Return an array of floats, with infinity where `nobs` has None."""
    if isinstance(nobs, np.ndarray) and nobs.dtype.kind in "iuf":
        return as_numbers("nobs", nobs)

    entries = np.asarray(nobs, dtype=object)
    is_limit = np.equal(entries, np.array(None))
    return as_numbers("nobs", np.where(is_limit, math.inf, entries))
