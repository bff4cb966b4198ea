"""The eleven cases and the statistics: the one table that everything else reads."""

from __future__ import annotations

from typing import NamedTuple, get_args

from .choices import BoundsStat, EqualityStat, Stat
from .errors import InputError

# Both are indexed by the power of t.
TERM_NAMES = ("const", "trend", "trend^2")
TERM_WORDS = ("intercept", "trend", "quadratic trend")


class Case(NamedTuple):
    """Deterministic terms, each given as its power of t."""

    tested: tuple[int, ...]
    free: tuple[int, ...]

    @property
    def terms(self) -> int:
        """The number of deterministic terms in the model."""
        return len(self.tested) + len(self.free)

    def describe(self) -> str:
        if self.terms == 0:
            return "no intercept, no trend"

        phrases = []
        for power in range(self.terms):
            role = "restricted" if power in self.tested else "unrestricted"
            phrases.append(f"{role} {TERM_WORDS[power]}")
        return ", ".join(phrases)


CASES = {
    1: Case(tested=(), free=()),
    2: Case(tested=(0,), free=()),
    3: Case(tested=(), free=(0,)),
    4: Case(tested=(1,), free=(0,)),
    5: Case(tested=(), free=(0, 1)),
    6: Case(tested=(0,), free=(1,)),
    7: Case(tested=(0, 1), free=()),
    8: Case(tested=(0, 1, 2), free=()),
    9: Case(tested=(1, 2), free=(0,)),
    10: Case(tested=(0,), free=(1, 2)),
    11: Case(tested=(), free=(0, 1, 2)),
}
# Indexed by the number of deterministic terms: the case that tests none of them.
UNRESTRICTED = tuple(number for number, case in CASES.items() if not case.tested)
FREE_INTERCEPT = tuple(number for number, case in CASES.items() if 0 in case.free)

BOUNDS_STATS: tuple[BoundsStat, ...] = get_args(BoundsStat)
EQUALITY_STATS: tuple[EqualityStat, ...] = get_args(EqualityStat)
STATS: tuple[Stat, ...] = get_args(Stat)
# These test the regressors' levels and not y's, so they need a regressor.
REGRESSOR_STATS: tuple[Stat, ...] = ("Fx", "tx", "Wx")

# Names a null distribution by its statistic and its case.
Key = tuple[str, int]

_ROMAN_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI")
_CASES_BY_NUMERAL = dict(zip(_ROMAN_NUMERALS, CASES, strict=True))
_CASES_BY_TEXT = _CASES_BY_NUMERAL | {str(number): number for number in CASES}
_STATS_BY_LOWER_CASE = {stat.lower(): stat for stat in STATS}


def parse_case(case: object) -> int:
    """Return the number of a case that is given as a number or a Roman numeral."""
    text = str(case).strip().upper().removesuffix(".0")
    if text not in _CASES_BY_TEXT:
        raise InputError(f"case must be 1 to 11 or a Roman numeral I to XI, not {case!r}")
    return _CASES_BY_TEXT[text]


def parse_stat(stat: object) -> Stat:
    """Return the statistic that `stat` spells, in any letter case."""
    name = _STATS_BY_LOWER_CASE.get(stat.lower()) if isinstance(stat, str) else None
    if name is None:
        raise InputError(f"stat must be one of {', '.join(STATS)}, not {stat!r}")
    return name


def key_of(stat: str, case: int) -> Key:
    """Name a null distribution: only F and Fx depend on which terms are tested."""
    if stat in ("F", "Fx"):
        return stat, case
    return stat, UNRESTRICTED[CASES[case].terms]
