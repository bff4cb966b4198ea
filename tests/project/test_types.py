"""What a user's type checker makes of the public interface."""

import shutil

import pytest
from helpers import ROOT

# Under --warn-unused-ignores, each line with an ignore must give that very error.
PROGRAM = """
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import rsurf

Floats = NDArray[np.float64]

assert_type(rsurf.critical_values("F", case=3, k=2).i1, float)
assert_type(rsurf.critical_values("F", case="IV", k=2, nobs=np.int64(50), lags=1).i0, float)
assert_type(rsurf.critical_values("F", case=3, k=2, nobs=[50, None]).i1, Floats)
assert_type(rsurf.standard_errors("t", level=[0.1, 0.05], case=3, k=2).i1, Floats)
assert_type(rsurf.pvalue(4, "Wy", case=3, k=2, quantiles="deciles").i1, float)
assert_type(rsurf.pvalue(np.arange(3.0), "F", case=3, k=2).i1, Floats)
assert_type(rsurf.simulate("F", case=3, k=2).i1, Floats)
assert_type(rsurf.verify("F", case=3, k=2), rsurf.Verification)
assert_type(rsurf.bounds_table("F", case=3, effects="entity"), rsurf.Report)

fit = rsurf.ardl("danish_data", "lrm", ["lry"], ic="aic", lags={"lry": 1})
assert_type(fit, rsurf.ARDLFit)
assert_type(fit.bounds_test(), rsurf.BoundsTest)
assert_type(fit.evidence(), rsurf.Evidence)
assert_type(fit.evidence().pvalue, float)
fit.power(speed=[0.1, 0.2], samples=100)

rsurf.qardl("macrodata", "unemp", "infl").params
rsurf.qardl("macrodata", "unemp", "infl", quantile=0.1, case=5).params
joint = rsurf.qardl("macrodata", "unemp", "infl", quantile=[0.25, 0.5])
assert_type(joint[0.5], rsurf.QARDLFit)
assert_type(joint.evidence()[0.5], rsurf.Evidence)
joint.wald({(0.25, "infl"): 1, (0.5, "infl"): -1})
rsurf.nardl("macrodata", "unemp", "infl", method="two-step").wald({"infl+": 1, "infl-": -1})

rsurf.ardll  # type: ignore[attr-defined]
joint.quantile  # type: ignore[attr-defined]
rsurf.ardl("danish_data", "lrm", ic="aicc")  # type: ignore[arg-type]
rsurf.nardl("danish_data", "lrm", method="2sls")  # type: ignore[arg-type]
rsurf.panel_ardl("grunfeld", "y", unit="u", time="t", effects="fixed")  # type: ignore[arg-type]
rsurf.simulate("G", case=3, k=2)  # type: ignore[arg-type]
rsurf.critical_values("G", case=3, k=2)  # type: ignore[call-overload]
rsurf.pvalue(4, "F", case=3, k=2, effects="random")  # type: ignore[call-overload]
rsurf.simulate("Wy", case=3, k=2, quantiles="thirds")  # type: ignore[arg-type]
rsurf.pvalue_report(4, "F", case=3, k=2, lag=1)  # type: ignore[call-arg]
fit.plot("cusum")  # type: ignore[arg-type]
"""


@pytest.mark.slow
def test_mypy_accepts_right_calls_and_rejects_wrong_ones(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    sources_only = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "rsurf", tmp_path / "rsurf", ignore=sources_only)
    shutil.copytree(ROOT / "fitting", tmp_path / "rsurf/fitting", ignore=sources_only)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "program.py").write_text(PROGRAM)
    monkeypatch.chdir(tmp_path)

    report, _, status = api.run(["--warn-unused-ignores", "program.py"])
    assert status == 0, report
