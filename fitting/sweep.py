"""`sweep`, the result that it returns, and its report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rsurf._bounds.families import FAMILIES
from rsurf._bounds.surfaces.store import open_set
from rsurf._core.checks import choice, count, error_law, optional_count
from rsurf._core.choices import FamilyName, Folder
from rsurf._core.errors import WorkLimitError
from rsurf._reports import distribution_plots
from rsurf._reports.document import Block, Cell, Document, Heading, Table, Text, decimal, percent
from rsurf._reports.result import Result

from .executors import Executor
from .size_errors import SizeErrors, measure_size_errors, rms_errors, worst_errors

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MAX_DESIGNS = 20_000
MIN_REPS = 100

_PLACES = 5
# The heading of each figure, by its column in the frames.
_HEADINGS = {
    "rms_5%": "at 5%",
    "rms_1%": "at 1%",
    "rms_largest": "worst level",
    "resolution_5%": "resolution",
}
_LEGEND = (
    "Figures are the root mean square of true size less level, with simulation noise "
    "removed. One at 5% that is below the resolution cannot be told from zero."
)
_AGREEMENT = "OK: no size is beyond noise and the stated error."
_DISAGREEMENT = "DISAGREEMENT: a size is beyond noise and the stated error."


class Sweep(Result):
    """The size errors of a family's surfaces, as `sweep` measured them.

    A size error is the true size of a critical value less its level.

    Attributes
    ----------
    ok : bool
        False if a size error is beyond simulation noise and the surfaces' stated error.
    family : str
        The family whose surfaces were checked.
    errors : str
        The distribution of the simulated innovations.
    seed : int
        The seed of the designs and the draws.
    table : DataFrame
        Root mean square size errors, with simulation noise removed. A row for each ``variant``,
        ``stat`` and ``bound`` gives the number of ``designs``; ``rms_5%`` and ``rms_1%``;
        ``rms_largest``, at the worst of seven levels from 1% to 90%; and ``resolution_5%``,
        below which ``rms_5%`` cannot be told from zero.
    worst : DataFrame
        The critical values that looked worst ``at`` 5%, at 1% and at any level, simulated again.
        ``design``, ``region``, ``stat``, ``case``, ``bound`` and ``level`` name each one.
        ``first_error`` is the size error that singled it out. ``error`` is that of ``reps`` new
        draws, and ``noise`` is its standard error.
    """

    def __init__(self, measured: SizeErrors) -> None:
        self._measured = measured
        self.ok: bool = measured.ok
        self.family: str = measured.family
        self.errors: str = measured.errors
        self.seed: int = measured.seed

        by = ["variant", "stat", "bound"]
        self._table = rms_errors(measured.cells, by).set_index(by).sort_index()

    @property
    def table(self) -> pd.DataFrame:
        """The root mean square size errors. A new table each time."""
        return self._table.copy()

    @property
    def worst(self) -> pd.DataFrame:
        """The critical values that looked worst. A new table each time."""
        return worst_errors(self._measured.rechecked)

    def plot(self) -> Figure:
        """Draw the size errors at 5% against the ratio of coefficients to rows.

        This needs the ``plot`` extra.

        Returns
        -------
        matplotlib.figure.Figure
            A panel for each statistic, with a point for each design, case and bound.
        """
        cells = self._measured.cells
        return distribution_plots.size_errors(cells[cells["level"] == 0.05])

    def _document(self) -> Document:
        return _report(self._measured)


def sweep(
    designs: int,
    *,
    family: FamilyName = "linear",
    reps: int | None = None,
    seed: int = 0,
    errors: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    surfaces: Folder = None,
) -> Sweep:
    """Check a family's surfaces by simulating fresh designs from across their domain.

    Each design is checked in every case, statistic and bound. The designs that look worst are
    then simulated again, so that their errors are not inflated by having been picked.

    Parameters
    ----------
    designs : int
        How many random designs to check, at most 20,000.
    family : {"linear", "asymmetric", "quantile", "panel", "terms"}
        The family whose surfaces are checked.
    reps : int, optional
        Draws for each design, at least 100. By default a design takes about a second of one core.
    seed : int
        Fixes the designs and the draws, whatever the number of workers.
    errors : str, optional
        ``"normal"``, or Student's t such as ``"t(5)"``. By default, those that the surfaces were
        made with.
    workers : int, optional
        The number of local cores to use. By default, all of them.
    scheduler : str, optional
        The address of a dask.distributed scheduler, to be used in place of the local cores.
    surfaces : str or path-like, optional
        A folder that `refit` wrote. By default, the surfaces shipped with rsurf.

    Returns
    -------
    Sweep
        The size errors. Its ``ok`` says whether all are within noise and the stated error.

    See Also
    --------
    verify : Check one design.
    """
    designs = count("sweep", designs, 1)
    if designs > MAX_DESIGNS:
        raise WorkLimitError(f"sweep must be at most {MAX_DESIGNS:,} designs, not {designs:,}")

    coefficients = open_set(surfaces, choice("family", family, tuple(FAMILIES)))
    errors = error_law(errors or coefficients.errors)
    seed = count("seed", seed)
    reps = optional_count("reps", reps, MIN_REPS)
    executor = Executor(optional_count("workers", workers, 1), scheduler)

    measured = measure_size_errors(
        coefficients, designs, reps=reps, seed=seed, errors=errors, executor=executor
    )
    return Sweep(measured)


def _report(measured: SizeErrors) -> Document:
    """Set out the errors by region, statistic and case, and then the worst designs."""
    reps_by_design = measured.cells.groupby("number")["reps"].first()
    designs = len(reps_by_design)
    draws = reps_by_design.sum()

    blocks: list[Block] = [
        Heading(f"Size errors of the {measured.family} surfaces {measured.source}"),
        Text(
            f"{designs:,} fresh designs, {draws:,} draws "
            f"({measured.errors} errors, seed {measured.seed})."
        ),
        Text(_LEGEND),
    ]
    content: dict[str, object] = {
        "ok": measured.ok,
        "family": measured.family,
        "source": measured.source,
        "errors": measured.errors,
        "seed": measured.seed,
        "designs": designs,
        "draws": draws,
    }

    for name, by in _groupings(measured.cells).items():
        figures = rms_errors(measured.cells, by)
        blocks.append(_rms_table(f"By {name}", figures, by))
        content[f"by_{name}"] = figures.to_dict("records")

    worst = worst_errors(measured.rechecked)
    blocks.append(_worst_table(worst))
    content["worst"] = worst.to_dict("records")

    blocks.append(Text(_AGREEMENT if measured.ok else _DISAGREEMENT))
    return Document(blocks, content)


def _groupings(cells: pd.DataFrame) -> dict[str, list[str]]:
    """The columns that label each table's rows. A lone variant goes unnamed."""
    variant = ["variant"] if cells["variant"].nunique() > 1 else []
    return {
        "region": [*variant, "region"],
        "statistic": [*variant, "stat", "bound"],
        "case": [*variant, "stat", "case", "bound"],
    }


def _rms_table(title: str, figures: pd.DataFrame, by: list[str]) -> Table:
    rows: list[list[Cell]] = []
    for group in figures.to_dict("records"):
        label = " ".join(str(group[column]) for column in by)
        errors = [decimal(group[column], _PLACES) for column in _HEADINGS]
        rows.append([label, str(group["designs"]), *errors])
    return Table(title, [", ".join(by), "designs", *_HEADINGS.values()], rows)


def _worst_table(worst: pd.DataFrame) -> Table:
    rows: list[list[Cell]] = []
    for cell in worst.itertuples():
        label = f"{cell.stat} {cell.bound}: {cell.design}; {cell.region}"
        error = decimal(cell.error, _PLACES)
        std_error = decimal(cell.noise, _PLACES)
        rows.append([label, percent(cell.level), error, std_error])

    title = "The worst designs, simulated again with new draws"
    return Table(title, ["design", "level", "error", "s.e."], rows)
