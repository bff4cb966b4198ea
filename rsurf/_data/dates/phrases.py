"""Read a date that has words in it, such as FY2019, 1987 Qtr 3 or 31 de marzo de 1974."""

from __future__ import annotations

import datetime as dt
import itertools
import re
from typing import NamedTuple

from . import words
from .languages import vocabulary
from .moment import LIKELY_YEARS, Convention, Moment, Readings, YearStyle, part_of_year
from .spelling import split_tokens

_SPAN_MONTHS = {"half": 6, "quarter": 3, "month": 1}
_MAX_TOKENS = 9
_MAX_STATA_WEEK = 52

_YEAR = re.compile(r"(?<!\d)(?P<year>\d{4})(?!\d)(?: ?[-/] ?(?P<next>\d{4}|\d\d)(?![\d月]))?")
_SHORT_FISCAL_YEAR = re.compile(r"fy ?'?(?P<year>\d\d)(?!\d)(?:[-/](?P<next>\d\d)(?!\d))?")
_SHORT_YEAR = re.compile(r"(?:[-/.']| |(?<=\d[hst]))(?P<year>\d\d)$")
_YEAR_CODE = re.compile(r"^(?:y|cy ?)(?=\d{4})|(?<=\d{4})-?(?:y|a1|jj00)$")  # y1974, 1974-a1
_STATA_WEEK = re.compile(r"\d{4}w\d\d?")
_RANGE_WORDS = frozenset({"to", "a", "bis"})
_RANGE_SIGN = re.compile(rf"[-/~\u2014]| (?:{'|'.join(_RANGE_WORDS)}) ")

# With a small number after them these label things, though some abbreviate a month somewhere.
_LABEL = re.compile(
    r"(?:set|gen|pro|out|led|firm|unit|wave|group|id|obs|row|item|case|bank|country|region|state)"
    r"[ _]\d\d"
)


class _Year(NamedTuple):
    """The year in a phrase, and the tokens on either side of it."""

    number: int
    style: YearStyle
    before: list[str]
    after: list[str]


def read_phrase(text: str) -> Readings:
    """Return the readings of folded text that names a year, or some part of one."""
    text = _YEAR_CODE.sub("", text)
    tokens = split_tokens(text)
    if len(tokens) > _MAX_TOKENS or _LABEL.fullmatch(text):
        return {}

    year = _find_year(text)
    if year is not None:
        readings = _from_part(year, text) or _from_month_range(year, text)
        # April 2019-20 is not the 20th, and only the year's first month would tell what it is.
        if readings or year.style != "plain":
            return readings
    return _from_month_name(words.without_fillers(tokens), has_year=year is not None)


def _find_year(text: str) -> _Year | None:
    match = _YEAR.search(text) or _SHORT_FISCAL_YEAR.search(text) or _SHORT_YEAR.search(text)
    if match is None:
        return None

    number = int(match["year"])
    following = match.groupdict().get("next")
    is_split = following is not None and int(following) in (number + 1, (number + 1) % 100)
    before = split_tokens(text[: match.start("year")])
    after = split_tokens(text[match.end() if is_split else match.end("year") :])

    style: YearStyle = "plain"
    if is_split:
        style = "split"
    elif not words.FISCAL_WORDS.isdisjoint(before + after):
        style = "fiscal"
    return _Year(number, style, _without_year_words(before), _without_year_words(after))


def _without_year_words(tokens: list[str]) -> list[str]:
    return [
        token
        for token in tokens
        if token not in words.YEAR_WORDS and token not in words.FISCAL_WORDS
    ]


def _from_part(year: _Year, text: str) -> Readings:
    """Read a whole year, or its half, quarter, month or week by number."""
    tokens = year.before + year.after
    is_short = year.number < 100
    if not is_short and year.number not in LIKELY_YEARS:
        return {}
    if not words.without_fillers(tokens):
        if is_short and year.style == "plain":
            return {}
        return {"any": Moment(year.number, span_months=12, year_style=year.style)}

    parts = words.numbered_parts(tokens)
    if is_short and year.style == "plain":
        parts = [part for part in parts if _is_clear_without_century(part, tokens)]
    elif not parts and (quarter := words.spelled_quarter(tokens)):
        parts = [words.Part("quarter", quarter)]

    readings: Readings = {}
    for part in parts:
        convention: Convention = part.unit if len(parts) > 1 else "any"
        if part.unit == "week":
            readings |= _from_week(year.number, part.number, text)
        else:
            moment = part_of_year(year.number, part.number, _SPAN_MONTHS[part.unit])
            readings[convention] = moment._replace(year_style=year.style)
    return readings


def _is_clear_without_century(part: words.Part, tokens: list[str]) -> bool:
    """Whether a part shows that two digits are a year: so in qtr 3 87, but not in s1-12."""
    if part.unit == "half":
        return "h" in tokens
    return part.unit == "quarter" and len(tokens) > 1 and "k" not in tokens


def _from_week(year: int, number: int, text: str) -> Readings:
    """Read an ISO week, and also one of Stata's, which start afresh on each 1 January."""
    if year not in LIKELY_YEARS:
        return {}

    starts: dict[Convention, dt.date] = {}
    if number <= dt.date(year, 12, 28).isocalendar().week:
        starts["week"] = dt.date.fromisocalendar(year, number, 1)
    if number <= _MAX_STATA_WEEK and _STATA_WEEK.fullmatch(text):
        starts["52 weeks"] = dt.date(year, 1, 1) + dt.timedelta(weeks=number - 1)
    return {
        convention: Moment(start.year, start.month, start.day, is_week=True)
        for convention, start in starts.items()
    }


def _from_month_range(year: _Year, text: str) -> Readings:
    """Read a run of months, as in jan - mar 1974, nov 1974 - jan 1975 or march quarter 1974."""
    tokens = words.without_fillers(year.before + year.after)
    tokens = [token for token in tokens if token not in _RANGE_WORDS]
    if year.style != "plain":
        return {}

    match tokens:
        case [first, last, "月"] | [first, "月", last, "月"] if (first + last).isdecimal():
            return _months_in_year(year, int(first), int(last))
        case [name, word] if words.is_quarter_word(word) and name in words.ENGLISH_MONTHS:
            last_month = words.ENGLISH_MONTHS[name]
            first_year, months_before = divmod(12 * year.number + last_month - 3, 12)
            return {"any": _run_of_months(first_year, months_before + 1, last_month)}
        case _ if not _RANGE_SIGN.search(text) and words.ENGLISH_MONTHS.keys().isdisjoint(tokens):
            return {}  # prose, which is not worth loading Babel for
        case [first, last] if year.number >= 100 or {first, last} <= words.ENGLISH_MONTHS.keys():
            months = _month_pair(first, last)
            return _months_in_year(year, *months) if months else {}
        case [first, last, end] | [first, end, last] if len(end) == 4 and end.isdecimal():
            months = _month_pair(first, last)
            if months and int(end) == (year.number + 1 if months[1] < months[0] else year.number):
                return {"any": _run_of_months(year.number, *months)}
    return {}


def _month_pair(first: str, last: str) -> tuple[int, int] | None:
    """Return the months of two names, if they leave no doubt."""
    if first.isdecimal() or last.isdecimal():
        return None

    first_meanings = words.month_meanings(first)
    last_meanings = words.month_meanings(last)
    shared = first_meanings.keys() & last_meanings.keys()
    pairs = {(first_meanings[language], last_meanings[language]) for language in shared}
    if not pairs:
        pairs = set(itertools.product(first_meanings.values(), last_meanings.values()))
    return pairs.pop() if len(pairs) == 1 else None


def _months_in_year(year: _Year, first: int, last: int) -> Readings:
    if last > 12:
        return {}
    if first <= last:
        return {"any": _run_of_months(year.number, first, last)}

    previous_year = year.number - 1 if year.number else 99
    readings: Readings = {
        "year of first month": _run_of_months(year.number, first, last),
        "year of last month": _run_of_months(previous_year, first, last),
    }
    # Where the column leaves it open, the year belongs to the month that it stands beside.
    return dict(reversed(readings.items())) if year.before else readings


def _run_of_months(year: int, first: int, last: int) -> Moment:
    return Moment(year, first, span_months=(last - first) % 12 + 1, year_style="calendar")


def _from_month_name(tokens: list[str], *, has_year: bool) -> Readings:
    """Read a date whose month is a word, as in mar-74 or sunday, 31st march 1974."""
    numbers = [token for token in tokens if token.isdecimal()]
    names = [token for token in _without_year_words(tokens) if not token.isdecimal()]
    names = [name for name in names if name not in words.ENGLISH_WEEKDAYS]
    if not names or len(numbers) not in (1, 2):
        return {}

    is_english = len(names) == 1 and names[0] in words.ENGLISH_MONTHS
    if not is_english and not (has_year and _may_be_foreign(names, numbers)):
        return {}

    meanings = words.month_meanings("".join(names))
    if not meanings and len(names) == 2 and names[0] in vocabulary().weekdays:
        meanings = words.month_meanings(names[1])

    if len(set(meanings.values())) == 1:
        return {"any": _in_month(min(meanings.values()), numbers)}
    return {language: _in_month(month, numbers) for language, month in meanings.items()}


def _may_be_foreign(names: list[str], numbers: list[str]) -> bool:
    """Whether the words and numbers have a date's shape, so that Babel is worth asking."""
    if not all(len(number) <= 2 or int(number) in LIKELY_YEARS for number in numbers):
        return False
    if len(names) == 1 or not "".join(names).isascii():
        return True
    return len(names) == 2 and len(numbers) == 2  # with a weekday


def _in_month(month: int, numbers: list[str]) -> Moment:
    if len(numbers) == 1:
        return Moment(int(numbers[0]), month, span_months=1)

    if len(numbers[0]) == 4:
        year, day = numbers
    else:
        day, year = numbers
    return Moment(int(year), month, int(day))
