"""The words for units of time, and for the months and quarters of a year."""

from __future__ import annotations

from typing import Literal, NamedTuple

from .languages import Language, vocabulary
from .spelling import fold, split_tokens, without_marks

Unit = Literal["half", "quarter", "month", "week"]

ENGLISH = Language("en")


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


# These are listed here, since every frame's column names are tested and Babel is slow to load.
YEAR_WORDS = _words(
    "year years yr yyyy jahr jahre année années annee año años ano anio anno jaar år vuosi rok év "
    "godina leto anul yıl tahun năm год годы года рік року година έτος سنة السنة عام سال שנה वर्ष "
    "ปี 年 年份 년 연도 년도"
)
FISCAL_WORDS = _words(
    "fy sfy fiscal financial exercice ejercicio exercício esercizio geschäftsjahr boekjaar 年度"
)
_QUARTER_WORDS = _words(
    "quarter quarters qtr qrtr quartal quartale trimestre trimestres trim trimestrul kwartaal "
    "kvartal kvartalet kwartał čtvrtletí negyedév neljännes çeyrek kuartal triwulan quý квартал "
    "τρίμηνο ربع الربع רבעון तिमाही ไตรมาส 季度 季 四半期 분기"
)
_MONTH_WORDS = _words(
    "month months mth monat monate mois mes meses mese maand månad måned kuukausi miesiąc měsíc "
    "mjesec hónap luna ay bulan tháng месяц місяць μήνας شهر الشهر ماه חודש महीना माह เดือน 月 "
    "月份 월"
)
_WEEK_WORDS = _words(
    "week weeks wk woche kalenderwoche semaine semana settimana vecka uge uke viikko tydzień "
    "týden hafta minggu tuần неделя тиждень εβδομάδα أسبوع שבוע सप्ताह 周 週 주"
)
_HALF_WORDS = _words("half halfyear semester semestre halbjahr halvår półrocze полугодие")
_OTHER_TIME_WORDS = _words(
    "day days jour día giorno dag dzień gün hari день يوم दिन 日 일 "
    "date dates datum fecha data dato päivämäärä tarih tanggal ngày дата ημερομηνία تاريخ التاريخ "
    "تاریخ תאריך दिनांक तारीख วันที่ 日期 日付 年月 年月日 날짜 일자 "
    "datetime timestamp yyyymm yyyymmdd "
    "time zeit temps tiempo tempo tijd tid aika czas zaman waktu время 时间 時間 時点 시간 시점 "
    "period periods periode perioden período zeitraum okres období időszak dönem период період "
    "περίοδος فترة الفترة अवधि 期间 期間 时期 기간"
)
_TIME_WORDS = YEAR_WORDS.union(
    _QUARTER_WORDS, _MONTH_WORDS, _WEEK_WORDS, _HALF_WORDS, _OTHER_TIME_WORDS
)
# A column of such a name may hold a length of time, such as the months to maturity.
_DURATION_WORDS = _words("years quarters months weeks days periods")
# These may stand beside a word for time in a column's name, and leave its meaning alone.
_QUALIFIERS = FISCAL_WORDS | _words(
    "calendar ref reference obs observation survey trade trading end ending ended start of de id"
)

# Beside a number, a letter or two is enough. KW is a Dutch quarter, and a German week.
_UNIT_WORDS: dict[Unit, frozenset[str]] = {
    "half": _HALF_WORDS | _words("h s hy hj sem"),
    "quarter": _QUARTER_WORDS | _words("q t k qt qu tr tw kv kw кв ç"),
    "month": _MONTH_WORDS | _words("m mm thg"),
    "week": _WEEK_WORDS | _words("w kw cw"),
}
_PARTS_IN_YEAR: dict[Unit, int] = {"half": 2, "quarter": 4, "month": 12, "week": 53}
_HALVES = {1: _words("上半年 上半期 상반기"), 2: _words("下半年 下半期 하반기")}

_ROMAN_NUMERALS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_ORDINALS = {
    1: _words("i first primer primero primeiro primo premier erstes 一"),
    2: _words("ii second segundo secondo deuxième zweites 二"),
    3: _words("iii third tercer tercero terceiro terzo troisième drittes 三"),
    4: _words("iv fourth cuarto quarto quatrième viertes 四"),
}
_ORDINAL_NUMBERS = {word: number for number, words in _ORDINALS.items() for word in words}
_ORDINAL_ENDINGS = _words("st nd rd th er re e ème o º do ro to te ste й")
_LINKING_WORDS = _words("of the end de del du ke 第 제 期 г р")

_ENGLISH_MONTHS = (
    "january february march april may june july august september october november december"
)
_ENGLISH_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_MIN_NAME_LENGTH = 3
_MAX_NAME_LENGTH = 30


def _beginnings(names: str) -> dict[str, int]:
    """Number the names from 1, under each of their abbreviations."""
    numbers = {}
    for number, name in enumerate(names.split(), start=1):
        for length in range(_MIN_NAME_LENGTH, len(name) + 1):
            numbers[name[:length]] = number
    return numbers


ENGLISH_MONTHS = _beginnings(_ENGLISH_MONTHS)
ENGLISH_WEEKDAYS = frozenset(_beginnings(_ENGLISH_WEEKDAYS))


class Part(NamedTuple):
    """A half, quarter, month or week of some year."""

    unit: Unit
    number: int  # from 1


def is_time_word(name: object) -> bool:
    """Whether a column's name means a year, quarter, month, week, day, date, time or period."""
    return _name_means(name, _TIME_WORDS)


def is_year_word(name: object) -> bool:
    """Whether a column's name means a year, be it a calendar or a fiscal one."""
    return _name_means(name, YEAR_WORDS)


def is_duration_word(name: object) -> bool:
    return fold(str(name)) in _DURATION_WORDS


def _name_means(name: object, meanings: frozenset[str]) -> bool:
    text = fold(str(name))
    words = set(split_tokens(text))
    if text in meanings or words <= FISCAL_WORDS - {"fiscal", "financial"}:
        return bool(words)
    return bool(words & meanings) and words <= meanings | _QUALIFIERS


def month_number(word: object) -> int | None:
    """Return the month that a cell names, as January, ene and M01 do.

    A bare number gives None, and so does a word on which languages disagree.
    """
    tokens = _tokens_of_name(word)
    if parts := numbered_parts(tokens):
        return _number_of("month", parts)

    months = set(month_meanings("".join(tokens)).values())
    return months.pop() if len(months) == 1 else None


def quarter_number(word: object) -> int | None:
    """Return the quarter that a cell names, as Q3, Qtr 3, III and Jul-Sep do."""
    tokens = _tokens_of_name(word)
    if len(tokens) == 2 and all(token in ENGLISH_MONTHS for token in tokens):
        first, last = (ENGLISH_MONTHS[token] for token in tokens)
        return last // 3 if last % 3 == 0 and first == last - 2 else None

    if parts := numbered_parts(tokens):
        return _number_of("quarter", parts)
    return spelled_quarter(tokens)


def _tokens_of_name(word: object) -> list[str]:
    if not isinstance(word, str) or len(word) > _MAX_NAME_LENGTH:
        return []
    return split_tokens(without_marks(fold(word)))


def _number_of(unit: Unit, parts: list[Part]) -> int | None:
    return next((part.number for part in parts if part.unit == unit), None)


def month_meanings(name: str) -> dict[Language, int]:
    """Return the month that a folded name stands for, in English or else in each language."""
    if name in ENGLISH_MONTHS:
        return {ENGLISH: ENGLISH_MONTHS[name]}
    if name.isascii() and not (name.isalpha() and len(name) >= _MIN_NAME_LENGTH):
        return {}
    return vocabulary().months.get(name, {})


def is_quarter_word(token: str) -> bool:
    return token in _QUARTER_WORDS


def spelled_quarter(tokens: list[str]) -> int | None:
    """Read a quarter in its language's standard words, which include the word for a quarter."""
    name = "".join(tokens)
    if name.isascii() and _QUARTER_WORDS.isdisjoint(tokens):
        return None
    return vocabulary().quarters.get(name)


def without_fillers(tokens: list[str]) -> list[str]:
    """Drop words such as "of", and the endings of ordinal numbers."""
    kept = []
    previous = ""
    for token in tokens:
        is_ending = previous.isdecimal() and token in _ORDINAL_ENDINGS
        if not is_ending and token not in _LINKING_WORDS:
            kept.append(token)
        previous = token
    return kept


def numbered_parts(tokens: list[str]) -> list[Part]:
    """Read a unit and a number in either order, as in qtr 3, 1st half or week 12."""
    tokens = without_fillers(tokens)
    if len(tokens) == 1:
        return _parts_of_one_word(tokens[0])
    if len(tokens) != 2:
        return []

    parts = []
    for word, numeral in (tokens, tokens[::-1]):
        is_short_number = numeral.isdecimal() and len(numeral) <= 2
        number = int(numeral) if is_short_number else _ORDINAL_NUMBERS.get(numeral, 0)
        for unit, words in _UNIT_WORDS.items():
            if word in words and 1 <= number <= _PARTS_IN_YEAR[unit]:
                parts.append(Part(unit, number))
    return parts


def _parts_of_one_word(word: str) -> list[Part]:
    numeral = word.removeprefix("q")
    if numeral in _ROMAN_NUMERALS:
        return [Part("quarter", _ROMAN_NUMERALS[numeral])]
    return [Part("half", number) for number, words in _HALVES.items() if word in words]
