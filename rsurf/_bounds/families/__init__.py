"""The families of tests. A new one is a module here and an entry in `FAMILIES`."""

from __future__ import annotations

from rsurf._core.design import Design

from . import asymmetric, linear, panel, quantile
from .base import Domain, Family

__all__ = ["FAMILIES", "Domain", "Family", "family_of"]

# A design belongs to the last family that claims it.
FAMILIES = {module.FAMILY.name: module.FAMILY for module in (linear, asymmetric, quantile, panel)}


def family_of(design: Design) -> Family:
    return next(family for family in reversed(FAMILIES.values()) if family.claims(design))
