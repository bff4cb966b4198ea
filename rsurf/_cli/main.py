"""Parse the command line, run one command, and turn errors into messages and exit codes."""

from __future__ import annotations

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from rsurf import __version__
from rsurf._core.errors import RsurfError

from .arguments import Parser
from .commands import lookup as lookups
from .commands import model as models
from .commands import refit as refitting
from .commands import verify as verifying

_EXAMPLES = """examples:
  rsurf test danish_data --y lrm --x lry ibo ide
  rsurf pvalue -4.55 --stat t --case 3 --k 3 --nobs 52 --lags 3,1,3,2
  rsurf cv --help

exit codes: 0 done, 1 verification disagrees, 2 bad input, 130 interrupted"""


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="rsurf",
        description="The ARDL bounds test, with critical values that fit the model.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"rsurf {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (models, lookups, verifying, refitting):
        module.register(commands)
    return parser


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    print(f"rsurf: warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A narrow console encoding must not end the run.
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            code = int(arguments.run(arguments) or 0)
            sys.stdout.flush()
        except RsurfError as error:
            print(f"rsurf: error: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print("rsurf: interrupted. A refit resumes with the same command.", file=sys.stderr)
            return 130
        except BrokenPipeError:  # The reader has left, as `head` does.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
    return code
