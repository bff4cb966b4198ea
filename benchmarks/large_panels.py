"""Measure the true size of large panels' 5% bounds, by drawing every unit.

    python benchmarks/large_panels.py

`verify` and the sweep share the surfaces' short cut, and so cannot see its error.
"""

from __future__ import annotations

import math

import numpy as np
from joblib import Parallel, delayed

import rsurf
from rsurf._bounds.simulation.block import Block
from rsurf._bounds.simulation.panel import draw_block
from rsurf._core.choices import BoundsStat, Effects
from rsurf._core.design import make_design
from rsurf._kernels.seeds import stream_key

LEVEL = 0.05
REPS = 40_000
CASE = 3
NOBS = 15
UNITS = 200
STATS: tuple[BoundsStat, ...] = ("F", "t", "Fx")


def true_sizes(k: int, effects: Effects) -> list[float]:
    """Of each statistic's upper bound."""
    design = make_design(CASE, k, NOBS, units=UNITS, effects=effects)
    draws = draw_block(design, (CASE,), Block(stream_key(1), 0, REPS), brute_force=True)

    sizes = []
    for stat in STATS:
        _, (upper_draws,) = draws[stat, CASE]
        pvalues = rsurf.pvalue(
            upper_draws, stat, case=CASE, k=k, nobs=NOBS, units=UNITS, effects=effects
        )
        sizes.append(float(np.mean(pvalues.i1 < LEVEL)))
    return sizes


def main() -> None:
    cells = [(k, effects) for effects in ("none", "entity") for k in (1, 2, 4, 8, 13)]
    rows = Parallel(-1, backend="threading")(delayed(true_sizes)(*cell) for cell in cells)

    print(f"{UNITS} units, nobs {NOBS}; standard error {math.sqrt(LEVEL * (1 - LEVEL) / REPS):.4f}")
    print(f"| effects | k | {' | '.join(STATS)} |")
    for (k, effects), sizes in zip(cells, rows, strict=True):
        print(f"| {effects} | {k} | {' | '.join(f'{size:.3f}' for size in sizes)} |")


if __name__ == "__main__":
    main()
