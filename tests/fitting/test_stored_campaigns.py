"""Folders that the releases wrote still open, refit and resume.

Each archive was written once, and is never regenerated: that of chunk format 1 by release 0.1.0,
and that of format 2 by release 0.2.0. Its `answers.json` has look-ups, with that release's answers.
"""

import json
import zipfile

import numpy as np
import pytest
from helpers import ROOT

import rsurf

FAMILIES = {
    1: {"linear", "asymmetric", "quantile", "panel"},
    2: {"linear", "asymmetric", "quantile", "panel", "terms"},
}
# The number of the chunk that each family loses. In format 2, the panel's has 99 units.
LOST_CHUNK = {1: "00-000003.npz", 2: "00-000000.npz"}

# A look-up that rests on outdated chunks would warn.
pytestmark = [
    pytest.mark.parametrize("chunk_format", FAMILIES),
    pytest.mark.filterwarnings("error::rsurf.DataWarning"),
]


@pytest.fixture
def folder(tmp_path, chunk_format):
    with zipfile.ZipFile(ROOT / f"tests/fixtures/format-{chunk_format}.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path


def assert_answers(folder, tolerance):
    answers = json.loads((folder / "answers.json").read_text())
    assert len(answers) >= len(list(folder.glob("*/manifest.json")))
    for keywords, expected in answers:
        bounds = rsurf.critical_values(surfaces=folder, strict=True, **keywords)
        assert bounds == pytest.approx(expected, rel=tolerance), keywords


def stored_chunks(folder):
    paths = folder.glob("*/chunks/*.npz")
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in paths}


def order_statistics(path):
    with np.load(path) as chunk:
        return chunk["order_statistics"]


def test_a_folder_opens_whole(folder, chunk_format):
    assert {path.parent.name for path in folder.glob("*/manifest.json")} == FAMILIES[chunk_format]
    assert_answers(folder, tolerance=1e-9)


@pytest.mark.parametrize("step", ["fit", pytest.param("all", marks=pytest.mark.slow)])
def test_it_is_refitted_from_its_chunks_as_they_are(folder, step, capsys):
    before = stored_chunks(folder)
    for path in folder.glob("*/surfaces.npz"):
        path.unlink()

    rsurf.refit(folder, step=step)
    assert "outdated" not in capsys.readouterr().err
    assert stored_chunks(folder) == before
    assert_answers(folder, tolerance=0.03)


@pytest.mark.slow
def test_a_lost_chunk_is_drawn_again_as_it_was(folder, chunk_format, capsys):
    paths = [folder / name / "chunks" / LOST_CHUNK[chunk_format] for name in FAMILIES[chunk_format]]
    lost = {path: order_statistics(path) for path in paths}
    for path in lost:
        path.unlink()
    kept = stored_chunks(folder)

    rsurf.refit(folder, step="simulate")
    assert "outdated" not in capsys.readouterr().err
    assert stored_chunks(folder).items() >= kept.items()
    for path, expected in lost.items():
        np.testing.assert_allclose(order_statistics(path), expected, rtol=1e-4, atol=1e-4)
