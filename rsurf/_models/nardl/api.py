"""`nardl`: regressors split into rises and falls."""

from __future__ import annotations

import os
from typing import Any

import pandas as pd

from rsurf._core.checks import choice, count
from rsurf._core.choices import Folder
from rsurf._core.errors import InputError
from rsurf._models.estimation.specification import Names, Orders, specify

from . import two_step
from .result import NARDLFit, TwoStepFit


def nardl(
    data: pd.DataFrame | str | os.PathLike[str],
    y: str,
    x: Names = (),
    *,
    asymmetric: Names | None = None,
    method: str = "ols",
    fully_modified: bool = True,
    bandwidth: int | None = None,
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
) -> NARDLFit:
    """Fit an ARDL model in which regressors are split into the partial sums of their rises and
    falls.

    The keywords that are not described here are those of `ardl`. `lags` may give one q for a
    split regressor, or one for each of its parts.

    Parameters
    ----------
    asymmetric
        The regressors to split. None splits them all.
    method
        ``"ols"`` fits the error-correction form at once. ``"two-step"`` first regresses y on the
        levels, with a trend if several regressors are split (TOLS), and then fits the short run.
    fully_modified, bandwidth
        Whether the first step has Phillips and Hansen's corrections, and their number of
        autocovariances, by default the whole part of the fourth root of the rows.

    References
    ----------
    Cho, Greenwood-Nimmo and Shin (2020), Two-step estimation of the nonlinear autoregressive
    distributed lag model.

    Examples
    --------
    >>> import rsurf
    >>> fit = rsurf.nardl("danish_data", "lrm", ["lry", "ibo"], asymmetric=["ibo"], lags=2)
    >>> list(fit.long_run.index)
    ['lry', 'ibo+', 'ibo-']
    """
    method = choice("method", method, ("ols", "two-step"))
    if (method == "ols" and not fully_modified) or (
        bandwidth is not None and (method == "ols" or not fully_modified)
    ):
        raise InputError(
            "fully_modified and bandwidth go with method='two-step', and bandwidth with "
            "fully_modified=True"
        )
    specification = specify(
        data, y, x, lags=lags, max_lags=max_lags, ic=ic, case=case, fixed=fixed, seasonal=seasonal,
        start=start, end=end, time=time, level=level, surfaces=surfaces, strict=strict,
        asymmetric=asymmetric,
    )  # fmt: skip
    regression = specification.regression
    if not regression.series.split:
        raise InputError(
            "asymmetric must name at least one regressor in x; for none, use rsurf.ardl"
        )
    if method == "ols":
        return NARDLFit(specification)
    if regression.case == 1:
        raise InputError("method='two-step' needs an intercept: use a case from 2 to 11")
    width = (
        two_step.default_bandwidth(len(regression.series.y) - 1)
        if bandwidth is None
        else count("bandwidth", bandwidth)
    )
    return TwoStepFit(specification, width if fully_modified else None)
