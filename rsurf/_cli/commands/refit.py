"""The command refit."""

from __future__ import annotations

import argparse

import rsurf
from rsurf._cli.arguments import Commands, add_command, keywords
from rsurf._cli.exit_codes import ExitCode
from rsurf._cli.shared_flags import WORKER_FLAGS, add_workers
from rsurf._core.choices import FAMILY_NAMES

_CAMPAIGN_FLAGS = ("out", "plan", "preset", "family", "seed", "errors", "step")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "refit",
        run=_run,
        purpose="simulate a campaign and fit surfaces to it; the same command resumes",
        examples=[
            "--out my-surfaces --preset smoke --family linear",
            "--out my-surfaces --step fit",
            "--out all-surfaces --preset shipped --step estimate",
        ],
    )
    parser.add_argument(
        "--out",
        required=True,
        metavar="DIR",
        help="the campaign's folder, later used as --surfaces",
    )
    parser.add_argument(
        "--plan",
        metavar="FILE",
        help="a TOML plan, or another folder's campaign.json (default: this folder's)",
    )
    parser.add_argument("--preset", help="smoke (under a minute) or shipped (hours)")
    parser.add_argument(
        "--family", help=f"one of {', '.join(FAMILY_NAMES)} (default: all in the preset or folder)"
    )
    parser.add_argument("--seed", type=int, help="replaces the plan's seed")
    parser.add_argument("--errors", help="normal, or Student's t such as t5; replaces the plan's")
    parser.add_argument("--step", help="estimate, simulate or fit (default: all)")
    add_workers(parser)


def _run(arguments: argparse.Namespace) -> ExitCode:
    rsurf.refit(**keywords(arguments, *_CAMPAIGN_FLAGS, *WORKER_FLAGS))
    return ExitCode.DONE
