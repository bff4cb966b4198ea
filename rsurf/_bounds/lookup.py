"""Critical values and p-values for a design."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rsurf._core.checks import as_numbers, is_sequence
from rsurf._core.choices import Folder
from rsurf._core.design import make_design
from rsurf._core.errors import InputError
from rsurf._core.levels import as_levels

from .nulls import Null, find_null

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Bounds(NamedTuple):
    """A value for when every regressor is stationary (`i0`), and for when all have a unit
    root (`i1`).
    """

    i0: Any
    i1: Any


def critical_values(
    stat: str,
    *,
    level: ArrayLike = 0.05,
    case: int | str,
    k: int,
    nobs: ArrayLike | None = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: str | Sequence[float] | None = None,
    units: int = 1,
    effects: str = "none",
    surfaces: Folder = None,
    strict: bool = False,
) -> Bounds:
    """Return the critical values of a bounds test.

    Parameters
    ----------
    stat
        ``"F"`` (all levels), ``"t"`` (y's level), ``"Fx"`` (the regressors' levels) or ``"tx"``
        (one regressor's level, two-sided). With `quantiles`: ``"Wyx"``, ``"Wy"`` or ``"Wx"``.
    level
        A fraction from 0.0001 to 0.9999. Arrays broadcast against `nobs`.
    case
        The deterministic terms: 1 to 11, or a Roman numeral.
    k
        The number of regressors, not counting y, before any split.
    nobs
        Rows in the regression, after lagging; of each unit, in a panel. None is the limit.
    lags, sr
        ``(p, q1, ..., qk)``, or one number L for p = max(L, 1) and every q = L. Or give `sr`,
        the number of short-run coefficients, which is spread as evenly as it can be.
    fixed
        Regressors that enter without lags and are not tested, such as dummies.
    asymmetric
        How many regressors, the first ones, are split into rises and falls.
    quantile, quantiles
        The quantile of a quantile regression; or ``"quartiles"``, ``"deciles"`` or a sequence,
        for the tests of equality across quantiles.
    units, effects
        A panel's number of units, and ``"none"``, ``"entity"`` or ``"twoway"``.
    surfaces
        A folder written by `refit`, to use instead of the shipped coefficients.
    strict
        Raise `DomainError` where no surface covers the design, instead of simulating it
        with a `SimulationWarning`.

    References
    ----------
    Pesaran, Shin and Smith (2001), Journal of Applied Econometrics 16, 289-326.

    Examples
    --------
    >>> import rsurf
    >>> i0, i1 = rsurf.critical_values("t", case=3, k=3, nobs=52, lags=(3, 1, 3, 2))
    >>> print(f"{i0:.1f} {i1:.1f}")
    -2.8 -3.7
    """
    rest = (lags, fixed, asymmetric, quantile, quantiles, units, effects, sr)
    return _answer(_critical_values, as_levels(level), stat, case, k, nobs, rest, surfaces, strict)


def pvalue(
    value: ArrayLike,
    stat: str,
    *,
    case: int | str,
    k: int,
    nobs: ArrayLike | None = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: str | Sequence[float] | None = None,
    units: int = 1,
    effects: str = "none",
    surfaces: Folder = None,
    strict: bool = False,
) -> Bounds:
    """Return the p-values of a statistic under both bounds.

    They are P(S >= value) for the F and Wald statistics, P(t <= value) for ``"t"`` and
    P(|tx| >= |value|) for ``"tx"``. Below 0.0001 they follow a smooth tail that was not
    simulated, so report them as "<0.0001". The keywords are those of `critical_values`.

    Examples
    --------
    >>> import rsurf
    >>> p = rsurf.pvalue(6.205875, "F", case=3, k=3, nobs=52, lags=(3, 1, 3, 2))
    >>> print(f"{p.i0:.3f} {p.i1:.2f}")
    0.002 0.01
    """
    values = float(value) if isinstance(value, float | int) else as_numbers("value", value)
    rest = (lags, fixed, asymmetric, quantile, quantiles, units, effects, sr)
    return _answer(_pvalues, values, stat, case, k, nobs, rest, surfaces, strict)


def standard_errors(
    stat: str,
    *,
    level: ArrayLike = 0.05,
    case: int | str,
    k: int,
    nobs: ArrayLike | None = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: str | Sequence[float] | None = None,
    units: int = 1,
    effects: str = "none",
    surfaces: Folder = None,
    strict: bool = False,
) -> Bounds:
    """Return the standard errors of what `critical_values` returns for the same arguments.

    They are the fitted regressions' errors of prediction, or the noise of a simulated answer.

    Examples
    --------
    >>> import rsurf
    >>> rsurf.standard_errors("F", case=3, k=3, nobs=52, lags=2).i1 < 0.01
    True
    """
    rest = (lags, fixed, asymmetric, quantile, quantiles, units, effects, sr)
    return _answer(
        Null.standard_errors, as_levels(level), stat, case, k, nobs, rest, surfaces, strict
    )


def _critical_values(null: Null, level: np.ndarray) -> Any:
    return null.curve.critical_values(level)


def _pvalues(null: Null, value: Any) -> Any:
    return null.curve.pvalues(value)


def _answer(
    read: Callable[[Null, Any], Any],
    inputs: Any,
    stat: str,
    case: Any,
    k: Any,
    nobs: Any,
    rest: tuple[Any, ...],
    surfaces: Folder,
    strict: bool,
) -> Bounds:
    """Apply `read` to each distinct design, broadcasting `inputs` against `nobs`."""

    def at(rows: Any, chosen: Any) -> Any:
        unknown = isinstance(rows, float) and math.isnan(rows)
        design = make_design(case, k, None if unknown else rows, *rest)
        name = design.check_stat(stat)
        if unknown:
            return np.full((2, *np.shape(chosen)), np.nan)
        null = find_null(name, design, surfaces, strict)
        null.warn_if_simulated()
        return read(null, chosen)

    if not is_sequence(nobs):
        i0, i1 = at(nobs, inputs)
        return Bounds(i0, i1) if getattr(inputs, "ndim", 0) else Bounds(float(i0), float(i1))
    given = np.asarray(nobs, dtype=object)
    sizes = as_numbers("nobs", np.where(np.equal(given, np.array(None)), math.inf, given))
    try:
        inputs, sizes = np.broadcast_arrays(inputs, sizes)
    except ValueError:
        raise InputError(
            f"nobs has shape {sizes.shape}, which does not broadcast with {np.shape(inputs)}"
        ) from None
    out = np.empty((2, *sizes.shape))
    for size in np.unique(sizes).tolist():
        where = np.isnan(sizes) if math.isnan(size) else sizes == size
        out[:, where] = at(size, inputs[where])
    return Bounds(out[0], out[1])
