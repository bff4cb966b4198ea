"""Release 0.1 drew large panels otherwise. Its folders stay whole, and say what they hold.

The archive was written once by that release, and is never regenerated.
"""

import json
import zipfile

import numpy as np
import pytest
from helpers import ROOT

import rsurf

DESIGN = {"case": 3, "k": 2, "nobs": 18, "units": 100, "effects": "entity"}
RELEASED_BOUNDS = (63.31654595194393, 63.822408225320984)
LARGE_PANELS = 13
NOTICE = "panels of over 65 units as release 0.1 drew them"


@pytest.fixture
def folder(tmp_path):
    zipfile.ZipFile(ROOT / "tests/fixtures/format-1-large-panels.zip").extractall(tmp_path / "old")
    return tmp_path / "old"


def stored_chunks(folder):
    return {path.name: path.read_bytes() for path in folder.glob("panel/chunks/*.npz")}


def bounds(folder):
    with pytest.warns(rsurf.DataWarning, match=NOTICE):
        return rsurf.critical_values("F", surfaces=folder, strict=True, **DESIGN)


@pytest.mark.parametrize("step", ["fit", "all"])
def test_they_are_kept_used_and_pointed_out(folder, step, capsys):
    before = stored_chunks(folder)
    assert bounds(folder) == pytest.approx(RELEASED_BOUNDS, rel=1e-9)

    rsurf.refit(folder, step=step)
    assert f"{LARGE_PANELS} outdated chunks are kept and used" in capsys.readouterr().err
    assert stored_chunks(folder) == before
    assert bounds(folder) == pytest.approx(RELEASED_BOUNDS, rel=1e-4)


@pytest.mark.parametrize("is_refitted", [False, True])
def test_such_a_campaign_resumes(folder, is_refitted, capsys):
    if is_refitted:
        rsurf.refit(folder)
    lost = folder / "panel/chunks/00-000001.npz"  # of 128 units
    lost.unlink()
    rsurf.refit(folder)
    assert np.load(lost)["format_version"] == 2

    capsys.readouterr()
    rsurf.refit(folder, step="estimate")
    assert f"{LARGE_PANELS - 1} outdated chunks" in capsys.readouterr().err


@pytest.mark.filterwarnings("error")
def test_its_small_panels_get_no_warning(folder):
    assert rsurf.critical_values("F", surfaces=folder, **DESIGN | {"units": 65}).i1 > 0


@pytest.mark.filterwarnings("error::rsurf.DataWarning")
@pytest.mark.parametrize("plan_file", ["campaign.json", "manifest.json"])
def test_a_new_folder_draws_only_the_large_panels_anew(folder, tmp_path, capsys, plan_file):
    rsurf.refit(tmp_path / "new", plan=folder / "panel" / plan_file)
    rsurf.refit(tmp_path / "new", step="estimate")
    assert NOTICE not in capsys.readouterr().err
    assert rsurf.critical_values("F", surfaces=tmp_path / "new", **DESIGN).i1 > 0

    for name in stored_chunks(folder):
        old = np.load(folder / "panel/chunks" / name)
        new = np.load(tmp_path / "new/panel/chunks" / name)
        units = json.loads(str(old["chunk"]))["design"]["units"]
        is_same = np.allclose(old["order_statistics"], new["order_statistics"], 1e-4, 1e-4)
        assert is_same == (units <= 65)
