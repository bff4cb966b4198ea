import os

import pytest
from helpers import shared_file
from hypothesis import HealthCheck, settings

import rsurf

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def danish():
    return rsurf.read_data("danish_data")


@pytest.fixture
def shiller():
    return rsurf.read_data(shared_file("data/shiller_quarterly.csv"))


@pytest.fixture
def brief_power(monkeypatch):
    """A report that finds nothing still simulates its power, but on a twentieth of the samples."""
    from rsurf._models.sections import verdict

    monkeypatch.setattr(verdict, "_SAMPLES", verdict._SAMPLES // 20)
    monkeypatch.setattr(verdict, "_MAX_SECONDS", verdict._MAX_SECONDS / 20)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process; returns its exit code, output and error output."""
    from rsurf._cli.main import main

    def run(line, *more):
        try:
            code = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            code = stop.code
        return (code, *capsys.readouterr())

    return run
