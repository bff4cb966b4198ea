"""Find the rows of each asked-for series, and check that nothing else is mixed in with them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsurf._core.errors import DataWarning, InputError, warn
from rsurf._data.labels import LabelColumn, list_values
from rsurf._data.names import normalise_name

SERIES_NAMES = re.compile(
    r"(\w+ )?(series?|indicators?|indic|measure|subject|variable|item|transaction|concept)"
    r"( \w+)?|name|key|ticker|symbol"
)
_PLACE_NAMES = re.compile(
    r"(country|geo|location|ref(erence)? area|area|economy|region|state)( (name|code|id))?|iso\w*"
)
# A series that changes in one of these is two series, even if their dates do not overlap.
_MEASURE_NAMES = re.compile(
    r"freq(uency)?|unit( (of )?measure| mult(iplier)?)?|s adj|adjustment|price base|base per"
)
_MAX_UNUSED = 12  # series that are kept for a message to list
_MAX_COMPARED = 2000  # labels of a column that are compared with a misspelt name


class FoundSeries(NamedTuple):
    label: LabelColumn  # the column that names them
    rows: dict[str, np.ndarray]  # by the name that was asked for
    unused: list[str]  # other series, if a name was not found


def find_series(names: Sequence[str], labels: Sequence[LabelColumn]) -> FoundSeries | None:
    """Look the `names` up in the column that has most of them, and in its other spellings."""

    def merit(label: LabelColumn) -> tuple[int, bool]:
        return sum(bool(label.find(name)) for name in names), label.is_named(SERIES_NAMES)

    best = max(labels, key=merit, default=None)
    if best is None:
        return None

    rows = {}
    for name in names:
        codes = best.find(name) or _find_by_synonym(name, best, labels)
        if codes:
            rows[name] = np.flatnonzero(np.isin(best.codes, codes))
    if not rows:
        return None

    unfound = [name for name in names if name not in rows]
    return FoundSeries(best, rows, _unused_series(best, list(rows), unfound) if unfound else [])


def _find_by_synonym(name: str, series: LabelColumn, labels: Sequence[LabelColumn]) -> list[int]:
    """Find `name` in a column that marks the very rows of one series, as its code does."""
    for label in labels:
        codes = label.find(name)
        if codes:
            is_marked = np.isin(label.codes, codes)
            code = series.codes[is_marked.argmax()]
            if np.array_equal(is_marked, series.codes == code):
                return [code]
    return []


def guess_series(names: Sequence[str], labels: Sequence[LabelColumn]) -> FoundSeries:
    """Return the series that a table offers, where it has none of the `names`."""

    def merit(label: LabelColumn) -> tuple[int, bool, int]:
        values = label.values_in()
        near_count = sum(bool(_nearest(name, values)) for name in names)
        return near_count, label.is_named(SERIES_NAMES), len(values)

    best = max(labels, key=merit)
    return FoundSeries(best, {}, _unused_series(best, [], names))


def _nearest(name: str, values: list[str]) -> list[str]:
    spellings = {normalise_name(value): value for value in values[:_MAX_COMPARED]}
    matches = difflib.get_close_matches(normalise_name(name), spellings, n=1)
    return [spellings[match] for match in matches]


def _unused_series(label: LabelColumn, found: list[str], unfound: Sequence[str]) -> list[str]:
    used = {label.spellings[code] for name in found for code in label.find(name)}
    values = [value for value in label.values_in() if value not in used]
    nearest = [value for name in unfound for value in _nearest(name, values)]
    return list(dict.fromkeys(nearest + values[:_MAX_UNUSED]))


def check_one_of_each(
    found: FoundSeries,
    labels: Sequence[LabelColumn],
    unit: LabelColumn | None,
    slots: np.ndarray,
) -> tuple[str, np.ndarray] | None:
    """Refuse a series that holds several countries or measures.

    Rows of a series with the same number in `slots` compete for one place in the result. If no
    column tells two such rows apart, the series' name and those rows are returned.
    """
    units = np.zeros(len(slots), dtype=np.int64) if unit is None else unit.codes
    # Places come first, since a message about them is the most use.
    dimensions = [label for label in labels if label.is_named(_PLACE_NAMES)] if unit is None else []
    dimensions += [label for label in labels if label.is_named(_MEASURE_NAMES)]

    for name, rows in found.rows.items():
        for label in dimensions:
            if _varies_within(label, rows, units[rows]):
                raise _several_remain(name, label, rows, offer_panel=label.is_named(_PLACE_NAMES))

        distinct_slots, counts = np.unique(slots[rows], return_counts=True)
        if counts.max() == 1:
            continue

        rivals = rows[slots[rows] == distinct_slots[counts.argmax()]]
        label = max(labels, key=lambda label: len(label.take(rivals).values_in()))
        if len(label.take(rivals).values_in()) < 2:
            return name, rivals
        raise _several_remain(name, label, rows, offer_panel=unit is None)
    return None


def _several_remain(
    series: str, label: LabelColumn, rows: np.ndarray, offer_panel: bool
) -> InputError:
    """Return the error for a series whose `rows` differ in the column `label`."""
    values = label.values_in(rows)
    choice = f"{label.name}={values[0]}"
    if not re.fullmatch(r"[\w.=-]+", choice):
        choice = f'"{choice}"'

    advice = f"where={{{label.name!r}: {values[0]!r}}} (--where {choice}) picks one"
    if offer_panel:
        advice += f", and unit={label.name!r} (--unit) makes a panel"
    return InputError(
        f"several values of {label.name!r} remain for the series {series!r} "
        f"({list_values(values)}): {advice}"
    )


def _varies_within(label: LabelColumn, rows: np.ndarray, groups: np.ndarray) -> bool:
    """Whether a column has two values, besides blanks, within any one group of these rows."""
    is_filled = label.codes[rows] != label.spellings.index("")
    groups = groups[is_filled]
    pairs = groups * len(label.spellings) + label.codes[rows][is_filled]
    return len(np.unique(pairs)) > len(np.unique(groups))


def warn_of_mixed_places(found: FoundSeries, labels: Sequence[LabelColumn]) -> list[str]:
    """Warn if the series are of different countries, unless their names may have said so."""
    if not found.label.is_named(SERIES_NAMES):
        return []

    rows = np.concatenate(list(found.rows.values()))
    for label in labels:
        places = label.values_in(rows) if label.is_named(_PLACE_NAMES) else []
        if len(places) > 1:
            message = f"The series differ in {label.name!r}: {list_values(places)}."
            warn(message, DataWarning)
            return [message]
    return []
