"""Reduce the text of a date to plain words and numbers."""

from __future__ import annotations

import re
import unicodedata

from rsurf._data.cells import tidy

_ACCENTS = re.compile("[\u0300-\u036f]")
# These would fold into plain digits and letters, and so change the date that they annotate.
_SUPERSCRIPTS = re.compile("[\u00b2\u00b3\u00b9\u2070-\u207f\u02b0-\u02b8\u1d2c-\u1d61]+[)/]?")

# Chinese, Japanese and Korean put no space between words, so theirs are listed.
_UNSPACED_WORDS = "年度|四半期|季度|[上下]半[年期]|[상하]반기|분기|[年第月期년제월]"
_TOKEN = re.compile(
    rf"\d+|{_UNSPACED_WORDS}|(?:(?!{_UNSPACED_WORDS})[^\d\s.,:;/_'()\[\]~°\u2014-])+"
)

_STATUS = (
    r"prov(?:isional|isoire|isorio)?|prel(?:im|iminary|iminar)?|est(?:imated?)?|rev(?:ised)?"
    r"|proj(?:ected|ection)?|forecast|actual|final|vorl(?:aufig)?"
)
# India's accounts have revised, budget, quick, provisional and advance estimates.
_ESTIMATE = r"(?:\d(?:st|nd|rd) )?[fs]?[rbqpa]\.?e"
_NOTE = rf"{_STATUS}|{_ESTIMATE}|[a-hj-z]|\*+|(?:note )?\d\d?|yr\d{{4}}\w*|\d{{4}}[qm]\d\d?"
_MARKS = re.compile(
    rf"[(\[](?:{_NOTE})\.?[)\]]"  # 2019 (p), 1965 [yr1965]
    r"|[*†‡]+"
    r"|(?<=\w) ?/ ?[pre]\d?$"  # 2019/p1
    r"|(?:(?<=\d)[a-z]| \w)[/)]$"  # 2019 1/
    rf"|(?:(?<=\d)|(?<=\w) )(?:[aperf]|{_STATUS}|{_ESTIMATE})\.?$"  # 2019p
    r"|(?<=\d{4})[per](?= )"  # 2019p q1
)


def fold(text: str) -> str:
    """Return text in lower case, with single spaces and without accents or superscripts."""
    text = tidy(text)
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", _SUPERSCRIPTS.sub("", text))
        text = unicodedata.normalize("NFC", _ACCENTS.sub("", decomposed))
        text = text.replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")
    return " ".join(text.casefold().split())


def without_marks(text: str) -> str:
    """Remove from folded text the marks of footnotes and of provisional figures."""
    return " ".join(_MARKS.sub(" ", text).split())


def split_tokens(text: str) -> list[str]:
    """Return the words and the numbers of folded text."""
    return _TOKEN.findall(text)
