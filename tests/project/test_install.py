"""Each way to install runs every command outside the checkout, from a folder that cannot be
written.
"""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest
from helpers import ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name != "posix", reason="uses POSIX permissions"),
]

DESIGN = "--case 3 --k 1 --nobs 50"
COMMANDS = [
    f"cv {DESIGN}",
    f"pvalue -3.1 --stat t {DESIGN} --asymmetric 1",
    "table --case 3 --nobs 200 --quantile 0.5",
    f"verify {DESIGN} --reps 2000 --seed 1",
    "test grunfeld --y invest --x value --unit firm --time year",
    "refit --out own --preset smoke --family linear",
    f"cv {DESIGN} --surfaces own",
]
DANISH = "test danish_data --y lrm --x lry ibo ide --ic aic --json"
PIP = [sys.executable, "-m", "pip", "install", "--quiet"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository of the working tree, with a source distribution and the wheel built
    from it.
    """
    pytest.importorskip("build")
    folder = tmp_path_factory.mktemp("source") / "rsurf"
    shutil.copytree(
        ROOT,
        folder,
        ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "*.egg-info", "chunks"),
    )
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "commit",
        "--quiet",
        "-m",
        "test",
        cwd=folder,
    )
    run(sys.executable, "-m", "build", "--no-isolation", cwd=folder)
    return folder


def test_the_wheel_is_small_and_adds_one_name(source):
    (wheel,) = source.glob("dist/*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert wheel.stat().st_size < 10_000_000
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"rsurf"}
    assert "rsurf/py.typed" in names and any(name.endswith("LICENSE") for name in names)


@pytest.mark.parametrize("kind", ["whl", "tar.gz", "git"])
def test_an_installation_runs_every_command(source, kind, tmp_path):
    target, work = tmp_path / "site", tmp_path / "work"
    origin = f"git+{source.as_uri()}" if kind == "git" else next(source.glob(f"dist/*.{kind}"))
    run(*PIP, "--no-deps", "--no-build-isolation", "--no-compile", "--target", target, origin)
    # Permissions do not bind root, so a file also stands where each cache folder would go.
    for folder in [path for path in (target / "rsurf").glob("**") if path.is_dir()]:
        (folder / "__pycache__").touch()
    run("chmod", "-R", "a-w", target)
    work.mkdir()
    # With no usable cache folder at all, as for the wheel here, kernels compile in each run.
    cache = os.devnull if kind == "whl" else tmp_path / "cache"
    options = {
        "cwd": work,
        "env": {**os.environ, "PYTHONPATH": str(target), "XDG_CACHE_HOME": str(cache)},
    }
    try:
        where = run(
            sys.executable, "-c", "import rsurf; print(rsurf.refit.__code__.co_filename)", **options
        )
        assert where.stdout.startswith(str(target))
        notices = [run(target / "bin/rsurf", *line.split(), **options).stderr for line in COMMANDS]
        assert "compiling" in notices[3] and not any(notices[:3])
        again = run(target / "bin/rsurf", *COMMANDS[3].split(), **options)
        assert ("compiling" in again.stderr) == (kind == "whl")
        report = json.loads(run(target / "bin/rsurf", *DANISH.split(), **options).stdout)
        assert report["statistics"]["F"]["statistic"] == pytest.approx(6.205875)
    finally:
        run("chmod", "-R", "u+w", target)


def test_the_stated_lower_bounds_pass_the_tests(source, tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    stated = [*project["dependencies"], *extras["test"][1:]]
    for extra in ("plot", "word", "dask", "files"):
        stated += extras[extra]
    if sys.version_info[:2] > (3, 12):
        pytest.skip("the oldest dependencies have no wheels for this Python")
    run(sys.executable, "-m", "venv", tmp_path / "old")
    python = tmp_path / "old/bin/python"
    run(
        python,
        *PIP[1:],
        "--no-compile",
        *(requirement.replace(">=", "==") for requirement in stated),
    )
    run(python, *PIP[1:], "--no-deps", "--editable", source)
    # This test tends to end last, when the other cores are free.
    command = [python, "-m", "pytest", "-q", "-x", "-n", "2"]
    run(*command, cwd=source, env={**os.environ, "PYTHONPATH": ""})
