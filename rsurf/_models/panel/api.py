"""`panel_ardl`: pooled, mean group and pooled mean group models."""

from __future__ import annotations

from rsurf._core.cases import parse_case
from rsurf._core.checks import choice
from rsurf._core.choices import EFFECTS, CovarianceName, Criterion, Effects, Folder, PanelEstimator
from rsurf._core.errors import InputError
from rsurf._models.search.specification import Data, Names, Where, specify
from rsurf._models.search.term_options import Date, Dates, Frequency
from rsurf._models.spec.lag_orders import Orders

from .estimators import panel_estimator
from .result import MeanGroupFit, PanelFit


def panel_ardl(
    data: Data,
    y: str,
    x: Names = (),
    *,
    unit: str,
    time: str,
    effects: Effects = "entity",
    estimator: PanelEstimator = "pooled",
    cce: bool = False,
    cce_lags: int | None = None,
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
    """Fit an ARDL model to a panel in long format, whose rows may come in any order.

    The keywords that are not described here are those of `ardl` and `nardl`.

    Parameters
    ----------
    unit, time
        The columns, or index levels, that name each row's unit and date.
    effects
        ``"none"`` (pooled), ``"entity"`` (cases 3, 4, 5, 9, 11) or ``"twoway"`` (case 3).
    estimator
        ``"pooled"`` makes all slopes common. ``"pmg"``, the pooled mean group, makes only the
        long run common, and ``"mg"``, the mean group, nothing. These two need unit effects.
        Whichever it is, the pooled regression chooses the lags and is tested for a relationship.
    cce, cce_lags
        Allow for common factors: give each unit the cross-section averages of y and the
        regressors, with so many lags. By default that is the cube root of the periods.
    cov, hac_lags
        ``"cluster"`` clusters by unit: for ``"pmg"`` by a jackknife, which `cce` always gets,
        while ``"mg"`` is so already. For the pooled estimator, ``"hac"`` is Driscoll and Kraay's
        covariance, which also allows for dependence between units, and ``"hc3"`` is as in `ardl`.

    Returns
    -------
    PanelFit
        With ``verdict()`` and ``summary()``. For ``"pmg"`` and ``"mg"`` it is a `MeanGroupFit`.

    References
    ----------
    Bertsatos, Sakellaris and Tsionas (2023), a panel bounds testing procedure. Pesaran and Smith
    (1995), Pesaran, Shin and Smith (1999) and Chudik and Pesaran (2015), for the estimators.

    Examples
    --------
    >>> import rsurf
    >>> fit = rsurf.panel_ardl("grunfeld", "invest", "value", unit="firm", time="year", lags=1)
    >>> fit.units, fit.nobs
    (11, 19)
    """
    if unit is None or time is None or isinstance(time, bool):
        raise InputError("unit and time must each name a column")
    effects = choice("effects", effects, EFFECTS)
    chosen = panel_estimator(estimator, cce, cce_lags, cov, effects, parse_case(case))
    if chosen.is_by_unit:  # Its covariance is its own.
        return MeanGroupFit(*specify(locals() | {"cov": None}, chosen))
    return PanelFit(*specify(locals(), chosen))
