"""Refit: plan, simulate and fit, for each family asked for."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from typing import Any, Literal, get_args

import numpy as np

from rsurf._bounds.families import FAMILIES
from rsurf._core.checks import choice, optional_count
from rsurf._core.choices import FamilyName
from rsurf._core.errors import InputError, StorageError
from rsurf._core.threads import available_cores

from . import plan as plans
from .campaign import Campaign, exclusive, stored_plan
from .chunks import Chunk
from .fit import fit_campaign

Step = Literal["all", "estimate", "simulate", "fit"]
STEPS: tuple[Step, ...] = get_args(Step)
_FIT_SECONDS_A_DESIGN = 0.01


def refit(
    out: str | os.PathLike[str],
    *,
    plan: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    preset: plans.Preset | None = None,
    family: FamilyName | None = None,
    seed: int | None = None,
    errors: str | None = None,
    step: Step = "all",
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Simulate a campaign into the folder `out` and fit surfaces to it.

    The same call resumes a run that was cut short. Use the result with ``surfaces=out``.

    Parameters
    ----------
    plan
        A TOML file, or a dictionary of the same shape.
    preset
        ``"smoke"`` or ``"shipped"``. With neither this nor `plan`, the folder's own plans are used.
    family
        Run this family alone.
    seed, errors
        Replace those of the plan or preset.
    step
        ``"estimate"`` only says how long it would take; ``"simulate"`` and ``"fit"`` do one half.
    workers, scheduler
        The number of local cores to use, or the address of a dask.distributed scheduler.
    """
    folder = os.path.expanduser(out)
    chosen_step = choice("step", step, STEPS)
    workers = optional_count("workers", workers, 1)
    changes = {
        name: value for name, value in (("seed", seed), ("errors", errors)) if value is not None
    }
    chosen = [
        plans.parse_plan({**given, **changes}) for given in _plans(folder, plan, preset, family)
    ]
    if chosen_step == "estimate":
        _announce([Campaign(folder, each) for each in chosen], workers, scheduler)
        return
    with exclusive(folder):
        campaigns = [Campaign(folder, each) for each in chosen]
        remaining = _announce(campaigns, workers, scheduler)
        if chosen_step == "fit" and any(remaining):
            raise StorageError(
                f"{sum(remaining):,} chunks in {folder} are missing or damaged, so there is "
                "nothing whole to fit: run the simulate step first"
            )
        for campaign, missing in zip(campaigns, remaining, strict=True):
            campaign.save_plan()
            if missing:
                campaign.simulate(missing, workers, scheduler)
            if chosen_step != "simulate":
                _fit(campaign)


def _plans(
    folder: str, plan: Any, preset: str | None, family: str | None
) -> list[Mapping[str, Any]]:
    families = list(FAMILIES) if family is None else [choice("family", family, tuple(FAMILIES))]
    if plan is not None and preset is not None:
        raise InputError("give a plan or a preset, not both")
    if preset is not None:
        return [plans.preset(preset, name) for name in families]
    if plan is not None:
        given = dict(plan) if isinstance(plan, Mapping) else plans.read_toml(os.fspath(plan))
        if family is not None and given.setdefault("family", families[0]) != families[0]:
            raise InputError(f"family is {family!r}, but the plan's is {given['family']!r}")
        return [given]
    stored = [found.to_json() for name in families if (found := stored_plan(folder, name))]
    if not stored:
        raise InputError(
            f"{folder} holds no campaign to resume: give a plan, or a preset such as 'smoke'"
        )
    return list(stored)


def _announce(campaigns: list[Campaign], workers: int | None, scheduler: str | None) -> list[int]:
    """Say how long the run should take, and return each campaign's number of missing chunks."""
    chunks, seconds = zip(*(campaign.remaining_work() for campaign in campaigns), strict=True)
    designs, cores = sum(campaign.plan.size for campaign in campaigns), workers or available_cores()
    if scheduler is None:
        cores = min(cores, available_cores())
        expected = (
            f"{_duration(sum(seconds) / cores + designs * _FIT_SECONDS_A_DESIGN)} on {cores} "
            "core(s)"
        )
    else:
        expected = (
            f"{_duration(sum(seconds))} of one core's time, shared among the cluster's workers"
        )
    _say(f"{sum(chunks):,} of {designs:,} designs to simulate; expected to take about {expected}")
    return list(chunks)


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{max(seconds, 2):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.1f} hours"


def _fit(campaign: Campaign) -> None:
    def read(chunk: Chunk) -> np.ndarray:
        kept = campaign.read(chunk)
        if kept is None:
            raise StorageError(
                f"chunk {chunk.name} in {campaign.folder} was damaged: run the same command again"
            )
        return kept

    manifest = fit_campaign(campaign.plan, read, campaign.folder)
    worst = max(
        figures[bound]["rms_size_error_0.05"]
        for stats in manifest["validation"].values()
        for figures in stats.values()
        for bound in ("i0", "i1")
    )
    _say(
        f"wrote {campaign.folder}; on held-out designs the 5% size is off by up to {worst:.4f} "
        "(root mean square)"
    )


def _say(message: str) -> None:
    print(f"rsurf: {message}", file=sys.stderr, flush=True)
