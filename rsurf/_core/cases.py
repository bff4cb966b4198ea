"""The eleven cases and the statistics: the one table that everything else reads."""

from __future__ import annotations

from typing import NamedTuple

from .errors import InputError

TERM_NAMES = ("const", "trend", "trend^2")
TERM_WORDS = ("intercept", "trend", "quadratic trend")


class Case(NamedTuple):
    """Deterministic terms, each given as its power of t."""

    tested: tuple[int, ...]
    free: tuple[int, ...]

    @property
    def terms(self) -> int:
        return len(self.tested) + len(self.free)

    def describe(self) -> str:
        words = [
            f"{'restricted' if power in self.tested else 'unrestricted'} {TERM_WORDS[power]}"
            for power in range(self.terms)
        ]
        return ", ".join(words) or "no intercept, no trend"


CASES = {
    1: Case((), ()),
    2: Case((0,), ()),
    3: Case((), (0,)),
    4: Case((1,), (0,)),
    5: Case((), (0, 1)),
    6: Case((0,), (1,)),
    7: Case((0, 1), ()),
    8: Case((0, 1, 2), ()),
    9: Case((1, 2), (0,)),
    10: Case((0,), (1, 2)),
    11: Case((), (0, 1, 2)),
}
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI")
# Indexed by the number of deterministic terms: the case that tests none of them.
UNRESTRICTED = tuple(number for number, case in CASES.items() if not case.tested)
FREE_INTERCEPT = tuple(number for number, case in CASES.items() if 0 in case.free)

BOUNDS_STATS = ("F", "t", "Fx", "tx")
EQUALITY_STATS = ("Wyx", "Wy", "Wx")
_STATS_BY_LOWER = {name.lower(): name for name in BOUNDS_STATS + EQUALITY_STATS}
_CASES_BY_TEXT = {
    text: number
    for number, roman in zip(CASES, ROMAN, strict=True)
    for text in (roman, str(number))
}

Key = tuple[str, int]


def parse_case(case: object) -> int:
    number = _CASES_BY_TEXT.get(str(case).strip().upper().removesuffix(".0"))
    if number is None:
        raise InputError(f"case must be 1 to 11 or a Roman numeral I to XI, not {case!r}")
    return number


def parse_stat(stat: object) -> str:
    name = _STATS_BY_LOWER.get(stat.lower()) if isinstance(stat, str) else None
    if name is None:
        raise InputError(f"stat must be one of {', '.join(_STATS_BY_LOWER.values())}, not {stat!r}")
    return name


def key_of(stat: str, case: int) -> Key:
    """Name a null distribution: only F and Fx depend on which terms are tested."""
    return stat, case if stat in ("F", "Fx") else UNRESTRICTED[CASES[case].terms]
