"""`panel_ardl`: pooled and dynamic fixed-effects models."""

from __future__ import annotations

from rsurf._core.checks import choice
from rsurf._core.choices import EFFECTS, CovarianceName, Criterion, Effects, Folder
from rsurf._core.errors import InputError
from rsurf._models.estimation.lag_orders import Orders
from rsurf._models.estimation.specification import Data, Names, Where, specify
from rsurf._models.estimation.term_options import Date, Dates, Frequency, TermOptions

from .estimators import pooled_estimates
from .result import PanelFit


def panel_ardl(
    data: Data,
    y: str,
    x: Names = (),
    *,
    unit: str,
    time: str,
    effects: Effects = "entity",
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
    allow_gaps: bool = False,
    where: Where = None,
    missing: Names = (),
    cov: CovarianceName | None = None,
    hac_lags: int | None = None,
    level: float = 0.05,
    surfaces: Folder = None,
    strict: bool = False,
) -> PanelFit:
    """Fit one ARDL model to all units of a panel in long format, whose rows may come in any order.

    The keywords that are not described here are those of `ardl` and `nardl`.

    Parameters
    ----------
    unit, time
        The columns, or index levels, that name each row's unit and date.
    effects
        ``"none"`` (pooled), ``"entity"`` (cases 3, 4, 5, 9, 11) or ``"twoway"`` (case 3).
    cov, hac_lags
        ``"cluster"`` clusters by unit, and ``"hac"`` is Driscoll and Kraay's covariance, which
        also allows for dependence between units. ``"hc3"`` is as in `ardl`.

    Returns
    -------
    PanelFit
        The common coefficients, with ``bounds_test()`` and ``summary()``.

    References
    ----------
    Bertsatos, Sakellaris and Tsionas (2023), a panel bounds testing procedure.

    Examples
    --------
    >>> import rsurf
    >>> fit = rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year", lags=1)
    >>> fit.units, fit.nobs
    (11, 19)
    """
    if unit is None or time is None or isinstance(time, bool):
        raise InputError("unit and time must each name a column")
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
        unit=unit,
        effects=choice("effects", effects, EFFECTS),
    )
    return PanelFit(specification, pooled_estimates(specification))
