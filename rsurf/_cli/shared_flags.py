"""The groups of flags that several commands take. Each is named like the keyword it sets."""

from __future__ import annotations

import argparse

from .arguments import Parser, parse_numbers, parse_orders, parse_quantiles
from .words import JoinWords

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
    "breaks",
    "fourier",
    "seasonal",
)
SOURCE_FLAGS = ("surfaces", "strict")
WORKER_FLAGS = ("workers", "scheduler")


def add_design(
    parser: Parser,
    *,
    default_stat: str | None = "F",
    needs_case: bool = True,
    needs_k: bool = True,
    k_help: str = "regressors, not counting y",
) -> None:
    """Add --stat and the flags of `DESIGN_FLAGS`."""
    group = parser.add_argument_group("the test")
    group.add_argument(
        "--stat",
        default=default_stat,
        help="F, t, Fx or tx; Wyx, Wy or Wx with --quantiles (default F)",
    )
    group.add_argument(
        "--case", required=needs_case, help="deterministic terms: 1 to 11, or I to XI"
    )
    group.add_argument("--k", type=int, required=needs_k, help=k_help)
    group.add_argument(
        "--nobs",
        type=_parse_nobs,
        help="rows in the regression, for each unit (default: the limit)",
    )
    group.add_argument(
        "--lags",
        action=JoinWords,
        type=parse_orders,
        metavar="P,Q1,...",
        help="lag orders, or one for all (default 0)",
    )
    group.add_argument("--sr", type=int, help="number of short-run coefficients, instead of --lags")
    group.add_argument(
        "--fixed", type=int, help="untested regressors without lags that are like white noise"
    )
    group.add_argument(
        "--asymmetric", type=int, help="how many regressors are split into rises and falls"
    )
    group.add_argument("--quantile", type=float, help="quantile of a quantile regression")
    group.add_argument(
        "--quantiles",
        action=JoinWords,
        type=parse_quantiles,
        help="quartiles, deciles or a list, for tests across quantiles",
    )
    group.add_argument("--units", type=int, help="units in a panel")
    group.add_argument("--effects", help="none, entity or twoway")
    group.add_argument(
        "--breaks",
        action=JoinWords,
        type=_parse_shares,
        metavar="SHARE,...",
        help="a step dummy after each of these shares of the sample",
    )
    group.add_argument(
        "--fourier", type=float, metavar="CYCLES", help="a sine and a cosine of this frequency"
    )
    group.add_argument("--seasonal", type=int, metavar="PERIOD", help="seasonal dummies")


def _parse_shares(text: str) -> list[float]:
    try:
        return parse_numbers(text)
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be shares of the sample, such as 0.3,0.7: only rsurf test takes dates"
        ) from None


def _parse_nobs(text: str) -> int | None:
    if text.lower() in ("inf", "none"):
        return None
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be a whole number, or inf") from None


def add_levels(parser: Parser) -> None:
    parser.add_argument(
        "--level",
        action=JoinWords,
        type=parse_numbers,
        help="fractions (default 0.1,0.05,0.025,0.01)",
    )


def add_source(parser: Parser) -> None:
    """Add the flags of `SOURCE_FLAGS`."""
    parser.add_argument("--surfaces", metavar="DIR", help="use coefficients that rsurf refit wrote")
    parser.add_argument(
        "--strict", action="store_true", help="fail, rather than simulate, outside the surfaces"
    )


def add_workers(parser: Parser) -> None:
    """Add the flags of `WORKER_FLAGS`."""
    parser.add_argument("--workers", type=int, help="local cores to use (default: all)")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler"
    )
