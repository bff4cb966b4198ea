"""The command verify: one design, or a sweep over a family's domain."""

from __future__ import annotations

import argparse

import rsurf
from rsurf._cli.arguments import Commands, add_command, keywords, refuse
from rsurf._cli.exit_codes import ExitCode
from rsurf._cli.output import add_output, require_matplotlib, save_figure, write_report
from rsurf._cli.shared_flags import (
    DESIGN_FLAGS,
    SOURCE_FLAGS,
    WORKER_FLAGS,
    add_design,
    add_levels,
    add_source,
    add_workers,
)
from rsurf._core.choices import FAMILY_NAMES

_SIMULATION_FLAGS = ("reps", "seed", "errors")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "verify",
        run=_run,
        purpose="check critical values by a fresh simulation; exits with 1 if they disagree",
        examples=[
            "--stat F --case 3 --k 3 --nobs 52 --lags 3,1,3,2 --seed 1",
            "--sweep 5 --family linear --reps 2000",
        ],
    )
    # A sweep takes no design, so here no part of one is required or filled in.
    add_design(parser, default_stat=None, needs_case=False, needs_k=False)
    add_source(parser)
    add_levels(parser)
    parser.add_argument(
        "--reps",
        type=int,
        help="draws (default 100000; in a sweep, about a second's worth a design)",
    )
    parser.add_argument(
        "--seed", type=int, help="default: a new one, which is printed; 0 in a sweep"
    )
    parser.add_argument(
        "--errors", help="normal, or Student's t such as t5 (default: the surfaces' own)"
    )

    sweep = parser.add_argument_group("a sweep")
    sweep.add_argument(
        "--sweep", type=int, metavar="N", help="check N fresh designs from across a family's domain"
    )
    sweep.add_argument("--family", help=f"one of {', '.join(FAMILY_NAMES)} (default linear)")
    sweep.add_argument(
        "--plot", metavar="FILE", help="draw the size errors to a .png, .pdf or .svg file"
    )

    add_workers(parser)
    add_output(parser)


def _run(arguments: argparse.Namespace) -> ExitCode:
    agrees = _verify_one_design(arguments) if arguments.sweep is None else _sweep(arguments)
    return ExitCode.DONE if agrees else ExitCode.DISAGREEMENT


def _verify_one_design(arguments: argparse.Namespace) -> bool:
    refuse(arguments, ["family", "plot", "scheduler"], "goes with --sweep")
    if arguments.case is None or arguments.k is None:
        raise rsurf.InputError("give --case and --k for one design, or --sweep N for many")

    options = keywords(
        arguments, "level", "workers", *_SIMULATION_FLAGS, *DESIGN_FLAGS, *SOURCE_FLAGS
    )
    verification = rsurf.verify(arguments.stat or "F", **options)
    write_report(verification, arguments)
    return verification.ok


def _sweep(arguments: argparse.Namespace) -> bool:
    one_design_flags = [*DESIGN_FLAGS, "stat", "level"]
    refuse(arguments, one_design_flags, "describes one design, and --sweep draws its own")
    if arguments.plot:
        require_matplotlib()

    options = keywords(arguments, "family", "surfaces", *_SIMULATION_FLAGS, *WORKER_FLAGS)
    sweep = rsurf.sweep(arguments.sweep, **options)
    try:
        write_report(sweep, arguments)
    finally:  # A sweep is too dear to lose its plot to a closed pipe.
        if arguments.plot:
            save_figure(sweep.plot(), arguments.plot)
    return sweep.ok
