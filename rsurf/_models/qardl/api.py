"""`qardl`: the model at one quantile or jointly at several."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import pandas as pd

from rsurf._core.checks import fraction, is_sequence
from rsurf._core.choices import Folder
from rsurf._core.design import parse_quantiles
from rsurf._models.estimation.specification import Names, Orders, specify

from .result import JointQARDLFit, QARDLFit


def qardl(
    data: pd.DataFrame | str | os.PathLike[str],
    y: str,
    x: Names = (),
    *,
    quantile: float | Sequence[float] | str = 0.5,
    asymmetric: Names | None = (),
    lags: Orders = None,
    max_lags: Orders = 4,
    ic: str = "bic",
    case: int | str = 3,
    fixed: Names = (),
    seasonal: bool | int = False,
    start: Any = None,
    end: Any = None,
    time: str | bool | None = None,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> QARDLFit | JointQARDLFit:
    """Fit the error-correction regression by quantile regression.

    Lags are chosen on the mean model. The keywords that are not described here are those of
    `ardl` and `nardl`.

    Parameters
    ----------
    quantile
        One quantile; or a sequence, ``"quartiles"`` or ``"deciles"`` for a joint fit.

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
    given: Any = quantile
    joint = isinstance(given, str) or is_sequence(given)
    if is_sequence(given) and len(given) == 1:
        taus: tuple[float, ...] = (fraction("quantile", next(iter(given))),)
    else:
        taus = parse_quantiles(given, "quantile") if joint else (fraction("quantile", given),)
    specification = specify(
        data, y, x, lags=lags, max_lags=max_lags, ic=ic, case=case, fixed=fixed, seasonal=seasonal,
        start=start, end=end, time=time, level=level, surfaces=surfaces, strict=strict,
        asymmetric=asymmetric,
    )  # fmt: skip
    return (JointQARDLFit if joint else QARDLFit)(specification, taus)
