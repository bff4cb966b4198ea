"""`qardl`: the model at one quantile or jointly at several."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack, overload

import numpy as np

from rsurf._core.checks import fraction, is_sequence
from rsurf._core.choices import CovarianceName, Criterion, Folder, QuantileSet
from rsurf._core.design import parse_quantiles
from rsurf._core.errors import InputError
from rsurf._models.estimators.quantile import Quantile, fit_quantile_regression
from rsurf._models.inference.diagnostics import Diagnostics
from rsurf._models.search.specification import Data, Keywords, Names, Where, specify
from rsurf._models.search.term_options import Date, Dates, Frequency
from rsurf._models.spec.lag_orders import Orders

from .joint import JointQARDLFit
from .result import QARDLFit

SeveralQuantiles = Sequence[float] | np.ndarray | QuantileSet


@overload
def qardl(
    data: Data, y: str, x: Names = ..., *, quantile: float = ..., **keywords: Unpack[Keywords]
) -> QARDLFit: ...


@overload
def qardl(
    data: Data, y: str, x: Names = ..., *, quantile: SeveralQuantiles, **keywords: Unpack[Keywords]
) -> JointQARDLFit: ...


def qardl(
    data: Data,
    y: str,
    x: Names = (),
    *,
    quantile: float | SeveralQuantiles = 0.5,
    asymmetric: Names | None = (),
    lags: Orders = None,
    max_lags: Orders = None,
    ic: Criterion = "bic",
    case: int | str = 3,
    fixed: Names = (),
    seasonal: bool | int = False,
    breaks: Dates = (),
    trend_breaks: Dates = (),
    impulses: Dates = (),
    fourier: Frequency = None,
    start: Date = None,
    end: Date = None,
    time: str | bool | None = None,
    allow_gaps: bool = False,
    where: Where = None,
    missing: Names = (),
    cov: CovarianceName | None = None,
    hac_lags: int | None = None,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> QARDLFit | JointQARDLFit:
    """Fit the error-correction regression by quantile regression.

    Lags are chosen on the mean model. The keywords that are not described here are those of
    `ardl` and `nardl`, but `cov` must be None.

    Parameters
    ----------
    quantile
        One quantile; or a sequence, ``"quartiles"`` or ``"deciles"`` for a joint fit.

    Returns
    -------
    QARDLFit or JointQARDLFit
        The first for one quantile. The second for a sequence; ``fit[0.5]`` is one of its members.

    References
    ----------
    Cho, Kim and Shin (2015), Journal of Econometrics 188, 281-300.

    Examples
    --------
    >>> import rsurf
    >>> fit = rsurf.qardl("macrodata", "tbilrate", "infl", quantile=[0.25, 0.5, 0.75], lags=2)
    >>> list(fit.equality_test().table.index)
    ['Wyx', 'Wy', 'Wx']
    """
    if cov is not None:
        raise InputError(
            "cov is for least squares, and a quantile model's bounds need its own covariance: "
            "leave it out, and use bootstrap_intervals() under heteroskedasticity"
        )
    is_joint = isinstance(quantile, str) or is_sequence(quantile)
    taus = _parse_joint(quantile) if is_joint else (fraction("quantile", quantile),)
    model, settings = specify(locals(), Quantile(tau=taus[0]))
    fitted = fit_quantile_regression(model.observations, taus)
    if is_joint:
        return JointQARDLFit(model, settings, fitted)
    return QARDLFit(model, settings, fitted, Diagnostics(model))


def _parse_joint(quantile: float | SeveralQuantiles) -> tuple[float, ...]:
    """A joint fit may have a single quantile, unlike a test across quantiles."""
    if is_sequence(quantile) and len(quantile) == 1:
        (only,) = quantile
        return (fraction("quantile", only),)
    return parse_quantiles(quantile, "quantile")
