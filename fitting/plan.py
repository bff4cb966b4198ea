"""A campaign's plan: read from TOML, checked, and turned into chunks."""

from __future__ import annotations

import math
import os
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

from rsurf._bounds.families import FAMILIES, Domain, Family
from rsurf._core.checks import choice, count, error_law, fraction, is_sequence
from rsurf._core.design import Design
from rsurf._core.errors import InputError

from .chunks import Chunk
from .designs import draws_for, sample_design

Preset = Literal["smoke", "shipped"]
PRESETS: tuple[Preset, ...] = get_args(Preset)
LEAST_DRAWS, MOST_DRAWS = 1000, 100_000_000
LEAST_DESIGNS, MOST_DESIGNS = 20, 200_000
DEFAULT_TERMS = 300


@dataclass(frozen=True)
class Batch:
    """Designs drawn from one region, with the least and most draws that one of them gets."""

    designs: int
    draws: tuple[int, int]
    domain: Domain


@dataclass(frozen=True)
class Plan:
    family: Family
    seed: int
    errors: str
    domain: Domain
    batches: tuple[Batch, ...]
    terms: int
    features: tuple[str, ...] | None

    @property
    def size(self) -> int:
        return sum(batch.designs for batch in self.batches)

    def chunk(self, number: int, index: int) -> Chunk:
        batch = self.batches[number]
        design = sample_design(self.family, batch.domain, f"campaign {self.seed} {number} {index}")
        cases = self.family.variants[str(self.family.variant_of(design))].cases
        return Chunk(
            number, index, self.seed, design, cases, self.errors, draws_for(design, *batch.draws)
        )

    def chunks(self) -> Iterator[Chunk]:
        for number, batch in enumerate(self.batches):
            for index in range(batch.designs):
                yield self.chunk(number, index)

    def differs_from(self, earlier: Plan) -> str | None:
        """Name what stops this plan from continuing `earlier`; more designs or a new basis do
        not.
        """
        for name in ("seed", "errors", "domain"):
            if getattr(self, name) != getattr(earlier, name):
                return name
        if len(self.batches) < len(earlier.batches):
            return "number of batches"
        for new, old in zip(self.batches, earlier.batches, strict=False):
            if (new.draws, new.domain) != (old.draws, old.domain):
                return "draws" if new.draws != old.draws else "batch domain"
            if new.designs < old.designs:
                return "number of designs (it can grow, but not shrink)"
        return None

    def to_json(self) -> dict[str, Any]:
        whole = self.domain.to_json()
        batches = []
        for batch in self.batches:
            narrowed = {
                name: value
                for name, value in batch.domain.to_json().items()
                if value != whole[name]
            }
            batches.append({"designs": batch.designs, "draws": batch.draws, "domain": narrowed})
        basis = {"terms": self.terms, **({"features": self.features} if self.features else {})}
        return {
            "family": self.family.name,
            "seed": self.seed,
            "errors": self.errors,
            "domain": whole,
            "batch": batches,
            "basis": basis,
        }


def read_toml(path: str) -> dict[str, Any]:
    try:
        with open(path, encoding="utf-8-sig") as file:
            return tomllib.loads(file.read())
    except OSError as error:
        raise InputError(f"cannot read the plan {path}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"the plan {path} is not valid TOML in UTF-8: {error}") from error


def preset(name: str, family: str) -> dict[str, Any]:
    """A preset file holds one plan a family."""
    path = os.path.join(
        os.path.dirname(__file__), "presets", f"{choice('preset', name, PRESETS)}.toml"
    )
    return {"family": family, **read_toml(path)[choice("family", family, tuple(FAMILIES))]}


def parse_plan(given: Mapping[str, Any]) -> Plan:
    _check_keys(
        "the plan",
        given,
        ("family", "seed", "errors", "domain", "designs", "draws", "batch", "basis"),
    )
    family = FAMILIES[choice("family", given.get("family", "linear"), tuple(FAMILIES))]
    domain = _narrow(family.domain, given.get("domain", {}), family)
    tables = given.get("batch", [])
    if not isinstance(tables, list):
        raise InputError("write each batch as a [[batch]] table")
    if "designs" in given or "draws" in given or not tables:
        tables = [{name: given[name] for name in ("designs", "draws") if name in given}, *tables]
    basis = given.get("basis", {})
    _check_keys("[basis]", basis, ("terms", "features"))
    plan = Plan(
        family=family,
        seed=count("seed", given.get("seed", 0)),
        errors=error_law(given.get("errors", "normal")),
        domain=domain,
        batches=tuple(_batch(table, domain, family) for table in tables),
        terms=count("terms", basis.get("terms", DEFAULT_TERMS), 1),
        features=_features(basis["features"], family) if "features" in basis else None,
    )
    least = LEAST_DESIGNS * len(domain.variants)
    if not least <= plan.size <= MOST_DESIGNS:
        raise InputError(
            f"designs must add up to between {least} and {MOST_DESIGNS:,}, not {plan.size:,}"
        )
    return plan


def _check_keys(where: str, given: Any, known: tuple[str, ...]) -> None:
    if not isinstance(given, Mapping):
        raise InputError(f"{where} must be a table with some of the keys {', '.join(known)}")
    for name in given:
        if name not in known:
            raise InputError(
                f"{where} has an unknown key {name!r}: the keys are {', '.join(known)}"
            )


def _pair(name: str, value: Any) -> tuple[Any, Any]:
    if not is_sequence(value):
        return value, value
    if len(value) != 2:
        raise InputError(f"{name} must be one number or [least, most], not {value!r}")
    return value[0], value[1]


def _batch(table: Any, domain: Domain, family: Family) -> Batch:
    _check_keys("[[batch]]", table, ("designs", "draws", "domain"))
    if "designs" not in table or "draws" not in table:
        raise InputError(
            "the plan needs designs and draws, such as designs = 300 and draws = 10000"
        )
    least, most = (count("draws", draws, LEAST_DRAWS) for draws in _pair("draws", table["draws"]))
    if not least <= most <= MOST_DRAWS:
        raise InputError(
            f"draws must be [least, most] with most <= {MOST_DRAWS:,}, not {table['draws']}"
        )
    region = _narrow(domain, table.get("domain", {}), family)
    if not set(region.variants) <= set(domain.variants):
        raise InputError(
            f"a batch's variants must be among the plan's: {', '.join(domain.variants)}"
        )
    return Batch(count("designs", table["designs"], 1), (least, most), region)


def _narrow(domain: Domain, given: Any, family: Family) -> Domain:
    """Replace the limits that `given` names."""
    _check_keys("[domain]", given, Domain._fields)
    changes: dict[str, Any] = {}
    for name, value in given.items():
        if name == "variants":
            names = value if is_sequence(value) and len(value) else [value]
            changes[name] = tuple(
                choice(name, variant, tuple(family.variants)) for variant in names
            )
        elif name in ("lags", "fixed", "coefficients"):
            changes[name] = count(name, value, least=name != "fixed")
        else:
            changes[name] = _range(name, value, family)
    return domain._replace(**changes)


def _range(name: str, value: Any, family: Family) -> tuple[float, float]:
    least, most = _pair(name, value)
    own = getattr(family.domain, name)
    if name == "quantile":
        least, most = fraction(name, least), fraction(name, most)
    else:
        endless = name == "nobs" and most in (math.inf, "inf") and own[1] == math.inf
        least = count(name, least, 1 if name == "nobs" else own[0])
        most = math.inf if endless else count(name, most)
    if least > most:
        raise InputError(f"{name} must be [least, most], not {value!r}")
    if own[0] == own[1] and (least, most) != own:
        raise InputError(f"the {family.name} family has {name} = {own[0]}: choose another family")
    return least, most


def _features(names: Any, family: Family) -> tuple[str, ...]:
    example: Design = sample_design(family, family.domain, "example")
    known = family.features(example)
    if not is_sequence(names) or not names or any(str(name) not in known for name in names):
        raise InputError(f"features must be a list drawn from: {', '.join(known)}")
    return tuple(names)
