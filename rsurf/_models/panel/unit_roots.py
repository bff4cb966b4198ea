"""Panel unit-root tests: IPS (Im, Pesaran and Shin 2003) and CIPS (Pesaran 2007).

Their tables hold for balanced panels, and IPS's for independent units. So the p-values come from
draws in which each unit's changes follow its own autoregression, with one random sign a period.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from rsurf._core.errors import InputError
from rsurf._data.dataset import Dataset
from rsurf._models.estimation.least_squares import factor_of
from rsurf._models.estimation.regression import Regression
from rsurf._models.estimators.cce import average_path
from rsurf._models.inference.unit_roots import Trend, checked_options, describe_terms, max_adf_lags
from rsurf._models.processes.equations import least_squares
from rsurf._models.processes.panel import PanelProcess
from rsurf._models.processes.panel_null import in_levels, stable
from rsurf._reports.document import Table, counted
from rsurf._reports.frames import frame_table

from .sampling import DRAWS, SEED, spread_of_units, upper_pvalue

_TESTS = {"ips": "IPS", "cips": "CIPS"}
_MAX_UNITS = 100
_MIN_AVERAGED_UNITS = 3
_MIN_DF = 4
_MIN_OWN_SHARE = 1e-7


class _Outcomes(NamedTuple):
    """One series' row of the table."""

    ips: float = math.nan
    ips_pvalue: float = math.nan
    cips: float = math.nan
    cips_pvalue: float = math.nan
    units: int = 0


def _usual_lags(data: Dataset) -> int:
    """One less than a time series' maximum, since CIPS spends two rows' worth on each."""
    return max(max_adf_lags(int(np.median(np.bincount(data.units)))) - 1, 0)


def panel_unit_root_table(
    regression: Regression, trend: Trend | None, lags: int | None
) -> pd.DataFrame:
    data = regression.data
    trend, lags = checked_options(regression, trend, lags)
    if lags is None:
        lags = _usual_lags(data)
    longest = np.bincount(data.units).max()
    if longest < _rows_needed(trend, lags):
        raise InputError(
            f"with lags={lags}, panel unit-root tests need units of {_rows_needed(trend, lags)} "
            f"rows, and the longest has {longest}"
        )

    rows = {}
    for name, values in zip((data.y_name, *data.x_names), (data.y, *data.x), strict=True):
        levels = replace(data, y=values)
        changes = replace(data, y=np.diff(values, prepend=0.0)).of_rows(data.depth > 0)
        rows[name] = _outcomes(levels, trend, lags)
        rows[f"D.{name}"] = _outcomes(changes, "c", lags)
    return pd.DataFrame(list(rows.values()), index=list(rows))


def panel_unit_root_report(regression: Regression) -> Table:
    headings = _TESTS | {f"{test}_pvalue": f"p of {name}" for test, name in _TESTS.items()}
    frame = panel_unit_root_table(regression, None, None)
    lags = counted(_usual_lags(regression.data), "lag")
    return frame_table("Panel unit roots", frame, "unit_roots", headings).noting(
        "The null hypothesis is a unit root in every unit. IPS is the mean Dickey-Fuller t, with "
        f"{lags}, and CIPS the same net of cross-section averages. {describe_terms(regression)} "
        f"The p-values come from {DRAWS} draws that keep the units' dependence."
    )


def _outcomes(whole: Dataset, trend: Trend, lags: int) -> _Outcomes:
    """Test y in the units that are long enough and vary enough."""
    usable = [
        whole.units[rows[0]]
        for rows in _rows_by_unit(whole)
        if len(rows) >= _rows_needed(trend, lags)
        and not math.isnan(_t_ratios(whole.y[None, rows], None, trend, lags)[0])
    ]
    data = spread_of_units(whole, np.array(usable, dtype=np.int64), _MAX_UNITS)
    if data is None:
        return _Outcomes()

    (drawn,) = _null_process(data, trend, lags).draw(SEED, DRAWS).series
    samples = np.vstack([data.y, drawn])
    averages = average_path(data, samples)
    by_unit = _rows_by_unit(data)
    ips = [_t_ratios(samples[:, rows], None, trend, lags) for rows in by_unit]
    if len(by_unit) < _MIN_AVERAGED_UNITS:
        return _Outcomes(*_mean_test(ips), units=len(by_unit))

    cips = [
        _t_ratios(samples[:, rows], averages[:, data.periods[rows]], trend, lags)
        for rows in by_unit
    ]
    return _Outcomes(*_mean_test(ips), *_mean_test(cips), units=len(by_unit))


def _rows_by_unit(data: Dataset) -> list[np.ndarray]:
    return np.split(np.arange(len(data.y)), np.flatnonzero(data.depth == 0)[1:])


def _rows_needed(trend: Trend, lags: int) -> int:
    """For CIPS: the lags' own rows, the deterministic terms, the unit's and the averages'."""
    return (lags + 1) + len(trend) + (lags + 1) + (lags + 2) + _MIN_DF


def _mean_test(ratios: list[np.ndarray]) -> tuple[float, float]:
    """From each unit's t ratios, the data's first. A draw that lacks one is left out."""
    means = np.mean(ratios, axis=0)
    if math.isnan(means[0]):
        return math.nan, math.nan
    return means[0], upper_pvalue(-means[~np.isnan(means)])


def _lagged_changes(series: np.ndarray, lags: int) -> list[np.ndarray]:
    """The changes of (..., period) at lags 0 to `lags`, over the periods that have them all."""
    changes = np.diff(series)
    return [changes[..., lags - lag : changes.shape[-1] - lag] for lag in range(lags + 1)]


def _t_ratios(
    series: np.ndarray, averages: np.ndarray | None, trend: Trend, lags: int
) -> np.ndarray:
    """One unit's Dickey-Fuller t in each of (sample, period); NaN where it cannot be fitted."""
    series = series - series[:, :1]
    change, *regressors = _lagged_changes(series, lags)
    if averages is not None:
        regressors += [averages[:, lags:-1], *_lagged_changes(averages, lags)]
    nobs = change.shape[1]
    terms = [np.arange(nobs, dtype=float) ** power for power in range(len(trend))]
    columns = np.stack(np.broadcast_arrays(*terms, *regressors, series[:, lags:-1], change), axis=1)

    factors = factor_of(columns)
    own_lengths = np.abs(factors.diagonal(axis1=1, axis2=2))
    is_regular = (own_lengths > _MIN_OWN_SHARE * np.linalg.norm(factors, axis=1)).all(axis=1)
    df = nobs - len(terms) - len(regressors) - 1
    deviations = np.where(is_regular, own_lengths[:, -1], np.nan) / math.sqrt(df)
    return np.asarray(np.sign(factors[:, -2, -2]) * factors[:, -2, -1] / deviations)


def _null_process(data: Dataset, trend: Trend, lags: int) -> PanelProcess:
    """A unit's changes have a mean only where the tests have a trend, which undoes it."""
    slopes = []
    drifts = []
    residuals = []
    for rows in _rows_by_unit(data):
        change, *lagged = _lagged_changes(data.y[rows], lags)
        terms = [np.ones(len(change))] if trend == "ct" else []
        columns = np.reshape([*lagged, *terms], (-1, len(change)))
        params = least_squares(columns, change).params
        if lags:
            params[:lags] = stable(params[None, :lags])[0]
        slopes.append(np.repeat(params[:lags, None], len(change), axis=1))
        drifts.append(params[lags:] @ columns[lags:])
        residuals.append(change - params @ columns)

    rows = np.flatnonzero(data.depth > lags)
    autoregression = in_levels(np.hstack(slopes))
    return PanelProcess(data, rows, autoregression, np.hstack(drifts), np.hstack(residuals))
