"""Which differences from the record would break a program, and which would not.

Additions pass: names, methods, optional arguments, JSON keys, flags, and columns after the
released ones. Removal, renaming, reordering and a changed number fail. Prose is free to change.

A path is the keys that lead to a value, starting with the subject and the call.
"""

import math
import re
from functools import partial
from statistics import NormalDist
from typing import NamedTuple

# Estimates, statistics and seeded draws: room for other CPUs and other versions of LAPACK.
RELATIVE = 1e-8
ABSOLUTE = 1e-10

# Looked-up values: room for a refit. The released manifests state each surface's error as a shift
# of a p-value's normal score, and these are the largest. A shift of 0.035 takes 0.05 to 0.054.
TIME_SERIES_SHIFT = 0.035  # linear and asymmetric
TERMS_SHIFT = 0.045
PANEL_SHIFT = 0.07
QUANTILE_SHIFT = 0.15
CRITICAL_VALUE_PER_SHIFT = 0.6  # a critical value's relative change, for a unit of that shift
FAR_TAIL = 0.001  # beyond it, p-values need only stay there
STANDARD_ERROR_FACTOR = 10  # a critical value's standard error follows the size of a campaign
SHARE_PER_SHIFT = 0.4  # the most that a share of draws beyond the bounds moves, on average
SHARE_OF_A_FEW_DRAWS = 0.04  # and among few draws it moves in steps

# These come from the surfaces of the package arch, which differ between its versions.
ARCH_PVALUES = ("adf_pvalue", "pp_pvalue", "kpss_pvalue")

PROSE = re.compile(
    r"(it\.)?(notes|source|explanation|method|explain\(.*\))"
    r"|verdict_reason|dated_by|tested_regression|title"
)
NAME_LISTS = ("names", "it.table_names", "it.plot_kinds")


class Difference(NamedTuple):
    path: tuple
    text: str

    def __str__(self):
        return f"{path_as_text(self.path)}: {self.text}"


def path_as_text(path):
    return " > ".join(str(getattr(step, "pattern", step)) for step in path)


def differences(released, current, path=()):
    """Yield a `Difference` for each way in which `current` breaks the promise of `released`."""
    rule = rule_for(path) or same_value
    yield from rule(released, current, path)


def rule_for(path):
    name = str(path[-1]) if path else ""
    parent = path[-2] if len(path) > 1 else None
    if PROSE.fullmatch(name):
        return same_type
    if name.endswith("diagnostics"):
        return same_diagnostics
    if parent == "signatures":
        return compatible_signature
    if name in NAME_LISTS or parent == "bases":
        return nothing_lost
    if name == "columns" or (name == "labels" and path[1] == "it.adjustment"):
        return only_appended
    if name == "sections":
        return same_sections
    return None


# Structure


def same_value(released, current, path):
    if isinstance(released, dict) and isinstance(current, dict):
        for key, item in released.items():
            if key in current:
                yield from differences(item, current[key], (*path, key))
            else:
                yield Difference((*path, key), "is gone")
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        for position, pair in enumerate(zip(released, current, strict=True)):
            yield from differences(*pair, (*path, position))
    elif not same_leaf(released, current, path):
        yield Difference(path, f"was {released!r}, is {current!r}")


def same_leaf(released, current, path):
    if "json keys" in path and not isinstance(released, dict | list):
        return True
    if released is None and path[-1] == "bounds_size":  # Surfaces may come to cover its models.
        return True
    if type(released) is not type(current):
        return False
    if isinstance(released, float):
        return closeness_for(path)(released, current)
    return released == current


def same_type(released, current, path):
    if type(released) is not type(current):
        yield Difference(path, f"was a {type(released).__name__}, is a {type(current).__name__}")


def nothing_lost(released, current, path):
    for name in released:
        if name not in current:
            yield Difference((*path, name), "is gone")


def only_appended(released, current, path):
    if current[: len(released)] != released:
        yield Difference(path, f"must start with {released}, and are {current}")


def same_diagnostics(released, current, path):
    """Only the columns: the checks themselves, and so their labels, may be corrected."""
    if not isinstance(current, dict) or not current:
        yield Difference(path, f"was a table, is {current!r}")
    elif "columns" in released:
        yield from only_appended(released["columns"], current["columns"], (*path, "columns"))
    else:
        keys = next(iter(released.values()))
        for label, row in current.items():
            yield from nothing_lost(keys, row, (*path, label))


def same_sections(released, current, path):
    """Each table's cells are still in one section of the CSV file, whatever its title."""
    unclaimed = list(current.values())
    for title, table in released.items():
        rows = [] if title.startswith("Assumptions") else table["rows"]
        columns = table["columns"]
        matches = [
            section
            for section in unclaimed
            if in_order(rows, section["rows"]) and in_order(columns, section["columns"])
        ]
        if matches:
            unclaimed.remove(min(matches, key=lambda section: len(section["columns"])))
        else:
            yield Difference((*path, title), f"no section has rows {rows} and columns {columns}")


def in_order(wanted, found):
    return [item for item in found if item in wanted] == wanted


# Signatures


def compatible_signature(released, current, path):
    was = {part.partition("=")[0]: part for part in released}
    now = {part.partition("=")[0]: part for part in current}

    for name, part in was.items():
        if name not in now:
            yield Difference(path, f"the parameter {name!r} is gone")
        elif now[name] != part and (part, now[name]) != ("max_lags=4", "max_lags=None"):
            yield Difference(path, f"{part} became {now[name]}")

    for name, part in now.items():
        if name not in was and "=" not in part and name not in ("*", "**"):
            yield Difference(path, f"the new parameter {name!r} has no default")

    kept = [name for name in was if name in now]
    positions_kept = positional(now)[: len(positional(was))] == positional(was)
    if not in_order(kept, now) or not positions_kept:
        yield Difference(path, f"the order was ({', '.join(was)}), is ({', '.join(now)})")


def positional(parameters):
    names = [name for name in parameters if name != "**"]
    return names[: names.index("*")] if "*" in names else names


# Numbers


def closeness_for(path):
    """How a number is compared: by its column or key, and for `i0` and `i1` by the call."""
    call = path[1]
    keys = [key for key in path[2:] if isinstance(key, str)]
    pvalues = partial(close_pvalues, shift=allowed_shift(path))
    critical_values = partial(close_critical_values, shift=allowed_shift(path))

    if "bounds_size" in keys or ".bounds_size(" in call:
        return partial(close_shares, shift=allowed_shift(path))
    if any(key in ("p_i0", "p_i1", "size") for key in keys):
        return pvalues
    if any(key in ARCH_PVALUES for key in keys):
        return pvalues
    if any(re.fullmatch(r"i[01]_.*%|surface", key) for key in keys):
        return critical_values
    if "se_i0" in keys or "se_i1" in keys or call.startswith("it.standard_errors"):
        return close_standard_errors
    if "i0" in keys or "i1" in keys:
        if call.startswith(("it.pvalue", "pvalue")):
            return pvalues
        if call.startswith(("it.critical_values", "it.bounds_table", "cv", "table")):
            return critical_values
    return close_estimates


def allowed_shift(path):
    subject_and_call = " ".join(path[:2])
    if re.search("qardl|quantile", subject_and_call):
        return QUANTILE_SHIFT
    if re.search("panel|unit", subject_and_call):
        return PANEL_SHIFT
    if re.search("break|fourier|season", subject_and_call, flags=re.IGNORECASE):
        return TERMS_SHIFT
    return TIME_SERIES_SHIFT


def close_estimates(released, current):
    return math.isclose(released, current, rel_tol=RELATIVE, abs_tol=ABSOLUTE)


def close_pvalues(released, current, shift):
    return abs(normal_score(released) - normal_score(current)) <= shift


def normal_score(probability):
    return NormalDist().inv_cdf(min(max(probability, FAR_TAIL), 1 - FAR_TAIL))


def close_critical_values(released, current, shift):
    return math.isclose(released, current, rel_tol=CRITICAL_VALUE_PER_SHIFT * shift)


def close_shares(released, current, shift):
    return abs(released - current) <= SHARE_PER_SHIFT * shift + SHARE_OF_A_FEW_DRAWS


def close_standard_errors(released, current):
    return released / STANDARD_ERROR_FACTOR <= current <= released * STANDARD_ERROR_FACTOR
