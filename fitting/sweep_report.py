"""The report of a sweep."""

from __future__ import annotations

import pandas as pd

from rsurf._reports.document import Block, Cell, Document, Heading, Table, Text, decimal, percent

from .size_errors import SizeErrors, rms_errors, worst_errors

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


def sweep_document(measured: SizeErrors) -> Document:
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
