"""Run all benchmarks, or the groups named: python benchmarks/run.py [GROUP ...]

Run it with nothing else at work. It exits with 1 when a target is missed.
"""

from __future__ import annotations

import importlib
import sys

GROUPS = ("simulator", "lookups", "models", "campaigns")


def main(groups: list[str]) -> int:
    if not set(groups) <= set(GROUPS):
        print(f"the groups are {', '.join(GROUPS)}", file=sys.stderr)
        return 2
    print("| benchmark | result | target | measured |\n| --- | ---: | --- | --- |")
    met = []
    for group in groups or GROUPS:
        for result in importlib.import_module(group).results():
            target = (
                f">= {result.least:g}"
                if result.least
                else f"<= {result.most:g}"
                if result.most
                else ""
            )
            print(
                f"| {result.name} | {result.value:.3g} | "
                f"{target}{'' if result.met else ' MISSED'} | {result.detail} |",
                flush=True,
            )
            met.append(result.met)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
