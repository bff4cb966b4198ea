"""From a formula's text to its tree.

    sum      = product {("+" | "-") product}
    product  = signed {("*" | "/") signed}
    signed   = ("+" | "-") signed | atom [("^" | "**") signed]
    atom     = column | number | function "(" sum ["," periods] ")" | "(" sum ")"

A column is the longest of the table's names that fits, or any name between backticks.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from rsurf._core.errors import InputError
from rsurf._data.names import advice_on_names, count_names, find_name, normalise_name

FUNCTIONS = ("log", "log10", "exp", "sqrt", "abs", "d", "lag")
_SYNONYMS = {"ln": "log", "diff": "d"}
_MAX_LENGTH = 1000
_MAX_OPERANDS = 100

_SYMBOLS = "+-*/^(),`"
_ENDS_A_NAME = r"(?=\s*(?:[-+*/^),]|$))"
_WORD = re.compile(r"[^-+*/^(),`]+")
_QUOTED = re.compile(r"`([^`]+)`")
_NUMBER = re.compile(rf"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?{_ENDS_A_NAME}", re.ASCII)
_NAME_END = re.compile(_ENDS_A_NAME)
_CALL = re.compile(r"(\w+)\s*\(")
_PERIODS = re.compile(r"\d{1,6}(?=\s*\))", re.ASCII)


class Column(NamedTuple):
    position: int


class Operation(NamedTuple):
    operator: str  # a symbol, one of FUNCTIONS, or "negative"
    operands: tuple[Formula, ...]
    text: str  # as the user wrote it
    periods: int = 0  # how far `d` or `lag` reaches back


Formula = Column | Operation | float


class _FormulaError(Exception):
    """Says what is wrong with a formula, in words that follow a colon."""


def parse_variable(name: object, columns: Sequence[object], argument: str) -> Formula:
    """Read `name` as a column if there is one of that name, and otherwise as a formula."""
    if not _may_be_formula(name) or normalise_name(name) in map(normalise_name, columns):
        return Column(find_name(name, columns, argument))

    try:
        formula = _Parser(str(name), columns, argument).whole()
        if not columns_of(formula):
            raise _FormulaError("it has no column in it")
    except _FormulaError as error:
        raise InputError(
            f"{argument} names {name!r}, which is not a column, nor a formula of columns: {error}"
        ) from None
    return formula


def _may_be_formula(name: object) -> bool:
    return isinstance(name, str) and any(symbol in name for symbol in _SYMBOLS)


def columns_of(formula: Formula) -> list[int]:
    if isinstance(formula, Column):
        return [formula.position]
    if isinstance(formula, Operation):
        return [position for operand in formula.operands for position in columns_of(operand)]
    return []


def reach_of(formula: Formula) -> int:
    """How many earlier rows a value depends on."""
    if isinstance(formula, Operation):
        return formula.periods + max(map(reach_of, formula.operands))
    return 0


def mentioned_names(names: Sequence[object]) -> list[str]:
    """The names, and each stretch of a formula that could name a column of a table still unread."""
    mentioned = [str(name) for name in names]
    for text in map(str, filter(_may_be_formula, names)):
        if len(text) <= _MAX_LENGTH:
            mentioned += _QUOTED.findall(text)
            mentioned += _stretches(text)
    return list(dict.fromkeys(mentioned))


def has_columns(header: Sequence[object], names: Sequence[object]) -> bool:
    """Whether each name, or a column that its formula mentions, is in the header."""
    return all(count_names(header, mentioned_names([name])) for name in names)


def _stretches(text: str) -> list[str]:
    """The words between symbols, and what stands in each call, as in log(GDP (current US$))."""
    stretches = _WORD.findall(_CALL.sub(_without_function, text))
    opened = []
    for position, character in enumerate(text):
        if character == "(":
            opened.append(position)
        elif character == ")" and opened:
            inside = text[opened.pop() + 1 : position]
            stretches += [inside, re.sub(r",\s*\d+\s*$", "", inside)]
    stripped = (stretch.strip() for stretch in stretches)
    return [stretch for stretch in stripped if stretch and not _NUMBER.fullmatch(stretch)]


def _without_function(call: re.Match[str]) -> str:
    return "(" if _function_named(call[1]) else call[0]


def _function_named(word: str) -> str | None:
    name = _SYNONYMS.get(word.lower(), word.lower())
    return name if name in FUNCTIONS else None


class _Parser:
    def __init__(self, text: str, columns: Sequence[object], argument: str) -> None:
        self._text = text.replace("\N{MINUS SIGN}", "-")
        self._columns = columns
        self._known = set(map(normalise_name, columns))
        self._argument = argument
        self._position = 0
        self._operands = 0

    def whole(self) -> Formula:
        if len(self._text) > _MAX_LENGTH:
            raise _FormulaError(f"a formula may have {_MAX_LENGTH:,} characters")
        formula = self._sum()
        if self._rest():
            raise _FormulaError(f"{self._rest()!r} is left over")
        return formula

    def _rest(self) -> str:
        """Skip any spaces, and return what is still to be read."""
        rest = self._text[self._position :].lstrip()
        self._position = len(self._text) - len(rest)
        return rest

    def _take(self, *symbols: str) -> str | None:
        for symbol in symbols:
            if self._rest().startswith(symbol):
                self._position += len(symbol)
                return symbol
        return None

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self._rest()
        match = pattern.match(self._text, self._position)
        if match:
            self._position = match.end()
        return match

    def _operation(
        self, operator: str, start: int, *operands: Formula, periods: int = 0
    ) -> Operation:
        return Operation(operator, operands, self._text[start : self._position].strip(), periods)

    def _sum(self) -> Formula:
        start = self._position
        formula = self._product()
        while operator := self._take("+", "-"):
            formula = self._operation(operator, start, formula, self._product())
        return formula

    def _product(self) -> Formula:
        start = self._position
        formula = self._signed()
        while operator := self._take("*", "/"):
            formula = self._operation(operator, start, formula, self._signed())
        return formula

    def _signed(self) -> Formula:
        self._operands += 1
        if self._operands > _MAX_OPERANDS:
            raise _FormulaError(f"a formula may have {_MAX_OPERANDS} terms")

        start = self._position
        formula: Formula
        if self._take("-"):
            formula = self._operation("negative", start, self._signed())
        elif self._take("+"):
            formula = self._signed()
        else:
            formula = self._atom()
            if self._take("^", "**"):
                formula = self._operation("^", start, formula, self._signed())
        return formula

    def _atom(self) -> Formula:
        start = self._position
        if quoted := self._match(_QUOTED):
            return self._column(quoted[1])
        if name := self._take_known_name():
            return self._column(name)
        if number := self._match(_NUMBER):
            return float(number[0])
        if call := self._match(_CALL):
            return self._call(call[1], start)
        if self._take("("):
            formula = self._sum()
            self._close()
            return formula
        if word := self._match(_WORD):
            return self._column(word[0].strip())
        raise _FormulaError(f"a column or a number is missing {self._place()}")

    def _take_known_name(self) -> str | None:
        """Take the longest column name that stands here, unless it is merely a number."""
        rest = self._rest()
        for end in reversed([match.start() for match in _NAME_END.finditer(rest)]):
            name = rest[:end].rstrip()
            if normalise_name(name) in self._known and name and not _NUMBER.fullmatch(name):
                self._position += len(name)
                return name
        return None

    def _column(self, name: str) -> Column:
        if normalise_name(name) not in self._known:
            # Where there is no call, the whole text is more likely a misspelt name.
            misspelt = name if _CALL.search(self._text) else self._text
            advice = advice_on_names(misspelt, self._columns, "column")
            raise _FormulaError(f"there is no column {name!r}. {advice}")
        return Column(find_name(name, self._columns, self._argument))

    def _call(self, word: str, start: int) -> Operation:
        function = _function_named(word)
        if function is None:
            advice = advice_on_names(self._text, self._columns, "column")
            raise _FormulaError(
                f"{word!r} is none of the functions {', '.join(FUNCTIONS)}. {advice}"
            )

        operand = self._sum()
        periods = 1 if function in ("d", "lag") else 0
        if function == "lag" and self._take(","):
            written = self._match(_PERIODS)
            if written is None:
                raise _FormulaError("lag takes a whole number of periods, as in lag(x, 2)")
            periods = int(written[0])
        self._close()
        return self._operation(function, start, operand, periods=periods)

    def _close(self) -> None:
        if not self._take(")"):
            raise _FormulaError(f"a closing bracket is missing {self._place()}")

    def _place(self) -> str:
        return f"before {self._rest()!r}" if self._rest() else "at the end"
