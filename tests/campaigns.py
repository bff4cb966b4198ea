"""A small campaign, and ways to look at its folder."""

import time

PLAN = {
    "seed": 5,
    "designs": 60,
    "draws": 4000,
    "domain": {"k": [1, 2], "lags": 1, "fixed": 0, "nobs": [20, 100]},
}
TOML = """
seed = 5
designs = 60
draws = 4000

[domain]
k = [1, 2]
lags = 1
fixed = 0
nobs = [20, 100]
"""
DESIGN = {"case": 3, "k": 2, "nobs": 50, "lags": 1}


def coefficients(folder):
    return [(folder / "linear" / name).read_bytes() for name in ("surfaces.npz", "manifest.json")]


def chunks(folder):
    return sorted((folder / "linear/chunks").glob("*.npz"))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)
