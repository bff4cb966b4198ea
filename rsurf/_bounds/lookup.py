"""Critical values and p-values for a design."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, Unpack, overload

import numpy as np

from rsurf._core.checks import as_numbers
from rsurf._core.choices import Effects, Folder, QuantileSet, Stat
from rsurf._core.design import make_design
from rsurf._core.levels import as_levels

from .query import Query

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from .keywords import DesignOptions

    # The overloads say that scalars give floats, and that any other `ArrayLike` gives arrays.
    Scalar = float | np.floating[Any] | np.integer[Any]
    Floats = NDArray[np.float64]
    # One sample size or several, with None for the limit.
    SampleSizes = ArrayLike | Sequence[float | None] | None

Value = TypeVar("Value", covariant=True)


class Bounds(NamedTuple, Generic[Value]):
    """One value for each bound of a test: two floats, or two arrays of one shape.

    Attributes
    ----------
    i0 : float or ndarray
        The value when every regressor is stationary.
    i1 : float or ndarray
        The value when every regressor has a unit root.
    """

    i0: Value
    i1: Value


@overload
def critical_values(
    stat: Stat,
    *,
    level: Scalar = ...,
    case: int | str,
    k: int,
    nobs: Scalar | None = ...,
    **design: Unpack[DesignOptions],
) -> Bounds[float]: ...


@overload
def critical_values(
    stat: Stat,
    *,
    level: ArrayLike = ...,
    case: int | str,
    k: int,
    nobs: SampleSizes = ...,
    **design: Unpack[DesignOptions],
) -> Bounds[Floats]: ...


def critical_values(
    stat: Stat,
    *,
    level: ArrayLike = 0.05,
    case: int | str,
    k: int,
    nobs: SampleSizes = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: QuantileSet | Sequence[float] | None = None,
    units: int = 1,
    effects: Effects = "none",
    breaks: float | Sequence[float] = (),
    fourier: float | None = None,
    seasonal: int = 0,
    surfaces: Folder = None,
    strict: bool = False,
) -> Bounds[float | Floats]:
    """Return the critical values of a bounds test.

    Parameters
    ----------
    stat : {"F", "t", "Fx", "tx", "Wyx", "Wy", "Wx"}
        ``"F"`` tests all levels, ``"t"`` y's level, ``"Fx"`` the regressors' levels, and ``"tx"``
        one regressor's level, two-sided. The last three compare `quantiles`.
    level : float or array_like
        A fraction from 0.0001 to 0.9999. Arrays broadcast against `nobs`.
    case : int or str
        The deterministic terms: 1 to 11, or a Roman numeral.
    k : int
        The number of regressors, not counting y, before any split.
    nobs : int or array_like, optional
        Rows in the regression, after lagging; of each unit, in a panel. None is the limit.
    lags : int or sequence of int
        ``(p, q1, ..., qk)``, or one number L for p = max(L, 1) and every q = L.
    sr : int, optional
        Instead of `lags`, the number of short-run coefficients, spread as evenly as it can be.
    fixed : int
        Regressors that enter without lags, are not tested and are like white noise.
    asymmetric : int
        How many regressors, the first ones, are split into rises and falls.
    quantile : float, optional
        The quantile of a quantile regression.
    quantiles : {"quartiles", "deciles"} or sequence of float, optional
        The quantiles across which ``"Wyx"``, ``"Wy"`` and ``"Wx"`` test equality.
    units : int
        A panel's number of units.
    effects : {"none", "entity", "twoway"}
        A panel's fixed effects.
    breaks : float or sequence of float
        For each share s, a step dummy that is 1 where t > round(s * nobs), with t from 1.
    fourier : float, optional
        A frequency f, for the terms sin(2 pi f t / nobs) and cos(2 pi f t / nobs).
    seasonal : int
        A period m, for m - 1 centred seasonal dummies. Like `breaks` and `fourier`, they are
        not tested and come on top of `fixed`.
    surfaces : str or path-like, optional
        A folder written by `refit`, to use instead of the shipped coefficients.
    strict : bool
        Raise `DomainError` where no surface covers the design, instead of simulating it
        with a `SimulationWarning`.

    Returns
    -------
    Bounds
        The critical values under I(0) and I(1) regressors: floats, or arrays where `level` or
        `nobs` is an array.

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
    design_for = partial(
        make_design,
        case=case,
        k=k,
        lags=lags,
        sr=sr,
        fixed=fixed,
        asymmetric=asymmetric,
        quantile=quantile,
        quantiles=quantiles,
        units=units,
        effects=effects,
        breaks=breaks,
        fourier=fourier,
        seasonal=seasonal,
    )
    query = Query("critical_values", stat, design_for, surfaces, strict)
    return Bounds(*query.answer(as_levels(level), nobs))


@overload
def pvalue(
    value: Scalar,
    stat: Stat,
    *,
    case: int | str,
    k: int,
    nobs: Scalar | None = ...,
    **design: Unpack[DesignOptions],
) -> Bounds[float]: ...


@overload
def pvalue(
    value: ArrayLike,
    stat: Stat,
    *,
    case: int | str,
    k: int,
    nobs: SampleSizes = ...,
    **design: Unpack[DesignOptions],
) -> Bounds[Floats]: ...


def pvalue(
    value: ArrayLike,
    stat: Stat,
    *,
    case: int | str,
    k: int,
    nobs: SampleSizes = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: QuantileSet | Sequence[float] | None = None,
    units: int = 1,
    effects: Effects = "none",
    breaks: float | Sequence[float] = (),
    fourier: float | None = None,
    seasonal: int = 0,
    surfaces: Folder = None,
    strict: bool = False,
) -> Bounds[float | Floats]:
    """Return the p-values of a statistic under both bounds.

    They are P(S >= value) for the F and Wald statistics, P(t <= value) for ``"t"`` and
    P(|tx| >= |value|) for ``"tx"``. Below 0.0001 they follow a smooth tail that was not
    simulated, so report them as "<0.0001".

    Parameters
    ----------
    value : float or array_like
        The statistic's value. Arrays broadcast against `nobs`.
    stat : {"F", "t", "Fx", "tx", "Wyx", "Wy", "Wx"}
        Which statistic it is.
    case, k, nobs, lags, sr, fixed, asymmetric, quantile, quantiles, units, effects
        The design, as in `critical_values`.
    breaks, fourier, seasonal
        Its steps, Fourier terms and seasons, likewise.
    surfaces, strict
        As in `critical_values`.

    Returns
    -------
    Bounds
        The p-values under I(0) and I(1) regressors: floats, or arrays where `value` or `nobs`
        is an array.

    Examples
    --------
    >>> import rsurf
    >>> p = rsurf.pvalue(6.205875, "F", case=3, k=3, nobs=52, lags=(3, 1, 3, 2))
    >>> print(f"{p.i0:.3f} {p.i1:.2f}")
    0.002 0.01
    """
    # A float takes a faster path than an array with no axes.
    values = float(value) if isinstance(value, (float, int)) else as_numbers("value", value)
    design_for = partial(
        make_design,
        case=case,
        k=k,
        lags=lags,
        sr=sr,
        fixed=fixed,
        asymmetric=asymmetric,
        quantile=quantile,
        quantiles=quantiles,
        units=units,
        effects=effects,
        breaks=breaks,
        fourier=fourier,
        seasonal=seasonal,
    )
    query = Query("pvalues", stat, design_for, surfaces, strict)
    return Bounds(*query.answer(values, nobs))


@overload
def standard_errors(
    stat: Stat,
    *,
    level: Scalar = ...,
    case: int | str,
    k: int,
    nobs: Scalar | None = ...,
    **design: Unpack[DesignOptions],
) -> Bounds[float]: ...


@overload
def standard_errors(
    stat: Stat,
    *,
    level: ArrayLike = ...,
    case: int | str,
    k: int,
    nobs: SampleSizes = ...,
    **design: Unpack[DesignOptions],
) -> Bounds[Floats]: ...


def standard_errors(
    stat: Stat,
    *,
    level: ArrayLike = 0.05,
    case: int | str,
    k: int,
    nobs: SampleSizes = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: QuantileSet | Sequence[float] | None = None,
    units: int = 1,
    effects: Effects = "none",
    breaks: float | Sequence[float] = (),
    fourier: float | None = None,
    seasonal: int = 0,
    surfaces: Folder = None,
    strict: bool = False,
) -> Bounds[float | Floats]:
    """Return the standard errors of what `critical_values` returns for the same arguments.

    They are the fitted regressions' errors of prediction, or the noise of a simulated answer.

    Parameters
    ----------
    stat, level, surfaces, strict
        As in `critical_values`.
    case, k, nobs, lags, sr, fixed, asymmetric, quantile, quantiles, units, effects
        The design, as in `critical_values`.
    breaks, fourier, seasonal
        Its steps, Fourier terms and seasons, likewise.

    Returns
    -------
    Bounds
        The standard error of each critical value: floats, or arrays where `level` or `nobs` is
        an array.

    Examples
    --------
    >>> import rsurf
    >>> rsurf.standard_errors("F", case=3, k=3, nobs=52, lags=2).i1 < 0.01
    True
    """
    design_for = partial(
        make_design,
        case=case,
        k=k,
        lags=lags,
        sr=sr,
        fixed=fixed,
        asymmetric=asymmetric,
        quantile=quantile,
        quantiles=quantiles,
        units=units,
        effects=effects,
        breaks=breaks,
        fourier=fourier,
        seasonal=seasonal,
    )
    query = Query("standard_errors", stat, design_for, surfaces, strict)
    return Bounds(*query.answer(as_levels(level), nobs))
