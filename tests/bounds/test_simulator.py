import tracemalloc

import numpy as np
import pytest
from helpers import TERMS, assert_rate, noise, null_columns, plain_statistics
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rsurf
from rsurf._bounds.simulation.runner import blocks
from rsurf._core.cases import key_of
from rsurf._core.design import make_design
from rsurf._kernels.seeds import stream_key
from rsurf._kernels.streams import innovations

KEY = stream_key(3)


@st.composite
def designs(draw):
    k = draw(st.integers(0, 4))
    asymmetric = draw(st.integers(0, min(k, 2)))
    lags = [draw(st.integers(1, 5))] + [draw(st.integers(0, 4)) for _ in range(k + asymmetric)]
    fixed = draw(st.integers(0, 3))
    nobs = sum(lags) + k + asymmetric + fixed + draw(st.integers(20 if asymmetric else 5, 60))
    return make_design(11, k, nobs, lags, fixed, asymmetric)


@given(designs())
def test_the_kernel_equals_plain_least_squares(design):
    _, draws = next(blocks(design, tuple(TERMS), "normal", KEY, 11))
    shocks = innovations(KEY, 0, 11, 2000)[10]
    for bound in (0, 1):
        columns = null_columns(design, shocks, bound)
        for case in TERMS:
            plain = plain_statistics(*columns, case)
            assert plain["df"] == design._replace(case=case).df
            for stat in design.stats():
                expected = np.abs(plain[stat]) if stat == "tx" else plain[stat]
                np.testing.assert_allclose(
                    draws[key_of(stat, case)][bound, :, 10], expected, rtol=1e-6, atol=1e-8
                )


@pytest.mark.parametrize(
    "design",
    [
        {"nobs": 40, "lags": 2},
        {},
        {"nobs": 40, "quantile": 0.3},
        {"nobs": 20, "units": 5, "effects": "twoway"},
        {"nobs": 30, "errors": "t5"},
    ],
)
def test_a_seed_fixes_the_draws_whatever_the_workers(design):
    one, three, other = (
        np.array(rsurf.simulate("tx", case=3, k=2, reps=2501, seed=seed, workers=workers, **design))
        for seed, workers in ((1, 1), (1, 3), (2, 1))
    )
    assert one.shape == (2, 2501)
    assert np.array_equal(one, three)
    assert not np.isin(one, other).any()


@pytest.mark.parametrize(
    "design",
    [
        {"k": 3},
        {"k": 2, "asymmetric": 1, "lags": 2},
        {"k": 2, "asymmetric": 2, "lags": (1, 0, 2, 0, 0)},
        {"k": 1, "units": 3, "effects": "twoway"},
        pytest.param({"k": 1, "quantile": 0.2}, marks=pytest.mark.slow),
        pytest.param({"k": 1, "quantile": 0.3, "lags": 2, "case": 1}, marks=pytest.mark.slow),
        pytest.param({"k": 1, "quantile": 0.3, "case": 6}, marks=pytest.mark.slow),
    ],
)
def test_the_limit_is_where_long_samples_go(design):
    reps = 8000
    limit = make_design(**{"case": 3, **design})
    cases = (limit.case,) if limit.taus or limit.units > 1 else tuple(TERMS)

    def draw(nobs):
        parts = [part for _, part in blocks(limit._replace(nobs=nobs), cases, "normal", KEY, reps)]
        return {key: np.concatenate([part[key] for part in parts], axis=2) for key in parts[0]}

    exact = draw(None)
    long = draw(1500)
    for key in exact:
        for bound in (0, 1):
            share = np.mean(long[key][bound] > np.quantile(exact[key][bound], 0.8))
            assert abs(share - 0.2) < 4.5 * noise(0.2, reps, reps), key


def test_stationary_regressors_have_a_chi_squared_limit():
    draws = rsurf.simulate("Fx", case=3, k=4, reps=20_000, seed=1).i0
    assert_rate(4 * draws > stats.chi2.isf(0.05, 4), 0.05)


def test_working_memory_does_not_grow_with_reps():
    def overhead(reps):
        tracemalloc.start()
        rsurf.simulate("F", case=3, k=4, nobs=30, reps=reps, seed=1, workers=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - 16 * reps

    overhead(8)
    assert overhead(400_000) < 1.2 * overhead(20_000)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"reps": 0}, "reps"),
        ({"seed": -1}, "seed"),
        ({"errors": "t(2)"}, "errors"),
        ({"errors": "cauchy"}, "errors"),
        ({"workers": 0}, "workers"),
        ({"reps": 10**9}, "at most"),
        ({"nobs": 10**8}, "nobs=None"),
        ({"nobs": 10**5, "reps": 10**7}, "limit is"),
    ],
)
def test_bad_simulations_are_refused(change, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.simulate("F", **{"case": 3, "k": 2, "nobs": 50, **change})
