"""Run all benchmarks, or the groups named: python benchmarks/run.py [GROUP ...]

Run it with nothing else at work. It exits with 1 when a target is missed.
"""

from __future__ import annotations

import importlib
import sys

from timing import Result

GROUPS = ("simulator", "lookups", "models", "bootstrap", "evidence", "campaigns")


def table_row(result: Result) -> str:
    target = result.target if result.met else f"{result.target} MISSED"
    return f"| {result.name} | {result.value:.3g} | {target} | {result.detail} |"


def main(groups: list[str]) -> int:
    if not set(groups) <= set(GROUPS):
        print(f"the groups are {', '.join(GROUPS)}", file=sys.stderr)
        return 2

    print("| benchmark | result | target | measured |")
    print("| --- | ---: | --- | --- |")
    exit_code = 0
    for group in groups or GROUPS:
        for result in importlib.import_module(group).results():
            print(table_row(result), flush=True)
            if not result.met:
                exit_code = 1
    return exit_code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
