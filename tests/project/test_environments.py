"""rsurf beside other numba code, with numba switched off, in spawned processes and under caps."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from campaigns import PLAN, coefficients
from helpers import DANISH, ROOT

import rsurf

VERIFY = "verify --case 3 --k 1 --nobs 50 --reps 1000 --seed 1"


def run_command(line, **variables):
    command = [sys.executable, "-m", "rsurf", *line.split()]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


def test_other_peoples_functions_compile_without_a_module(monkeypatch):
    import numba

    from rsurf._kernels import jit

    (listener,) = [
        each
        for each in numba.core.event._registered["numba:compile"]
        if isinstance(each, jit._CompileNotice)
    ]
    monkeypatch.setattr(listener, "shown", False)
    namespace = {}
    exec("def double(x): return 2 * x", namespace)
    namespace["double"].__module__ = None
    assert numba.njit(namespace["double"])(4) == 8
    assert not listener.shown


@pytest.mark.slow
def test_without_the_compiler_a_simulation_is_refused_and_a_fit_still_reports():
    refused = run_command(VERIFY, NUMBA_DISABLE_JIT="1")
    assert refused.returncode == 2
    assert "NUMBA_DISABLE_JIT" in refused.stderr and "Traceback" not in refused.stderr

    fitted = run_command("test danish_data --y lrm --x lry", NUMBA_DISABLE_JIT="1")
    assert fitted.returncode == 0
    assert "Verdict" in fitted.stdout


@pytest.mark.slow
def test_a_cache_that_cannot_be_read_or_written_only_costs_time(tmp_path):
    assert run_command(VERIFY, NUMBA_CACHE_DIR=str(tmp_path)).returncode == 0
    # Permissions do not bind root, so a folder stands where each file was.
    for path in list(tmp_path.rglob("*.nb?")):
        path.unlink()
        path.mkdir()
    again = run_command(VERIFY, NUMBA_CACHE_DIR=str(tmp_path))
    assert again.returncode == 0 and "compiling" in again.stderr


@pytest.mark.parametrize("error", [MemoryError, ZeroDivisionError])
def test_a_crash_is_no_disagreement(monkeypatch, capsys, error):
    from rsurf._cli import main

    def crash(*_, **__):
        raise error

    monkeypatch.setattr(rsurf, "verify", crash)
    monkeypatch.setattr(sys, "argv", ["rsurf", *VERIFY.split()])
    monkeypatch.setattr(main.gc, "set_threshold", lambda _: None)
    monkeypatch.setattr(main.gc, "freeze", lambda: None)
    assert main.run_as_process() == 3
    assert ("out of memory" in capsys.readouterr().err) == (error is MemoryError)


@pytest.mark.slow
def test_spawned_processes_give_the_same_results(tmp_path):
    """They start afresh, as on macOS and Windows, and all that they get or return is pickled."""
    design = {"case": 3, "k": 1, "nobs": 50, "reps": 500, "seed": 1}
    fit = rsurf.ardl("danish_data", **DANISH)
    panel = {"unit": "firm", "time": "year", "lags": 1, "estimator": "pmg", "cce": True}

    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        refit = pool.submit(rsurf.refit, tmp_path / "spawned", plan=PLAN)
        draws = pool.submit(rsurf.simulate, "F", **design)
        bootstrap = pool.submit(fit.bootstrap_test, 99)
        sweep = pool.submit(rsurf.sweep, 2, reps=500)
        mean_group = pool.submit(rsurf.panel_ardl, "grunfeld", "invest", "value", **panel)

        np.testing.assert_array_equal(draws.result(), rsurf.simulate("F", **design))
        assert bootstrap.result().table.equals(fit.bootstrap_test(99).table)
        assert sweep.result().table.equals(rsurf.sweep(2, reps=500).table)
        expected = rsurf.panel_ardl("grunfeld", "invest", "value", **panel)
        assert mean_group.result().long_run.equals(expected.long_run)
        refit.result()

    rsurf.refit(tmp_path / "here", plan=PLAN)
    assert coefficients(tmp_path / "spawned") == coefficients(tmp_path / "here")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="caps a process as Linux does")
def test_every_stated_limit_is_met_before_memory_or_time_run_out():
    script = ROOT / "tests/project/past_limits.py"
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
