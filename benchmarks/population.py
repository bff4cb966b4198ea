"""A population of ordinary processes: each sample draws its own process, length and width."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from processes import Process

KINDS = ("none", "stationary", "pushed", "moving", "related")
_ROWS = (35, 45, 60, 90)
_MAX_REGRESSORS = 3
_NEGATIVE_SLOPES = 0.3


class Member(NamedTuple):
    data: pd.DataFrame
    k: int
    max_lags: int


def draw_member(kind: str, generator: np.random.Generator) -> Member:
    """Only the kind ``related`` has a level relationship."""
    rows = int(generator.choice(_ROWS))
    k = int(generator.integers(1, _MAX_REGRESSORS + 1))
    process = _of_kind(kind, _short_run(k, generator), k, generator)
    return Member(process.sample(rows, k, generator), k, max_lags=3 if rows < 50 else 4)


def _short_run(k: int, generator: np.random.Generator) -> Process:
    def one(low: float, high: float, share: float) -> float:
        return generator.uniform(low, high) if generator.random() < share else 0.0

    def each(low: float, high: float, share: float) -> tuple[float, ...]:
        return tuple(one(low, high, share) for _ in range(k))

    return Process(
        phi=one(-0.4, 0.5, share=0.6),
        w=each(-0.2, 0.9, share=1),
        w1=each(-0.4, 0.4, share=0.4),
        A=one(0, 0.5, share=0.6),
        mu=each(0, 0.8, share=0.5),
        f=each(0, 0.2, share=0.2),
        rho=each(0.1, 0.6, share=0.2),
    )


def _of_kind(kind: str, process: Process, k: int, generator: np.random.Generator) -> Process:
    speed = generator.uniform(0.15, 0.8)
    signs = np.where(generator.random(k) < _NEGATIVE_SLOPES, -1, 1)
    b = tuple(speed * signs * generator.uniform(0.3, 1.2, k))
    return {
        "none": process,
        "stationary": process._replace(a=-speed),
        "pushed": process._replace(b=b, rho=0.5, mu=0.0, f=0.0),
        "moving": process._replace(phi=0.0, theta=generator.uniform(-0.6, -0.3)),
        "related": process._replace(a=-speed, b=b),
    }[kind]
