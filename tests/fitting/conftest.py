import sys

import pytest
from campaigns import PLAN, TOML

import rsurf


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    rsurf.refit(folder, plan=PLAN, workers=1)
    return folder


@pytest.fixture
def command(tmp_path):
    (tmp_path / "plan.toml").write_text(TOML)
    return [
        sys.executable,
        "-m",
        "rsurf",
        "refit",
        "--plan",
        tmp_path / "plan.toml",
        "--out",
        tmp_path,
    ]
