"""Print a command's report, and save reports and figures."""

from __future__ import annotations

import argparse
import os
import sys
from typing import TYPE_CHECKING

from rsurf import InputError
from rsurf._core.choices import FORMATS
from rsurf._core.errors import import_extra

from .arguments import Parser

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rsurf import Result

_DOTS_PER_INCH = 130


def add_output(parser: Parser) -> None:
    """Add the flags that `write_report` reads."""
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format",
        choices=list(FORMATS.values()),
        default="text",
        help="what to print (default text)",
    )
    group.add_argument(
        "--json",
        dest="format",
        action="store_const",
        const="json",
        help="the same as --format json",
    )
    group.add_argument(
        "--save",
        type=_parse_report_path,
        metavar="FILE",
        help=f"also write a file: {' '.join(FORMATS)}",
    )


def _parse_report_path(path: str) -> str:
    """Refuse a name that `save` would refuse, but before the work is done."""
    _, ending = os.path.splitext(path)
    if ending.lower() not in FORMATS:
        raise argparse.ArgumentTypeError(
            f"a report's file name must end in {', '.join(FORMATS)}, unlike {path!r}"
        )
    return path


def write_report(report: Result, arguments: argparse.Namespace) -> None:
    """Print the report in the chosen format, and save it if the user asked."""
    renderers = {
        "text": lambda: f"{report.summary()}\n",
        "html": report.to_html,
        "latex": report.to_latex,
        "markdown": report.to_markdown,
        "csv": report.to_csv,
        "json": report.to_json,
    }
    render = renderers[arguments.format]
    sys.stdout.write(render())

    if arguments.save:
        report.save(arguments.save)


def require_matplotlib() -> None:
    """Say how to install matplotlib, if it is missing, before the work is done."""
    import_extra("matplotlib", "plot")


def save_figure(figure: Figure, path: str) -> None:
    """Write a figure, making its folder if need be, and close it."""
    pyplot = import_extra("matplotlib.pyplot", "plot")
    try:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        figure.savefig(path, dpi=_DOTS_PER_INCH)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write the plot {path}: {reason}") from error
    finally:
        pyplot.close(figure)
