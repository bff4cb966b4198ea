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
    from ._models.ardl.result import ARDLFit
    from ._models.inference.bootstrap_test import BootstrapTest
    from ._models.inference.bounds_test import BoundsTest
    from ._models.inference.evidence import Evidence
    from ._models.inference.two_bounds import TwoBoundTest
    from ._models.inference.wald import WaldTest
    from ._models.nardl.api import nardl
    from ._models.nardl.result import NARDLFit
    from ._models.panel.api import panel_ardl
    from ._models.panel.result import MeanGroupFit, PanelFit
    from ._models.qardl.api import qardl
    from ._models.qardl.joint import JointQARDLFit
    from ._models.qardl.joint_evidence import QuantileEvidence
    from ._models.qardl.joint_test import QuantileBootstrapTests, QuantileBoundsTests
    from ._models.qardl.result import QARDLFit
    from ._models.results.compare import compare
    from ._models.results.fit import Fit
    from ._models.results.verdict import Verdict
    from ._models.search.lag_search import Selection
    from ._reports.result import Report, Result
    from .fitting.refit import refit
    from .fitting.sweep import Sweep, sweep

__version__ = "0.2.0"
__all__ = [
    "ARDLFit",
    "BootstrapTest",
    "Bounds",
    "BoundsTest",
    "DataWarning",
    "DomainError",
    "Evidence",
    "Fit",
    "InputError",
    "JointQARDLFit",
    "MeanGroupFit",
    "MissingExtraError",
    "NARDLFit",
    "PanelFit",
    "QARDLFit",
    "QuantileBootstrapTests",
    "QuantileBoundsTests",
    "QuantileEvidence",
    "Report",
    "Result",
    "RsurfError",
    "Selection",
    "SimulationWarning",
    "StorageError",
    "Sweep",
    "TwoBoundTest",
    "Verdict",
    "Verification",
    "WaldTest",
    "WorkLimitError",
    "ardl",
    "bounds_table",
    "bounds_test",
    "compare",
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
    "ARDLFit": "._models.ardl.result",
    "BootstrapTest": "._models.inference.bootstrap_test",
    "BoundsTest": "._models.inference.bounds_test",
    "Evidence": "._models.inference.evidence",
    "Fit": "._models.results.fit",
    "JointQARDLFit": "._models.qardl.joint",
    "MeanGroupFit": "._models.panel.result",
    "NARDLFit": "._models.nardl.result",
    "PanelFit": "._models.panel.result",
    "QARDLFit": "._models.qardl.result",
    "QuantileBootstrapTests": "._models.qardl.joint_test",
    "QuantileBoundsTests": "._models.qardl.joint_test",
    "QuantileEvidence": "._models.qardl.joint_evidence",
    "Report": "._reports.result",
    "Result": "._reports.result",
    "Selection": "._models.search.lag_search",
    "Sweep": ".fitting.sweep",
    "TwoBoundTest": "._models.inference.two_bounds",
    "Verdict": "._models.results.verdict",
    "Verification": "._bounds.verify",
    "WaldTest": "._models.inference.wald",
    "ardl": "._models.ardl.api",
    "bounds_table": "._bounds.lookup_reports",
    "bounds_test": "._models.ardl.from_statsmodels",
    "compare": "._models.results.compare",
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
