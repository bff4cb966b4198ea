"""Decide which words of a command line belong to which flag.

argparse gives a list every word up to the next flag, so that a file could not come after one, and
it takes any word that starts with a dash for a flag. Here the line is rewritten so that argparse
has nothing to decide: the operand (the file, or the statistic) comes first, and each word of a
list is attached to its flag, as in ``--x=lry``.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

# How much a word looks like a command's operand: 0 for not at all.
OperandScore = Callable[[str], int]

_END_OF_FLAGS = "--"
_LONG_FLAG = re.compile(r"--[a-z]+([-_][a-z]+)*(=.*)?", re.IGNORECASE)
# A comma ends a date, unless it is the one in "May 3, 1999".
_LISTED_DATE = re.compile(r"\s*[^\W\d]+\.? \d{1,2}, ?\d{4}\b|[^,]+")


class JoinWords(argparse.Action):
    """Reads all the words after a flag as one value. Values by name add up if it is repeated."""

    def __call__(
        self, parser: object, namespace: argparse.Namespace, values: Any, flag: object = None
    ) -> None:
        earlier = getattr(namespace, self.dest)
        if isinstance(earlier, dict) and isinstance(values, dict):
            values = earlier | values
        setattr(namespace, self.dest, values)


class CollectWords(argparse.Action):
    """Collects the words after a flag, each time that it is given."""

    def __call__(
        self, parser: object, namespace: argparse.Namespace, values: Any, flag: object = None
    ) -> None:
        earlier = getattr(namespace, self.dest) or []
        setattr(namespace, self.dest, [*earlier, *values])


class CollectNames(CollectWords):
    """Collects names. The flag alone gives one empty name."""


class CollectDates(CollectWords):
    """Collects dates, with commas or spaces between."""

    def __call__(
        self, parser: object, namespace: argparse.Namespace, values: Any, flag: object = None
    ) -> None:
        dates = [date.strip() for word in values for date in _LISTED_DATE.findall(word)]
        super().__call__(parser, namespace, [date for date in dates if date])


class CollectMarks(CollectWords):
    """Collects any text, even ``--``, which elsewhere ends the flags."""


@dataclass
class _Phrase:
    """A flag, and the words that it takes."""

    flag: str
    action: argparse.Action | None  # None for an unknown flag, or one written with "="
    words: list[str] = field(default_factory=list)

    @property
    def is_list(self) -> bool:
        return isinstance(self.action, JoinWords | CollectWords)

    @property
    def is_full(self) -> bool:
        if self.action is None or self.action.nargs == 0:
            return True
        return bool(self.words) and not self.is_list

    @property
    def can_spare_a_word(self) -> bool:
        if self.action is None or not self.words:
            return False
        if isinstance(self.action, CollectNames) or self.action.nargs == argparse.OPTIONAL:
            return True
        return len(self.words) > 1

    def spelled(self) -> list[str]:
        if isinstance(self.action, CollectNames) and not self.words:
            return [f"{self.flag}="]
        if not (self.is_list and self.words):
            return [self.flag, *self.words]
        if isinstance(self.action, JoinWords):
            return [f"{self.flag}={' '.join(self.words)}"]

        # argparse drops a bare "--" even after "=".
        words = [f"{word} " if word == _END_OF_FLAGS else word for word in self.words]
        return [f"{self.flag}={word}" for word in words]


def regroup(
    words: Sequence[str], actions: Mapping[str, argparse.Action], score: OperandScore | None
) -> list[str]:
    """Rewrite a command's words for argparse. `score` is None if it has no operand."""
    phrases: list[_Phrase] = []
    operands: list[str] = []
    after_flags: Sequence[str] = []
    for position, word in enumerate(words):
        takes_marks = bool(phrases) and isinstance(phrases[-1].action, CollectMarks)
        if word == _END_OF_FLAGS and not takes_marks:
            after_flags = words[position:]
            break

        if word in actions or _LONG_FLAG.fullmatch(word):
            phrases.append(_start_phrase(word, actions))
        elif phrases and not phrases[-1].is_full:
            phrases[-1].words.append(word)
        else:
            operands.append(word)

    if score is not None and not operands and not after_flags:
        operands = _take_operand(phrases, score)

    flags = [word for phrase in phrases for word in phrase.spelled()]
    return [*operands, *flags, *after_flags]


def _start_phrase(word: str, actions: Mapping[str, argparse.Action]) -> _Phrase:
    flag, equals, value = word.partition("=")
    if equals and isinstance(actions.get(flag), CollectMarks):
        return _Phrase(flag, actions[flag], [value])
    return _Phrase(word, actions.get(word))


def _take_operand(phrases: Sequence[_Phrase], score: OperandScore) -> list[str]:
    """Take back the last word of a list that looks most like the operand, if any does."""
    candidates = [
        phrase for phrase in phrases if phrase.can_spare_a_word and score(phrase.words[-1])
    ]
    if not candidates:
        return []

    def rank(phrase: _Phrase) -> tuple[int, bool]:
        # A column may share its name with a file, but a lag order hardly does.
        return score(phrase.words[-1]), not isinstance(phrase.action, CollectWords)

    # Of equals, the last wins.
    return [max(reversed(candidates), key=rank).words.pop()]
