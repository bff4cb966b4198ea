"""`nardl`: regressors split into rises and falls."""

from __future__ import annotations

from rsurf._core.checks import choice, optional_count
from rsurf._core.choices import NARDL_METHODS, CovarianceName, Criterion, Folder, NARDLMethod
from rsurf._core.errors import InputError
from rsurf._core.options import option
from rsurf._models.estimators.ols import OLS
from rsurf._models.estimators.two_step import TwoStep
from rsurf._models.search.specification import Data, Names, Where, specify
from rsurf._models.search.term_options import Date, Dates, Frequency
from rsurf._models.spec.lag_orders import Orders

from .result import NARDLFit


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
    estimator = _estimator(choice("method", method, NARDL_METHODS), fully_modified, bandwidth)
    model, settings = specify(locals(), estimator)
    if not model.procedure.splits:
        raise InputError(
            "asymmetric must name at least one regressor in x; for none, use rsurf.ardl"
        )
    if isinstance(estimator, TwoStep) and model.procedure.case == 1:
        raise InputError(
            f"{option('method', 'two-step')} needs an intercept: use a case from 2 to 11"
        )
    return NARDLFit(model, settings)


def _estimator(method: NARDLMethod, fully_modified: bool, bandwidth: int | None) -> OLS:
    if method == "ols" and fully_modified and bandwidth is None:
        return OLS()
    if method == "two-step" and (fully_modified or bandwidth is None):
        bandwidth = optional_count("bandwidth", bandwidth)
        return TwoStep(fully_modified=fully_modified, bandwidth=bandwidth)
    raise InputError(
        f"fully_modified and bandwidth go with {option('method', 'two-step')}, and bandwidth "
        "with a first step that is fully modified"
    )
