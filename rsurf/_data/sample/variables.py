"""A model's variables: each a column of the table, or a formula of columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import InputError
from rsurf._data.formulas.evaluation import NO_FAULT, Evaluator, why_undefined
from rsurf._data.formulas.parsing import Column, Formula, columns_of, parse_variable
from rsurf._data.names import normalise_name

from .rows import Rows


class Variable(NamedTuple):
    name: str
    formula: Formula


def find_variables(
    labels: Sequence[object], by_argument: dict[str, Sequence[object]]
) -> list[Variable]:
    """Read the names that each argument gives, in their order."""
    variables = []
    named_in: dict[object, str] = {}
    for argument, names in by_argument.items():
        for name in names:
            formula = parse_variable(name, labels, argument)
            if isinstance(formula, Column):
                variable = Variable(str(labels[formula.position]), formula)
                key: object = formula.position
            else:
                variable = Variable(str(name).strip(), formula)
                key = normalise_name(name).replace(" ", "")

            if key in named_in:
                raise InputError(
                    f"column {variable.name!r} is named twice, in {named_in[key]} and in {argument}"
                )
            named_in[key] = argument
            variables.append(variable)
    return variables


def source_columns(variables: Sequence[Variable]) -> list[int]:
    """The positions of the columns that the variables are made from, each once."""
    positions = [position for variable in variables for position in columns_of(variable.formula)]
    return list(dict.fromkeys(positions))


def with_variables(sources: Rows, variables: Sequence[Variable]) -> Rows:
    """Replace the values of the ordered rows' `source_columns` by those of the variables."""
    if all(isinstance(variable.formula, Column) for variable in variables):
        return replace(sources)

    ordered = sources.kept
    evaluator = Evaluator(
        numbers=dict(zip(sources.columns, sources.values[:, ordered], strict=True)),
        is_text=dict(zip(sources.columns, sources.is_text[:, ordered], strict=True)),
        units=sources.units[ordered],
        periods=sources.timeline.periods[ordered],
    )
    values = np.full((len(variables), len(sources.frame)), np.nan)
    faults = np.full(values.shape, NO_FAULT)
    for position, variable in enumerate(variables):
        values[position, ordered], faults[position, ordered] = evaluator.evaluate(variable.formula)

    def explain(variable: int, row: int) -> str:
        fault = evaluator.fault(faults[variable, row])
        origin = ordered[fault.row]
        if isinstance(fault.cause, Column):
            return sources.explain_fault(sources.columns.index(fault.cause.position), origin)
        return (
            f"{fault.cause.text} has no value at {sources.describe(origin)}, as "
            f"{why_undefined(fault.cause, fault.operands)}: mend the value, or choose start and "
            "end on one side of it"
        )

    names = [variable.name for variable in variables]
    return replace(sources, names=names, values=values, is_text=faults != NO_FAULT, explain=explain)
