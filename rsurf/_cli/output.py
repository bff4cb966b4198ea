"""Print a command's report, and save reports and figures."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from rsurf import InputError
from rsurf._core.choices import FORMATS
from rsurf._core.errors import import_extra
from rsurf._core.storage import save_file

from .arguments import Parser, keywords, refuse

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rsurf import Result

_DOTS_PER_INCH = 130
_PRINTED_FORMATS = [name for name in FORMATS.values() if name not in ("word", "excel")]
_TABLE_FLAGS = ("digits", "stars", "caption", "label")


def add_output(parser: Parser) -> None:
    """Add the flags that `check_output`, `save_report` and `print_report` read."""
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format", choices=_PRINTED_FORMATS, default="text", help="what to print (default text)"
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
    group.add_argument(
        "--standalone", action="store_true", help="give LaTeX as a whole document, not a fragment"
    )

    group = parser.add_argument_group("one table")
    group.add_argument("--table", metavar="NAME", help="give only this table, such as long_run")
    group.add_argument("--digits", type=int, help="its decimal places")
    group.add_argument("--stars", action="store_true", help="mark p below 0.1, 0.05 and 0.01")
    group.add_argument("--caption", help="its title")
    group.add_argument("--label", help="its name for cross-references in LaTeX and HTML")


def _parse_report_path(path: str) -> str:
    """Refuse a name that `save` would refuse, but before the work is done."""
    if _format_of(path) is None:
        raise argparse.ArgumentTypeError(
            f"a report's file name must end in {', '.join(FORMATS)}, unlike {path!r}"
        )
    return path


def _format_of(path: str | None) -> str | None:
    _, ending = os.path.splitext(path or "")
    return FORMATS.get(ending.lower())


def check_output(arguments: argparse.Namespace) -> None:
    """Refuse what cannot be given, before the work is done."""
    saved = _format_of(arguments.save)
    if saved == "word":
        import_extra("docx", "word")
    if "latex" not in (saved, arguments.format):
        refuse(arguments, ["standalone"], "goes with --format latex, or with saving a .tex file")


def write_report(report: Result, arguments: argparse.Namespace) -> None:
    report = chosen_part(report, arguments)
    save_report(report, arguments)
    print_report(report, arguments)


def chosen_part(report: Result, arguments: argparse.Namespace) -> Result:
    options = keywords(arguments, *_TABLE_FLAGS)
    if arguments.table is None and not options:
        return report
    if arguments.table is None and len(report.table_names) > 1:
        refuse(arguments, _TABLE_FLAGS, f"needs --table: one of {', '.join(report.table_names)}")
    return report.select_table(arguments.table, **options)


def save_report(report: Result, arguments: argparse.Namespace) -> None:
    """Files are written first, so that nothing that happens to standard output can lose them."""
    if _format_of(arguments.save) == "latex":
        report.to_latex(arguments.save, standalone=arguments.standalone)
    elif arguments.save:
        report.save(arguments.save)


def print_report(report: Result, arguments: argparse.Namespace) -> None:
    if sys.stdout is None:
        if arguments.save:
            return
        raise BrokenPipeError

    renderers: dict[str, Callable[[], str]] = {
        "text": lambda: f"{report.summary()}\n",
        "html": report.to_html,
        "latex": lambda: report.to_latex(standalone=arguments.standalone),
        "markdown": report.to_markdown,
        "csv": report.to_csv,
        "json": report.to_json,
    }
    text = renderers[arguments.format]()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Text is for the console, and must survive a narrow encoding. The rest is for files.
        encoding = None if arguments.format == "text" else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    sys.stdout.write(text)
    sys.stdout.flush()


def require_matplotlib() -> None:
    """Say how to install matplotlib, if it is missing, before the work is done."""
    import_extra("matplotlib", "plot")


def save_figure(figure: Figure, path: str) -> None:
    """Write a figure in the format of its name's ending, making its folder, and close it."""
    pyplot = import_extra("matplotlib.pyplot", "plot")
    stem, ending = os.path.splitext(path)
    ending = ending or ".png"
    buffer = io.BytesIO()
    try:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        figure.savefig(buffer, format=ending.removeprefix("."), dpi=_DOTS_PER_INCH)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write the plot {path}: {reason}") from error
    finally:
        pyplot.close(figure)
    save_file(stem + ending, buffer.getvalue())
