"""The names of months, quarters and weekdays in other languages than English, from Babel."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple, NewType

from .spelling import fold, split_tokens

Language = NewType("Language", str)

# People cut these languages' months to three or four letters, whatever the standard says.
_FREELY_SHORTENED = ("es", "fr", "de", "it", "pt", "nl", "ru")
_OTHER_LANGUAGES = (
    "de_AT es_PE ca ro sv da nb fi pl cs sk hr sl hu uk bg el tr id ms ar ar_SY ar_DZ he hi th zh"
)
_SHORT_LENGTHS = (3, 4)
# Spreadsheets and statistical offices write these, which Babel does not list.
_MORE_MONTHS = {"de": {"mrz": 3, "maerz": 3}, "id": {"agt": 8, "ags": 8, "nop": 11}}


class Vocabulary(NamedTuple):
    """Names, each folded and with its tokens run together."""

    months: dict[str, dict[Language, int]]
    quarters: dict[str, int]
    weekdays: set[str]


@cache
def vocabulary() -> Vocabulary:
    from babel import Locale

    months: dict[str, dict[Language, int]] = defaultdict(dict)
    quarters: dict[str, int] = {}
    weekdays: set[str] = set()
    for code in (*_FREELY_SHORTENED, *_OTHER_LANGUAGES.split()):
        locale = Locale(code)
        month_names = dict(_names(locale.months)) | _MORE_MONTHS.get(code, {})
        if code in _FREELY_SHORTENED:
            month_names = _shortened(month_names) | month_names

        for name, month in month_names.items():
            months[name][Language(code)] = month
        quarters.update(_names(locale.quarters))
        weekdays.update(name for name, _ in _names(locale.days))
    return Vocabulary(dict(months), quarters, weekdays)


def _names(table: Mapping[str, Mapping[str, Mapping[int, str]]]) -> Iterator[tuple[str, int]]:
    """Yield each name in one of Babel's tables, with its number."""
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for number, name in table[context][width].items():
                key = "".join(split_tokens(fold(name)))
                if not key.isdecimal():
                    yield key, number


def _shortened(month_names: dict[str, int]) -> dict[str, int]:
    """Return the beginnings of names that fit only one month."""
    fitting_months = defaultdict(set)
    for name, month in month_names.items():
        for length in _SHORT_LENGTHS:
            fitting_months[name[:length]].add(month)
    return {start: min(months) for start, months in fitting_months.items() if len(months) == 1}
