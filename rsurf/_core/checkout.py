"""Find `fitting` and `coefficients`: inside an installed package, but beside it in a checkout."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
IS_CHECKOUT = not os.path.isdir(os.path.join(PACKAGE, "fitting"))
# The folder that holds `fitting` and `coefficients`.
HOME = os.path.dirname(PACKAGE) if IS_CHECKOUT else PACKAGE


class _NeighbourFinder:
    """Imports these two of a checkout's folders as parts of rsurf, and none of the others."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in ("rsurf.fitting", "rsurf.coefficients"):
            return PathFinder.find_spec(name, [HOME])
        return None


def adopt_neighbours() -> None:
    """Make a checkout import like an installation."""
    if IS_CHECKOUT:
        sys.meta_path.insert(0, _NeighbourFinder())
