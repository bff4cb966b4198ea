"""`verify`, and the report that it returns."""

from __future__ import annotations

import secrets
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from rsurf._core.checks import count, error_law
from rsurf._core.choices import Effects, Folder, QuantileSet, Stat
from rsurf._core.design import make_design
from rsurf._core.levels import USUAL_LEVELS
from rsurf._reports.document import Block, Cell, Document, Heading, Table, Text, decimal, percent
from rsurf._reports.result import Result

from .nulls import Null, checked_null, joined_sources
from .true_size import Comparison, compare

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_MIN_REPS = 100
_SEED_BITS = 32

_HEADER = ("", "looked up", "simulated", "95% from", "to", "true size", "agrees")
_BOUND_LABELS = {"i0": "I(0)", "i1": "I(1)"}
_AGREEMENT = "OK: every true size is within simulation noise and the stated error of its level."
_DISAGREEMENT = (
    "DISAGREEMENT: a true size is further from its level than simulation noise and the stated "
    "error allow."
)


class Verification(Result):
    """Looked-up critical values beside a fresh simulation, as `verify` returns them.

    Attributes
    ----------
    ok : bool
        False when a true size is further from its level than simulation noise, the number of
        comparisons and the surface's stated error allow.
    table : DataFrame
        A row for each statistic, level and bound. ``surface`` is the critical value that was
        looked up, and ``simulated`` the simulation's, with ``lower`` and ``upper`` the ends of
        its 95% interval. ``size`` is the share of draws that ``surface`` rejects, and ``ok``
        says whether that agrees with the level.
    reps : int
        The number of draws.
    seed : int
        The seed that repeats the simulation, also where none was given.
    errors : str
        The distribution of the simulated innovations.
    """

    def __init__(
        self,
        nulls: Sequence[Null],
        comparisons: list[Comparison],
        reps: int,
        seed: int,
        errors: str,
    ) -> None:
        self._nulls = nulls
        self._comparisons = comparisons
        self.reps = reps
        self.seed = seed
        self.errors = errors
        self.ok = all(comparison.ok for comparison in comparisons)

    @property
    def table(self) -> pd.DataFrame:
        """The comparisons, indexed by statistic, level and bound. A new table each time."""
        import pandas as pd

        return pd.DataFrame(self._comparisons).set_index(["stat", "level", "bound"])

    def _document(self) -> Document:
        return _report(self, self._nulls, self._comparisons)


def verify_nulls(
    nulls: Mapping[str, Null],
    level: ArrayLike,
    reps: int,
    seed: int | None,
    errors: str | None,
    workers: int | None,
) -> Verification:
    """Check the null distributions of one model, each under its name."""
    listed = list(nulls.values())
    reps = count("reps", reps, _MIN_REPS)
    seed = secrets.randbits(_SEED_BITS) if seed is None else count("seed", seed)
    errors = error_law(errors or listed[0].coefficients.errors)
    comparisons = compare(nulls, level, reps, seed, errors, workers)
    return Verification(listed, comparisons, reps, seed, errors)


def _report(
    verification: Verification, nulls: Sequence[Null], comparisons: Sequence[Comparison]
) -> Document:
    # Fb is looked up in another case than the model's, which is that of the first null.
    case = nulls[0].design.case
    designs = list(dict.fromkeys(null.design._replace(case=case) for null in nulls))
    design_keywords = designs[0].keywords()
    if len(designs) > 1:
        design_keywords["quantile"] = [design.quantile for design in designs]
    source = joined_sources(null.source for null in nulls)

    blocks: list[Block] = [
        Heading("Verification by simulation"),
        *(Text(f"Design: {design.describe()}.") for design in designs),
        Text(
            f"Critical values from {source}, against {verification.reps:,} fresh draws "
            f"({verification.errors} errors, seed {verification.seed})."
        ),
        Table("", _HEADER, [_comparison_row(comparison) for comparison in comparisons]),
        Text(_AGREEMENT if verification.ok else _DISAGREEMENT),
    ]
    content = {
        "ok": verification.ok,
        "design": design_keywords,
        "source": source,
        "reps": verification.reps,
        "seed": verification.seed,
        "errors": verification.errors,
        "comparisons": [comparison._asdict() for comparison in comparisons],
    }
    return Document(blocks, content)


def _comparison_row(comparison: Comparison) -> list[Cell]:
    return [
        f"{comparison.stat} {percent(comparison.level)} {_BOUND_LABELS[comparison.bound]}",
        decimal(comparison.surface, 3),
        decimal(comparison.simulated, 3),
        decimal(comparison.lower, 3),
        decimal(comparison.upper, 3),
        decimal(comparison.size, 4),
        "yes" if comparison.ok else "NO",
    ]


def verify(
    stat: Stat,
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
    quantiles: QuantileSet | Sequence[float] | None = None,
    units: int = 1,
    effects: Effects = "none",
    breaks: float | Sequence[float] = (),
    fourier: float | None = None,
    seasonal: int = 0,
    errors: str | None = None,
    workers: int | None = None,
    surfaces: Folder = None,
    strict: bool = False,
) -> Verification:
    """Check a design's critical values against a fresh simulation.

    Parameters
    ----------
    stat : {"F", "t", "Fx", "tx", "Wyx", "Wy", "Wx"}
        The statistic.
    reps : int
        The number of draws, at least 100.
    seed : int, optional
        Fixes the draws. By default a new one is drawn, and reported.
    level : float or array_like
        The levels to check; by default 10%, 5%, 2.5% and 1%.
    case, k, nobs, lags, sr, fixed, asymmetric, quantile, quantiles, units, effects
        The design, as in `critical_values`, with a single `nobs`.
    breaks, fourier, seasonal
        Its steps, Fourier terms and seasons, likewise.
    errors : str, optional
        The innovations, as in `simulate`. By default they are those that the surfaces were made
        with; others show how far the size moves under them.
    workers : int, optional
        The number of threads. By default, one for each core.
    surfaces, strict
        As in `critical_values`.

    Returns
    -------
    Verification
        A report, whose `ok` says whether every true size agrees with its level.

    Examples
    --------
    >>> import rsurf
    >>> rsurf.verify("t", case=5, k=2, nobs=40, lags=(2, 0, 3), seed=1).ok
    True
    """
    design = make_design(
        case=case,
        k=k,
        nobs=nobs,
        lags=lags,
        sr=sr,
        fixed=fixed,
        asymmetric=asymmetric,
        quantile=quantile,
        quantiles=quantiles,
        units=units,
        effects=effects,
        breaks=breaks,
        fourier=fourier,
        seasonal=seasonal,
    )
    null = checked_null(stat, design, surfaces, strict)
    return verify_nulls({null.stat: null}, level, reps, seed, errors, workers)
