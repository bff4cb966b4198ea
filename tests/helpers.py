"""Independent references: nothing here calls rsurf's regression code."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parent.parent
DANISH = {"y": "lrm", "x": ["lry", "ibo", "ide"]}
# case: (powers of t that are tested, powers left free)
TERMS = {
    1: ((), ()), 2: ((0,), ()), 3: ((), (0,)), 4: ((1,), (0,)), 5: ((), (0, 1)), 6: ((0,), (1,)),
    7: ((0, 1), ()), 8: ((0, 1, 2), ()), 9: ((1, 2), (0,)), 10: ((0,), (1, 2)), 11: ((), (0, 1, 2)),
}  # fmt: skip


def shared_file(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"needs ../shared/{name}, which is not distributed with rsurf")
    return path


def noise(p, *reps):
    """The standard error of a share p, or of the difference between independent estimates of it."""
    return np.sqrt(p * (1 - p) * sum(1 / count for count in reps))


def assert_rate(hits, level, slack=0.0):
    assert abs(np.mean(hits) - level) < 3.5 * noise(level, len(hits)) + slack


def plain_statistics(dy, y_level, x_levels, others, case, trend=None):
    """F, t, Fx and each tx by textbook least squares. Lists hold columns."""
    trend = np.arange(1.0, len(dy) + 1) if trend is None else trend
    tested, free = ([trend**power for power in powers] for powers in TERMS[case])

    def fit(columns):
        matrix = np.column_stack(columns) if columns else np.empty((len(dy), 0))
        matrix = matrix / np.linalg.norm(matrix, axis=0)
        params, _, rank, _ = np.linalg.lstsq(matrix, dy, rcond=1e-11)
        return np.sum((dy - matrix @ params) ** 2), params, matrix, len(dy) - rank

    kept = [*others, *free]
    full, params, matrix, df = fit([y_level, *x_levels, *tested, *kept])
    ratios = params / np.sqrt(full / df * np.sum(np.linalg.pinv(matrix, 1e-11) ** 2, axis=1))
    count = len(x_levels) + len(tested)
    found = {"F": (fit(kept)[0] - full) / (count + 1) / (full / df), "t": ratios[0], "df": df}
    if x_levels:
        found["Fx"] = (fit([y_level, *kept])[0] - full) / count / (full / df)
        found["tx"] = ratios[1 : 1 + len(x_levels)]
    return found


def plain_columns(y, xs, lags, first):
    """dy, y's level, the x levels and the short-run terms, for rows `first` onward."""
    rows = np.arange(first, len(y))
    short = [y[rows - lag] - y[rows - lag - 1] for lag in range(1, lags[0])]
    short += [
        x[rows - lag] - x[rows - lag - 1]
        for x, q in zip(xs, lags[1:], strict=True)
        for lag in range(q)
    ]
    levels = [x[rows - (q > 0)] for x, q in zip(xs, lags[1:], strict=True)]
    return y[rows] - y[rows - 1], y[rows - 1], levels, short


def partial_sums(x):
    changes = np.diff(x, prepend=x[0])
    return [np.cumsum(np.maximum(changes, 0)), np.cumsum(np.minimum(changes, 0))]


def null_columns(design, innovations, integrated, nobs=None, drift=0.0):
    """One unit's regression under the null, from innovations laid out series by series."""
    first = max(design.lags) + 1
    length, series = first + design.nobs, 1 + design.k + design.noise_columns
    shocks = innovations[: series * length].reshape(series, length)[
        :, : first + (nobs or design.nobs)
    ]
    xs = []
    for number, own in enumerate(shocks[1 : 1 + design.k]):
        x = np.cumsum(own) if integrated else own
        xs += partial_sums(x) if number < design.asymmetric else [x]
    dy, y_level, levels, short = plain_columns(np.cumsum(shocks[0] + drift), xs, design.lags, first)
    levels = [
        level - level[0] * (integrated or at < 2 * design.asymmetric)
        for at, level in enumerate(levels)
    ]
    return dy, y_level - y_level[0], levels, short + list(shocks[1 + design.k :, first:])


def plain_terms(nobs, breaks=(), fourier=None, seasonal=0):
    """The columns of a look-up's keywords."""
    t = np.arange(1, nobs + 1)
    columns = [1.0 * (t > round(share * nobs)) for share in breaks]
    if fourier:
        columns += [wave(2 * np.pi * fourier * t / nobs) for wave in (np.sin, np.cos)]
    return columns + [(t % seasonal == season) - 1 / seasonal for season in range(seasonal - 1)]


def walks(generator, rows, names="yab"):
    return pd.DataFrame(
        generator.standard_normal((rows, len(names))).cumsum(axis=0), columns=list(names)
    )


def panel_walks(generator, spans, names="yab"):
    units = [
        (walks(generator, length, names) + generator.normal(0, 5)).assign(
            unit=f"u{unit}", year=np.arange(length) + 1950 + first
        )
        for unit, (first, length) in enumerate(spans)
    ]
    return pd.concat(units, ignore_index=True)


def related_panel(generator, units, periods, speeds=(0.2, 0.6), long_runs=(1, 1), factor=0.0):
    """y adjusts to its long run times a, plus its own share of a common walk that a shares too."""
    speed = generator.uniform(*speeds, units)
    long_run = generator.uniform(*long_runs, units)
    walk = factor * generator.standard_normal((periods, 1)).cumsum(axis=0)
    a = generator.standard_normal((periods, units)).cumsum(axis=0)
    a += walk * generator.uniform(0, 1, units)
    target = (
        long_run * a + walk * generator.uniform(0.5, 1.5, units) + generator.normal(0, 5, units)
    )

    y = target + generator.standard_normal((periods, units))
    for t in range(1, periods):
        y[t] += y[t - 1] - target[t] + speed * (target[t - 1] - y[t - 1]) + 0.5 * (a[t] - a[t - 1])
    years, numbers = np.indices(y.shape).reshape(2, -1)
    columns = {"unit": numbers, "year": 1950 + years, "y": y.ravel(), "a": a.ravel()}
    return pd.DataFrame(columns).sort_values(["unit", "year"], ignore_index=True)
