"""rsurf: the ARDL bounds test, with critical values and p-values that fit the model.

The names in `__all__` are the public interface. Those that need pandas, statsmodels or numba
are imported on first use, so a look-up loads numpy alone.
"""

from __future__ import annotations

import importlib
import os
from typing import TYPE_CHECKING, Any

from ._errors import (
    DataWarning,
    DomainError,
    InputError,
    MissingExtraError,
    RsurfError,
    SimulationWarning,
    StorageError,
    WorkLimitError,
)
from ._lookup import Bounds, critical_values, pvalue, standard_errors

if TYPE_CHECKING:
    from ._data.files import read_data
    from ._results.ardl import ardl
    from ._results.from_statsmodels import bounds_test
    from ._results.nardl import nardl
    from ._results.panel import panel_ardl
    from ._results.qardl import qardl
    from ._results.verification import verify
    from ._simulate import simulate
    from .fitting.run import refit

__version__ = "0.1.0"
__all__ = [
    "Bounds",
    "DataWarning",
    "DomainError",
    "InputError",
    "MissingExtraError",
    "RsurfError",
    "SimulationWarning",
    "StorageError",
    "WorkLimitError",
    "ardl",
    "bounds_test",
    "critical_values",
    "nardl",
    "panel_ardl",
    "pvalue",
    "qardl",
    "read_data",
    "refit",
    "simulate",
    "standard_errors",
    "verify",
]

_LAZY = {
    "ardl": "._results.ardl",
    "bounds_test": "._results.from_statsmodels",
    "nardl": "._results.nardl",
    "panel_ardl": "._results.panel",
    "qardl": "._results.qardl",
    "read_data": "._data.files",
    "refit": ".fitting.run",
    "simulate": "._simulate",
    "verify": "._results.verification",
}

# An installation carries `fitting` inside this package; a checkout has it beside it.
if not os.path.isdir(os.path.join(__path__[0], "fitting")):
    __path__.append(os.path.dirname(__path__[0]))


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'rsurf' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(_LAZY[name], __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
