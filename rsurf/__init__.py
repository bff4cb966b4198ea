"""rsurf: the ARDL bounds test, with critical values and p-values that fit the model.

The names in `__all__` are the public interface. Those that a look-up does not need are imported
on first use, so a look-up loads numpy alone.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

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
    from ._bounds.lookup_reports import bounds_table, critical_values_report, pvalue_report
    from ._bounds.verify import Verification, verify
    from ._data.files import read_data
    from ._models.ardl.api import ardl
    from ._models.ardl.from_statsmodels import bounds_test
    from ._models.nardl.api import nardl
    from ._models.panel.api import panel_ardl
    from ._models.qardl.api import qardl
    from ._reports.result import Report, Result
    from .fitting.refit import refit
    from .fitting.sweep import Sweep, sweep

__version__ = "0.1.0"
__all__ = [
    "Bounds",
    "DataWarning",
    "DomainError",
    "InputError",
    "MissingExtraError",
    "Report",
    "Result",
    "RsurfError",
    "SimulationWarning",
    "StorageError",
    "Sweep",
    "Verification",
    "WorkLimitError",
    "ardl",
    "bounds_table",
    "bounds_test",
    "critical_values",
    "critical_values_report",
    "nardl",
    "panel_ardl",
    "pvalue",
    "pvalue_report",
    "qardl",
    "read_data",
    "refit",
    "simulate",
    "standard_errors",
    "sweep",
    "verify",
]

# The module of each name that is imported on first use.
_LAZY = {
    "Report": "._reports.result",
    "Result": "._reports.result",
    "Sweep": ".fitting.sweep",
    "Verification": "._bounds.verify",
    "ardl": "._models.ardl.api",
    "bounds_table": "._bounds.lookup_reports",
    "bounds_test": "._models.ardl.from_statsmodels",
    "critical_values_report": "._bounds.lookup_reports",
    "nardl": "._models.nardl.api",
    "panel_ardl": "._models.panel.api",
    "pvalue_report": "._bounds.lookup_reports",
    "qardl": "._models.qardl.api",
    "read_data": "._data.files",
    "refit": ".fitting.refit",
    "simulate": "._bounds.draws",
    "sweep": ".fitting.sweep",
    "verify": "._bounds.verify",
}

_checkout.adopt_neighbours()

# A type checker that saw this function would accept any name, such as `rsurf.ardll`.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'rsurf' has no attribute {name!r}")

        module = importlib.import_module(_LAZY[name], __name__)
        value = getattr(module, name)
        globals()[name] = value
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
