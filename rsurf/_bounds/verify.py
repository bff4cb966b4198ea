"""`verify`, and the report that it returns."""

from __future__ import annotations

import secrets
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rsurf._core.checks import count, error_law
from rsurf._core.choices import Folder
from rsurf._core.design import make_design
from rsurf._core.levels import USUAL_LEVELS
from rsurf._reports.document import Block, Heading, Table, Text, decimal, percent
from rsurf._reports.result import Result

from .nulls import Null, find_null
from .true_size import compare

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike


class Verification(Result):
    """Looked-up critical values beside a fresh simulation.

    `ok` is false when a true size is further from its level than simulation noise, the number
    of comparisons and the surface's stated error allow. `table` has a row a comparison.
    """

    def __init__(
        self,
        nulls: dict[str, Null],
        level: ArrayLike,
        reps: int,
        seed: int | None,
        errors: str | None,
        workers: int | None,
    ) -> None:
        self._null = next(iter(nulls.values()))
        self.reps = count("reps", reps, 100)
        self.seed = secrets.randbits(32) if seed is None else count("seed", seed)
        self.errors = error_law(errors or self._null.coefficients.errors)
        self._rows = compare(nulls, level, self.reps, self.seed, self.errors, workers)
        self.ok = all(row.ok for row in self._rows)

    @cached_property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self._rows).set_index(["stat", "level", "bound"])

    def _blocks(self) -> list[Block]:
        rows = [
            [
                f"{row.stat} {percent(row.level)} I({row.bound[1]})",
                *(
                    decimal(value, 3)
                    for value in (row.surface, row.simulated, row.lower, row.upper)
                ),
                decimal(row.size, 4),
                "yes" if row.ok else "NO",
            ]
            for row in self._rows
        ]
        verdict = (
            "OK: every true size is within simulation noise and the stated error of its level."
            if self.ok
            else (
                "DISAGREEMENT: a true size is further from its level than simulation noise and "
                "the stated error allow."
            )
        )
        return [
            Heading("Verification by simulation"),
            Text(f"Design: {self._null.design.describe()}."),
            Text(
                f"Critical values from {self._null.source}, against {self.reps:,} fresh draws "
                f"({self.errors} errors, seed {self.seed})."
            ),
            Table(
                "", ["", "looked up", "simulated", "95% from", "to", "true size", "agrees"], rows
            ),
            Text(verdict),
        ]

    def _content(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "design": self._null.design.keywords(),
            "source": self._null.source,
            "reps": self.reps,
            "seed": self.seed,
            "errors": self.errors,
            "comparisons": [row._asdict() for row in self._rows],
        }


def verify(
    stat: str,
    *,
    reps: int = 100_000,
    seed: int | None = None,
    level: ArrayLike = USUAL_LEVELS,
    case: int | str,
    k: int,
    nobs: int | None = None,
    lags: int | Sequence[int] = 0,
    sr: int | None = None,
    fixed: int = 0,
    asymmetric: int = 0,
    quantile: float | None = None,
    quantiles: str | Sequence[float] | None = None,
    units: int = 1,
    effects: str = "none",
    errors: str | None = None,
    workers: int | None = None,
    surfaces: Folder = None,
    strict: bool = False,
) -> Verification:
    """Check a design's critical values against a fresh simulation.

    The keywords are those of `critical_values` and `simulate`. By default `errors` are those
    that the surfaces were made with; others show how far the size moves under them.

    Examples
    --------
    >>> import rsurf
    >>> rsurf.verify("t", case=5, k=2, nobs=40, lags=(2, 0, 3), seed=1).ok
    True
    """
    design = make_design(
        case, k, nobs, lags, fixed, asymmetric, quantile, quantiles, units, effects, sr
    )
    null = find_null(design.check_stat(stat), design, surfaces, strict)
    null.warn_if_simulated()
    return Verification({null.stat: null}, level, reps, seed, errors, workers)
