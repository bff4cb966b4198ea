"""The commands cv, pvalue and table."""

from __future__ import annotations

import argparse

import rsurf
from rsurf._cli.arguments import Commands, add_command, keywords
from rsurf._cli.exit_codes import ExitCode
from rsurf._cli.messages import warn_of_negative_statistic
from rsurf._cli.output import add_output, write_report
from rsurf._cli.shared_flags import DESIGN_FLAGS, SOURCE_FLAGS, add_design, add_levels, add_source


def register(commands: Commands) -> None:
    _register_cv(commands)
    _register_pvalue(commands)
    _register_table(commands)


def _register_cv(commands: Commands) -> None:
    parser = add_command(
        commands,
        "cv",
        run=_run_cv,
        purpose="critical values for one design",
        examples=[
            "--stat F --case 3 --k 3 --nobs 52 --lags 3,1,3,2",
            "--stat t --case 3 --k 1 --asymmetric 1 --nobs 240 --lags 4 --level 0.05 --se",
        ],
    )
    parser.add_argument("--se", action="store_true", help="also show the values' standard errors")
    add_levels(parser)
    add_design(parser)
    add_source(parser)
    add_output(parser)


def _run_cv(arguments: argparse.Namespace) -> ExitCode:
    options = keywords(arguments, "level", "se", *DESIGN_FLAGS, *SOURCE_FLAGS)
    report = rsurf.critical_values_report(arguments.stat, **options)
    write_report(report, arguments)
    return ExitCode.DONE


def _register_pvalue(commands: Commands) -> None:
    parser = add_command(
        commands,
        "pvalue",
        run=_run_pvalue,
        purpose="p-values of a statistic",
        examples=[
            "6.21 --stat F --case 3 --k 3 --nobs 52 --lags 3,1,3,2",
            "-4.55 --stat t --case 3 --k 3 --nobs 52 --lags 3,1,3,2 --json",
        ],
    )
    parser.add_operand("value", _score_as_number, type=float, help="the statistic")
    add_design(parser)
    add_source(parser)
    add_output(parser)


def _score_as_number(word: str) -> int:
    try:
        float(word)
    except ValueError:
        return 0
    return 1


def _run_pvalue(arguments: argparse.Namespace) -> ExitCode:
    warn_of_negative_statistic(arguments.value, arguments.stat)
    options = keywords(arguments, *DESIGN_FLAGS, *SOURCE_FLAGS)
    report = rsurf.pvalue_report(arguments.value, arguments.stat, **options)
    write_report(report, arguments)
    return ExitCode.DONE


def _register_table(commands: Commands) -> None:
    parser = add_command(
        commands,
        "table",
        run=_run_table,
        purpose="bounds over k, as in the printed tables",
        examples=[
            "--stat F --case 3",
            "--stat t --case 5 --nobs 80 --lags 2 --k 7 --format latex",
        ],
    )
    add_levels(parser)
    add_design(
        parser,
        needs_k=False,
        k_help="the largest k (default: up to 10, as far as the surfaces go)",
    )
    add_source(parser)
    add_output(parser)


def _run_table(arguments: argparse.Namespace) -> ExitCode:
    if isinstance(arguments.lags, list):
        raise rsurf.InputError(
            "a table runs over k, so --lags must be one number for all variables"
        )

    options = keywords(arguments, "level", *DESIGN_FLAGS, *SOURCE_FLAGS)
    report = rsurf.bounds_table(arguments.stat, **options)
    write_report(report, arguments)
    return ExitCode.DONE
