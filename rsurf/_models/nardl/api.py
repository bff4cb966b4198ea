"""`nardl`: regressors split into rises and falls."""

from __future__ import annotations

from rsurf._core.checks import choice, count
from rsurf._core.choices import NARDL_METHODS, CovarianceName, Criterion, Folder, NARDLMethod
from rsurf._core.errors import InputError
from rsurf._models.estimation.lag_orders import Orders
from rsurf._models.estimation.specification import Data, Names, Where, specify
from rsurf._models.estimation.term_options import Date, Dates, Frequency, TermOptions

from .estimators import OneStep, TwoStep
from .result import NARDLFit
from .two_step import default_bandwidth


def nardl(
    data: Data,
    y: str,
    x: Names = (),
    *,
    asymmetric: Names | None = None,
    method: NARDLMethod = "ols",
    fully_modified: bool = True,
    bandwidth: int | None = None,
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
) -> NARDLFit:
    """Fit an ARDL model whose regressors are split into the partial sums of rises and of falls.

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

    Returns
    -------
    NARDLFit
        All that `ardl` gives, and tests of symmetry.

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
    method = choice("method", method, NARDL_METHODS)
    _check_first_step_options(method, fully_modified, bandwidth)
    specification = specify(
        data,
        y,
        x,
        lags=lags,
        max_lags=max_lags,
        ic=ic,
        case=case,
        fixed=fixed,
        terms=TermOptions(seasonal, breaks, trend_breaks, impulses, fourier),
        start=start,
        end=end,
        time=time,
        allow_gaps=allow_gaps,
        where=where,
        missing=missing,
        cov=cov,
        hac_lags=hac_lags,
        level=level,
        surfaces=surfaces,
        strict=strict,
        asymmetric=asymmetric,
    )
    regression = specification.regression
    if not regression.data.splits:
        raise InputError(
            "asymmetric must name at least one regressor in x; for none, use rsurf.ardl"
        )
    if method == "ols":
        return NARDLFit(specification, OneStep(regression))

    if regression.case == 1:
        raise InputError("method='two-step' needs an intercept: use a case from 2 to 11")
    if bandwidth is not None:
        bandwidth = count("bandwidth", bandwidth)
    elif fully_modified:
        bandwidth = default_bandwidth(regression)
    return NARDLFit(specification, TwoStep(regression, bandwidth))


def _check_first_step_options(
    method: NARDLMethod, fully_modified: bool, bandwidth: int | None
) -> None:
    has_bandwidth = bandwidth is not None
    if method == "ols":
        is_valid = fully_modified and not has_bandwidth
    else:
        is_valid = fully_modified or not has_bandwidth
    if not is_valid:
        raise InputError(
            "fully_modified and bandwidth go with method='two-step', and bandwidth with "
            "fully_modified=True"
        )
