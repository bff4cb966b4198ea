"""What must hold everywhere in each family's domain, its corners first."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rsurf
from rsurf._bounds.families import FAMILIES
from rsurf._bounds.nulls import find_null
from rsurf._bounds.surfaces.scale import Scale
from rsurf._bounds.surfaces.store import open_set
from rsurf._core.design import Design, make_design
from rsurf.fitting.random_designs import sample_design

LEVELS = np.array([0.0001, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999, 0.9999])
VARIANTS = [(name, variant) for name, family in FAMILIES.items() for variant in family.variants]


def corners(name, variant_name):
    """Every limit at its least or its most, with the fewest rows that the domain allows and
    the most.
    """
    domain, variant = open_set(None, name).domain, FAMILIES[name].variants[variant_name]
    varied = {
        "quantile": (domain.quantile[0], 0.5),
        "breaks": [(share,) for share in domain.breaks or ()],
        "fourier": domain.fourier,
    }.get(variant.varies, [None])
    ends = (
        domain.k,
        domain.asymmetric,
        (1, domain.lags),
        (0, 1, domain.lags),
        (0, domain.fixed),
        domain.units,
        varied,
    )
    for k, split, p, q, fixed, units, value in dict.fromkeys(itertools.product(*ends)):
        split, case = min(split, k), variant.cases[-1 if fixed else 0]
        design = Design(
            case,
            k,
            None,
            (p,) + (q,) * (k + split),
            fixed,
            split,
            units=units,
            **variant.keywords,
            **({variant.varies: value} if variant.varies else {}),
        )
        sizes = (
            nobs
            for nobs in range(domain.nobs[0], 1001)
            if not domain.excludes(design._replace(nobs=nobs))
        )
        if least := next(sizes, None):
            yield design._replace(nobs=least)
            yield design._replace(nobs=None if domain.nobs[1] == math.inf else domain.nobs[1])


def assert_is_a_distribution(design):
    for stat in design.stats():
        keywords = {**design.keywords(), "strict": True}
        bounds = rsurf.critical_values(stat, level=LEVELS, **keywords)
        for bound, values in enumerate(bounds):
            assert (np.diff(values) * (1 if stat == "t" else -1) > 0).all(), (stat, design)
            np.testing.assert_allclose(
                rsurf.pvalue(values, stat, **keywords)[bound], LEVELS, rtol=1e-6
            )
        grid = np.linspace(
            min(np.min(bounds) - 5, 0) if stat == "t" else 0, 2 * np.max(np.abs(bounds)), 400
        )
        pvalues = np.array(rsurf.pvalue(grid, stat, **keywords))
        assert ((pvalues > 0) & (pvalues <= 1)).all()
        assert (np.diff(pvalues) * (1 if stat == "t" else -1) >= 0).all()


@pytest.mark.parametrize(("name", "variant"), VARIANTS)
def test_every_corner_has_a_distribution(name, variant):
    designs = list(dict.fromkeys(corners(name, variant)))
    assert len(designs) >= 20
    for design in designs:
        assert_is_a_distribution(design)


@settings(max_examples=200)
@given(st.sampled_from(list(FAMILIES)), st.integers(0, 10**6), st.integers(0, 10))
def test_every_design_has_a_distribution(name, seed, case):
    family, domain = FAMILIES[name], open_set(None, name).domain
    design = sample_design(family, domain, f"property {seed}")
    cases = family.variants[family.variant_of(design)].cases
    other = design._replace(case=cases[case % len(cases)])
    assert_is_a_distribution(design if domain.excludes(other) else other)


@given(st.sampled_from(["linear", "terms", "asymmetric", "quantile"]), st.integers(0, 10**6))
def test_p_values_tend_to_the_asymptotic_ones(name, seed):
    keywords = sample_design(
        FAMILIES[name], open_set(None, name).domain, f"limit {seed}"
    ).keywords()
    # Seasons drop out of the limit, which so comes from the linear surfaces, with their own error.
    tolerance = 0.002 if keywords.get("seasonal") else 1e-4
    for stat in Design(**keywords).stats():
        limit = rsurf.critical_values(stat, **keywords | {"nobs": None}).i1
        pvalue = rsurf.pvalue(limit, stat, **keywords | {"nobs": 10**9}).i1
        assert pvalue == pytest.approx(0.05, abs=tolerance)
        assert rsurf.pvalue(limit, stat, **keywords | {"nobs": 10**5}).i1 == pytest.approx(
            0.05, abs=0.004
        )


@given(
    st.sampled_from(["F", "t", "tx", "Wx"]),
    st.integers(1, 60),
    st.sampled_from([1, 3, 40, 1e12]),
    st.floats(-6, 9),
)
def test_the_scale_inverts(stat, restrictions, df, score):
    scale = Scale(stat, 1 if stat in ("t", "tx") else restrictions, df)
    value = scale.value(np.array([score]))
    assert scale.score(value)[0] == pytest.approx(score, abs=1e-7)
    assert scale.score(float(value[0])) == pytest.approx(score, abs=1e-7)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::rsurf.SimulationWarning")
@pytest.mark.parametrize(
    ("stat", "inside", "step"),
    [
        ("F", {"k": 2, "nobs": 45, "fixed": 12}, {"fixed": 13}),
        ("t", {"k": 1, "nobs": 15}, {"nobs": 14}),
        ("F", {"k": 2, "nobs": 80, "fourier": 5}, {"fourier": 5.05}),
        ("t", {"k": 1, "nobs": 25, "asymmetric": 1, "lags": 1}, {"nobs": 24}),
        ("F", {"k": 1, "nobs": 40, "quantile": 0.5}, {"nobs": 39}),
        ("Wyx", {"k": 1, "nobs": 40, "quantiles": "quartiles"}, {"nobs": 39}),
        ("t", {"k": 1, "nobs": 15, "units": 1000, "effects": "entity"}, {"units": 1001}),
    ],
)
def test_surface_and_simulation_meet_at_the_edge(stat, inside, step):
    surface, simulated = (
        find_null(stat, make_design(3, **design)) for design in (inside, inside | step)
    )
    assert not surface.reps and simulated.reps
    for bound, value in enumerate(surface.curve.critical_values(np.array(0.05))):
        assert simulated.curve.pvalues(value)[bound] == pytest.approx(0.05, abs=0.008)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "variant"), VARIANTS)
def test_corners_agree_with_simulation(name, variant):
    cheap = [
        design
        for design in dict.fromkeys(corners(name, variant))
        if FAMILIES[name].nanoseconds(design) < 4e5
    ]
    for seed, design in enumerate(cheap[:: len(cheap) // 8 + 1]):
        reps = int(min(1e9 / FAMILIES[name].nanoseconds(design), 100_000))
        report = rsurf.verify(
            design.stats()[seed % 2], reps=reps, seed=seed, strict=True, **design.keywords()
        )
        assert report.ok, report
