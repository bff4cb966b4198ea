"""The command line that the size studies share."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Collection


def run_studies(
    description: str | None, names: Collection[str], run: Callable[[str, int | None], bool]
) -> int:
    """Run the studies that the command names, or all. Returns 1 if a target is missed.

    `run` takes a study's name, and the samples for each row if the command gives them.
    """
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(names))
    parser.add_argument("--samples", type=int, help="for each row; each study has a default")
    arguments = parser.parse_args()
    if not set(arguments.studies) <= set(names):
        parser.error(f"the studies are {', '.join(names)}")

    met = [run(name, arguments.samples) for name in arguments.studies or names]
    return 0 if all(met) else 1
