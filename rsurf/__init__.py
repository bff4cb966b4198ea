"""rsurf: the ARDL bounds test, with critical values and p-values that fit the model.

The names in `__all__` are the public interface. Those that need pandas, statsmodels or numba
are imported on first use, so a look-up loads numpy alone.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from ._bounds.lookup import Bounds, critical_values, pvalue, standard_errors
from ._core import checkout as _checkout
from ._core.errors import (
    DataWarning,
    DomainError,
    InputError,
    MissingExtraError,
    RsurfError,
    SimulationWarning,
    StorageError,
    WorkLimitError,
)

if TYPE_CHECKING:
    from ._bounds.draws import simulate
    from ._bounds.verify import verify
    from ._data.files import read_data
    from ._models.ardl.api import ardl
    from ._models.ardl.from_statsmodels import bounds_test
    from ._models.nardl.api import nardl
    from ._models.panel.api import panel_ardl
    from ._models.qardl.api import qardl
    from .fitting.refit import refit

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
    "ardl": "._models.ardl.api",
    "bounds_test": "._models.ardl.from_statsmodels",
    "nardl": "._models.nardl.api",
    "panel_ardl": "._models.panel.api",
    "qardl": "._models.qardl.api",
    "read_data": "._data.files",
    "refit": ".fitting.refit",
    "simulate": "._bounds.draws",
    "verify": "._bounds.verify",
}

_checkout.adopt_neighbours()


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'rsurf' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(_LAZY[name], __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
