"""Statistics that are read against an I(0) and an I(1) null distribution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from rsurf._bounds.nulls import Null, find_model_null, joined_sources
from rsurf._core.design import Design
from rsurf._core.errors import DataWarning, warn
from rsurf._core.levels import USUAL_LEVELS
from rsurf._models.estimation.statistics import BoundsRow
from rsurf._models.spec.settings import Settings
from rsurf._reports import distribution_plots as plots
from rsurf._reports.canvas import Target, UserAxes
from rsurf._reports.document import Block, Document, Heading, Picture, Text, note, percent
from rsurf._reports.frames import frame_table
from rsurf._reports.result import Result

from .decision import distribution_name, null_hypotheses

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rsurf._bounds.verify import Verification

PVALUE_COLUMNS = ["statistic", "p_i0", "p_i1"]
BOUND_COLUMNS = [f"{bound}_{percent(level)}" for level in USUAL_LEVELS for bound in ("i0", "i1")]
BOUNDS_LEGEND = "p I(0) holds if all regressors are stationary, and p I(1) if all have unit roots."
# A density is drawn through these levels, which are even in the log odds.
_DENSITY_LEVELS = 1 / (1 + np.exp(np.linspace(-7.5, 6, 55)))


class Reading(NamedTuple):
    """One statistic, read against its null distributions."""

    statistic: float
    pvalues: tuple[float, float]
    null: Null


class TwoBoundTest(Result):
    """Statistics with their p-values and critical values under both bounds.

    This is the result of a test of equality across quantiles, and the base of `BoundsTest`.

    Attributes
    ----------
    table
        A row a statistic. The columns are ``statistic``, ``p_i0``, ``p_i1`` and, for each of
        10%, 5%, 2.5% and 1%, two such as ``i0_5%`` and ``i1_5%``.
    source
        Which surfaces or simulation answered.
    """

    def __init__(
        self, title: str, statistics: Mapping[str, BoundsRow], design: Design, settings: Settings
    ) -> None:
        self._title = title
        self._design = design
        self._settings = settings
        self._readings = _look_up(statistics, design, settings)
        nulls = [reading.null for reading in self._readings.values()]
        self.source = joined_sources(null.source for null in nulls)

        self._substitution = next(filter(None, (null.substitution for null in nulls)), None)
        self._held_notes = _held_notes(design, self._substitution)
        if self._substitution and not settings.strict:
            warn(self._held_notes[0], DataWarning)

    @property
    def table(self) -> pd.DataFrame:
        """The statistics, their p-values and their critical values."""
        rows = {
            name: [reading.statistic, *reading.pvalues, *usual_bounds(reading.null)]
            for name, reading in self._readings.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=PVALUE_COLUMNS + BOUND_COLUMNS)

    def verify(
        self,
        *,
        reps: int = 100_000,
        seed: int | None = None,
        errors: str | None = None,
        workers: int | None = None,
    ) -> Verification:
        """Check this very design's critical values by a fresh simulation.

        The arguments are those of `rsurf.verify`.

        Returns
        -------
        Verification
            Its ``ok`` says whether every statistic's true size agrees with its level.
        """
        from rsurf._bounds.verify import verify_nulls

        return verify_nulls(
            distinct_nulls(self._readings), USUAL_LEVELS, reps, seed, errors, workers
        )

    def plot(self, *, ax: UserAxes = None, panel: str | None = None) -> Figure:
        """Draw each statistic against its null densities under both bounds.

        Parameters
        ----------
        ax, panel
            As in `Fit.plot`. A panel is named by its statistic.

        Returns
        -------
        matplotlib.figure.Figure
        """
        level = self._settings.level
        return plots.null_densities(null_densities(self._readings, level), level, Target(ax, panel))

    def _document(self) -> Document:
        blocks, content = statistics_section(self._title, self._design, self.source, self.table)
        blocks += map(note, self._held_notes)
        return Document([*blocks, Picture(self._title, self.plot)], content)


def substitution_notes(test: TwoBoundTest) -> list[str]:
    """Empty, unless the bounds had to take columns for white noise that are not."""
    return test._held_notes if test._substitution else []


def _held_notes(design: Design, substitution: str | None) -> list[str]:
    if design.held is None:
        return []

    names = ", ".join(design.held.names)
    if substitution is None:
        return [f"The bounds allow for these very columns, which are not white noise: {names}."]
    return [
        f"The bounds take these columns for white noise, which they are not: {names}. The test "
        f"may so reject far too often. They were not simulated, because {substitution}."
    ]


def _look_up(
    statistics: Mapping[str, BoundsRow], design: Design, settings: Settings
) -> dict[str, Reading]:
    nulls = {}
    for stat, case, _ in statistics.values():
        if (stat, case) not in nulls:
            in_case = design._replace(case=case)
            nulls[stat, case] = find_model_null(stat, in_case, settings.surfaces, settings.strict)

    simulated = [null for null in nulls.values() if null.is_simulated]
    if simulated:  # One warning serves for all rows.
        simulated[0].warn_if_simulated()

    readings = {}
    for name, (stat, case, value) in statistics.items():
        null = nulls[stat, case]
        p_i0, p_i1 = null.pvalues(float(value))
        readings[name] = Reading(float(value), (float(p_i0), float(p_i1)), null)
    return readings


def usual_bounds(null: Null) -> np.ndarray:
    """The critical values, in the order of BOUND_COLUMNS."""
    return np.ravel(null.critical_values(np.array(USUAL_LEVELS)).T)


def distinct_nulls(readings: Mapping[str, Reading]) -> dict[str, Null]:
    return {distribution_name(name): reading.null for name, reading in readings.items()}


def null_densities(readings: Mapping[str, Reading], level: float) -> dict[str, plots.NullDensities]:
    """What a plot shows of each statistic, other than the regressors' own t ratios."""
    densities = {}
    for name, (statistic, _, null) in readings.items():
        if null.stat == "tx":
            continue
        edges = null.critical_values(_DENSITY_LEVELS)
        densities[name] = plots.NullDensities(
            statistic=statistic,
            points=(edges[:, 1:] + edges[:, :-1]) / 2,
            density=np.abs(np.diff(_DENSITY_LEVELS) / np.diff(edges)),
            critical_values=null.critical_values(np.array(level)),
            has_pole=null.stat != "t" and null.design.restrictions(null.stat) == 1,
        )
    return densities


def statistics_section(title: str, design: Design, source: str, table: pd.DataFrame) -> Document:
    bounds = table[BOUND_COLUMNS].rename(distribution_name)
    blocks: list[Block] = [
        Heading(title),
        Text(f"Design: {design.describe()}. Bounds from {source}."),
        frame_table("Statistics", table[PVALUE_COLUMNS], "statistics").noting(
            *null_hypotheses(table.index, design.case), BOUNDS_LEGEND
        ),
        frame_table("Critical values", bounds[~bounds.index.duplicated()], "critical_values"),
    ]
    content = {
        "design": design.keywords(),
        "held": design.held.names if design.held else (),
        "source": source,
        "statistics": table,
    }
    return Document(blocks, content)
