import errno
import json
import math
import os
import signal
import subprocess

import numpy as np
import pytest
from campaigns import DESIGN, PLAN, chunks, coefficients, wait_for
from helpers import assert_rate

import rsurf
from rsurf.fitting.campaign import exclusive


def test_a_refitted_set_answers_and_reports_say_so(unbroken, danish):
    own = rsurf.critical_values("F", surfaces=unbroken, **DESIGN)
    assert rsurf.pvalue(own.i1, "F", **DESIGN).i1 == pytest.approx(0.05, abs=0.006)
    assert own != rsurf.critical_values("F", **DESIGN)
    assert (
        rsurf.standard_errors("F", surfaces=unbroken, **DESIGN).i1
        > rsurf.standard_errors("F", **DESIGN).i1
    )
    assert (
        str(unbroken)
        in rsurf.ardl(danish, "lrm", "lry", lags=1, surfaces=unbroken).bounds_test().source
    )
    with pytest.raises(rsurf.DomainError, match="k from 1 to 2"):
        rsurf.critical_values("F", surfaces=unbroken, strict=True, **DESIGN | {"k": 3})


def test_student_errors_reach_the_surfaces_the_fallback_and_verify(tmp_path):
    rsurf.refit(tmp_path, plan=PLAN, errors="t2.5")
    report = rsurf.verify("F", surfaces=tmp_path, seed=1, **DESIGN)
    assert report.ok and report.errors == "t(2.5)"
    with pytest.warns(rsurf.SimulationWarning, match=r"t\(2.5\) errors"):
        bound = rsurf.critical_values("F", case=3, k=1, nobs=12, surfaces=tmp_path).i1
    assert_rate(rsurf.simulate("F", case=3, k=1, nobs=12, errors="t(2.5)", seed=1).i1 > bound, 0.05)


def test_damaged_chunks_are_simulated_again(tmp_path, unbroken, capsys):
    rsurf.refit(tmp_path, plan=PLAN, step="simulate")
    cut, gone, swapped, other = chunks(tmp_path)[:4]
    cut.write_bytes(cut.read_bytes()[:2000])
    gone.unlink()
    swapped.write_bytes(other.read_bytes())
    with pytest.raises(rsurf.StorageError, match="3 chunks"):
        rsurf.refit(tmp_path, step="fit")
    rsurf.refit(tmp_path)
    assert "3 of 60 designs to simulate; expected to take" in capsys.readouterr().err
    assert coefficients(tmp_path) == coefficients(unbroken)


def test_a_full_disk_loses_nothing(tmp_path, unbroken, monkeypatch):
    room = iter(range(20))

    def sync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with (
        monkeypatch.context() as patch,
        pytest.raises(rsurf.StorageError, match="No space left.*resumes"),
    ):
        patch.setattr(os, "fsync", sync)
        rsurf.refit(tmp_path, plan=PLAN)
    assert len(os.listdir(tmp_path / "linear/chunks")) == 19
    rsurf.refit(tmp_path, plan=PLAN)
    assert coefficients(tmp_path) == coefficients(unbroken)


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_run_resumes(tmp_path, unbroken, command, name, code):
    def heed_interrupts():  # A background shell leaves them ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(
        [*command, "--workers", "1"], stderr=subprocess.PIPE, text=True, preexec_fn=heed_interrupts
    ) as run:
        wait_for(lambda: len(chunks(tmp_path)) >= 3)
        run.send_signal(getattr(signal, name))
        _, errors = run.communicate()
    assert "Traceback" not in errors
    assert ("The same command resumes" in errors) == (name == "SIGINT")
    assert run.returncode == code and len(chunks(tmp_path)) < 60
    subprocess.run(command, check=True)
    assert coefficients(tmp_path) == coefficients(unbroken)


def test_a_second_run_is_refused(tmp_path, command):
    with exclusive(str(tmp_path)):
        run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 2 and "another run is using" in run.stderr


@pytest.mark.parametrize(
    "change",
    [{"seed": 6}, {"errors": "t5"}, {"draws": 5000}, {"designs": 50}, {"domain": {"k": [1, 3]}}],
)
def test_a_different_campaign_is_never_overwritten(unbroken, change):
    before = coefficients(unbroken)
    with pytest.raises(rsurf.StorageError, match="different campaign"):
        rsurf.refit(unbroken, plan=PLAN | change)
    assert coefficients(unbroken) == before


def test_designs_are_added_and_a_new_basis_needs_no_simulation(tmp_path, unbroken):
    rsurf.refit(tmp_path, plan=PLAN | {"designs": 30})
    stamps = {path: path.stat().st_mtime_ns for path in chunks(tmp_path)}
    rsurf.refit(tmp_path, plan=PLAN)
    assert coefficients(tmp_path) == coefficients(unbroken)
    before = rsurf.critical_values("t", surfaces=tmp_path, **DESIGN)
    rsurf.refit(
        tmp_path, plan=PLAN | {"basis": {"terms": 3, "features": ["1/n", "sqrt(1+k)"]}}, step="fit"
    )
    assert json.loads(coefficients(tmp_path)[1])["basis"]["features"] == ["1/n", "sqrt(1+k)"]
    assert rsurf.critical_values("t", surfaces=tmp_path, **DESIGN) != before
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in stamps.items())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"family": "cubic"}, "family"),
        ({"desgins": 3}, "unknown key 'desgins'"),
        ({"draws": 10}, "draws"),
        ({"designs": 3}, "designs"),
        ({"domain": {"k": [3, 1]}}, "k must"),
        ({"domain": {"units": [2, 9]}}, "another family"),
        ({"errors": "t1"}, "errors"),
        ({"domain": {"k": 15, "nobs": [15, 16]}}, "no design"),
        ({"basis": {"features": ["x"]}}, "features"),
        ({"domain": 3}, "table"),
        ({"domain": {"k": {"min": 1, "max": 2}}}, "k must"),
    ],
)
def test_a_bad_plan_names_its_fault_and_leaves_no_campaign(tmp_path, change, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.refit(tmp_path, plan=PLAN | change)
    assert not (tmp_path / "linear").exists()


@pytest.mark.parametrize(("name", "lowest"), [("lags", 1), ("fixed", 0), ("coefficients", 1)])
@pytest.mark.parametrize("in_batch", [False, True])
def test_a_maximum_that_is_too_low_is_told_its_limit_as_a_number(tmp_path, name, lowest, in_batch):
    table = {"designs": 60, "draws": 4000, "domain": {name: lowest - 1}}
    plan = {"batch": [table]} if in_batch else table

    with pytest.raises(rsurf.InputError) as raised:
        rsurf.refit(tmp_path, plan=plan)

    expected = f"{name} must be a whole number of at least {lowest}, not {lowest - 1}"
    assert str(raised.value) == expected


def test_a_batch_may_hold_the_limit_alone(tmp_path):
    limit = {"designs": 5, "draws": 1000, "domain": {"nobs": math.inf}}
    plan = {"designs": 20, "draws": 1000, "domain": {"k": [0, 2], "lags": 1}, "batch": [limit]}
    rsurf.refit(tmp_path, plan=plan)
    rsurf.refit(tmp_path, step="fit")  # from the stored plan

    stored = [json.loads(str(np.load(path)["chunk"])) for path in chunks(tmp_path)]
    assert [chunk["design"].get("nobs") for chunk in stored if chunk["batch"] == 1] == [None] * 5
    with pytest.raises(rsurf.InputError, match="only a batch's may be inf"):
        rsurf.refit(tmp_path / "other", plan=limit)


def test_a_newer_campaign_or_chunk_is_left_alone(tmp_path):
    rsurf.refit(tmp_path, plan=PLAN | {"designs": 20}, step="simulate")
    np.savez(chunks(tmp_path)[0], format_version=3)
    with pytest.raises(rsurf.StorageError, match="npz has format version 3"):
        rsurf.refit(tmp_path)
    path = tmp_path / "linear/campaign.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 2}))
    with pytest.raises(rsurf.StorageError, match="json has format version 2"):
        rsurf.refit(tmp_path)


@pytest.mark.slow
def test_the_smoke_preset_fits_every_family(tmp_path):
    rsurf.refit(tmp_path, preset="smoke")
    for extra in (
        {},
        {"breaks": 0.5},
        {"asymmetric": 1},
        {"quantile": 0.4},
        {"units": 6, "effects": "twoway"},
    ):
        assert rsurf.verify(
            "t", surfaces=tmp_path, strict=True, reps=10_000, seed=1, **DESIGN | extra
        ).ok
