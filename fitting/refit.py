"""Refit: plan, simulate and fit, for each family asked for."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Literal, get_args

from rsurf._bounds.families import FAMILIES
from rsurf._bounds.surfaces.store import outdated_notice
from rsurf._core.checks import choice, optional_count
from rsurf._core.choices import FamilyName, FilePath
from rsurf._core.errors import InputError, StorageError
from rsurf._core.progress import say
from rsurf._core.threads import available_cores

from .campaign import Campaign, Work, exclusive, stored_plan
from .coefficient_files import save_fit
from .executors import Executor
from .fingerprints import check_reproduces
from .plan import Plan
from .plan_parser import PLAN_FILE, Preset, RawTable, parse_plan, read_plan, read_preset
from .surface_fit import fit_campaign

Step = Literal["all", "estimate", "simulate", "fit"]
STEPS: tuple[Step, ...] = get_args(Step)

_FIT_SECONDS_A_DESIGN = 0.01
_MINUTE = 60
_HOUR = 60 * _MINUTE


def refit(
    out: FilePath,
    *,
    plan: FilePath | Mapping[str, object] | None = None,
    preset: Preset | None = None,
    family: FamilyName | None = None,
    seed: int | None = None,
    errors: str | None = None,
    step: Step = "all",
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Simulate a campaign into a folder, and fit surfaces to it.

    The same call resumes a run that was cut short. The expected time and the progress go to
    standard error.

    Parameters
    ----------
    out : str or path-like
        The campaign's folder, which is made if need be.
    plan : str, path-like or dict, optional
        A TOML file, or a dictionary of the same shape. Notes lists its keys. Another folder's
        ``campaign.json`` or ``manifest.json`` gives the plan that it was made by.
    preset : {"smoke", "shipped"}, optional
        A ready plan for each family: one that ends within a minute, or the one behind the shipped
        surfaces, which takes hours. With neither this nor `plan`, the folder's own plans are used.
    family : {"linear", "asymmetric", "quantile", "panel", "terms"}, optional
        Run this family alone.
    seed : int, optional
        Replaces the seed of the plan or preset.
    errors : str, optional
        ``"normal"``, or Student's t such as ``"t(5)"``. Replaces those of the plan or preset.
    step : {"all", "estimate", "simulate", "fit"}
        ``"estimate"`` only says how long it would take; ``"simulate"`` and ``"fit"`` do one half.
    workers : int, optional
        The number of local cores to use. By default, all of them.
    scheduler : str, optional
        The address of a dask.distributed scheduler, to be used in place of the local cores.

    Returns
    -------
    None
        The surfaces are in the folder. Use them with ``surfaces=out``.

    Raises
    ------
    InputError
        If the plan cannot be used.
    StorageError
        If the folder cannot be written, is in use, or holds a different campaign.

    Notes
    -----
    A plan has these keys, of which it needs ``designs`` and ``draws``, or else a ``batch``.

    ``family``, ``seed``, ``errors``
        By default ``"linear"``, 0 and ``"normal"``.
    ``designs``
        How many random designs: at least 20 for each variant.
    ``draws``
        For each design, at least 1,000; or ``[least, most]``, with the most for the cheapest.
    ``domain``
        A table of the ranges ``nobs``, ``k``, ``asymmetric``, ``units`` and ``quantile``, and
        for the terms family ``breaks`` and ``fourier``; the maxima ``lags``, ``fixed`` and
        ``coefficients``; and a list of ``variants``. Each is by default that of the shipped
        surfaces.
    ``batch``
        A list of tables, each with more ``designs`` and ``draws`` and an optional ``domain``.
    ``basis``
        A table of the most ``terms`` in a surface (300) and the ``features`` that they may use.
    """
    folder = os.path.expanduser(out)
    chosen_step = choice("step", step, STEPS)
    executor = Executor(optional_count("workers", workers, 1), scheduler)

    overrides: dict[str, object] = {}
    if seed is not None:
        overrides["seed"] = seed
    if errors is not None:
        overrides["errors"] = errors
    raw_plans = _raw_plans(folder, plan, preset, family)
    plans = [parse_plan({**raw_plan, **overrides}) for raw_plan in raw_plans]

    if chosen_step == "estimate":
        _announce(_remaining_work(folder, plans), executor)
    else:
        with exclusive(folder):
            _run(folder, plans, chosen_step, executor)


def _raw_plans(
    folder: str, plan: FilePath | RawTable | None, preset: str | None, family: str | None
) -> list[RawTable]:
    """Find the plans to run: a preset's, the user's, or else those that the folder holds."""
    if family is not None:
        family = choice("family", family, tuple(FAMILIES))
    families = list(FAMILIES) if family is None else [family]

    if plan is not None and preset is not None:
        raise InputError("give a plan or a preset, not both")
    if preset is not None:
        return [read_preset(preset, name) for name in families]
    if plan is not None:
        return [_user_plan(plan, family)]
    return _plans_to_resume(folder, families)


def _user_plan(plan: FilePath | RawTable, family: str | None) -> RawTable:
    table = dict(plan) if isinstance(plan, Mapping) else read_plan(os.fspath(plan))
    if family is not None:
        table.setdefault("family", family)
        if table["family"] != family:
            raise InputError(f"family is {family!r}, but the plan's is {table['family']!r}")
    return table


def _plans_to_resume(folder: str, families: list[str]) -> list[RawTable]:
    plans: list[RawTable] = []
    for family in families:
        plan = stored_plan(folder, family)
        if plan is not None:
            plans.append(plan.to_json())

    if not plans:
        raise InputError(
            f"{folder} holds no campaign to resume: give a plan, or a preset such as 'smoke'"
        )
    return plans


def _remaining_work(folder: str, plans: list[Plan]) -> dict[Campaign, Work]:
    campaigns = [Campaign(folder, plan) for plan in plans]
    return {campaign: campaign.remaining_work() for campaign in campaigns}


def _run(folder: str, plans: list[Plan], step: str, executor: Executor) -> None:
    remaining = _remaining_work(folder, plans)
    _announce(remaining, executor)

    missing = sum(work.chunks for work in remaining.values())
    if step == "fit" and missing:
        raise StorageError(
            f"{missing:,} chunks in {folder} are missing or damaged, so there is "
            "nothing whole to fit: run the simulate step first"
        )

    for campaign, work in remaining.items():
        if work.chunks:
            check_reproduces(campaign, executor)
        campaign.save_plan()
        if work.chunks:
            campaign.simulate(work, executor)
        if step != "simulate":
            _fit_and_save(campaign, work)


def _fit_and_save(campaign: Campaign, work: Work) -> None:
    fit = fit_campaign(campaign)
    save_fit(campaign, fit, is_current=work.outdated_chunks == 0)

    worst = max(surface.size_error(0.05) for surface in fit.surfaces())
    say(
        f"wrote {campaign.folder}; on held-out designs the 5% size is off by up to {worst:.4f} "
        "(root mean square)"
    )


def _announce(remaining: Mapping[Campaign, Work], executor: Executor) -> None:
    """Say how long the run should take."""
    designs = sum(campaign.plan.designs for campaign in remaining)
    missing = sum(work.chunks for work in remaining.values())
    core_seconds = sum(work.core_seconds for work in remaining.values())

    if executor.scheduler is None:
        cores = min(executor.workers or available_cores(), available_cores())
        seconds = core_seconds / cores + designs * _FIT_SECONDS_A_DESIGN
        expected = f"{_duration(seconds)} on {cores} core(s)"
    else:
        duration = _duration(core_seconds)
        expected = f"{duration} of one core's time, shared among the cluster's workers"
    say(f"{missing:,} of {designs:,} designs to simulate; expected to take about {expected}")

    for campaign, work in remaining.items():
        if work.outdated_chunks:
            notice = outdated_notice(campaign.folder, PLAN_FILE)
            say(f"{work.outdated_chunks:,} outdated chunks are kept and used. {notice}")


def _duration(seconds: float) -> str:
    """Use the largest unit of which there are two or more, so that its plural is right."""
    if seconds < 2 * _MINUTE:
        return f"{max(seconds, 2):.0f} seconds"
    if seconds < 2 * _HOUR:
        return f"{seconds / _MINUTE:.0f} minutes"
    return f"{seconds / _HOUR:.1f} hours"
