"""`ardl`: the linear model of one time series."""

from __future__ import annotations

from rsurf._core.choices import CovarianceName, Criterion, Folder
from rsurf._models.estimators.ols import OLS
from rsurf._models.search.specification import Data, Names, Where, specify
from rsurf._models.search.term_options import Date, Dates, Frequency
from rsurf._models.spec.lag_orders import Orders

from .result import ARDLFit


def ardl(
    data: Data,
    y: str,
    x: Names = (),
    *,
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
) -> ARDLFit:
    """Fit an ARDL(p, q1, ..., qk) model by least squares, in its error-correction form::

        dy[t] = deterministic terms + a y[t-1] + sum_j b_j x_j[t-1]
                + lagged dy + current and lagged dx + fixed regressors + u[t]

    A regressor with q = 0 enters as ``x[t]`` alone. With no `x`, the t test is the augmented
    Dickey-Fuller test.

    Parameters
    ----------
    data
        A pandas or polars DataFrame, or a file for `read_data`. Series may be columns, rows with
        the dates across the top, or stacked in one column of values.
    y, x, fixed
        Column names: the dependent variable, the regressors, and those that enter with no lags
        and are not tested. A name may also be a formula of columns, such as ``"log(m / p)"``,
        ``"d(x)"`` or ``"lag(x, 2)"``.
    lags
        ``(p, q1, ..., qk)``, one number for all, or a dictionary by name. Orders that are left
        out, or are None, are chosen by `ic`.
    max_lags
        The largest orders searched, in any of the forms of `lags`. The default is 4, or less if
        the largest model would have df < max(10, nobs / 3).
    ic
        ``"aic"``, ``"bic"`` or ``"hqic"``. All combinations are compared on a common sample;
        the final fit then uses every row that the chosen lags leave.
    case
        The deterministic terms: 1 to 11, or a Roman numeral.
    seasonal
        Add centred seasonal dummies: True for the dates' own seasons, or their number.
    breaks, trend_breaks, impulses
        Dates such as ``["1979Q4"]``. A break adds a step that is 1 from its date on, a trend break
        a column that is 1 at its date and rises by 1 a period, and an impulse one that is 1 at
        its date alone. ``breaks="auto"`` finds one date by least squares, trimming 15% of the
        sample at each end.
    fourier
        Add a sine and a cosine that make so many cycles over the data's rows. ``"auto"`` finds
        the frequency by least squares, among 0.1, 0.2, ..., 5.
    start, end
        The first and last row of the estimation sample, such as ``"1972Q1"``. Lags may reach
        before `start`.
    time
        The column of dates. By default it is found; False takes the rows as they come.
    allow_gaps
        Sort the rows by date, drop those with no value at all, and take the rest as consecutive,
        as trading days are.
    where
        Use only the rows with these values, such as ``{"Country": "Denmark"}``.
    missing
        Further marks for a missing value, such as ``["-999", "n.v."]``.
    cov, hac_lags
        ``"hc3"`` gives standard errors that are robust to heteroskedasticity. ``"hac"`` gives
        Newey and West's, with `hac_lags` or else the whole part of 4 (nobs/100)^(2/9) lags. They
        serve every table and Wald test, but the bounds test keeps the plain statistics.
    level
        The significance level of the decision and of intervals.
    surfaces, strict
        As in `critical_values`.

    Returns
    -------
    ARDLFit
        The estimates, with ``verdict()``, ``bounds_test()`` and ``summary()``.

    References
    ----------
    Pesaran, Shin and Smith (2001), Journal of Applied Econometrics 16, 289-326.

    Examples
    --------
    >>> import rsurf
    >>> fit = rsurf.ardl("danish_data", "lrm", ["lry", "ibo", "ide"], ic="aic")
    >>> fit.lags, fit.bounds_test().decision()
    ((3, 1, 3, 2), 'level relationship')
    """
    return ARDLFit(*specify(locals(), OLS()))
