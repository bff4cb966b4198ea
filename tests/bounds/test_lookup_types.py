"""What a type checker makes of a user's look-ups."""

import subprocess
import sys

import pytest
from helpers import ROOT

# mypy reports an ignore that is not needed, so each one asserts that its line is rejected.
SCRIPT = """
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

rsurf.ardll  # type: ignore[attr-defined]
rsurf.critical_values("G", case=3, k=2)  # type: ignore[call-overload]
rsurf.pvalue(4, "F", case=3, k=2, effects="random")  # type: ignore[call-overload]
rsurf.simulate("Wy", case=3, k=2, quantiles="thirds")  # type: ignore[arg-type]
rsurf.pvalue_report(4, "F", case=3, k=2, lag=1)  # type: ignore[call-arg]
"""


@pytest.mark.slow
def test_mypy_knows_the_look_ups_types(tmp_path):
    pytest.importorskip("mypy")
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)

    options = ["--follow-imports=silent", "--warn-unused-ignores", f"--cache-dir={tmp_path}"]
    command = [sys.executable, "-m", "mypy", *options, script]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
