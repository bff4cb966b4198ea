"""Users' text as LaTeX that needs no package. Latin and Greek letters come out as ASCII."""

from __future__ import annotations

import re
import unicodedata

_SPECIAL = {
    "&": r"\&",
    "%": r"\%",
    "$": r"\$",
    "#": r"\#",
    "_": r"\_",
    "{": r"\{",
    "}": r"\}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    # At the start of a row, these would bind to the \\ that ends the row above.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "Œ": r"\OE{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "ı": r"\i{}",
    "£": r"\pounds{}",
    "€": r"\texteuro{}",
    "¥": r"\textyen{}",
    "°": r"\textdegree{}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "‘": "`{}",
    "’": "'{}",
    "“": "``{}",
    "”": "''{}",
}
_MATH = {
    "−": "-",
    "×": r"\times",
    "·": r"\cdot",
    "±": r"\pm",
    "≤": r"\leq",
    "≥": r"\geq",
    "∆": r"\Delta",
    "ς": r"\varsigma",
    "ε": r"\varepsilon",
    "φ": r"\varphi",
    "λ": r"\lambda",  # Unicode spells it "lamda"
    "Λ": r"\Lambda",
    "ο": "o",
}
# TeX has no commands for the Greek capitals that look like Latin ones.
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
# These exist only in the T1 encoding, which LaTeX always has at hand.
_IN_T1 = {"ð": "dh", "Ð": "DH", "þ": "th", "Þ": "TH", "đ": "dj", "Đ": "DJ"}
_IN_T1 |= {"«": "guillemotleft", "»": "guillemotright", '"': "textquotedbl"}
_T1 = r"\fontencoding{T1}\selectfont"

# Each combining mark's command in text, and in mathematics.
_ACCENTS = {
    "\u0300": ("`", "grave"),
    "\u0301": ("'", "acute"),
    "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"),
    "\u0306": ("u", "breve"),
    "\u0307": (".", "dot"),
    "\u0308": ('"', "ddot"),
    "\u030a": ("r", "mathring"),
    "\u030b": ("H", ""),
    "\u030c": ("v", "check"),
    "\u0323": ("d", ""),
    "\u0326": ("textcommabelow", ""),
    "\u0327": ("c", ""),
    "\u0328": ("k", ""),
}
_LETTER_AND_MARKS = re.compile(r"(.)([\u0300-\u036f]*)")
# TeX breaks a line only at a space, so a longer word is given further places.
_MAX_UNBROKEN = 16
_BREAK_EVERY = 4


def latex_text(text: str) -> str:
    return " ".join(_word(word) for word in text.split(" "))


def _word(word: str) -> str:
    letters = _LETTER_AND_MARKS.findall(unicodedata.normalize("NFD", word))
    pieces = [_accented(letter, marks) for letter, marks in letters]
    if len(pieces) > _MAX_UNBROKEN:
        for position in range(_BREAK_EVERY, len(pieces) - 1, _BREAK_EVERY):
            pieces[position] = r"\hspace{0pt}" + pieces[position]
    # Two hyphens would become a dash.
    return re.sub("-(?=-)", "-{}", "".join(pieces))


def _accented(letter: str, marks: str) -> str:
    symbol = _math_symbol(letter)
    commands = [_ACCENTS.get(mark, ("", ""))[1 if symbol else 0] for mark in marks]
    is_known = symbol or letter.isascii() or letter in _SPECIAL
    if marks and not (is_known and all(commands)):
        return _plain(unicodedata.normalize("NFC", letter + marks))

    text = symbol or _plain(letter)
    for command in commands:
        text = rf"\{command}{{{text}}}"
    if symbol:
        return rf"\ensuremath{{{text}}}"
    return f"{{{_T1}{text}}}" if "k" in commands else text


def _math_symbol(letter: str) -> str:
    if letter in _MATH:
        return _MATH[letter]
    if letter in _LIKE_LATIN:
        return rf"\mathrm{{{_LIKE_LATIN[letter]}}}"

    # The micro sign and the like are variants of Greek letters.
    plain = unicodedata.normalize("NFKC", letter)
    if plain != letter and len(plain) == 1:
        return _math_symbol(plain)
    if not ("α" <= letter <= "ω" or "Α" <= letter <= "Ω"):
        return ""
    name = unicodedata.name(letter).split()[-1]
    return "\\" + (name.capitalize() if letter.isupper() else name.lower())


def _plain(text: str) -> str:
    """Other scripts stay as they are, for an engine and a font that have them."""
    if len(text) > 1:
        return "".join(_SPECIAL.get(character, character) for character in text)
    if text in _IN_T1:
        return rf"{{{_T1}\{_IN_T1[text]}}}"

    form, _, _ = unicodedata.decomposition(text).partition(" ")
    plain = unicodedata.normalize("NFKC", text)
    if form in ("<super>", "<sub>"):
        return rf"\text{form.strip('<>')}script{{{_word(plain)}}}"
    return _SPECIAL.get(text, text) if plain == text or not plain.isascii() else _word(plain)
