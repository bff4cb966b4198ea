"""Parse the command line, run one command, and turn errors into messages and exit codes."""

from __future__ import annotations

import _thread
import gc
import os
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from rsurf import RsurfError, __version__
from rsurf._core.options import options_as_flags

from .arguments import Parser
from .commands import lookup, model, refit, verify
from .exit_codes import ExitCode
from .messages import tell, warn_of_confidence_levels
from .output import check_output

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_FINALISER_SECONDS = 0.01

_EPILOG = """examples:
  rsurf test danish_data --y lrm --x lry ibo ide
  rsurf pvalue -4.55 --stat t --case 3 --k 3 --nobs 52 --lags 3,1,3,2
  rsurf cv --help

exit codes: 0 done, 1 verification disagrees, 2 bad input, 3 failed, 130 interrupted"""


def build_parser() -> Parser:
    parser = Parser(
        prog="rsurf",
        description="The ARDL bounds test, with critical values that fit the model.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"rsurf {__version__}")

    commands = parser.add_subparsers(
        title="commands", dest="command", metavar="COMMAND", required=True
    )
    for module in (model, lookup, verify, refit):
        module.register(commands)
    return parser


def run_as_process() -> int:
    """The entry point of the `rsurf` command, which has the process to itself.

    The libraries make many objects as they load, and next to no garbage. Looking for it at the
    usual rate, and once more at the exit, would take a good part of a short run.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    sys.unraisablehook = partial(_repeat_lost_interrupt, sys.unraisablehook)
    try:
        exit_code = main()
    except Exception:
        import traceback

        traceback.print_exc()
        exit_code = ExitCode.FAILED.value
    gc.freeze()
    return exit_code


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that `argv` gives, and return the exit code."""
    arguments = build_parser().parse_args(argv)
    warn_of_confidence_levels(getattr(arguments, "level", None))
    with warnings.catch_warnings(), options_as_flags():
        warnings.showwarning = _show_warning
        try:
            if hasattr(arguments, "save"):
                check_output(arguments)
            exit_code: ExitCode = arguments.run(arguments)
        except RsurfError as error:
            tell(f"error: {error}")
            exit_code = ExitCode.BAD_INPUT
        except MemoryError:
            tell("error: out of memory. Use a smaller model or fewer draws")
            exit_code = ExitCode.FAILED
        except KeyboardInterrupt:
            resumes = arguments.command == "refit"
            tell("interrupted. The same command resumes." if resumes else "interrupted")
            exit_code = ExitCode.INTERRUPTED
        except BrokenPipeError:
            _discard_output()
            exit_code = ExitCode.BROKEN_PIPE
        except OSError as error:  # such as a full disk behind standard output
            _discard_output()
            tell(f"error: cannot use {error.filename or 'standard output'}: {error.strerror}")
            exit_code = ExitCode.BAD_INPUT
    return exit_code.value


def _repeat_lost_interrupt(
    usual_hook: Callable[[sys.UnraisableHookArgs], object], unraisable: sys.UnraisableHookArgs
) -> None:
    """Python drops a Ctrl-C that lands in a finaliser. Raise it again once that has ended."""
    if isinstance(unraisable.exc_value, KeyboardInterrupt):
        threading.Timer(_FINALISER_SECONDS, _thread.interrupt_main).start()
    else:
        usual_hook(unraisable)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    tell(f"warning: {message}")


def _discard_output() -> None:
    """Keep Python's last flush from failing too, once a reader such as `head` has left."""
    if sys.stdout is None:
        return
    with suppress(OSError):  # A stream in its place may have no file behind it.
        descriptor = sys.stdout.fileno()
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
