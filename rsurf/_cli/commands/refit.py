"""The command refit."""

from __future__ import annotations

import argparse
from typing import Any

from rsurf._bounds.families import FAMILIES
from rsurf._cli.arguments import add_command, add_workers, given


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "refit",
        run,
        "simulate a campaign and fit surfaces to it; the same command resumes",
        "--out my-surfaces --preset smoke --family linear",
        "--out my-surfaces --step fit",
        "--out all-surfaces --preset shipped --step estimate",
    )
    parser.add_argument(
        "--out",
        required=True,
        metavar="DIR",
        help="the campaign's folder, later used as --surfaces",
    )
    parser.add_argument(
        "--plan", metavar="FILE", help="a TOML plan (default: the one stored in the folder)"
    )
    parser.add_argument("--preset", help="smoke (under a minute) or shipped (hours)")
    parser.add_argument(
        "--family", help=f"one of {', '.join(FAMILIES)} (default: all in the preset or folder)"
    )
    parser.add_argument("--seed", type=int, help="replaces the plan's seed")
    parser.add_argument("--errors", help="normal, or Student's t such as t5; replaces the plan's")
    parser.add_argument("--step", help="estimate, simulate or fit (default: all)")
    add_workers(parser)


def run(arguments: argparse.Namespace) -> None:
    from rsurf.fitting.refit import refit

    refit(
        **given(
            arguments,
            "out",
            "plan",
            "preset",
            "family",
            "seed",
            "errors",
            "step",
            "workers",
            "scheduler",
        )
    )
