"""One frozen, validated description of a test."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from .cases import (
    BOUNDS_STATS,
    CASES,
    EQUALITY_STATS,
    FREE_INTERCEPT,
    UNRESTRICTED,
    Key,
    key_of,
    parse_case,
    parse_stat,
)
from .checks import choice, count, fraction, is_sequence
from .errors import InputError, WorkLimitError

EFFECTS_CASES = {"none": tuple(CASES), "entity": FREE_INTERCEPT, "twoway": (3,)}
EQUALITY_CASES = UNRESTRICTED[1:]
QUANTILE_SETS = {
    "quartiles": (0.25, 0.5, 0.75),
    "deciles": (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
}
MAX_COEFFICIENTS = 1000
# A quantile regression with fewer expected rows in its tail only traces the data's hull.
LEAST_TAIL_ROWS = 1


class Design(NamedTuple):
    """Everything that a null distribution depends on. Build one with `make_design`.

    `lags` holds p and then one q for each level regressor; a split regressor has two, its
    positive part first. `spans` holds (first period, rows) for each unit of an unbalanced
    panel, whose `nobs` is then the number of periods.
    """

    case: int
    k: int
    nobs: int | None
    lags: tuple[int, ...]
    fixed: int = 0
    asymmetric: int = 0
    quantile: float | None = None
    quantiles: tuple[float, ...] | None = None
    units: int = 1
    effects: str = "none"
    spans: tuple[tuple[int, int], ...] | None = None

    @property
    def parts(self) -> int:
        """Level regressors after the split."""
        return self.k + self.asymmetric

    @property
    def slopes(self) -> int:
        """Coefficients other than deterministic terms and effects."""
        return sum(self.lags) + self.parts + self.fixed

    @property
    def coefficients(self) -> int:
        """Coefficients other than effects."""
        return self.slopes + CASES[self.case].terms - (self.effects != "none")

    @property
    def rows(self) -> float:
        if self.spans:
            return sum(length for _, length in self.spans)
        return math.inf if self.nobs is None else self.nobs * self.units

    @property
    def df(self) -> float:
        """Rows less all estimated coefficients and effects."""
        if self.nobs is None:
            return math.inf
        absorbed = 0 if self.effects == "none" else self.units
        if self.effects == "twoway":
            absorbed += _linked_periods(self.spans) if self.spans else self.nobs - 1
        return self.rows - self.coefficients - absorbed

    @property
    def taus(self) -> tuple[float, ...]:
        """Every quantile at which a regression is run."""
        return self.quantiles or (() if self.quantile is None else (self.quantile,))

    @property
    def tail(self) -> float:
        """The share of rows beyond the most extreme quantile."""
        return min(min(tau, 1 - tau) for tau in self.taus)

    def restrictions(self, stat: str) -> int:
        if stat in ("t", "tx"):
            return 1
        tested = {"F": self.parts + 1, "Wyx": self.parts + 1, "Wy": 1}.get(stat, self.parts)
        if stat in EQUALITY_STATS:
            return tested * (len(self.taus) - 1)
        return tested + len(CASES[self.case].tested)

    def stats(self) -> tuple[str, ...]:
        """The statistics that exist for this design."""
        names = EQUALITY_STATS if self.quantiles else BOUNDS_STATS
        return names if self.k else tuple(name for name in names if name in ("F", "t", "Wyx", "Wy"))

    def keys(self, cases: tuple[int, ...]) -> list[Key]:
        """The distinct null distributions of this design's statistics over `cases`."""
        return list(dict.fromkeys(key_of(stat, case) for stat in self.stats() for case in cases))

    def check_stat(self, stat: object) -> str:
        name = parse_stat(stat)
        if name in self.stats():
            return name
        if name in EQUALITY_STATS and not self.quantiles:
            raise InputError(f"{name} compares quantiles: give quantiles='quartiles' or 'deciles'")
        if name in BOUNDS_STATS and self.quantiles:
            raise InputError(f"{name} is a test at one quantile: give quantile=, not quantiles=")
        raise InputError(f"{name} tests the regressors' levels, so it needs k >= 1, not k = 0")

    def keywords(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        defaults = self._field_defaults
        return {
            name: value
            for name, value in self._asdict().items()
            if name not in defaults or value != defaults[name]
        }

    def describe(self) -> str:
        shown = self.keywords()
        shown["nobs"] = "infinite" if self.nobs is None else self.nobs
        shown["lags"] = f"({','.join(map(str, self.lags))})"
        if shown.pop("spans", None):
            shown["nobs"] = f"up to {self.nobs} (unbalanced)"
        if self.quantiles:
            shown["quantiles"] = quantile_set_name(self.quantiles)
        return ", ".join(f"{name} {value}" for name, value in shown.items())


def quantile_set_name(quantiles: tuple[float, ...]) -> str:
    named = {taus: name for name, taus in QUANTILE_SETS.items()}
    return named.get(quantiles) or f"({','.join(f'{tau:g}' for tau in quantiles)})"


def _linked_periods(spans: tuple[tuple[int, int], ...]) -> int:
    """Time effects that unit effects leave to estimate: one for each step that some unit takes."""
    return len(
        {period for first, length in set(spans) for period in range(first + 1, first + length)}
    )


def make_design(
    case: Any,
    k: Any,
    nobs: Any = None,
    lags: Any = 0,
    fixed: Any = 0,
    asymmetric: Any = 0,
    quantile: Any = None,
    quantiles: Any = None,
    units: Any = 1,
    effects: Any = "none",
    sr: Any = None,
    spans: tuple[tuple[int, int], ...] | None = None,
) -> Design:
    """Validate the public design keywords."""
    k, asymmetric = count("k", k), count("asymmetric", asymmetric)
    if asymmetric > k:
        raise InputError(
            f"asymmetric counts split regressors, so at most k = {k}, not {asymmetric}"
        )
    _check_size(k)
    design = Design(
        parse_case(case),
        k,
        parse_nobs(nobs),
        parse_lags(lags, k, asymmetric) if sr is None else _spread(sr, lags, k + asymmetric),
        count("fixed", fixed),
        asymmetric,
        None if quantile is None else fraction("quantile", quantile),
        None if quantiles is None else parse_quantiles(quantiles),
        count("units", units, 1),
        choice("effects", effects, ("none", "entity", "twoway")),
        spans,
    )
    check_effects(design.effects, design.case)
    if design.effects == "twoway" and design.units < 2:
        raise InputError("effects='twoway' needs units >= 2: time effects absorb a single unit")
    if design.df < 1:
        raise InputError(
            f"nobs = {design.nobs} leaves df = {design.df:.0f} after "
            f"{design.rows - design.df:.0f} coefficients, and df must be at least 1: "
            "use more rows, or fewer regressors or lags"
        )
    _check_size(design.slopes)
    if design.taus:
        check_quantiles(design)
    return design


def parse_nobs(nobs: Any) -> int | None:
    if nobs is None or (isinstance(nobs, float) and nobs == math.inf):
        return None
    rows = count("nobs", nobs, 1)
    if rows > 10**18:
        raise InputError("nobs must be at most 1e18: nobs=None gives the asymptotic distribution")
    return rows


def parse_lags(lags: Any, k: int, asymmetric: int = 0) -> tuple[int, ...]:
    """Return p and one q for each part."""
    if not is_sequence(lags):
        order = count("lags", lags)
        return (max(order, 1),) + (order,) * (k + asymmetric)
    orders = tuple([count("each entry of lags", order) for order in lags])
    if asymmetric and len(orders) == k + 1:
        doubled = (order for order in orders[1 : asymmetric + 1] for _ in range(2))
        orders = (orders[0], *doubled, *orders[asymmetric + 1 :])
    if len(orders) != k + asymmetric + 1:
        by_part = f" (or {k + asymmetric + 1}, one q a part)" if asymmetric else ""
        raise InputError(
            f"lags must be one number or (p, q1, ..., qk), which is {k + 1} entries "
            f"for k = {k}{by_part}, not {len(orders)}"
        )
    if orders[0] < 1:
        raise InputError("the first entry of lags is p, the lags of y, and must be at least 1")
    return orders


def parse_quantiles(quantiles: Any, argument: str = "quantiles") -> tuple[float, ...]:
    if not is_sequence(quantiles):
        return QUANTILE_SETS[choice(argument, quantiles, tuple(QUANTILE_SETS))]
    # Rounding lets numpy.arange(0.1, 1, 0.1) be the deciles.
    taus = sorted(round(fraction(f"each entry of {argument}", tau), 12) for tau in quantiles)
    if len(taus) < 2 or len(set(taus)) < len(taus):
        raise InputError(f"{argument} must hold two or more different values, not {quantiles!r}")
    return tuple(taus)


def check_effects(effects: str, case: int) -> None:
    if case not in EFFECTS_CASES[effects]:
        valid = ", ".join(map(str, EFFECTS_CASES[effects]))
        raise InputError(
            f"effects={effects!r} absorb deterministic terms that case {case} tests or omits: "
            f"the valid cases are {valid}"
        )


def _spread(sr: Any, lags: Any, parts: int) -> tuple[int, ...]:
    """Share `sr` short-run coefficients evenly; the x's get the remainder, as with equal lags."""
    if is_sequence(lags) or lags != 0:
        raise InputError("give lags or sr, not both")
    each, extra = divmod(count("sr", sr), parts + 1)
    return (each + 1, *(each + (part < extra) for part in range(parts)))


def _check_size(coefficients: int) -> None:
    if coefficients > MAX_COEFFICIENTS:
        raise WorkLimitError(
            f"k, lags and fixed give at least {coefficients:,} coefficients, "
            f"and the limit is {MAX_COEFFICIENTS:,}"
        )


def check_quantiles(design: Design) -> None:
    if design.quantile is not None and design.quantiles:
        raise InputError("give quantile (one test) or quantiles (equality across them), not both")
    if design.units > 1 or design.effects != "none":
        raise InputError("quantile tests are for one time series: leave out units and effects")
    if design.quantiles and design.case not in EQUALITY_CASES:
        raise InputError(f"tests across quantiles need case 3, 5 or 11, not case {design.case}")
    if design.df < 3:
        raise InputError(
            f"nobs = {design.nobs} leaves df = {design.df:.0f}, and a quantile test needs df >= 3 "
            "to estimate the errors' density"
        )
    if design.tail * design.rows < LEAST_TAIL_ROWS - 1e-9:
        raise InputError(
            f"a quantile with {design.tail:g} of the rows beyond it is too extreme for "
            f"nobs = {design.nobs}: that needs nobs >= {math.ceil(LEAST_TAIL_ROWS / design.tail)}"
        )
