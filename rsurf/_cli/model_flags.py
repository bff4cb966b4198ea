"""The flags of the command test. Each is named like the keyword it sets."""

from __future__ import annotations

import argparse
import os
import re

from rsurf._core.choices import EXAMPLES

from .arguments import Parser, parse_model_orders, parse_quantiles
from .words import CollectDates, CollectMarks, CollectNames, CollectWords, JoinWords

_LIKE_A_PATH = re.compile(r"\.[A-Za-z]\w*$|^[.~]*/")


def add_model(parser: Parser) -> None:
    """Add the file, and the flags that say how to read it and what to fit."""
    parser.add_operand(
        "file",
        _score_as_file,
        help="a CSV, TSV, Excel (.xlsx, .xls, .xlsb), .ods, Stata, SPSS, SAS, Parquet or Feather "
        f"file; or one of {', '.join(EXAMPLES)}. It may come last",
    )
    _add_model_flags(parser)
    _add_term_flags(parser)
    _add_bootstrap_flags(parser)
    _add_asymmetric_flags(parser)
    _add_quantile_and_panel_flags(parser)
    _add_file_flags(parser)


def _score_as_file(word: str) -> int:
    """A file that exists beats a word that is only spelled like one."""
    path = os.path.expanduser(word)
    if word in EXAMPLES or (os.path.exists(path) and not os.path.isdir(path)):
        return 2
    return 1 if _LIKE_A_PATH.search(word) else 0


def _add_model_flags(parser: Parser) -> None:
    group = parser.add_argument_group("the model")
    group.add_argument(
        "--y",
        required=True,
        action=JoinWords,
        metavar="NAME",
        help="the dependent variable: a column, or a formula such as 'log(m/p)'",
    )
    group.add_argument(
        "--x",
        nargs="*",
        action=CollectNames,
        default=[],
        metavar="NAME",
        help="the regressors, with commas or spaces between; none gives a unit-root test",
    )
    group.add_argument("--case", help="deterministic terms: 1 to 11, or I to XI (default 3)")
    group.add_argument(
        "--lags",
        action=JoinWords,
        type=parse_model_orders,
        metavar="P,Q1,...",
        help="lag orders, in order or as NAME=Q; '.' leaves one to be chosen",
    )
    group.add_argument(
        "--max-lags",
        action=JoinWords,
        type=parse_model_orders,
        metavar="P,Q1,...",
        help="the largest orders searched (default 4, or less in a small sample)",
    )
    group.add_argument("--ic", help="aic, bic or hqic (default bic)")
    group.add_argument(
        "--fixed",
        nargs="+",
        action=CollectWords,
        metavar="NAME",
        help="untested regressors without lags",
    )
    group.add_argument("--cov", help="robust standard errors: hc3, hac or, in a panel, cluster")
    group.add_argument("--hac-lags", type=int, help="lags of --cov hac (default: from the rows)")
    group.add_argument(
        "--start", metavar="DATE", help="first row of the estimation sample; lags reach before it"
    )
    group.add_argument("--end", metavar="DATE", help="last row of the estimation sample")
    group.add_argument(
        "--level", type=float, help="significance level of the decision (default 0.05)"
    )


def _add_term_flags(parser: Parser) -> None:
    group = parser.add_argument_group("seasons, breaks and Fourier terms")
    group.add_argument(
        "--seasonal", nargs="?", type=int, const=True, metavar="PERIOD", help="add seasonal dummies"
    )
    for flag, purpose in (
        ("--breaks", "a step from each of these dates on; auto finds one date"),
        ("--trend-breaks", "a change of trend from each of these dates on"),
        ("--impulses", "a dummy for each of these dates alone"),
    ):
        group.add_argument(flag, nargs="+", action=CollectDates, metavar="DATE", help=purpose)
    group.add_argument(
        "--fourier",
        type=_parse_frequency,
        metavar="CYCLES",
        help="a sine and a cosine with so many cycles over the data; auto finds the number",
    )


def _parse_frequency(text: str) -> float | str:
    if text.lower() == "auto":
        return text
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be a number such as 1.5, or auto"
        ) from None


def _add_bootstrap_flags(parser: Parser) -> None:
    group = parser.add_argument_group("the bootstrap")
    group.add_argument(
        "--bootstrap",
        type=int,
        metavar="REPS",
        help="draws for the test, the intervals and any symmetry tests "
        "(default: 1999, where the verdict needs them)",
    )
    group.add_argument("--seed", type=int, help="seed of the bootstrap (default 0)")
    group.add_argument(
        "--no-bootstrap", action="store_true", help="give the bounds alone, even after a lag search"
    )


def _add_asymmetric_flags(parser: Parser) -> None:
    group = parser.add_argument_group("asymmetric models")
    group.add_argument(
        "--asymmetric",
        nargs="+",
        action=CollectNames,
        metavar="NAME",
        help="split these into rises and falls; with no names, all the regressors",
    )
    group.add_argument("--method", help="ols or two-step (default ols)")
    group.add_argument(
        "--no-fully-modified",
        action="store_true",
        help="leave Phillips and Hansen's corrections out of the first of two steps",
    )
    group.add_argument(
        "--bandwidth",
        type=int,
        help="autocovariances in those corrections (default: the fourth root of the rows)",
    )
    group.add_argument(
        "--robust", action="store_true", help="heteroskedasticity-robust symmetry tests"
    )
    group.add_argument(
        "--conventional",
        action="store_true",
        help="also show the linear bounds used in published work",
    )


def _add_quantile_and_panel_flags(parser: Parser) -> None:
    group = parser.add_argument_group("quantile and panel models")
    group.add_argument(
        "--quantile",
        nargs="+",
        action=JoinWords,
        type=parse_quantiles,
        metavar="Q",
        help="one or more quantiles, or quartiles or deciles",
    )
    group.add_argument("--unit", metavar="NAME", help="the column that names a panel's units")
    group.add_argument("--effects", help="none, entity or twoway (default entity)")
    group.add_argument(
        "--estimator", help="pooled, pmg (pooled mean group) or mg (mean group); default pooled"
    )
    group.add_argument(
        "--cce", action="store_true", help="add cross-section averages, for common factors"
    )
    group.add_argument(
        "--cce-lags", type=int, help="their lags (default: the cube root of the periods)"
    )


def _add_file_flags(parser: Parser) -> None:
    group = parser.add_argument_group("the file")
    group.add_argument(
        "--time", metavar="NAME", help="the column of dates (default: found in the file)"
    )
    group.add_argument(
        "--no-dates", action="store_true", help="take the rows as consecutive, in their order"
    )
    group.add_argument(
        "--allow-gaps",
        action="store_true",
        help="sort by date and take the rows as consecutive, as trading days are",
    )
    group.add_argument(
        "--where",
        action="append",
        type=_parse_condition,
        metavar="COLUMN=VALUE",
        help="use only these rows; repeat a column to keep several of its values",
    )
    group.add_argument(
        "--missing",
        nargs="+",
        action=CollectMarks,
        type=str.strip,
        metavar="MARK",
        help="further marks for a missing value, such as -999",
    )
    group.add_argument("--sheet", help="the worksheet of a workbook")
    group.add_argument("--encoding", help="a text file's encoding, such as cp1251")
    group.add_argument("--decimal", metavar="MARK", help="'.' or ',', where a file is ambiguous")


def _parse_condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (equals and column.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} must be COLUMN=VALUE, such as Country=Denmark")
    return column.strip(), value.strip()
