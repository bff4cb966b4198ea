"""A panel's draws equal real refits, and its test holds its level."""

import numpy as np
import pytest
from helpers import assert_rate, noise, panel_walks, related_panel

import rsurf
from rsurf._models.processes.panel_null import without_relationship

MODEL = {"y": "y", "x": ["a", "b"], "unit": "unit", "time": "year", "max_lags": 2, "ic": "aic"}
BALANCED = [(0, 22)] * 6
UNBALANCED = [(0, 25), (0, 12), (4, 21), (9, 14), (2, 18)]


@pytest.mark.parametrize("spans", [BALANCED, UNBALANCED], ids=["balanced", "unbalanced"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"effects": "twoway"},
        {"effects": "none", "case": 2},
        {"case": 4, "asymmetric": "a"},
        {"breaks": "auto"},
        {"start": 1955, "lags": {"a": 0}},
    ],
    ids=str,
)
def test_each_draw_equals_the_users_call_on_its_data(spans, options):
    data = panel_walks(np.random.default_rng(1), spans)
    fit = rsurf.panel_ardl(data, **MODEL, **options)
    draws = fit.bootstrap_test(19, seed=3)._draws.values
    process = without_relationship(fit._analysis.model)

    used = data.set_index(["unit", "year"]).loc[fit.equilibrium_error.index].reset_index()
    used.columns = ["unit", "year", "y", "a", "b"]
    for draw, y in enumerate(process.draw(3, 4).series[0]):
        refit = rsurf.panel_ardl(used.assign(y=y), **MODEL, **options)
        for name in ("F", "t", "Fx"):
            assert draws[name][draw] == pytest.approx(
                refit._analysis.estimates.statistics[name].value, 1e-6
            )


def test_a_seed_fixes_the_draws_whatever_the_workers():
    fit = rsurf.panel_ardl(panel_walks(np.random.default_rng(1), BALANCED), **MODEL)
    one, two, other = (fit.bootstrap_test(599, *each).table for each in ((1, 1), (1, 2), (2, 2)))
    assert one.equals(two)
    assert not one.equals(other)


def test_a_relationship_is_found():
    data = related_panel(np.random.default_rng(1), 15, 30)
    assert rsurf.panel_ardl(data, **MODEL | {"x": "a"}).verdict() == "level relationship"


def test_too_much_work_is_refused_at_once():
    fit = rsurf.panel_ardl(panel_walks(np.random.default_rng(1), [(0, 100)] * 30), **MODEL)
    with pytest.raises(rsurf.WorkLimitError, match="fewer draws"):
        fit.bootstrap_test(999_999)


@pytest.mark.parametrize("samples", [100, pytest.param(600, marks=pytest.mark.slow)])
@pytest.mark.parametrize("fault", ["common factor", "unequal scales"])
def test_the_bootstrap_holds_its_level_where_the_bounds_do_not(fault, samples):
    generator = np.random.default_rng(2)
    data = panel_walks(generator, [(0, 30)] * 12)
    by_bootstrap = []
    by_bounds = []
    for seed in range(samples):
        shocks = generator.standard_normal((12, 30, 3))
        if fault == "common factor":
            shocks += 1.5 * generator.standard_normal((30, 3))
        else:
            shocks *= np.exp(generator.uniform(-2, 2, (12, 1, 1)))
        data[["y", "a", "b"]] = shocks.cumsum(axis=1).reshape(-1, 3)

        fit = rsurf.panel_ardl(data, **MODEL)
        by_bootstrap.append(fit.bootstrap_test(99, seed, 1).table.loc[["F", "t"], "pvalue"] <= 0.05)
        by_bounds.append(fit.bounds_test()._readings["F"].pvalues[1] < 0.05)

    for hits in np.transpose(by_bootstrap):
        assert_rate(hits, 0.05, slack=0.01)
    assert np.mean(by_bounds) > 0.05 + 3.5 * noise(0.05, samples)
