"""Turn a text file's bytes into text, in the encoding that it shows or that suits its names."""

from __future__ import annotations

import codecs
from collections.abc import Sequence
from typing import NamedTuple

from rsurf._core.errors import InputError
from rsurf._data.names import normalise_name

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In order of preference. The last can decode any bytes.
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "mac_roman",
    "cp850",
    "cp932",
    "gbk",
    "cp949",
    "big5",
    "latin-1",
)
_UTF16_SAMPLE_BYTES = 2_000
_CODE_PAGE_SAMPLE_BYTES = 20_000


class Decoded(NamedTuple):
    text: str
    notes: list[str]


def decode(content: bytes, encoding: str | None, names: Sequence[object]) -> Decoded:
    """Decode a file that should hold the column `names`. With no `encoding`, detect it."""
    if encoding is None:
        encoding = _evident_encoding(content)

    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"encoding must be one that Python knows, such as 'cp1252', not {encoding!r}"
        ) from None
    except UnicodeError as error:
        if encoding is not None:
            raise InputError(
                f"the file is not valid {encoding} ({error}): give its encoding"
            ) from None
    else:
        return Decoded(text.lstrip("\ufeff"), notes=[])

    code_page = _best_code_page(content, names)
    note = f"The file is not UTF-8, and was read as {code_page}."
    return Decoded(content.decode(code_page, errors="replace"), notes=[note])


def _evident_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark declares, or that zero bytes betray."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding

    # In UTF-16, one of the two bytes of every digit and Latin letter is zero.
    sample = content[:_UTF16_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) / 4:
        return None
    zeros_come_second = sample[1::2].count(0) > sample[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _best_code_page(content: bytes, names: Sequence[object]) -> str:
    """Return the code page that spells the most `names`. Code pages differ only in letters."""
    sample = content[:_CODE_PAGE_SAMPLE_BYTES]
    # A sample may end in the middle of a character.
    errors = "ignore" if len(sample) < len(content) else "strict"

    scores = {}
    for code_page in _CODE_PAGES:
        try:
            text = normalise_name(sample.decode(code_page, errors=errors))
        except UnicodeError:
            continue
        scores[code_page] = sum(normalise_name(name) in text for name in names)
    return max(scores, key=lambda code_page: scores[code_page])
