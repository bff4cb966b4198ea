"""Read a plan from a TOML file, a preset or a dictionary, and check it."""

from __future__ import annotations

import math
import os
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any, Literal, cast, get_args

from rsurf._bounds.families import FAMILIES, Domain, Family
from rsurf._bounds.surfaces.store import MANIFEST, NEXT_MANIFEST
from rsurf._core.checks import choice, count, error_law, fraction, is_sequence, positive
from rsurf._core.design import MAX_COEFFICIENTS
from rsurf._core.errors import InputError
from rsurf._core.storage import read_json

from .plan import Batch, Plan
from .random_designs import sample_design

Preset = Literal["smoke", "shipped"]
PRESETS: tuple[Preset, ...] = get_args(Preset)
_PRESET_FOLDER = os.path.join(os.path.dirname(__file__), "presets")

# A TOML table, or a dictionary of the same shape, whose values are not yet checked.
RawTable = Mapping[str, object]

PLAN_FILE = "campaign.json"
# The files that hold a plan, with the kind of each.
_STORED_PLANS = {PLAN_FILE: "campaign", MANIFEST: "coefficients", NEXT_MANIFEST: "coefficients"}

MIN_DRAWS = 1000
MAX_DRAWS = 100_000_000
MIN_DESIGNS_A_VARIANT = 20
MAX_DESIGNS = 200_000
DEFAULT_MAX_TERMS = 300

_PLAN_KEYS = ("family", "seed", "errors", "domain", "designs", "draws", "batch", "basis")
_BATCH_KEYS = ("designs", "draws", "domain")
_BASIS_KEYS = ("terms", "features")
_INFINITIES = (math.inf, "inf")  # in TOML, and in JSON
# The domain's limits that are a single maximum, with the lowest that each can be.
_LOWEST_MAXIMUM = {"lags": 1, "fixed": 0, "coefficients": 1}


def read_plan(path: str) -> dict[str, Any]:
    """Read a TOML plan, or the plan in a folder's campaign or manifest."""
    kind = _STORED_PLANS.get(os.path.basename(path))
    if kind is None:
        return read_toml(path)
    return dict(_as_table("the stored plan", read_json(path, kind).get("plan"), _PLAN_KEYS))


def read_toml(path: str) -> dict[str, Any]:
    try:
        with open(path, encoding="utf-8-sig") as file:
            return tomllib.loads(file.read())
    except OSError as error:
        raise InputError(f"cannot read the plan {path}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"the plan {path} is not valid TOML in UTF-8: {error}") from error


def read_preset(name: str, family: str) -> RawTable:
    """Return one family's plan from a preset's file, which holds a plan for each."""
    name = choice("preset", name, PRESETS)
    plans = read_toml(os.path.join(_PRESET_FOLDER, f"{name}.toml"))
    return {"family": family, **plans[family]}


def parse_plan(raw_plan: object) -> Plan:
    """Check a plan, and fill in its defaults."""
    table = _as_table("the plan", raw_plan, _PLAN_KEYS)
    family = FAMILIES[choice("family", table.get("family", "linear"), tuple(FAMILIES))]
    domain = _parse_domain(table.get("domain", {}), family.domain, family)
    if domain.nobs[0] == math.inf:
        raise InputError("the plan's nobs must start at a finite number: only a batch's may be inf")
    raw_batches = _raw_batches(table)
    basis = _as_table("[basis]", table.get("basis", {}), _BASIS_KEYS)

    plan = Plan(
        family=family,
        seed=count("seed", table.get("seed", 0)),
        errors=error_law(table.get("errors", "normal")),
        domain=domain,
        batches=tuple(_parse_batch(batch, domain, family) for batch in raw_batches),
        max_terms=count("terms", basis.get("terms", DEFAULT_MAX_TERMS), 1),
        features=_parse_features(basis["features"], family) if "features" in basis else None,
    )

    min_designs = MIN_DESIGNS_A_VARIANT * len(domain.variants)
    if not min_designs <= plan.designs <= MAX_DESIGNS:
        raise InputError(
            f"designs must add up to between {min_designs} and {MAX_DESIGNS:,}, "
            f"not {plan.designs:,}"
        )
    return plan


def _raw_batches(table: RawTable) -> list[object]:
    """The plan's own designs and draws are a batch, which comes before any [[batch]]."""
    batches = table.get("batch", [])
    if not isinstance(batches, list):
        raise InputError("write each batch as a [[batch]] table")

    first = {name: table[name] for name in ("designs", "draws") if name in table}
    if first or not batches:
        return [first, *batches]
    return batches


def _parse_batch(raw_batch: object, plan_domain: Domain, family: Family) -> Batch:
    table = _as_table("[[batch]]", raw_batch, _BATCH_KEYS)
    if "designs" not in table or "draws" not in table:
        raise InputError(
            "the plan needs designs and draws, such as designs = 300 and draws = 10000"
        )

    low, high = _as_pair("draws", table["draws"])
    min_draws = count("draws", low, MIN_DRAWS)
    max_draws = count("draws", high, MIN_DRAWS)
    if not min_draws <= max_draws <= MAX_DRAWS:
        raise InputError(
            f"draws must be [least, most] with most <= {MAX_DRAWS:,}, not {table['draws']}"
        )

    domain = _parse_domain(table.get("domain", {}), plan_domain, family)
    if not set(domain.variants) <= set(plan_domain.variants):
        raise InputError(
            f"a batch's variants must be among the plan's: {', '.join(plan_domain.variants)}"
        )

    designs = count("designs", table["designs"], 1)
    return Batch(designs, min_draws, max_draws, domain)


def _parse_domain(raw_domain: object, default: Domain, family: Family) -> Domain:
    """Return `default` with the limits that the table names replaced."""
    changes: dict[str, Any] = {}
    for name, value in _as_table("[domain]", raw_domain, tuple(default.limits())).items():
        if name == "variants":
            changes[name] = _parse_variants(value, family)
        elif name in _LOWEST_MAXIMUM:
            changes[name] = count(name, value, _LOWEST_MAXIMUM[name])
        else:
            changes[name] = _parse_range(name, value, family)
    return default._replace(**changes)


def _parse_variants(value: object, family: Family) -> tuple[str, ...]:
    names = _entries(value) or [value]
    return tuple(choice("variants", name, tuple(family.variants)) for name in names)


def _parse_range(name: str, value: object, family: Family) -> tuple[float, float]:
    raw_low, raw_high = _as_pair(name, value)
    family_low, family_high = getattr(family.domain, name)

    if name in ("quantile", "breaks"):
        low: float = fraction(name, raw_low)
        high = fraction(name, raw_high)
    elif name == "fourier":
        low = positive(name, raw_low)
        high = positive(name, raw_high)
    elif name == "nobs":
        is_endless = raw_high in _INFINITIES and family_high == math.inf
        low = math.inf if is_endless and raw_low in _INFINITIES else count(name, raw_low, 1)
        high = math.inf if is_endless else count(name, raw_high)
    else:
        low = count(name, raw_low, family_low)
        high = count(name, raw_high)

    if low > high:
        raise InputError(f"{name} must be [least, most], not {value!r}")
    if name == "k" and high > MAX_COEFFICIENTS:
        raise InputError(f"k must be at most {MAX_COEFFICIENTS:,}, not {high:,}")

    is_set_by_family = family_low == family_high
    if is_set_by_family and (low, high) != (family_low, family_high):
        raise InputError(
            f"the {family.name} family has {name} = {family_low}: choose another family"
        )
    return low, high


def _parse_features(value: object, family: Family) -> tuple[str, ...]:
    known = family.features(sample_design(family, family.domain, "example"))
    names = tuple(str(name) for name in _entries(value))
    if not names or any(name not in known for name in names):
        raise InputError(f"features must be a list drawn from: {', '.join(known)}")
    return names


def _as_table(where: str, value: object, keys: tuple[str, ...]) -> RawTable:
    if not isinstance(value, Mapping):
        raise InputError(f"{where} must be a table with some of the keys {', '.join(keys)}")
    for key in value:
        if key not in keys:
            raise InputError(f"{where} has an unknown key {key!r}: the keys are {', '.join(keys)}")
    return value


def _as_pair(name: str, value: object) -> tuple[object, object]:
    """Return the two ends of a range. A single number is both."""
    if not is_sequence(value):
        return value, value

    ends = _entries(value)
    if len(ends) != 2:
        raise InputError(f"{name} must be one number or [least, most], not {value!r}")
    low, high = ends
    return low, high


def _entries(value: object) -> list[object]:
    """The entries of a sequence. Anything else has none."""
    if is_sequence(value):
        return list(cast(Iterable[object], value))
    return []
