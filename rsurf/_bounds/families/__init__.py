"""The families of tests.

A new one is a module here, an entry in `FAMILIES`, and its name in `choices.FamilyName`.
"""

from __future__ import annotations

from rsurf._core.design import Design

from . import asymmetric, linear, panel, quantile, terms
from .base import Family
from .domain import Domain

__all__ = ["FAMILIES", "Domain", "Family", "family_of"]

FAMILIES = {
    family.name: family
    for family in (linear.FAMILY, terms.FAMILY, asymmetric.FAMILY, quantile.FAMILY, panel.FAMILY)
}


def family_of(design: Design) -> Family:
    """Return the last of the families that claims `design`. The linear one claims them all."""
    for family in reversed(FAMILIES.values()):
        if family.claims(design):
            return family
    raise AssertionError(f"no family claims {design}")
