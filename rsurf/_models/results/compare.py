"""`compare`: fitted models side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._models.estimation.measures import Measures
from rsurf._models.inference.decision import NO_RELATIONSHIP, RELATIONSHIP
from rsurf._models.panel.result import PanelFit
from rsurf._models.qardl.joint import JointQARDLFit
from rsurf._models.sections.coefficient_tables import IF_RELATED
from rsurf._reports.document import (
    Cell,
    Document,
    Table,
    beside_level,
    decimal,
    listed,
    percent,
    shown,
    whole,
)
from rsurf._reports.frames import coefficient_format, deciding_pvalues
from rsurf._reports.one_table import dressed
from rsurf._reports.result import Report

from .fit import Fit
from .verdict import Verdict

AnyFit = Fit | JointQARDLFit
Row = list[Cell]

_ANSWERS = {RELATIONSHIP: "yes", NO_RELATIONSHIP: "no"}
_GROUP_TITLES = {"long_run": "Long run", "adjustment": "Adjustment", "short_run": "Short run"}
_JOINT = ["F", "t", "Fx", "Fb"]
_ADJUSTMENT = "lagged level of y"
_LEGEND = (
    "Standard errors are in round brackets, and p-values in square ones. Those of the tests and "
    "the adjustment are the verdict's: a bootstrap's, or the larger of the two bounds'."
)


class _Column(NamedTuple):
    """One model. Its frames have the columns ``estimate``, ``std_error`` and ``pvalue``."""

    fit: Fit
    verdict: Verdict
    groups: dict[str, pd.DataFrame]
    statistics: pd.DataFrame  # the chosen model's own, each with a p-value
    is_tested: bool  # whether the verdict is of this very fit


def compare(
    fits: Mapping[str, AnyFit] | Sequence[AnyFit],
    *,
    digits: int | None = None,
    stars: bool = True,
    caption: str | None = None,
    label: str | None = None,
) -> Report:
    """Set models side by side, with standard errors under the estimates and the tests below.

    Parameters
    ----------
    fits
        Fitted models of any kind, by the heading of their column; or a list, whose columns are
        numbered. A fit at several quantiles gets a column for each.
    digits, stars, caption, label
        As in `Result.select_table`. A long run gets stars only where there is a relationship.

    Returns
    -------
    Report
        One table. Its `to_dict` has ``models``, with each one's numbers by its heading.

    Examples
    --------
    >>> import rsurf
    >>> x = ["lry", "ibo"]
    >>> fits = {f"{q} lags": rsurf.ardl("danish_data", "lrm", x, lags=q) for q in (1, 2)}
    >>> list(rsurf.compare(fits).to_dict()["models"])
    ['1 lags', '2 lags']
    """
    columns = {name: _column(fit) for name, fit in _named_fits(fits).items()}
    table = dressed(_table(columns), digits, stars, caption, label)
    return Report(
        Document([table], {"models": {name: _content(each) for name, each in columns.items()}})
    )


def _named_fits(fits: object) -> dict[str, Fit]:
    if isinstance(fits, list | tuple):
        fits = {f"({number})": fit for number, fit in enumerate(fits, start=1)}
    if not isinstance(fits, Mapping) or not fits:
        raise InputError(
            'fits must be a dictionary of fitted models, such as {"name": fit}, or a list'
        )

    named: dict[str, Fit] = {}
    for name, fit in fits.items():
        if isinstance(fit, JointQARDLFit):
            members: dict[str, Fit] = {f"{name} at {tau:g}": fit[tau] for tau in fit}
        elif isinstance(fit, Fit):
            members = {str(name): fit}
        else:
            raise InputError(
                f"{name!r} in fits is no model that rsurf fitted: its type is {type(fit).__name__}"
            )
        if repeated := members.keys() & named.keys():
            raise InputError(f"two columns would have the heading {min(repeated)!r}: rename one")
        named |= members
    return named


def _column(fit: Fit) -> _Column:
    verdict = fit.verdict_details()
    long_run = _with_deciding_pvalues(fit.long_run)
    if verdict.decision != RELATIONSHIP:
        long_run["pvalue"] = math.nan
    speed = fit.adjustment
    is_tested = not isinstance(fit, PanelFit) or not math.isnan(speed["p_i1"])
    pvalue = verdict.adjustment_pvalue if is_tested else math.nan
    adjustment = pd.DataFrame(
        [[-speed["estimate"], speed["std_error"], pvalue]],
        index=[_ADJUSTMENT],
        columns=long_run.columns,
    )
    short_run = _with_deciding_pvalues(fit.short_run)
    groups = {"long_run": long_run, "adjustment": adjustment, "short_run": short_run}
    return _Column(fit, verdict, groups, _statistics(fit, verdict), is_tested)


def _statistics(fit: Fit, verdict: Verdict) -> pd.DataFrame:
    """Programs get the p-values of F, t and Fx even where the evidence gave the verdict."""
    if verdict.evidence is None:
        return verdict.table
    try:
        return fit.bootstrap_test(verdict.evidence.reps).table[["statistic", "pvalue"]]
    except InputError:
        return (
            fit.bounds_test()
            .table.filter(_JOINT, axis="index")
            .reindex(columns=verdict.table.columns)
        )


def _with_deciding_pvalues(frame: pd.DataFrame) -> pd.DataFrame:
    return frame[["estimate", "std_error"]].assign(pvalue=deciding_pvalues(frame))


def _content(column: _Column) -> dict[str, object]:
    fit = column.fit
    return {
        "model": fit.name,
        "y": fit.y_name,
        "lags": fit.lags,
        "case": fit.case,
        "nobs": fit.nobs,
        "verdict": column.verdict.decision,
        "verdict_from": column.verdict.source,
        "verdict_pvalue": column.verdict.pvalue,
        "verdict_strength": column.verdict.strength,
        "verdict_parts": column.verdict.table,
        "statistics": column.statistics,
        **column.groups,
        **{name: getattr(fit, name) for name in Measures._fields},
    }


def _table(named: Mapping[str, _Column]) -> Table:
    columns = list(named.values())
    groups = {title: _coefficient_rows(columns, key) for key, title in _GROUP_TITLES.items()}
    groups["Test of a level relationship"] = _test_rows(columns)
    groups["Model"] = _model_rows(columns)

    rows: list[Row] = []
    subheadings = []
    for_programs: list[Row] = []
    for name, members in groups.items():
        if members:
            subheadings.append(len(rows))
            rows.append([name, *[""] * len(columns)])
        for line in members:
            if any(map(shown, line.cells)):
                rows.append([line.name if line.is_named else "", *line.cells])
            for_programs.append([f"{name}: {line.name}", *(line.for_programs or line.cells)])

    title = "Models compared"
    header = ["", *named]
    twin = Table(title, header, for_programs)
    return Table(title, header, rows, "models", _notes(named), subheadings, twin)


class _Line(NamedTuple):
    name: str
    is_named: bool  # people see no name on a row that belongs to the one above
    cells: Row
    for_programs: Row | None = None  # if they get other cells


def _union(indexes: Iterable[pd.Index]) -> list[str]:
    """All labels, with a new one placed after the one that precedes it in its own model."""
    labels: list[str] = []
    for index in indexes:
        position = len(labels)
        for label in index:
            if label in labels:
                position = labels.index(label) + 1
            else:
                labels.insert(position, label)
                position += 1
    return labels


def _coefficient_rows(columns: Sequence[_Column], group: str) -> list[_Line]:
    formats = []
    for column in columns:
        frame = pd.concat([each for each in column.groups.values() if len(each)])
        sizes = frame[["estimate", "std_error"]].abs().max(axis="columns")
        formats.append(coefficient_format(sizes.to_numpy()))

    lines = []
    for name in _union(column.groups[group].index for column in columns):
        estimates: Row = []
        std_errors: Row = []
        for column, to_number in zip(columns, formats, strict=True):
            frame = column.groups[group]
            row = frame.loc[[name]].iloc[0] if name in frame.index else np.full(3, math.nan)
            estimate, std_error, pvalue = row
            estimates.append(to_number(estimate)._replace(pvalue=pvalue))
            std_errors.append(to_number(std_error)._replace(brackets="()"))
        lines += [_Line(name, True, estimates), _Line(f"{name} s.e.", False, std_errors)]
    return lines


def _test_rows(columns: Sequence[_Column]) -> list[_Line]:
    """People get only those p-values that gave the verdict."""
    verdicts = [column.verdict for column in columns]

    def deciding(name: str) -> list[float]:
        return [verdict.table["pvalue"].get(name, math.nan) for verdict in verdicts]

    def pvalue_cells(pvalues: Iterable[float]) -> Row:
        cells = map(beside_level, pvalues, (verdict.level for verdict in verdicts))
        return [cell._replace(brackets="[]") for cell in cells]

    lines = []
    for name in _union(column.statistics.index for column in columns):
        found = [column.statistics.reindex([name]).iloc[0] for column in columns]
        statistics: Row = [
            decimal(row["statistic"], 3)._replace(pvalue=pvalue)
            for row, pvalue in zip(found, deciding(name), strict=True)
        ]
        for_programs = pvalue_cells(row["pvalue"] for row in found)
        lines.append(_Line(name, True, statistics))
        lines.append(_Line(f"{name} p", False, pvalue_cells(deciding(name)), for_programs))

    for name in _union(verdict.table.index for verdict in verdicts if verdict.evidence):
        lines.append(_Line(name, True, pvalue_cells(deciding(name))))
    lines.append(_Line("Deciding p", True, pvalue_cells(verdict.pvalue for verdict in verdicts)))
    lines.append(_Line("Evidence", True, [verdict.strength for verdict in verdicts]))

    answers: Row = [_ANSWERS.get(each.decision, each.decision) for each in verdicts]
    return [
        *lines,
        _Line("Relationship", True, answers),
        _Line("Decided by", True, [each.source for each in verdicts]),
        _Line("At the level", True, [percent(each.level) for each in verdicts]),
    ]


def _model_rows(columns: Sequence[_Column]) -> list[_Line]:
    entries: dict[str, Callable[[Fit], Cell]] = {
        "Explained": lambda fit: f"D.{fit.y_name}",
        "Kind": lambda fit: fit.kind,
        "Lags": lambda fit: ",".join(map(str, fit.lags)),
        "Case": lambda fit: whole(fit.case),
        "Standard errors": lambda fit: fit.cov_type,
        "Observations": lambda fit: whole(len(fit.resid)),
        "R-squared": lambda fit: decimal(fit.rsquared, 3),
        "Adj. R-squared": lambda fit: decimal(fit.rsquared_adj, 3),
        "Log likelihood": lambda fit: decimal(fit.llf, 3),
        "AIC": lambda fit: decimal(fit.aic, 3),
        "BIC": lambda fit: decimal(fit.bic, 3),
    }
    if any(isinstance(column.fit, PanelFit) for column in columns):
        entries["Units"] = lambda fit: whole(fit.units if isinstance(fit, PanelFit) else 1)
    return [
        _Line(name, True, [entry(column.fit) for column in columns])
        for name, entry in entries.items()
    ]


def _notes(named: Mapping[str, _Column]) -> list[str]:
    notes = [_LEGEND]
    unrelated = [name for name, each in named.items() if each.verdict.decision != RELATIONSHIP]
    if unrelated:
        notes.append(f"In {listed(unrelated)}, the long run holds {IF_RELATED}.")
    untested = [name for name, each in named.items() if not each.is_tested]
    if untested:
        notes.append(
            f"The test in {listed(untested)} is that of the pooled regression with unit effects."
        )
    notes += [
        f"{name}: {each.verdict.warning}." for name, each in named.items() if each.verdict.warning
    ]

    fits = [column.fit for column in named.values()]
    samples = {
        (fit.y_name, fit.sample, len(fit.resid), getattr(fit, "quantile", None)) for fit in fits
    }
    if len(samples) > 1:
        notes.append(
            "The likelihood, AIC and BIC compare only models of the same variable, on the same "
            "rows and at the same quantile."
        )
    return notes
