"""The command test: from a data file to a verdict."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING, Any

import rsurf
from rsurf._cli.arguments import Commands, add_command, keywords, refuse
from rsurf._cli.exit_codes import ExitCode
from rsurf._cli.model_flags import add_model
from rsurf._cli.name_lists import names_in_table, possible_names
from rsurf._cli.output import (
    add_output,
    chosen_part,
    print_report,
    require_matplotlib,
    save_figure,
    save_report,
)
from rsurf._cli.shared_flags import SOURCE_FLAGS, add_source
from rsurf._core.choices import MAX_SERIES_ROWS

if TYPE_CHECKING:
    import pandas as pd

# The keywords that every kind of model takes.
_MODEL_FLAGS = ("y", "lags", "max_lags", "ic", "case", "cov", "hac_lags", "level")
_TERM_FLAGS = ("seasonal", "breaks", "trend_breaks", "impulses", "fourier")
_SAMPLE_FLAGS = ("time", "start", "end", "allow_gaps", "missing")
# The keywords of every fit's `report`, and those of an asymmetric fit's alone.
_BOOTSTRAP_FLAGS = ("bootstrap", "seed")
_NARDL_REPORT_FLAGS = ("conventional", "robust")
_TWO_STEP_FLAGS = ("bandwidth", "no_fully_modified")
_PANEL_FLAGS = ("effects", "estimator", "cce", "cce_lags")
_PLOT_FORMATS = ("png", "pdf", "svg")
_FILE_FLAGS = ("sheet", "encoding", "decimal", "missing")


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
            "grunfeld --y invest --x value --unit firm --time year --estimator pmg",
        ],
    )
    add_model(parser)
    add_source(parser)
    add_output(parser)
    parser.add_argument("--plots", metavar="DIR", help="write the model's plots into this folder")
    parser.add_argument("--plot-format", choices=_PLOT_FORMATS, help="theirs (default png)")
    parser.add_argument(
        "--full",
        action="store_true",
        help="also show the model's other forms, the best models and unit-root tests",
    )


def _run(arguments: argparse.Namespace) -> ExitCode:
    if arguments.save and _is_same_file(arguments.save, arguments.file):
        raise rsurf.InputError(
            f"--save would overwrite the data in {arguments.file}: choose another name"
        )
    if arguments.plots:
        require_matplotlib()
    _check_flags(arguments)

    fit = _fit(_read_data(arguments), arguments)
    options = keywords(arguments, "full", *_BOOTSTRAP_FLAGS, *_NARDL_REPORT_FLAGS)
    if arguments.no_bootstrap:
        options["bootstrap"] = 0
    report = fit.report(**options)
    chosen = chosen_part(report, arguments)

    save_report(chosen, arguments)
    if arguments.plots:
        _save_plots(fit, report, arguments.plots, arguments.plot_format or "png")
    print_report(chosen, arguments)
    return ExitCode.DONE


def _save_plots(
    fit: rsurf.Fit | rsurf.JointQARDLFit, report: rsurf.Report, folder: str, ending: str
) -> None:
    for kind in fit.plot_kinds:
        save_figure(fit.plot(kind), os.path.join(folder, f"{kind}.{ending}"))

    # These pictures show the very draws that the report used, if it used any.
    content = report.to_dict()
    members = content["quantiles"].values() if "quantiles" in content else [content]
    for name, test in (("evidence", fit.evidence), ("bootstrap", fit.bootstrap_test)):
        runs = [member[name] for member in members if member[name]]
        if runs:
            figure = test(runs[0]["reps"], runs[0]["seed"]).plot()
            save_figure(figure, os.path.join(folder, f"{name}.{ending}"))


def _is_same_file(first: str, second: str) -> bool:
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)


def _is_nardl(arguments: argparse.Namespace) -> bool:
    """Whether regressors are split in a model of one time series at the mean."""
    return bool(arguments.asymmetric) and arguments.unit is None and not arguments.quantile


def _check_flags(arguments: argparse.Namespace) -> None:
    """Refuse flags that do not go together."""
    if arguments.no_dates:
        refuse(arguments, ["time", "unit"], "needs dates, so it does not go with --no-dates")

    if arguments.plots is None:
        refuse(arguments, ["plot_format"], "goes with --plots")

    if arguments.no_bootstrap:
        refuse(arguments, _BOOTSTRAP_FLAGS, "does not go with --no-bootstrap")

    if arguments.unit is None:
        refuse(arguments, _PANEL_FLAGS, "is for panels: give --unit and --time too")

    if not _is_nardl(arguments):
        reason = "goes with --asymmetric, for one time series at the mean"
        refuse(arguments, ["method", *_TWO_STEP_FLAGS, *_NARDL_REPORT_FLAGS], reason)
    if arguments.method is None:
        refuse(arguments, _TWO_STEP_FLAGS, "goes with --method two-step")

    if arguments.unit is not None:
        refuse(arguments, ["quantile"], "is for one time series, not a panel")


def _read_data(arguments: argparse.Namespace) -> pd.DataFrame:
    columns = [arguments.y]
    for words in keywords(arguments, "x", "fixed").values():
        columns += possible_names(words)
    columns += keywords(arguments, "unit", "time").values()
    columns += _where(arguments)

    options = keywords(arguments, *_FILE_FLAGS)
    if arguments.unit is None and not arguments.where:
        options["max_rows"] = MAX_SERIES_ROWS
    return rsurf.read_data(arguments.file, columns=columns, **options)


def _where(arguments: argparse.Namespace) -> dict[str, str | list[str]]:
    """Return each column's one value, or the list of its several."""
    values: dict[str, list[str]] = {}
    for column, value in arguments.where or []:
        values.setdefault(column, []).append(value)
    return {column: kept[0] if len(kept) == 1 else kept for column, kept in values.items()}


def _fit(data: pd.DataFrame, arguments: argparse.Namespace) -> rsurf.Fit | rsurf.JointQARDLFit:
    """Fit the kind of model that the flags ask for."""
    options = _model_keywords(data, arguments)
    if arguments.unit is not None:
        return _fit_panel(data, options | keywords(arguments, "unit", *_PANEL_FLAGS))
    if arguments.quantile:
        return rsurf.qardl(data, **options, quantile=_quantile(arguments))
    if arguments.asymmetric:
        options |= keywords(arguments, "method", "bandwidth")
        return rsurf.nardl(data, **options, fully_modified=not arguments.no_fully_modified)
    return rsurf.ardl(data, **options)


def _model_keywords(data: pd.DataFrame, arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords that are not those of one kind of model alone."""
    options = keywords(arguments, *_MODEL_FLAGS, *_TERM_FLAGS, *_SAMPLE_FLAGS, *SOURCE_FLAGS)
    for flag, words in keywords(arguments, "x", "fixed", "asymmetric").items():
        options[flag] = names_in_table(words, data)

    if options.get("asymmetric") == []:
        options["asymmetric"] = None  # splits every regressor
    if arguments.where:
        options["where"] = _where(arguments)
    if arguments.no_dates:
        options["time"] = False
    return options


def _fit_panel(data: pd.DataFrame, options: dict[str, Any]) -> rsurf.PanelFit:
    if "time" in options:
        return rsurf.panel_ardl(data, **options)

    # A table with its dates across the top has no column of them for --time to name.
    try:
        return rsurf.panel_ardl(data, **options, time="time")
    except rsurf.InputError as error:
        # The error for a name that does not exist says in which keyword it was given.
        if getattr(error, "argument", None) == "time":
            raise rsurf.InputError("a panel needs --time as well as --unit") from error
        raise


def _quantile(arguments: argparse.Namespace) -> Any:
    """Return the one quantile, or for a joint fit their list or the name of their set."""
    (quantiles,) = arguments.quantile
    if isinstance(quantiles, list) and len(quantiles) == 1:
        return quantiles[0]
    return quantiles
