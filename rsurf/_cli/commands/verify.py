"""The command verify: one design, or a sweep over a family's domain."""

from __future__ import annotations

import argparse
from typing import Any

from rsurf._bounds.families import FAMILIES
from rsurf._cli.arguments import (
    DESIGN_FLAGS,
    add_command,
    add_design,
    add_output,
    add_workers,
    given,
    numbers,
    refuse,
    write,
)
from rsurf._core.errors import InputError, import_extra


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "verify",
        run,
        "check critical values by a fresh simulation; exits with 1 if they disagree",
        "--stat F --case 3 --k 3 --nobs 52 --lags 3,1,3,2 --seed 1",
        "--sweep 5 --family linear --reps 2000",
    )
    add_design(parser, required=False)
    parser.add_argument("--level", type=numbers, help="fractions (default 0.1,0.05,0.025,0.01)")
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
    sweep.add_argument("--family", help=f"one of {', '.join(FAMILIES)} (default linear)")
    sweep.add_argument(
        "--plot", metavar="FILE", help="draw the size errors to a .png, .pdf or .svg file"
    )
    add_workers(parser)
    add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    shared = given(arguments, "reps", "seed", "errors", "workers", "surfaces")
    if arguments.sweep is not None:
        return _sweep(arguments, shared)
    from rsurf._bounds.verify import verify

    refuse(arguments, ("family", "plot", "scheduler"), "goes with --sweep")
    if arguments.case is None or arguments.k is None:
        raise InputError("give --case and --k for one design, or --sweep N for many")
    report = verify(
        arguments.stat or "F", **shared, **given(arguments, *DESIGN_FLAGS, "level", "strict")
    )
    write(report, arguments)
    return int(not report.ok)


def _sweep(arguments: argparse.Namespace, shared: dict[str, Any]) -> int:
    from rsurf._reports import plots
    from rsurf.fitting.sweep import audit
    from rsurf.fitting.sweep_report import sweep_report

    refuse(
        arguments,
        (*DESIGN_FLAGS, "stat", "level"),
        "describes one design, and --sweep draws its own",
    )
    if arguments.plot:
        import_extra("matplotlib", "plot")
    result = audit(arguments.sweep, **shared, **given(arguments, "family", "scheduler"))
    write(sweep_report(result), arguments)
    if arguments.plot:
        plots.save(plots.size_errors(result.cells[result.cells["level"] == 0.05]), arguments.plot)
    return int(not result.ok)
