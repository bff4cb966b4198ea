"""Measure the true size of large panels' 5% bounds, by drawing every unit.

    python benchmarks/large_panels.py

`verify` and the sweep share the surfaces' short cut, and so could not see an error in it.
"""

from __future__ import annotations

import math
from itertools import product

import numpy as np
from joblib import Parallel, delayed

import rsurf
from rsurf._bounds.simulation.block import Block
from rsurf._bounds.simulation.panel import draw_every_unit
from rsurf._core.choices import BoundsStat, Effects
from rsurf._core.design import make_design
from rsurf._kernels.seeds import stream_key

LEVEL = 0.05
REPS = 100_000
CASE = 3
SHAPES = ((200, 15), (500, 15), (120, 60))  # units and nobs
EFFECTS: tuple[Effects, ...] = ("none", "entity")
REGRESSORS = (1, 4, 13)
STATS: tuple[BoundsStat, ...] = ("F", "t", "Fx")


def true_sizes(seed: int, shape: tuple[int, int], effects: Effects, k: int) -> list[float]:
    """Of each statistic's lower bound, and then its upper one."""
    units, nobs = shape
    design = make_design(CASE, k, nobs, units=units, effects=effects)
    draws = draw_every_unit(design, (CASE,), Block(stream_key(seed), 0, REPS))

    sizes = []
    for stat in STATS:
        bounds = rsurf.critical_values(
            stat, level=LEVEL, case=CASE, k=k, nobs=nobs, units=units, effects=effects
        )
        is_beyond = np.less if stat == "t" else np.greater
        for values, bound in zip(draws[stat, CASE], bounds, strict=True):
            sizes.append(float(np.mean(is_beyond(values, bound))))
    return sizes


def main() -> None:
    cells = list(product(SHAPES, EFFECTS, REGRESSORS))
    tasks = (delayed(true_sizes)(seed, *cell) for seed, cell in enumerate(cells))
    rows = Parallel(-1, backend="threading")(tasks)

    columns = [f"{stat} {bound}" for stat in STATS for bound in ("I(0)", "I(1)")]
    print(f"| units | nobs | effects | k | {' | '.join(columns)} |")
    for ((units, nobs), effects, k), sizes in zip(cells, rows, strict=True):
        figures = " | ".join(f"{size:.4f}" for size in sizes)
        print(f"| {units} | {nobs} | {effects} | {k} | {figures} |")

    std_error = math.sqrt(LEVEL * (1 - LEVEL) / REPS)
    print(f"From {np.min(rows):.4f} to {np.max(rows):.4f}; the standard error is {std_error:.4f}")


if __name__ == "__main__":
    main()
