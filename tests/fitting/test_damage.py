"""Flipped bits, kills and other code never turn into wrong coefficients."""

import json
import os
import shutil
import sys

import numpy as np
import pytest
from campaigns import DESIGN, PLAN, chunks, coefficients

import rsurf
from rsurf._core.storage import read_json
from rsurf.fitting import chunks as chunk_files
from rsurf.fitting.plan_parser import parse_plan


@pytest.fixture
def folder(unbroken, tmp_path):
    return shutil.copytree(unbroken, tmp_path / "copy")


def with_flipped_bits(path, positions):
    """Yield after each flip of one bit of the file."""
    content = path.read_bytes()
    for position in positions:
        damaged = bytearray(content)
        damaged[position] ^= 1 << position % 8
        path.write_bytes(damaged)
        yield position


def test_a_chunk_with_a_flipped_bit_is_unharmed_or_simulated_again(folder):
    chunk = parse_plan(PLAN).chunk(0, 0)
    path = chunks(folder)[0]
    sound = chunk_files.read_chunk(chunk, path).order_statistics
    array_header = path.read_bytes().rindex(b"\x93NUMPY")

    positions = [*range(400), *range(array_header - 80, array_header + 200), *range(-250, 0)]
    detected = 0
    for position in with_flipped_bits(path, positions):
        found = chunk_files.read_chunk(chunk, path)
        assert found is None or np.array_equal(found.order_statistics, sound), position
        detected += found is None
    assert detected > len(positions) / 2


def test_a_shorter_array_header_is_noticed(folder):
    """numpy would read the numbers from two bytes too early, and stop before the checksum."""
    path = chunks(folder)[0]
    content = bytearray(path.read_bytes())
    content[content.rindex(b"\x93NUMPY") + 8] ^= 2
    path.write_bytes(content)
    assert chunk_files.read_chunk(parse_plan(PLAN).chunk(0, 0), path) is None


@pytest.mark.parametrize(("name", "kind"), [("campaign", "campaign"), ("manifest", "coefficients")])
def test_a_json_file_with_a_flipped_bit_is_unharmed_or_refused(folder, name, kind):
    path = folder / f"linear/{name}.json"
    sound = read_json(path, kind)
    for position in with_flipped_bits(path, range(0, path.stat().st_size, 3)):
        try:
            found = read_json(path, kind)
        except rsurf.StorageError:
            continue
        assert {key: found[key] for key in sound} == sound, position


class Killed(BaseException):
    pass


def test_kills_while_a_set_is_replaced_leave_the_old_one_or_the_new(folder, monkeypatch):
    def answer():
        return rsurf.critical_values("F", surfaces=folder, **DESIGN)

    def refit(terms, renames):
        allowed = iter(range(renames))
        replace = os.replace

        def replace_until_killed(*paths):
            if next(allowed, None) is None:
                raise Killed
            replace(*paths)

        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", replace_until_killed)
            rsurf.refit(folder, plan=PLAN | {"basis": {"terms": terms}}, step="fit")

    # The renames are those of the plan, the waiting manifest, the arrays and the manifest.
    old = answer()
    for renames in (1, 2):
        with pytest.raises(Killed):
            refit(2, renames)
        assert answer() == old
    with pytest.raises(Killed):
        refit(2, 3)
    new = answer()
    assert new != old

    # The next run first completes that one.
    with pytest.raises(Killed):
        refit(3, 3)
    assert answer() == new
    refit(2, 9)
    assert answer() == new
    assert not (folder / "linear/manifest.next.json").exists()


@pytest.mark.parametrize("lost", ["chunks", "manifest.json"])
def test_other_draws_are_not_added_to_a_campaign(folder, monkeypatch, lost):
    for path in chunks(folder) if lost == "chunks" else [folder / "linear" / lost]:
        path.unlink()
    before = chunks(folder)

    monkeypatch.setattr(chunk_files, "_CAMPAIGN_STREAM", 2)
    with pytest.raises(rsurf.StorageError, match="does not reproduce chunk"):
        rsurf.refit(folder, plan=PLAN | {"designs": 70})
    assert chunks(folder) == before
    assert (
        json.loads((folder / "linear/campaign.json").read_text())["plan"]["batch"][0]["designs"]
        == 60
    )


def test_a_refit_needs_no_standard_streams(tmp_path, unbroken, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    monkeypatch.setattr(sys, "stdout", None)
    rsurf.refit(tmp_path, plan=PLAN)
    assert coefficients(tmp_path) == coefficients(unbroken)
