"""One frozen, validated description of a test."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

from .cases import (
    BOUNDS_STATS,
    CASES,
    EQUALITY_STATS,
    FREE_INTERCEPT,
    REGRESSOR_STATS,
    UNRESTRICTED,
    Key,
    key_of,
    parse_case,
    parse_stat,
)
from .checks import choice, count, fraction, is_sequence
from .choices import EFFECTS, Effects, Stat
from .errors import InputError, WorkLimitError
from .terms import HeldColumns, parse_frequency, parse_seasons, parse_shares, terms_fault

if TYPE_CHECKING:
    from .spans import Spans

# The cases that each kind of effects allows, and those of the tests across quantiles.
EFFECTS_CASES = {"none": tuple(CASES), "entity": FREE_INTERCEPT, "twoway": (3,)}
EQUALITY_CASES = tuple(case for case in UNRESTRICTED if case in FREE_INTERCEPT)

QUANTILE_SETS = {
    "quartiles": (0.25, 0.5, 0.75),
    "deciles": (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
}

MAX_COEFFICIENTS = 1000
_MIN_COMFORTABLE_DF = 10
_MAX_NOBS = 10**18
_MAX_UNITS = 10**18
_MAX_QUANTILES = 1000
# A quantile regression with fewer expected rows in its tail only traces the data's hull.
_MIN_TAIL_ROWS = 1
_MIN_QUANTILE_DF = 3
# Rounding to this many digits lets numpy.arange(0.1, 1, 0.1) be the deciles.
_QUANTILE_DIGITS = 12
_ROUNDING = 1e-9


class Design(NamedTuple):
    """Everything that a null distribution depends on. Build one with `make_design`.

    `lags` holds p and then one q for each level regressor; a split regressor has two, its
    positive part first. `spans` holds (first period, rows) for each unit of an unbalanced
    panel, whose `nobs` is then the number of periods.

    The columns of `breaks`, `fourier` and `seasonal` come on top of `fixed`. `held` gives the
    values of some of the `fixed` regressors themselves; the others are white noise.

    The fields' names and order appear in JSON reports and in stored chunks.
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
    effects: Effects = "none"
    spans: Spans | None = None
    breaks: tuple[float, ...] = ()
    fourier: float | None = None
    seasonal: int = 0
    held: HeldColumns | None = None

    @property
    def p(self) -> int:
        """The lag order of y."""
        return self.lags[0]

    @property
    def q(self) -> tuple[int, ...]:
        """The lag order of each level regressor."""
        return self.lags[1:]

    @property
    def parts(self) -> int:
        """Level regressors after the split."""
        return self.k + self.asymmetric

    @property
    def has_terms(self) -> bool:
        """Whether there are steps, Fourier terms or seasons."""
        return bool(self.breaks or self.fourier or self.seasonal)

    @property
    def term_columns(self) -> int:
        """How many columns those have."""
        waves = 2 if self.fourier else 0
        dummies = self.seasonal - 1 if self.seasonal else 0
        return len(self.breaks) + waves + dummies

    @property
    def noise_columns(self) -> int:
        """How many of the fixed regressors are white noise."""
        return self.fixed - len(self.held.names) if self.held else self.fixed

    @property
    def deterministic_columns(self) -> int:
        """The columns, other than the case's, that are the same in every draw of the null."""
        return self.term_columns + self.fixed - self.noise_columns

    @property
    def slopes(self) -> int:
        """Coefficients other than the case's terms and effects."""
        return sum(self.lags) + self.k + self.asymmetric + self.fixed + self.term_columns

    @property
    def coefficients(self) -> int:
        """Coefficients other than effects."""
        terms = CASES[self.case].terms
        if self.effects != "none":
            terms -= 1  # The effects absorb the intercept.
        return self.slopes + terms

    @property
    def rows(self) -> float:
        """The rows of all units together, which are infinitely many in the limit."""
        if self.spans:
            return sum(length for _, length in self.spans)
        if self.nobs is None:
            return math.inf
        return self.nobs * self.units

    @property
    def df(self) -> float:
        """Rows less all estimated coefficients and effects."""
        if self.nobs is None:
            return math.inf

        df = self.rows - self.coefficients
        if self.effects != "none":
            df -= self.units
        if self.effects == "twoway":
            df -= _count_time_effects(self.spans) if self.spans else self.nobs - 1
        return df

    @property
    def comfortable_df(self) -> float:
        """The least df that surfaces cover, and that a default lag search keeps to."""
        return max(_MIN_COMFORTABLE_DF, self.rows / 3)

    @property
    def taus(self) -> tuple[float, ...]:
        """Every quantile at which a regression is run."""
        if self.quantiles:
            return self.quantiles
        return () if self.quantile is None else (self.quantile,)

    @property
    def tail(self) -> float:
        """The share of rows beyond the most extreme quantile."""
        taus = self.taus
        return min(min(taus), 1 - max(taus))

    def restrictions(self, stat: str) -> int:
        """Count the restrictions that `stat` tests."""
        if stat in ("t", "tx"):
            return 1

        if stat in ("F", "Wyx"):
            tested_levels = self.parts + 1
        elif stat == "Wy":
            tested_levels = 1
        else:
            tested_levels = self.parts

        if stat in EQUALITY_STATS:
            return tested_levels * (len(self.taus) - 1)
        return tested_levels + len(CASES[self.case].tested)

    def stats(self) -> tuple[Stat, ...]:
        """The statistics that exist for this design."""
        stats: tuple[Stat, ...] = EQUALITY_STATS if self.quantiles else BOUNDS_STATS
        if self.k == 0:
            return tuple(stat for stat in stats if stat not in REGRESSOR_STATS)
        return stats

    def keys(self, cases: tuple[int, ...]) -> list[Key]:
        """The distinct null distributions of this design's statistics over `cases`."""
        keys = [key_of(stat, case) for stat in self.stats() for case in cases]
        return list(dict.fromkeys(keys))

    def check_stat(self, stat: object) -> Stat:
        """Return the statistic that `stat` spells, if this design has it."""
        name = parse_stat(stat)
        if name in self.stats():
            return name

        if name in EQUALITY_STATS and not self.quantiles:
            raise InputError(f"{name} compares quantiles: give quantiles='quartiles' or 'deciles'")
        if name in BOUNDS_STATS and self.quantiles:
            raise InputError(f"{name} is a test at one quantile: give quantile=, not quantiles=")
        raise InputError(f"{name} tests the regressors' levels, so it needs k >= 1, not k = 0")

    def keywords(self) -> dict[str, Any]:
        """The fields that differ from their defaults, without the values of held columns."""
        keywords = self._replace(held=None)._asdict()
        for name, default in self._field_defaults.items():
            if keywords[name] == default:
                del keywords[name]
        return keywords

    def describe(self) -> str:
        """The design as reports and messages state it."""
        fields = self.keywords()
        fields.pop("spans", None)

        if self.spans:
            fields["nobs"] = f"up to {self.nobs} (unbalanced)"
        elif self.nobs is None:
            fields["nobs"] = "infinite"

        fields["lags"] = "(" + ",".join(str(order) for order in self.lags) + ")"
        if self.quantiles:
            fields["quantiles"] = _describe_quantiles(self.quantiles)
        if self.breaks:
            fields["breaks"] = _listed(self.breaks)
        if self.fourier:
            fields["fourier"] = f"{self.fourier:g}"
        if self.held:
            fields["fixed"] = f"{self.fixed} ({len(self.held.names)} held)"

        return ", ".join(f"{name} {value}" for name, value in fields.items())


def _describe_quantiles(quantiles: tuple[float, ...]) -> str:
    for name, taus in QUANTILE_SETS.items():
        if taus == quantiles:
            return name
    return _listed(quantiles)


def _listed(numbers: tuple[float, ...]) -> str:
    return "(" + ",".join(f"{number:g}" for number in numbers) + ")"


def _count_time_effects(spans: Spans) -> int:
    """Time effects that unit effects leave to estimate: one for each step that some unit takes."""
    steps: set[int] = set()
    for first, length in set(spans):
        steps.update(range(first + 1, first + length))
    return len(steps)


def make_design(
    case: object,
    k: object,
    nobs: object = None,
    lags: object = 0,
    fixed: object = 0,
    asymmetric: object = 0,
    quantile: object = None,
    quantiles: object = None,
    units: object = 1,
    effects: object = "none",
    sr: object = None,
    spans: Spans | None = None,
    breaks: object = None,
    fourier: object = None,
    seasonal: object = None,
) -> Design:
    """Validate the public design keywords."""
    k = count("k", k)
    asymmetric = count("asymmetric", asymmetric)
    if asymmetric > k:
        raise InputError(
            f"asymmetric counts split regressors, so at most k = {k}, not {asymmetric}"
        )
    _check_size(k)  # before a tuple of k lag orders is built

    case = parse_case(case)
    nobs = _parse_nobs(nobs)
    if sr is None:
        lags = parse_lags(lags, k, asymmetric)
    elif is_sequence(lags) or lags != 0:
        raise InputError("give lags or sr, not both")
    else:
        lags = _spread_short_run(count("sr", sr), k + asymmetric)

    fixed = count("fixed", fixed)
    quantile = None if quantile is None else fraction("quantile", quantile)
    quantiles = None if quantiles is None else parse_quantiles(quantiles)
    units = count("units", units, 1)
    if units > _MAX_UNITS:
        raise WorkLimitError("units must be at most 1e18")
    effects = choice("effects", effects, EFFECTS)
    terms = (parse_shares(breaks), parse_frequency(fourier), parse_seasons(seasonal))

    design = Design(
        case, k, nobs, lags, fixed, asymmetric, quantile, quantiles, units, effects, spans, *terms
    )
    _check_design(design)
    return design


def _parse_nobs(nobs: object) -> int | None:
    if nobs is None or (isinstance(nobs, float) and nobs == math.inf):
        return None

    rows = count("nobs", nobs, 1)
    if rows > _MAX_NOBS:
        raise InputError("nobs must be at most 1e18: nobs=None gives the asymptotic distribution")
    return rows


def parse_lags(lags: object, k: int, asymmetric: int = 0) -> tuple[int, ...]:
    """Return p and one q for each part."""
    parts = k + asymmetric
    if not is_sequence(lags):
        order = count("lags", lags)
        return (max(order, 1),) + (order,) * parts

    orders = [count("each entry of lags", order) for order in lags]
    if asymmetric and len(orders) == 1 + k:
        orders = _repeat_split_orders(orders, asymmetric)

    if len(orders) != 1 + parts:
        alternative = f" (or {1 + parts}, one q a part)" if asymmetric else ""
        raise InputError(
            f"lags must be one number or (p, q1, ..., qk), which is {1 + k} entries "
            f"for k = {k}{alternative}, not {len(orders)}"
        )
    if orders[0] < 1:
        raise InputError("the first entry of lags is p, the lags of y, and must be at least 1")
    return tuple(orders)


def _repeat_split_orders(orders: list[int], asymmetric: int) -> list[int]:
    """Give both parts of each split regressor that regressor's order."""
    p, *q = orders
    by_part = [p]
    for order in q[:asymmetric]:
        by_part += [order, order]
    return by_part + q[asymmetric:]


def _spread_short_run(sr: int, parts: int) -> tuple[int, ...]:
    """Share `sr` short-run coefficients evenly; the x's get the remainder, as with equal lags."""
    share, remainder = divmod(sr, 1 + parts)
    p = share + 1  # y's first lag is its level
    q = [share + 1] * remainder + [share] * (parts - remainder)
    return (p, *q)


def parse_quantiles(quantiles: object, argument: str = "quantiles") -> tuple[float, ...]:
    """Return the ascending quantiles that a name or a sequence stands for."""
    if not is_sequence(quantiles):
        return QUANTILE_SETS[choice(argument, quantiles, tuple(QUANTILE_SETS))]

    entries = list(quantiles)
    if len(entries) > _MAX_QUANTILES:
        raise WorkLimitError(f"{argument} may hold {_MAX_QUANTILES:,} values, not {len(entries):,}")

    fractions = [fraction(f"each entry of {argument}", tau) for tau in entries]
    taus = sorted(round(tau, _QUANTILE_DIGITS) for tau in fractions)
    if len(taus) < 2 or len(set(taus)) < len(taus):
        raise InputError(f"{argument} must hold two or more different values, not {quantiles!r}")
    return tuple(taus)


def _check_design(design: Design) -> None:
    """Check that fields which are valid one by one also go together."""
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

    # However many units there are, a level needs two periods to vary, and each term needs one.
    min_nobs = max(CASES[design.case].terms, 2)
    if design.nobs is not None and design.nobs < min_nobs:
        raise InputError(
            f"in case {design.case} nobs, the rows of each unit, must be at least {min_nobs}, "
            f"not {design.nobs}"
        )

    if design.has_terms:
        _check_terms(design)
    if design.taus:
        check_quantiles(design)


def _check_terms(design: Design) -> None:
    if design.effects == "twoway":
        raise InputError(
            "time effects absorb breaks, fourier and seasonal: leave those out, or use "
            "effects='entity'"
        )
    fault = terms_fault(design.nobs, design.breaks, design.fourier, design.seasonal)
    if fault:
        raise InputError(fault)


def _check_size(coefficients: int) -> None:
    if coefficients > MAX_COEFFICIENTS:
        raise WorkLimitError(
            f"k, lags, fixed and any terms give at least {coefficients:,} coefficients, "
            f"and the limit is {MAX_COEFFICIENTS:,}"
        )


def check_effects(effects: str, case: int) -> None:
    """Refuse a case whose deterministic terms the effects would absorb."""
    if case not in EFFECTS_CASES[effects]:
        valid_cases = ", ".join(str(valid) for valid in EFFECTS_CASES[effects])
        raise InputError(
            f"effects={effects!r} absorb deterministic terms that case {case} tests or omits: "
            f"the valid cases are {valid_cases}"
        )


def check_quantiles(design: Design) -> None:
    """Refuse a design whose quantile regressions cannot be run or compared."""
    if design.quantile is not None and design.quantiles:
        raise InputError("give quantile (one test) or quantiles (equality across them), not both")
    if design.units > 1 or design.effects != "none":
        raise InputError("quantile tests are for one time series: leave out units and effects")
    if design.quantiles and design.case not in EQUALITY_CASES:
        raise InputError(f"tests across quantiles need case 3, 5 or 11, not case {design.case}")

    if design.df < _MIN_QUANTILE_DF:
        raise InputError(
            f"nobs = {design.nobs} leaves df = {design.df:.0f}, and a quantile test needs "
            f"df >= {_MIN_QUANTILE_DF} to estimate the errors' density"
        )
    if design.tail * design.rows < _MIN_TAIL_ROWS - _ROUNDING:
        min_nobs = math.ceil(_MIN_TAIL_ROWS / design.tail)
        raise InputError(
            f"a quantile with {design.tail:g} of the rows beyond it is too extreme for "
            f"nobs = {design.nobs}: that needs nobs >= {min_nobs}"
        )
