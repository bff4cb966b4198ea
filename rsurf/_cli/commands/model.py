"""The command test: from a data file to a verdict."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

import rsurf
from rsurf._cli.arguments import (
    Commands,
    Parser,
    add_command,
    keywords,
    parse_numbers,
    parse_orders,
    refuse,
)
from rsurf._cli.exit_codes import ExitCode
from rsurf._cli.output import add_output, require_matplotlib, save_figure, write_report
from rsurf._cli.shared_flags import SOURCE_FLAGS, add_source

if TYPE_CHECKING:
    import pandas as pd

# The keywords that every kind of model takes.
_MODEL_FLAGS = ("lags", "max_lags", "ic", "case", "fixed", "seasonal", "start", "end", "level")
# The keywords of every fit's `report`, and those of an asymmetric fit's alone.
_BOOTSTRAP_FLAGS = ("bootstrap", "seed")
_NARDL_REPORT_FLAGS = ("conventional", "robust")
_FILE_FLAGS = ("sheet", "encoding", "decimal")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "test",
        run=_run,
        purpose="estimate a model from a data file and test for a level relationship",
        examples=[
            "danish_data --y lrm --x lry ibo ide --ic aic",
            "macrodata --y realcons --x realdpi --asymmetric realdpi --json",
            "macrodata --y tbilrate --x infl --quantile 0.25 0.5 0.75",
            "grunfeld --y invest --x value capital --unit firm --time year --lags 1",
        ],
    )
    parser.add_argument(
        "file", help="a CSV, TSV, .xlsx or .dta file; or danish_data, macrodata or grunfeld"
    )
    _add_model_flags(parser)
    _add_bootstrap_flags(parser)
    _add_asymmetric_flags(parser)
    _add_quantile_and_panel_flags(parser)
    _add_file_flags(parser)
    add_source(parser)
    add_output(parser)
    parser.add_argument("--plots", metavar="DIR", help="write the model's plots into this folder")


def _add_model_flags(parser: Parser) -> None:
    group = parser.add_argument_group("the model")
    group.add_argument("--y", required=True, metavar="NAME", help="the dependent variable")
    group.add_argument(
        "--x",
        nargs="*",
        action="extend",
        default=[],
        metavar="NAME",
        help="the regressors; none gives a unit-root test",
    )
    group.add_argument("--case", help="deterministic terms: 1 to 11, or I to XI (default 3)")
    group.add_argument(
        "--lags",
        type=parse_orders,
        metavar="P,Q1,...",
        help="lag orders; '.' leaves one to be chosen",
    )
    group.add_argument(
        "--max-lags",
        type=parse_orders,
        metavar="P,Q1,...",
        help="the largest orders searched (default 4, or less in a small sample)",
    )
    group.add_argument("--ic", help="aic, bic or hqic (default bic)")
    group.add_argument(
        "--fixed",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="untested regressors without lags",
    )
    group.add_argument(
        "--seasonal", nargs="?", type=int, const=True, metavar="PERIOD", help="add seasonal dummies"
    )
    group.add_argument(
        "--start", metavar="DATE", help="first row of the estimation sample; lags reach before it"
    )
    group.add_argument("--end", metavar="DATE", help="last row of the estimation sample")
    group.add_argument(
        "--level", type=float, help="significance level of the decision (default 0.05)"
    )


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
        action="extend",
        metavar="NAME",
        help="split these into rises and falls",
    )
    group.add_argument("--method", help="ols or two-step (default ols)")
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
        "--quantile", nargs="+", type=parse_numbers, metavar="Q", help="one or more quantiles"
    )
    group.add_argument("--unit", metavar="NAME", help="the column that names a panel's units")
    group.add_argument("--effects", help="none, entity or twoway (default entity)")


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
        action="extend",
        metavar="MARK",
        help="further marks for a missing value, such as -999",
    )
    group.add_argument("--sheet", help="the worksheet of an .xlsx file")
    group.add_argument("--encoding", help="a text file's encoding, such as cp1251")
    group.add_argument("--decimal", metavar="MARK", help="'.' or ',', where a file is ambiguous")


def _parse_condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (equals and column.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} must be COLUMN=VALUE, such as Country=Denmark")
    return column.strip(), value.strip()


def _where(arguments: argparse.Namespace) -> dict[str, str | list[str]]:
    """Return each column's one value, or the list of its several."""
    values: dict[str, list[str]] = {}
    for column, value in arguments.where or []:
        values.setdefault(column, []).append(value)
    return {column: kept[0] if len(kept) == 1 else kept for column, kept in values.items()}


def _run(arguments: argparse.Namespace) -> ExitCode:
    if arguments.save and _is_same_file(arguments.save, arguments.file):
        raise rsurf.InputError(
            f"--save would overwrite the data in {arguments.file}: choose another name"
        )
    if arguments.plots:
        require_matplotlib()
    _check_flags(arguments)

    fit = _fit(_read_data(arguments), arguments)
    options = keywords(arguments, *_BOOTSTRAP_FLAGS, *_NARDL_REPORT_FLAGS)
    if arguments.no_bootstrap:
        options["bootstrap"] = 0
    write_report(fit.report(**options), arguments)

    if arguments.plots:
        for kind in fit.plot_kinds:
            save_figure(fit.plot(kind), os.path.join(arguments.plots, f"{kind}.png"))
    return ExitCode.DONE


def _is_same_file(first: str, second: str) -> bool:
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)


def _is_nardl(arguments: argparse.Namespace) -> bool:
    """Whether regressors are split in a model of one time series at the mean."""
    return bool(arguments.asymmetric) and arguments.unit is None and not arguments.quantile


def _check_flags(arguments: argparse.Namespace) -> None:
    """Refuse flags that do not go together."""
    if arguments.no_dates:
        refuse(arguments, ["time", "unit"], "needs dates, so it does not go with --no-dates")

    if arguments.no_bootstrap:
        refuse(arguments, _BOOTSTRAP_FLAGS, "does not go with --no-bootstrap")

    if arguments.unit is None:
        refuse(arguments, ["effects"], "is for panels: give --unit and --time too")
    elif arguments.time is None:
        raise rsurf.InputError("a panel needs --time as well as --unit")

    if not _is_nardl(arguments):
        reason = "goes with --asymmetric, for one time series at the mean"
        refuse(arguments, ["method", *_NARDL_REPORT_FLAGS], reason)

    if arguments.unit is not None:
        refuse(arguments, ["quantile", *_BOOTSTRAP_FLAGS], "is for one time series, not a panel")


def _read_data(arguments: argparse.Namespace) -> pd.DataFrame:
    columns = [arguments.y, *arguments.x]
    columns += arguments.fixed or []
    columns += keywords(arguments, "unit", "time").values()
    columns += _where(arguments)
    return rsurf.read_data(arguments.file, columns=columns, **keywords(arguments, *_FILE_FLAGS))


def _fit(data: pd.DataFrame, arguments: argparse.Namespace) -> rsurf.Fit | rsurf.JointQARDLFit:
    """Fit the kind of model that the flags ask for."""
    options = keywords(arguments, "y", "x", "time", "asymmetric", *_MODEL_FLAGS, *SOURCE_FLAGS)
    options |= keywords(arguments, "allow_gaps", "missing")
    if arguments.where:
        options["where"] = _where(arguments)
    if arguments.no_dates:
        options["time"] = False

    if arguments.unit is not None:
        return rsurf.panel_ardl(data, **options, **keywords(arguments, "unit", "effects"))
    if arguments.quantile:
        return rsurf.qardl(data, **options, quantile=_quantile(arguments))
    if arguments.asymmetric:
        return rsurf.nardl(data, **options, **keywords(arguments, "method"))
    return rsurf.ardl(data, **options)


def _quantile(arguments: argparse.Namespace) -> float | list[float]:
    """Return the one quantile, or all of them for a joint fit. Commas and spaces both separate."""
    quantiles = [quantile for group in arguments.quantile for quantile in group]
    return quantiles[0] if len(quantiles) == 1 else quantiles
