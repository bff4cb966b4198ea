"""Tools for declaring a command and its flags, and for reading what the user gave."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from rsurf import InputError

from .exit_codes import ExitCode
from .words import OperandScore, regroup

# What argparse adds commands to, for which it has no public name.
Commands: TypeAlias = "argparse._SubParsersAction[Parser]"

_NAMED_ORDER = re.compile(r"(?P<name>.+?)=\s*(?P<order>\d+|\.)(?:[,\s]+|$)")


class Parser(argparse.ArgumentParser):
    """A parser that takes flags only in full, and any negative number as a value."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would stop working when a flag is added.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )
        # argparse's own pattern misses -1e-3 and -inf.
        self._negative_number_matcher = re.compile(r"^-(\.?\d|inf$)")
        self._operand_score: OperandScore | None = None

    def add_operand(self, name: str, score: OperandScore, **options: Any) -> None:
        """Add the one argument that has no flag. `score` tells it from a list that it follows."""
        self.add_argument(name, **options)
        self._operand_score = score

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        is_command = self.get_default("run") is not None
        if is_command:
            args = regroup(args, self._option_string_actions, self._operand_score)
        return super().parse_known_args(args, namespace)


def add_command(
    commands: Commands,
    name: str,
    run: Callable[[argparse.Namespace], ExitCode],
    purpose: str,
    examples: Sequence[str],
) -> Parser:
    """Add a command that `run` carries out, and return its parser."""
    example_lines = [f"  rsurf {name} {example}" for example in examples]
    epilog = "\n".join(["examples:", *example_lines])

    parser = commands.add_parser(name, help=purpose, description=purpose, epilog=epilog)
    parser.set_defaults(run=run)
    return parser


def parse_numbers(text: str) -> list[float]:
    try:
        return [float(entry) for entry in _split_list(text)]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be numbers with commas or spaces between, such as 0.05,0.01"
        ) from None


def parse_orders(text: str) -> int | None | list[int | None]:
    """Read one lag order, or one for each variable, where "." leaves an order to be chosen."""
    try:
        orders = [None if entry == "." else int(entry) for entry in _split_list(text)]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be whole numbers with commas or spaces between, such as 3,1,3,2"
        ) from None
    return orders[0] if len(orders) == 1 else orders


def parse_model_orders(text: str) -> int | None | list[int | None] | dict[str, int | None]:
    """Read lag orders by position, or by name as in "lry=1,ibo=2"."""
    if "=" not in text:
        return parse_orders(text)

    orders = {}
    position = 0
    while position < len(text):
        entry = _NAMED_ORDER.match(text, position)
        if entry is None:
            raise argparse.ArgumentTypeError(
                f"{text!r} must give each order as NAME=NUMBER, such as lry=1,ibo=2"
            )
        orders[entry["name"].strip()] = None if entry["order"] == "." else int(entry["order"])
        position = entry.end()
    return orders


def parse_quantiles(text: str) -> str | list[float]:
    """Read numbers, or the name of a set such as "deciles"."""
    return text if text.isalpha() else parse_numbers(text)


def _split_list(text: str) -> list[str]:
    """Split at commas or spaces, with or without brackets round the whole."""
    return re.split(r"[,\s]+", text.strip("()[], "))


def keywords(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Return those of the named flags that the user set, so that defaults stay with the calls."""
    values = {}
    for name in names:
        value = getattr(arguments, name)
        if value is not None and value is not False:
            values[name] = value
    return values


def refuse(arguments: argparse.Namespace, names: Sequence[str], reason: str) -> None:
    """Raise an error that names the first of these flags that the user set, if any."""
    unwanted = list(keywords(arguments, *names))
    if unwanted:
        flag = "--" + unwanted[0].replace("_", "-")
        raise InputError(f"{flag} {reason}")
