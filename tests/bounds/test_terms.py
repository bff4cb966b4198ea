"""Look-ups and simulations with steps, Fourier terms and seasons."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, TERMS, noise, null_columns, plain_statistics, plain_terms
from hypothesis import given
from hypothesis import strategies as st

import rsurf
from rsurf._bounds.families import terms
from rsurf._bounds.simulation.runner import blocks
from rsurf._core.cases import key_of
from rsurf._core.design import make_design
from rsurf._kernels.seeds import stream_key
from rsurf._kernels.streams import innovations

KEY = stream_key(14)
LEVELS = np.array([0.001, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.9])
REFERENCE = pd.read_csv(ROOT / "tests/fixtures/null_terms.csv", dtype={"breaks": str}).fillna("")
DESIGN = {"case": 3, "k": 2, "nobs": 60, "lags": 1}


@given(
    case=st.integers(1, 11),
    asymmetric=st.integers(0, 1),
    fixed=st.integers(0, 2),
    nobs=st.integers(40, 70),
    breaks=st.sampled_from([(), (0.05,), (0.5,), (0.3, 0.9)]),
    fourier=st.sampled_from([None, 0.1, 1, 3.3]),
    seasonal=st.sampled_from([0, 4, 7]),
)
def test_the_kernel_equals_plain_least_squares(case, asymmetric, fixed, nobs, **keywords):
    design = make_design(case, 2, nobs, (2, 0, 3), fixed, asymmetric, **keywords)
    _, draws = next(blocks(design, (case,), "normal", KEY, 3))
    shocks = innovations(KEY, 0, 3, 2000)[2]
    for bound in (0, 1):
        dy, y_level, levels, others = null_columns(design, shocks, bound)
        plain = plain_statistics(dy, y_level, levels, others + plain_terms(nobs, **keywords), case)
        assert plain["df"] == design.df
        for stat in design.stats():
            expected = np.abs(plain[stat]) if stat == "tx" else plain[stat]
            found = draws[key_of(stat, case)][bound, :, 2]
            np.testing.assert_allclose(found, expected, rtol=2e-4, atol=1e-5)


@pytest.mark.parametrize(
    "keywords",
    [
        {"breaks": 0.05},
        {"fourier": 0.1},
        {"breaks": (0.4, 0.45), "fourier": 2.7, "seasonal": 4},
        pytest.param({"breaks": 0.7, "asymmetric": 1, "lags": 1}, marks=pytest.mark.slow),
        pytest.param({"fourier": 1, "units": 3}, marks=pytest.mark.slow),
        pytest.param({"fourier": 150}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_the_limit_is_where_long_samples_go(keywords):
    reps = 8000
    limit = make_design(2, 1, **keywords)

    def draw(nobs):
        batches = blocks(limit._replace(nobs=nobs), (2, 3, 4, 5), "normal", KEY, reps)
        parts = [part for _, part in batches]
        return {key: np.concatenate([part[key] for part in parts], axis=2) for key in parts[0]}

    exact = draw(None)
    long = draw(1500)
    for key in exact:
        for bound in (0, 1):
            share = np.mean(long[key][bound] > np.quantile(exact[key][bound], 0.8))
            assert abs(share - 0.2) < 4.5 * noise(0.2, reps, reps), key


def reference_errors(rows, **options):
    errors = []
    for _, row in rows.iterrows():
        found = rsurf.pvalue(
            row[[f"p{level:g}" for level in LEVELS]].to_numpy(float),
            row.stat,
            lags=[int(order) for order in row.lags.split()],
            breaks=[float(share) for share in row.breaks.split()],
            **row[["case", "k", "nobs", "fourier", "seasonal"]].to_dict(),
            **options,
        )
        errors.append(getattr(found, row.bound) - LEVELS)
    return np.array(errors)


def test_the_surfaces_agree_with_an_independent_simulator():
    errors = reference_errors(REFERENCE[~REFERENCE.breaks.str.contains(" ")], strict=True)
    spread = noise(LEVELS, 300_000)
    assert len(errors) == 30
    assert np.mean(errors[:, 3] ** 2) - spread[3] ** 2 < 0.001**2
    assert np.abs(errors[:, 3]).max() < 0.004
    assert (np.abs(errors) < 3 * spread + 0.04 * np.sqrt(LEVELS * (1 - LEVELS)) / 3).all()


def test_two_steps_are_simulated_and_agree_too():
    with pytest.warns(rsurf.SimulationWarning, match="one break only"):
        errors = reference_errors(REFERENCE[REFERENCE.breaks.str.contains(" ")])
    assert (np.abs(errors) < 4 * noise(LEVELS, 300_000, 400_000)).all()


@pytest.mark.parametrize("nobs", [25, 26, 137, 10**6, None])
@pytest.mark.parametrize(
    "keywords", [{"breaks": 0.05}, {"breaks": [0.95]}, {"fourier": 0.1}, {"fourier": 5}], ids=str
)
def test_the_domains_edges_are_covered(nobs, keywords):
    for case in (2, 3, 4, 5):
        for k, lags in ((0, 4), (8, 0 if nobs in (25, 26) else 4)):
            bounds = rsurf.critical_values(
                "t", case=case, k=k, nobs=nobs, lags=lags, strict=True, **keywords
            )
            assert -9 < min(bounds) <= max(bounds) < -2


@pytest.mark.parametrize(
    "keywords", [{"breaks": 0.3}, {"fourier": 1.7}, {"seasonal": 4}, {"seasonal": 12}], ids=str
)
def test_verify_confirms_each_variant(keywords):
    report = rsurf.verify("F", case=4, k=3, nobs=45, lags=(2, 1, 0, 2), fixed=1, seed=1, **keywords)
    assert report.ok and "terms surfaces" in report.to_dict()["source"]


def test_seasons_leave_the_limit_alone():
    for seasonal in (4, 7):
        assert rsurf.critical_values("F", case=2, k=2, seasonal=seasonal) == rsurf.critical_values(
            "F", case=2, k=2
        )


@given(st.floats(0.1, 5))
def test_the_closed_forms_equal_the_variance_that_a_pair_takes_of_a_walk(frequency):
    nobs = 400
    features = terms.features(make_design(3, 0, fourier=frequency))
    walk_root = np.tril(np.ones((nobs, nobs)))
    for case, name, shift in ((3, "log(walk left)", 1), (5, "log(detrended walk left)", 2)):
        trends = [np.linspace(-1, 1, nobs) ** power for power in TERMS[case][1]]
        basis, _ = np.linalg.qr(np.column_stack([*trends, *plain_terms(nobs, fourier=frequency)]))
        left = np.sum((walk_root - basis @ (basis.T @ walk_root)) ** 2) * (2 / nobs) ** 2
        assert features[name] - shift == pytest.approx(np.log(left), abs=1e-3)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"breaks": 0.03}, "from 0.05 to 0.95"),
        ({"fourier": 6}, "from 0.1 to 5"),
        ({"seasonal": 7}, "do not cover"),
        ({"seasonal": 4, "breaks": 0.5}, "do not cover"),
        ({"fourier": 1, "case": 1}, "do not cover"),
        ({"breaks": 0.5, "asymmetric": 1}, "this kind of model"),
        ({"breaks": 0.5, "units": 70, "effects": "entity"}, "this kind of model"),
        ({"fourier": 1, "quantile": 0.5}, "this kind of model"),
    ],
    ids=str,
)
def test_anything_else_is_not_read_off_a_surface(change, reason):
    with pytest.raises(rsurf.DomainError, match=reason):
        rsurf.critical_values("F", strict=True, **DESIGN | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"breaks": 1.5}, "each share in breaks"),
        ({"breaks": ["1979Q4"]}, "each share in breaks"),
        ({"breaks": 0.005}, "none of the 60 rows"),
        ({"breaks": (0.5, 0.501)}, "the same step"),
        ({"breaks": (0.5, 0.5), "nobs": None}, "the same step"),
        ({"fourier": -1}, "fourier must be a number above 0"),
        ({"fourier": "auto"}, "fourier must be a number above 0"),
        ({"fourier": [1, 2]}, "fourier must be a number above 0"),
        ({"fourier": 30}, "less than half of nobs"),
        ({"fourier": 15, "seasonal": 4}, "collinear"),
        ({"seasonal": 1}, "seasonal must be a whole number"),
        ({"seasonal": True}, "seasonal must be a whole number"),
        ({"seasonal": 9000, "nobs": 10**6}, "limit is 1,000"),
        ({"seasonal": 70, "units": 9}, "at most nobs"),
        ({"breaks": 0.5, "units": 5, "effects": "twoway"}, "time effects absorb"),
    ],
    ids=str,
)
def test_bad_terms_are_refused(change, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.critical_values("F", **DESIGN | change)


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--breaks 0.4", {"breaks": 0.4}),
        ("--fourier 1.5", {"fourier": 1.5}),
        ("--seasonal 12", {"seasonal": 12}),
    ],
)
def test_the_commands_take_the_terms(cli, flags, keywords):
    def run(command):
        code, out, _ = cli(f"{command} --case 3 --k 2 --nobs 60 --lags 1 {flags} --json")
        assert code == 0
        return json.loads(out)

    bound = rsurf.critical_values("F", **DESIGN, **keywords).i1
    assert run("cv --level 0.05")["i1"] == bound
    assert run("table --level 0.05")["rows"][2]["i1"] == [bound]
    assert run(f"pvalue {bound}")["i1"] == pytest.approx(0.05)
    assert set(keywords) <= set(run("verify --reps 5000 --seed 1")["design"])
