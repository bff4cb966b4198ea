"""The command test: from a data file to a verdict."""

from __future__ import annotations

import argparse
import os
from typing import Any

from rsurf._cli.arguments import (
    add_command,
    add_output,
    add_source,
    given,
    numbers,
    orders,
    refuse,
    write,
)
from rsurf._core.errors import InputError, import_extra

_SHARED = (
    "lags",
    "max_lags",
    "ic",
    "case",
    "fixed",
    "seasonal",
    "start",
    "end",
    "level",
    "surfaces",
    "strict",
)
_SYMMETRY = ("robust", "bootstrap", "seed")


def register(commands: Any) -> None:
    parser = add_command(
        commands, "test", run, "estimate a model from a data file and run the bounds test",
        "danish_data --y lrm --x lry ibo ide --ic aic",
        "macrodata --y realcons --x realdpi --asymmetric realdpi --json",
        "macrodata --y tbilrate --x infl --quantile 0.25 0.5 0.75",
        "grunfeld --y invest --x value capital --unit firm --time year --lags 1",
    )  # fmt: skip
    parser.add_argument(
        "file", help="a CSV, TSV, .xlsx or .dta file; or danish_data, macrodata or grunfeld"
    )
    model = parser.add_argument_group("the model")
    model.add_argument("--y", required=True, metavar="NAME", help="the dependent variable")
    model.add_argument(
        "--x",
        nargs="*",
        action="extend",
        default=[],
        metavar="NAME",
        help="the regressors; none gives a unit-root test",
    )
    model.add_argument("--case", help="deterministic terms: 1 to 11, or I to XI (default 3)")
    model.add_argument(
        "--lags", type=orders, metavar="P,Q1,...", help="lag orders; '.' leaves one to be chosen"
    )
    model.add_argument(
        "--max-lags",
        type=orders,
        metavar="P,Q1,...",
        help="the largest orders searched (default 4)",
    )
    model.add_argument("--ic", help="aic, bic or hqic (default bic)")
    model.add_argument(
        "--fixed",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="untested regressors without lags",
    )
    model.add_argument(
        "--seasonal", nargs="?", type=int, const=True, metavar="PERIOD", help="add seasonal dummies"
    )
    model.add_argument(
        "--start", metavar="DATE", help="first row of the estimation sample; lags reach before it"
    )
    model.add_argument("--end", metavar="DATE", help="last row of the estimation sample")
    model.add_argument(
        "--level", type=float, help="significance level of the decision (default 0.05)"
    )
    split = parser.add_argument_group("asymmetric models")
    split.add_argument(
        "--asymmetric",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="split these into rises and falls",
    )
    split.add_argument("--method", help="ols or two-step (default ols)")
    split.add_argument(
        "--robust", action="store_true", help="heteroskedasticity-robust symmetry tests"
    )
    split.add_argument("--bootstrap", type=int, metavar="REPS", help="bootstrap the symmetry tests")
    split.add_argument("--seed", type=int, help="seed of the bootstrap (default 0)")
    split.add_argument(
        "--conventional",
        action="store_true",
        help="also show the linear bounds used in published work",
    )
    other = parser.add_argument_group("quantile and panel models")
    other.add_argument(
        "--quantile", nargs="+", type=numbers, metavar="Q", help="one or more quantiles"
    )
    other.add_argument("--unit", metavar="NAME", help="the column that names a panel's units")
    other.add_argument("--effects", help="none, entity or twoway (default entity)")
    reading = parser.add_argument_group("the file")
    reading.add_argument(
        "--time", metavar="NAME", help="the column of dates (default: found in the file)"
    )
    reading.add_argument(
        "--no-dates", action="store_true", help="take the rows as consecutive, in their order"
    )
    reading.add_argument("--sheet", help="the worksheet of an .xlsx file")
    reading.add_argument("--encoding", help="a text file's encoding, such as cp1251")
    reading.add_argument("--decimal", metavar="MARK", help="'.' or ',', where a file is ambiguous")
    add_source(parser)
    add_output(parser)
    parser.add_argument("--plots", metavar="DIR", help="write the model's plots into this folder")


def _fit(arguments: argparse.Namespace) -> Any:
    import rsurf

    names = [
        arguments.y,
        *arguments.x,
        *(arguments.fixed or []),
        *given(arguments, "unit", "time").values(),
    ]
    options = given(arguments, *_SHARED, "time", "asymmetric")
    if arguments.no_dates:
        refuse(arguments, ("time", "unit"), "needs dates, so it does not go with --no-dates")
        options["time"] = False
    if arguments.unit is None:
        refuse(arguments, ("effects",), "is for panels: give --unit and --time too")
    elif arguments.time is None:
        raise InputError("a panel needs --time as well as --unit")
    if arguments.unit or arguments.quantile or not arguments.asymmetric:
        refuse(
            arguments,
            ("method", "conventional", *_SYMMETRY),
            "goes with --asymmetric, for one time series at the mean",
        )
    data = rsurf.read_data(
        arguments.file, columns=names, **given(arguments, "sheet", "encoding", "decimal")
    )
    if arguments.unit is not None:
        refuse(arguments, ("quantile",), "is for one time series, not a panel")
        return rsurf.panel_ardl(
            data, arguments.y, arguments.x, **options, **given(arguments, "unit", "effects")
        )
    if arguments.quantile:
        taus = [tau for group in arguments.quantile for tau in group]
        return rsurf.qardl(
            data, arguments.y, arguments.x, quantile=taus if len(taus) > 1 else taus[0], **options
        )
    if arguments.asymmetric:
        fit = rsurf.nardl(data, arguments.y, arguments.x, **options, **given(arguments, "method"))
        return fit.report(**given(arguments, "conventional", *_SYMMETRY))
    return rsurf.ardl(data, arguments.y, arguments.x, **options)


def run(arguments: argparse.Namespace) -> None:
    paths = arguments.save or "", arguments.file
    if all(map(os.path.exists, paths)) and os.path.samefile(*paths):
        raise InputError(
            f"--save would overwrite the data in {arguments.file}: choose another name"
        )
    if arguments.plots:
        import_extra("matplotlib", "plot")
    fit = _fit(arguments)
    write(fit, arguments)
    if arguments.plots:
        from rsurf._reports import plots

        for kind in fit.plot_kinds:
            plots.save(fit.plot(kind), os.path.join(arguments.plots, f"{kind}.png"))
