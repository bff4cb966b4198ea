import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers import assert_rate

import rsurf
from rsurf._bounds.surfaces import store

DESIGN = {"case": 3, "k": 3, "nobs": 52, "lags": (3, 1, 3, 2)}


def test_scalars_give_floats_and_arrays_broadcast():
    assert all(
        type(value) is float
        for value in (
            *rsurf.critical_values("F", **DESIGN),
            *rsurf.pvalue(np.float32(4), "F", **DESIGN),
        )
    )
    sizes, levels = [40, 80, None, np.inf], np.array([[0.1], [0.01]])
    grid = rsurf.critical_values("t", case=3, k=2, nobs=sizes, level=levels)
    assert grid.i1.shape == (2, 4)
    for (row, column), value in np.ndenumerate(grid.i1):
        assert value == pytest.approx(
            rsurf.critical_values("t", case=3, k=2, nobs=sizes[column], level=levels[row, 0]).i1
        )
    np.testing.assert_allclose(
        rsurf.pvalue(grid.i1, "t", case=3, k=2, nobs=sizes).i1, levels + np.zeros(4)
    )


@pytest.mark.parametrize("stat", ["F", "t", "Fx", "tx"])
def test_nan_in_gives_nan_out(stat):
    assert np.isnan(rsurf.pvalue(np.nan, stat, **DESIGN)).all()
    assert np.isnan(rsurf.pvalue([2, np.nan], stat, **DESIGN).i0).tolist() == [False, True]
    assert np.isnan(rsurf.critical_values(stat, level=[0.05, np.nan], **DESIGN).i1).tolist() == [
        False,
        True,
    ]
    assert np.isnan(rsurf.critical_values(stat, case=3, k=1, nobs=[50, np.nan]).i1).tolist() == [
        False,
        True,
    ]


def test_the_tail_goes_on_past_the_grid():
    edge = rsurf.critical_values("F", level=0.0001, **DESIGN).i1
    before, at, after = np.log(rsurf.pvalue(edge + np.array([-0.05, 0, 0.05]), "F", **DESIGN).i1)
    assert (after - at) / (at - before) == pytest.approx(1, abs=0.1)
    far = rsurf.pvalue([20, 50, 200, 1e4], "F", **DESIGN).i1
    assert (np.diff(far) < 0).all() and far[0] < 0.0001 and far[-1] > 0
    assert rsurf.pvalue([-1, 0, np.inf], "F", **DESIGN).i1 == pytest.approx([1, 1, 0])
    assert rsurf.pvalue([-np.inf, np.inf], "t", **DESIGN).i1 == pytest.approx([0, 1])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"case": "iv"}, {"case": 4}),
        ({"lags": 0}, {"lags": (1, 0, 0)}),
        ({"lags": 2}, {"lags": [2, 2, 2]}),
        ({"sr": 5}, {"lags": 2}),
        ({"sr": 4}, {"lags": (2, 2, 1)}),
        ({"nobs": 60.0}, {"nobs": np.int64(60)}),
        ({"asymmetric": 1, "lags": (2, 1, 3)}, {"asymmetric": 1, "lags": (2, 1, 1, 3)}),
        ({"nobs": None, "lags": 20, "fixed": 30}, {"nobs": None}),
        ({"quantile": 0.2}, {"quantile": 0.8}),
        ({"units": 8, "effects": "twoway"}, {"units": 7, "effects": "entity"}),
    ],
)
def test_spellings_of_one_design_agree(first, second):
    base = {"case": 3, "k": 2, "nobs": 60}
    assert rsurf.critical_values("F", **base | first) == pytest.approx(
        rsurf.critical_values("F", **base | second)
    )


def test_t_depends_only_on_the_terms_in_the_model_and_tx_is_two_sided():
    for cases in ((2, 3), (4, 5, 6, 7), (8, 9, 10, 11)):
        assert len({rsurf.critical_values("t", **DESIGN | {"case": case}) for case in cases}) == 1
    assert rsurf.pvalue(-2.5, "tx", **DESIGN) == rsurf.pvalue(2.5, "tx", **DESIGN)
    assert len(set(rsurf.critical_values("t", case=3, k=0, nobs=40))) == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"case": 12}, "case must be 1 to 11"),
        ({"case": True}, "case"),
        ({"stat": "G"}, "stat must be one of"),
        ({"lags": (1, 2)}, "4 entries"),
        ({"lags": (0, 1, 1, 1)}, "first entry of lags"),
        ({"lags": -1}, "lags"),
        ({"lags": (1, 1.5, 1, 1)}, "lags"),
        ({"k": -1}, "k must"),
        ({"k": 1.5}, "k must"),
        ({"k": "3"}, "k must"),
        ({"nobs": 52.5}, "nobs"),
        ({"nobs": -3}, "nobs"),
        ({"fixed": -1}, "fixed"),
        ({"nobs": 13}, "df = 0"),
        ({"stat": "Fx", "k": 0, "lags": 1}, "k >= 1"),
        ({"level": 5}, "write 0.05"),
        ({"level": 0}, "level"),
        ({"level": "five"}, "level"),
        ({"sr": 3}, "not both"),
        ({"asymmetric": 4}, "at most k"),
        ({"quantile": 1.0}, "quantile must"),
        ({"quantile": 0.01}, "too extreme"),
        ({"stat": "Wy"}, "give quantiles"),
        ({"quantiles": "quartiles"}, "give quantile="),
        ({"stat": "Wy", "quantiles": "deciles", "case": 4}, "3, 5 or 11"),
        ({"effects": "entity", "units": 5, "case": 2}, "3, 4, 5, 9, 11"),
        ({"effects": "twoway"}, "units >= 2"),
        ({"effects": "random"}, "effects"),
        ({"units": 3, "quantile": 0.5}, "one time series"),
        ({"k": 10**9}, "limit"),
        ({"nobs": [50, 60], "level": [0.1, 0.05, 0.01]}, "broadcast"),
        ({"surfaces": 3}, "surfaces"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(rsurf.InputError, match=message):
        rsurf.critical_values(**{"stat": "F", **DESIGN, **change})


@pytest.mark.parametrize(
    "design", [{"k": 1, "nobs": 5, "lags": 1}, {"k": 0, "nobs": 40, "lags": 14}]
)
def test_outside_the_surfaces_a_cached_simulation_answers_with_a_warning(design):
    for _ in range(2):
        with pytest.warns(rsurf.SimulationWarning, match=r"standard error of 0\.000\d") as caught:
            bound = rsurf.critical_values("t", case=3, **design).i1
            assert rsurf.pvalue(bound, "t", case=3, **design).i1 == pytest.approx(0.05, abs=1e-9)
        assert [warning.filename for warning in caught] == [__file__] * 2
    assert_rate(rsurf.simulate("t", case=3, seed=1, reps=50_000, **design).i1 < bound, 0.05)
    with pytest.raises(rsurf.DomainError, match="no surface covers"):
        rsurf.critical_values("t", case=3, strict=True, **design)


def test_too_much_work_is_refused():
    with pytest.raises(rsurf.WorkLimitError, match="limit is 200"):
        rsurf.critical_values("F", case=3, k=60, nobs=15_000, lags=3)


def test_standard_errors_are_small_grow_in_the_tail_and_follow_the_draws():
    errors = rsurf.standard_errors("F", level=[0.1, 0.01, 0.001], **DESIGN).i1
    assert errors[0] > 0 and (np.diff(errors) > 0).all() and errors[1] < 0.02
    outside = {"case": 3, "k": 1, "nobs": 12}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rsurf.SimulationWarning)
        stated = rsurf.standard_errors("t", **outside).i1
    quantiles = np.quantile(
        rsurf.simulate("t", reps=400_000, seed=1, **outside).i1.reshape(100, -1), 0.05, axis=1
    )
    assert stated == pytest.approx(quantiles.std() / 10, rel=0.35)


def test_look_ups_are_safe_from_several_threads():
    def look(number):
        extra = [{}, {"asymmetric": 1}, {"quantile": 0.4}, {"units": 9}][number % 4]
        return rsurf.pvalue(
            3.0, ["F", "t", "Fx", "tx"][number // 4 % 4], case=3, k=2, nobs=50 + number, **extra
        )

    expected = list(map(look, range(300)))
    store._open.cache_clear()
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(look, range(300))) == expected


def test_a_look_up_loads_nothing_heavy():
    script = "import sys, rsurf; rsurf.pvalue(4.0, 'F', case=3, k=2, nobs=60); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "rsurf" in loaded
    assert not {"pandas", "statsmodels", "numba", "scipy"} & set(loaded)


@pytest.mark.parametrize(
    ("stat", "design"),
    [
        ("F", {"lags": (3, 0, 2), "fixed": 1}),
        ("t", {"k": 0, "lags": 2}),
        ("tx", {"asymmetric": 1, "lags": 2}),
        ("Fx", {"quantile": 0.3}),
        ("Wyx", {"quantiles": "quartiles"}),
        ("F", {"breaks": 0.05, "lags": 3}),
        ("t", {"fourier": 1.5, "lags": 2}),
        ("F", {"seasonal": 12}),
        ("t", {"units": 9, "effects": "twoway"}),
        ("F", {"units": 2, "effects": "twoway"}),
    ],
    ids=str,
)
def test_many_sample_sizes_at_once_equal_one_at_a_time(stat, design):
    design = {"case": 3, "k": 2} | design
    generator = np.random.default_rng(1)
    sizes = generator.permutation(
        [*range(40, 340), 45, 1000, np.nan, 1000 if "units" in design else np.inf]
    )
    levels = np.array([[0.0001], [0.05], [0.9]])

    together = np.array(rsurf.critical_values(stat, level=levels, nobs=sizes, **design))
    alone = [rsurf.critical_values(stat, level=levels[:, 0], nobs=size, **design) for size in sizes]
    np.testing.assert_allclose(together, np.moveaxis(alone, 0, -1), rtol=1e-8, atol=1e-9)

    values = together[1, 1] * generator.choice([0, 0.3, 1, 3, 1e9, np.nan], len(sizes))
    alone = [
        rsurf.pvalue(value, stat, nobs=n, **design) for value, n in zip(values, sizes, strict=True)
    ]
    np.testing.assert_allclose(
        rsurf.pvalue(values, stat, nobs=sizes, **design), np.transpose(alone), 1e-6
    )


def test_among_many_sample_sizes_each_keeps_its_own_errors_and_warnings():
    sizes = np.arange(14, 100)
    with pytest.warns(rsurf.SimulationWarning, match="nobs 14"):
        first = rsurf.pvalue(4, "F", case=3, k=1, nobs=sizes).i1[0]
        assert first == rsurf.pvalue(4, "F", case=3, k=1, nobs=14).i1
    with pytest.raises(rsurf.DomainError, match="not 1001"):
        rsurf.pvalue(4, "F", case=3, k=1, nobs=sizes + 950, units=3, strict=True)
    for faulty in (sizes + 0.5, sizes - 20, sizes * 1e17):
        with pytest.raises(rsurf.InputError, match="nobs"):
            rsurf.pvalue(4, "F", case=3, k=1, nobs=faulty)
