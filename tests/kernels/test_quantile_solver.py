import numpy as np
import pytest
from helpers import TERMS, null_columns
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import linprog

from rsurf._bounds.simulation.runner import blocks
from rsurf._core.cases import key_of
from rsurf._core.design import make_design
from rsurf._kernels.quantile_inference import density_at_zero
from rsurf._kernels.seeds import stream_key
from rsurf._kernels.simplex import fit_quantiles
from rsurf._kernels.streams import innovations

KEY = stream_key(2)


def highs(exog, y, tau):
    """The optimum of the dual problem, and the coefficients as its multipliers."""
    solved = linprog(
        -y, A_eq=exog.T, b_eq=np.zeros(exog.shape[1]), bounds=(tau - 1, tau), method="highs"
    )
    return -solved.fun, -solved.eqlin.marginals


def objective(residuals, tau):
    return np.sum(residuals * (tau - (residuals < 0)))


def awkward_sample(kind, seed, nobs, width):
    generator = np.random.default_rng(seed)
    exog = generator.normal(size=(nobs, width))
    y = generator.normal(size=nobs)
    if kind == "ties":
        exog = exog.round()
        y = y.round()
    elif kind == "binary":
        exog = (exog > 0).astype(float)
        y = (y > 0.5).astype(float)
    elif kind == "repeats":
        rows = generator.integers(0, width + 2, nobs) % nobs
        exog = exog[rows]
        y = y[rows]

    exog[:, 0] = 1
    if kind == "exact":
        y = exog.sum(axis=1) + np.where(generator.random(nobs) < 0.2, y, 0.0)
    elif kind == "outliers":
        y = generator.standard_cauchy(nobs)
    return exog, y


@settings(max_examples=150)
@given(
    st.integers(0, 2**32),
    st.integers(1, 7),
    st.integers(1, 70),
    st.sampled_from(["smooth", "ties", "binary", "repeats", "exact", "outliers"]),
)
def test_the_objective_equals_that_of_highs(seed, width, spare, kind):
    exog, y = awkward_sample(kind, seed, width + spare, width)
    assume(np.linalg.matrix_rank(exog) == width)

    sizes = sorted({max(width - 2, 1), width})
    taus = (0.05, 0.25, 0.5, 0.9)
    factors, coordinates, _ = fit_quantiles(np.vstack([exog.T, y])[None], sizes, taus)
    for model, size in enumerate(sizes):
        for tau, solution in zip(taus, coordinates[0, model], strict=True):
            params = np.linalg.solve(factors[0, :size, :size], solution[:size])
            reached = objective(y - exog[:, :size] @ params, tau)
            assert reached == pytest.approx(highs(exog[:, :size], y, tau)[0], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("value", [0.0, 3.0])
def test_a_constant_response_is_fitted_exactly(value):
    exog = np.column_stack([np.ones(16), np.arange(16.0)])
    factors, coordinates, _ = fit_quantiles(
        np.vstack([exog.T, np.full(16, value)])[None], [2], (0.3,)
    )
    np.testing.assert_allclose(
        np.linalg.solve(factors[0], coordinates[0, 0, 0]), [value, 0], atol=1e-12
    )


@pytest.mark.parametrize("tau", [0.1, 0.5])
def test_the_density_is_unbiased_under_normal_errors_and_scales_with_them(tau):
    residuals = np.random.default_rng(1).normal(size=(4000, 400)) - stats.norm.ppf(tau)
    density = density_at_zero(residuals)
    assert density.mean() == pytest.approx(stats.norm.pdf(stats.norm.ppf(tau)), rel=0.01)
    np.testing.assert_allclose(density_at_zero(residuals * 1e-7), density * 1e7)


def plain_fit(design, shocks, bound, case, tau, drift):
    dy, y_level, levels, others = null_columns(design, shocks, bound, drift=drift)
    trends = [np.arange(1.0, len(dy) + 1) ** power for power in sum(TERMS[case], ())]
    exog = np.column_stack([y_level, *levels, *trends, *others])
    params = highs(exog, dy, tau)[1]
    residuals = dy - exog @ params
    return (
        params,
        np.linalg.inv(exog.T @ exog),
        density_at_zero(residuals[np.abs(residuals) > 1e-8]),
    )


def wald(params, cov):
    return params @ np.linalg.solve(cov, params)


@pytest.mark.parametrize("case", TERMS)
def test_the_simulator_equals_a_plain_quantile_regression(case):
    design = make_design(case, 2, 60, (2, 1, 0), 1, asymmetric=1, quantile=0.3)
    _, draws = next(blocks(design, (case,), "normal", KEY, 8))
    drift = 0.0 if 0 in TERMS[case][1] else -stats.norm.ppf(0.3)
    for bound in (0, 1):
        params, inverse, density = plain_fit(
            design, innovations(KEY, 0, 8, 500)[3], bound, case, 0.3, drift
        )
        cov = inverse * 0.21 / density**2
        count = 4 + len(TERMS[case][0])
        ratios = params / np.sqrt(cov.diagonal())
        expected = {
            "F": wald(params[:count], cov[:count, :count]) / count,
            "Fx": wald(params[1:count], cov[1:count, 1:count]) / (count - 1),
            "t": ratios[0],
            "tx": np.abs(ratios[1:4]),
        }
        for stat, value in expected.items():
            np.testing.assert_allclose(draws[key_of(stat, case)][bound, :, 3], value, rtol=1e-5)


def test_the_equality_statistics_are_wald_statistics_of_differences():
    design = make_design(5, 2, 70, 1, quantiles="quartiles")
    taus = np.array([0.25, 0.5, 0.75])
    _, draws = next(blocks(design, (3, 5, 11), "normal", KEY, 8))
    params, inverses, densities = zip(
        *(plain_fit(design, innovations(KEY, 0, 8, 500)[0], 1, 5, tau, 0.0) for tau in taus),
        strict=True,
    )
    cov = np.kron(
        (np.minimum.outer(taus, taus) - np.outer(taus, taus)) / np.outer(densities, densities),
        inverses[0],
    )
    for stat, columns in {"Wyx": [0, 1, 2], "Wy": [0], "Wx": [1, 2]}.items():
        matrix = np.kron([[1, -1, 0], [0, 1, -1]], np.eye(len(params[0]))[columns])
        assert draws[stat, 5][1, 0, 0] == pytest.approx(
            wald(matrix @ np.concatenate(params), matrix @ cov @ matrix.T), rel=1e-5
        )
