"""Refits on a dask cluster whose processes listen on this machine's loopback address."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from campaigns import chunks, coefficients, wait_for
from helpers import ROOT

pytestmark = pytest.mark.slow
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def start(self, name, module, *arguments, site=None):
        """`site` is a folder whose rsurf the process finds before the real one."""
        home = self.folder / name
        home.mkdir()
        environment = os.environ | ({"PYTHONPATH": str(site)} if site else {})
        command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments, *LOOPBACK]
        process = subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
        self.processes.append(process)
        return process

    def start_scheduler(self):
        """It has no rsurf."""
        path = self.folder / "scheduler.json"
        arguments = ["--port", "0", "--scheduler-file", path]
        self.start("scheduler", "dask_scheduler", *arguments, site=other_rsurf(self.folder, "none"))
        wait_for(lambda: path.exists() and path.read_text().rstrip().endswith("}"))
        self.address = json.loads(path.read_text())["address"]

    def start_worker(self, name, site=None):
        return self.start(
            name, "dask_worker", self.address, "--nthreads", "1", "--no-nanny", site=site
        )

    def wait_for_workers(self, count):
        from distributed import Client

        with Client(self.address) as client:
            client.wait_for_workers(count, timeout=120)

    def start_run(self, command):
        command = [*command, "--scheduler", self.address]
        self.processes.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        return self.processes[-1]


def other_rsurf(folder, kind):
    site = folder / f"site-{kind}"
    package = site / "rsurf"
    if kind == "edited":
        without_caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "rsurf", package, ignore=without_caches)
        shutil.copytree(ROOT / "fitting", package / "fitting", ignore=without_caches)
        streams = package / "_kernels/streams.py"
        streams.write_text(
            streams.read_text().replace("_WARM_UP_STEPS = 12", "_WARM_UP_STEPS = 11")
        )
    else:
        package.mkdir(parents=True, exist_ok=True)
        absent = "raise ModuleNotFoundError('No module named rsurf')"
        old = "__version__ = '0.0.9'; import sys; sys.modules['rsurf.fitting'] = None"
        (package / "__init__.py").write_text(absent if kind == "none" else old)
    return site


@pytest.fixture
def cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.communicate()


def test_a_cluster_that_loses_a_worker_gives_the_same_result(cluster, tmp_path, unbroken, command):
    first = cluster.start_worker("first")
    cluster.start_worker("second")
    cluster.wait_for_workers(2)

    run = cluster.start_run(command)
    wait_for(lambda: len(chunks(tmp_path)) >= 5)
    first.kill()
    assert len(chunks(tmp_path)) < 60
    assert run.wait(180) == 0
    assert coefficients(tmp_path) == coefficients(unbroken)
    assert not list(cluster.folder.rglob("*.npz"))


@pytest.mark.parametrize(
    ("kind", "message"),
    [("none", "has no rsurf"), ("old", "has rsurf 0.0.9"), ("edited", "with code")],
)
def test_a_worker_with_other_code_gets_no_work_though_it_joins_late(
    cluster, tmp_path, command, kind, message
):
    run = cluster.start_run(command)
    assert any("waiting for a worker" in line for line in run.stderr)
    cluster.start_worker("late", other_rsurf(cluster.folder, kind))

    assert run.wait(120) == 2
    errors = run.stderr.read()
    assert message in errors and "tcp://127.0.0.1" in errors and "Traceback" not in errors
    assert not chunks(tmp_path)
