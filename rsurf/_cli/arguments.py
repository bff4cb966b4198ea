"""Flags that several commands share, and how a command's report is written."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable
from typing import Any

from rsurf._core.choices import FORMATS
from rsurf._core.design import Design, make_design
from rsurf._core.errors import InputError
from rsurf._reports.result import Result, format_of, render

DESIGN_FLAGS = (
    "case",
    "k",
    "nobs",
    "lags",
    "sr",
    "fixed",
    "asymmetric",
    "quantile",
    "quantiles",
    "units",
    "effects",
)


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would stop working when a flag is added.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )
        self._negative_number_matcher = re.compile(r"^-(\.?\d|inf$)")  # argparse's own misses -1e-3


def add_command(
    commands: Any, name: str, run: Callable[[Any], int | None], purpose: str, *examples: str
) -> Parser:
    epilog = "examples:\n" + "\n".join(f"  rsurf {name} {example}" for example in examples)
    parser: Parser = commands.add_parser(name, help=purpose, description=purpose, epilog=epilog)
    parser.set_defaults(run=run)
    return parser


def numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in re.split(r"[,\s]+", text.strip("()[] "))]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be numbers with commas between, such as 0.05,0.01"
        ) from None


def orders(text: str) -> Any:
    """One order, or one for each variable, where "." leaves an order to be chosen."""
    parts = re.split(r"[,\s]+", text.strip("()[] "))
    try:
        values = [None if part == "." else int(part) for part in parts]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be whole numbers with commas between, such as 3,1,3,2"
        ) from None
    return values[0] if len(values) == 1 else values


def _rows(text: str) -> int | None:
    if text.lower() in ("inf", "none"):
        return None
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be a whole number, or inf") from None


def _quantiles(text: str) -> Any:
    return text if text.isalpha() else numbers(text)


def add_design(parser: Parser, required: bool = True, k_help: str | None = None) -> None:
    group = parser.add_argument_group("the test")
    group.add_argument(
        "--stat",
        default="F" if required else None,
        help="F, t, Fx or tx; Wyx, Wy or Wx with --quantiles (default F)",
    )
    group.add_argument("--case", required=required, help="deterministic terms: 1 to 11, or I to XI")
    group.add_argument(
        "--k",
        type=int,
        required=required and not k_help,
        help=k_help or "regressors, not counting y",
    )
    group.add_argument(
        "--nobs", type=_rows, help="rows in the regression, for each unit (default: the limit)"
    )
    group.add_argument(
        "--lags", type=orders, metavar="P,Q1,...", help="lag orders, or one for all (default 0)"
    )
    group.add_argument("--sr", type=int, help="number of short-run coefficients, instead of --lags")
    group.add_argument(
        "--fixed", type=int, help="untested regressors without lags, such as dummies"
    )
    group.add_argument(
        "--asymmetric", type=int, help="how many regressors are split into rises and falls"
    )
    group.add_argument("--quantile", type=float, help="quantile of a quantile regression")
    group.add_argument(
        "--quantiles",
        type=_quantiles,
        help="quartiles, deciles or a list, for tests across quantiles",
    )
    group.add_argument("--units", type=int, help="units in a panel")
    group.add_argument("--effects", help="none, entity or twoway")
    add_source(parser)


def add_source(parser: Parser) -> None:
    parser.add_argument("--surfaces", metavar="DIR", help="use coefficients that rsurf refit wrote")
    parser.add_argument(
        "--strict", action="store_true", help="fail, rather than simulate, outside the surfaces"
    )


def add_workers(parser: Parser) -> None:
    parser.add_argument("--workers", type=int, help="local cores to use (default: all)")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler"
    )


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The flags that the user set, as keywords, so that defaults stay with the functions."""
    values = {name: getattr(arguments, name) for name in names}
    return {
        name: value for name, value in values.items() if value is not None and value is not False
    }


def refuse(arguments: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in given(arguments, *names):
        raise InputError(f"--{name.replace('_', '-')} {reason}")


def design_of(arguments: argparse.Namespace, **changes: Any) -> Design:
    return make_design(**{**given(arguments, *DESIGN_FLAGS), **changes})


def _report_path(text: str) -> str:
    try:
        format_of(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def add_output(parser: Parser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format",
        choices=list(FORMATS.values()),
        default="text",
        help="what to print (default text)",
    )
    group.add_argument(
        "--json",
        dest="format",
        action="store_const",
        const="json",
        help="the same as --format json",
    )
    group.add_argument(
        "--save", type=_report_path, metavar="FILE", help=f"also write a file: {' '.join(FORMATS)}"
    )


def write(report: Result, arguments: argparse.Namespace) -> None:
    sys.stdout.write(render(report, arguments.format))
    if arguments.save:
        report.save(arguments.save)
