"""The shipped surfaces against other people's numbers, compared as p-values."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, noise, shared_file
from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp

import rsurf

LEVELS = np.array([0.001, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.9])
NULLS = pd.read_csv(ROOT / "tests/fixtures/null_quantiles.csv")
NULLS["family"] = np.select(
    [NULLS.asymmetric > 0, NULLS.units > 1], ["asymmetric", "panel"], "linear"
)


@pytest.mark.parametrize(
    ("family", "rms", "worst"),
    [("linear", 0.0006, 0.002), ("asymmetric", 0.001, 0.004), ("panel", 0.002, 0.006)],
)
def test_an_independent_simulator(family, rms, worst):
    rows, errors = NULLS[NULLS.family == family], []
    for _, row in rows.iterrows():
        design = row[["case", "k", "nobs", "fixed", "asymmetric", "units", "effects"]].to_dict()
        values = row[[f"p{level:g}" for level in LEVELS]].to_numpy(float)
        found = rsurf.pvalue(
            values, row.stat, lags=list(map(int, row.lags.split())), strict=True, **design
        )
        errors.append(getattr(found, row.bound) - LEVELS)
    errors, spread = np.array(errors), noise(LEVELS, rows.reps.to_numpy()[:, None])
    beyond_noise = (np.abs(errors) - 3 * spread).max(axis=0)
    assert np.mean(errors[:, 3] ** 2 - spread[:, 3] ** 2) < rms**2
    assert (
        beyond_noise[3] < worst and beyond_noise[1] < 0.4 * worst and beyond_noise.max() < 5 * worst
    )


@pytest.mark.parametrize(
    ("source", "tolerance"),
    [("pss2001", 0.004), ("narayan2005", 0.004), ("sam2019", 0.004), ("kripfganz2020", 0.006)],
)
def test_published_bounds(source, tolerance):
    table = pd.read_csv(shared_file("reference/published_bounds.csv")).query(
        "source == @source and level == 0.05"
    )
    errors = []
    for row in table.itertuples():
        design = {
            "case": row.case,
            "k": row.k,
            "nobs": None if np.isnan(row.nobs) else row.nobs,
            "lags": row.lags,
        }
        if source == "kripfganz2020" and row.case == 1:  # Their series start 50 periods early.
            continue
        try:
            errors += np.diagonal(
                rsurf.pvalue([row.i0, row.i1], row.stat, strict=True, **design)
            ).tolist()
        except rsurf.InputError:
            assert row.nobs <= 50
    assert len(errors) > 150
    assert np.quantile(np.abs(np.array(errors) - 0.05), 0.9) < tolerance


@pytest.mark.parametrize(("case", "trend"), [(1, "n"), (3, "c"), (5, "ct"), (11, "ctt")])
def test_mackinnons_dickey_fuller_values(case, trend):
    levels = np.array([0.01, 0.05, 0.1])
    for nobs in (25, 50, 100, 500, np.inf):
        found = rsurf.pvalue(mackinnoncrit(1, trend, nobs), "t", case=case, k=0, nobs=nobs).i1
        assert (np.abs(found - levels) < [0.0005, 0.0012, 0.002]).all()
    for value in np.arange(-4, 0.1, 0.5):  # His p-values are a cubic approximation.
        assert rsurf.pvalue(value, "t", case=case, k=0).i1 == pytest.approx(
            mackinnonp(value, trend), abs=0.008
        )


# Bertsatos, Sakellaris and Tsionas (2023): pooled, 77 units, 80 periods, k = 2, 1%, 5,000 draws.
PANEL_PAPER = {
    "normal": [
        ("F", 2, 3.291),
        ("F", 3, 3.748),
        ("Fx", 2, 3.713),
        ("Fx", 3, 4.564),
        ("t", 3, -2.518),
    ],
    "t(5)": [("F", 2, 3.460), ("F", 3, 4.020), ("Fx", 2, 3.955), ("Fx", 3, 5.095)],
}


@pytest.mark.parametrize("errors", ["normal", pytest.param("t(5)", marks=pytest.mark.slow)])
def test_the_panel_papers_pooled_values(errors):
    for stat, case, value in PANEL_PAPER[errors]:
        design = {"case": case, "k": 2, "nobs": 80, "units": 77}
        if errors == "normal":
            size = rsurf.pvalue(value, stat, **design).i1
        else:
            size = np.mean(
                rsurf.simulate(stat, reps=30_000, seed=1, errors=errors, **design).i1 > value
            )
        assert abs(size - 0.01) < 3 * noise(0.01, 5000, 30_000)


def test_linear_bounds_do_not_hold_for_split_regressors_nor_pooled_ones_under_effects():
    for k, size in ((1, 0.14), (2, 0.07)):
        bound = rsurf.critical_values("t", case=3, k=k).i1
        assert rsurf.pvalue(
            bound, "t", case=3, k=1, asymmetric=1, nobs=240, lags=1
        ).i1 == pytest.approx(size, abs=0.012)
    assert rsurf.pvalue(-2.518, "t", case=3, k=2, nobs=80, units=77, effects="twoway").i1 > 0.9999
