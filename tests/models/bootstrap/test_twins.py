"""Each twin gives what the plain path gives, and a procedure that has none runs all the same."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers import DANISH, panel_walks, plain_statistics
from scipy.signal import lfilter

import rsurf
from rsurf._data.splits import Split
from rsurf._models.estimators.ols import OLS
from rsurf._models.processes import panel_null, series_null
from rsurf._models.processes.series_related import with_relationship
from rsurf._models.resampling import loop
from rsurf._models.resampling.plain import HeldModel
from rsurf._models.resampling.routes import Route, route_of
from rsurf._models.resampling.statistics import BoundsStatistics, ErrorRatios
from rsurf._models.search.model import choose_model

pytestmark = pytest.mark.filterwarnings("ignore::rsurf.DataWarning")
REPS = 11
SEED = 2
PANEL = {"y": "y", "x": ["a", "b"], "unit": "unit", "time": "year"}
SPANS = [(0, 30), (0, 24), (4, 26), (3, 25), (2, 28)]


def long_run(estimator, observations):
    return {"long run": estimator.long_run(observations).params}


@pytest.fixture
def assert_twins(monkeypatch):
    def check(process, procedure, statistic, route):
        assert route_of(procedure, process.data.is_panel, type(statistic)) is route
        fast = loop.resample(process, procedure, statistic, REPS, SEED)
        monkeypatch.setattr(loop, "route_of", lambda *_: Route.PLAIN)
        plain = loop.resample(process, procedure, statistic, REPS, SEED)

        assert (fast.explosive, fast.singular) == (plain.explosive, plain.singular)
        np.testing.assert_array_equal(fast.models, plain.models)
        assert fast.values.keys() == plain.values.keys()
        for name, values in plain.values.items():
            np.testing.assert_allclose(fast.values[name], values, rtol=1e-6, atol=1e-8)
        return plain

    return check


@pytest.mark.parametrize(
    "function, options, route",
    [
        (rsurf.ardl, {"case": 7}, Route.COMPILED),
        (
            rsurf.nardl,
            {"asymmetric": "ibo", "breaks": "auto", "method": "two-step"},
            Route.COMPILED,
        ),
        (rsurf.qardl, {"quantile": 0.3, "case": 2, "fourier": "auto"}, Route.COMPILED_SEARCH),
    ],
)
def test_the_kernels_bounds_statistics(danish, assert_twins, function, options, route):
    model = function(danish, **DANISH, max_lags=2, ic="aic", **options)._analysis.model
    process = series_null.without_relationship(model)
    draws = assert_twins(process, model.procedure, BoundsStatistics(), route)
    assert draws.usable == REPS and len(set(draws.models)) > 3


@pytest.mark.parametrize("options", [{"case": 8}, {"case": 3, "breaks": "auto"}], ids=str)
def test_the_kernels_error_ratios(danish, assert_twins, options):
    model = rsurf.ardl(danish, **DANISH, max_lags=3, ic="aic", **options)._analysis.model
    truth = with_relationship(model)
    statistic = ErrorRatios(model.regression, truth.params)
    draws = assert_twins(truth.process, model.procedure, statistic, Route.COMPILED)
    assert np.isnan(draws.values["ratios"]).any()  # Some draws drop a term of the fit's.


def test_the_kernel_serves_any_statistic(danish, assert_twins):
    options = {"asymmetric": "ibo", "max_lags": 2, "breaks": "auto", "method": "two-step"}
    model = rsurf.nardl(danish, **DANISH, **options)._analysis.model
    assert_twins(with_relationship(model).process, model.procedure, long_run, Route.COMPILED_SEARCH)


def test_both_paths_lose_the_same_explosive_draws(danish, assert_twins):
    model = rsurf.ardl(danish, "lrm", "lry", lags=1)._analysis.model
    process = with_relationship(model).process
    *regressors, y_equation = process.equations
    # y moves away from its start at a rate that takes only some draws past the limit.
    growing = np.append(0.23, y_equation.params[1:] * 0)
    level = np.full_like(y_equation.forcing, -0.23 * process.data.y[1])
    y_equation = y_equation._replace(params=growing, forcing=level)
    process = replace(process, equations=[*regressors, y_equation])
    draws = assert_twins(process, model.procedure, BoundsStatistics(), Route.COMPILED)
    assert 0 < draws.explosive < REPS


@pytest.mark.parametrize("options", [{"effects": "twoway"}, {"case": 4, "breaks": "auto"}], ids=str)
def test_the_panel_twin(assert_twins, options):
    data = panel_walks(np.random.default_rng(1), SPANS)
    model = rsurf.panel_ardl(data, **PANEL, max_lags=2, ic="aic", **options)._analysis.model
    process = panel_null.without_relationship(model)
    assert_twins(process, model.procedure, BoundsStatistics(), Route.PANEL)


@pytest.mark.parametrize(
    "options", [{"estimator": "pmg"}, {"estimator": "mg", "cce": True}], ids=str
)
def test_a_panels_draws_get_its_own_estimator(options):
    data = panel_walks(np.random.default_rng(1), SPANS)
    options = {**PANEL, **options, "max_lags": 1, "cce_lags": 0 if "cce" in options else None}
    model = rsurf.panel_ardl(data, **options)._analysis.model
    process = panel_null.without_relationship(model)
    draws = loop.resample(process, model.procedure, long_run, 3, SEED)

    for y, found in zip(process.draw(SEED, 3).series[0], draws.values["long run"], strict=True):
        refit = rsurf.panel_ardl(data.assign(y=y), **options)
        np.testing.assert_allclose(found, refit.long_run["estimate"], rtol=1e-8)


def test_a_split_that_no_kernel_covers_runs_on_the_plain_path(danish):
    model = rsurf.ardl(danish, "lrm", "lry", lags=(1, 1))._analysis.model
    p, q = model.procedure.ranges
    procedure = replace(model.procedure, splits=(Split(0, (-0.01, 0.01)),), ranges=(p, q, q, q))
    assert route_of(procedure, False, BoundsStatistics) is Route.PLAIN

    process = series_null.without_relationship(choose_model(procedure, model.regression.data))
    draws = loop.resample(process, procedure, BoundsStatistics(), REPS, SEED)
    series = process.draw(SEED, REPS).series[process.data.observed]
    for y, x, found in zip(*series, draws.values["F"], strict=True):
        dx = np.diff(x)
        changes = [dx * (dx > 0.01), dx * (np.abs(dx) < 0.01), dx * (dx < -0.01)]
        levels = [lfilter([0, 1], [1, -1], each) for each in changes]
        assert found == pytest.approx(plain_statistics(np.diff(y), y[:-1], levels, changes, 3)["F"])


def test_an_estimator_with_statistics_of_its_own_gets_no_twin_of_least_squares(danish):
    class Robust(OLS):
        def statistics(self, observations):
            raise NotImplementedError

    procedure = replace(rsurf.ardl(danish, "lrm", "lry")._analysis.procedure, estimator=Robust())
    assert route_of(procedure, False, BoundsStatistics) is Route.COMPILED_SEARCH
    assert route_of(procedure, True, BoundsStatistics) is Route.PLAIN


def test_a_procedure_is_a_value_that_serves_other_data(danish):
    options = {"y": "lrm", "x": "ibo", "max_lags": 3, "breaks": "auto", "cov": "hc3"}
    other = danish.assign(lrm=danish["lry"])
    first, second = (rsurf.ardl(data, **options) for data in (danish, other))
    procedure = first._analysis.procedure
    assert procedure == second._analysis.procedure == pickle.loads(pickle.dumps(procedure))
    assert len({procedure, second._analysis.procedure}) == 1

    # The other fit's data come with a break of their own, which the procedure looks for again.
    estimates = choose_model(procedure, second._analysis.data).estimates()
    np.testing.assert_array_equal(estimates.coefficients.std_errors, second.bse)
    assert first.breaks != second.breaks


def test_a_draw_that_fails_costs_no_other_its_place(danish):
    model = rsurf.ardl(danish, "lrm", "lry", lags=1)._analysis.model
    process = series_null.without_relationship(model)
    last_rows = process.draw(SEED, REPS).series[0, :, -1]

    def last_if_low(estimator, observations):
        if np.any(observations.y[..., -1] > np.median(last_rows)):
            raise rsurf.InputError("too high")
        return {"last": observations.y[..., -1]}

    held = HeldModel(model.estimator, model.regression)
    draws = loop.resample(process, held, last_if_low, REPS, SEED)
    np.testing.assert_array_equal(
        draws.values["last"], last_rows[last_rows <= np.median(last_rows)]
    )
    assert draws.singular == REPS // 2
