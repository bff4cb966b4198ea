"""The shipped coefficients are those of the shipped preset, and still agree with simulation."""

import json

import numpy as np
import pytest

from rsurf._bounds.families import FAMILIES
from rsurf._bounds.simulation.runner import core_seconds
from rsurf._bounds.surfaces.store import open_set
from rsurf.fitting.chunks import simulate_chunk
from rsurf.fitting.fingerprints import fingerprint
from rsurf.fitting.plan_parser import parse_plan, read_preset


@pytest.mark.parametrize("family", FAMILIES)
def test_the_manifest_holds_the_shipped_preset(family):
    assert parse_plan(open_set(None, family).manifest["plan"]) == parse_plan(
        read_preset("shipped", family)
    )


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_a_sample_of_chunks_reproduces_from_the_manifest(family):
    manifest = open_set(None, family).manifest
    plan = parse_plan(manifest["plan"])
    chunks = [
        (plan.chunk(each["batch"], each["number"]), each["values"])
        for each in manifest["fingerprints"]
    ]
    for chunk, values in sorted(
        chunks, key=lambda pair: core_seconds(pair[0].design, pair[0].draws)
    )[:6]:
        np.testing.assert_allclose(fingerprint(simulate_chunk(chunk)), values, rtol=2e-5, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "reps"),
    [
        ("linear", 30_000),
        ("terms", 30_000),
        ("asymmetric", 20_000),
        ("quantile", 1500),
        ("panel", 3000),
    ],
)
def test_a_small_sweep(family, reps, cli):
    code, out, _ = cli(f"verify --sweep 10 --seed 77 --family {family} --reps {reps} --json")
    assert code == 0 and json.loads(out)["designs"] == 10
