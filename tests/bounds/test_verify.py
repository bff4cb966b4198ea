import json
import shutil

import numpy as np
import pytest

import rsurf
from rsurf._bounds.surfaces.store import SHIPPED
from rsurf.fitting.coefficient_files import write_set

DESIGN = {"case": 3, "k": 3, "nobs": 52, "lags": (3, 1, 3, 2)}


@pytest.fixture
def copied(tmp_path):
    shutil.copytree(
        f"{SHIPPED}/linear", tmp_path / "linear", ignore=shutil.ignore_patterns("chunks")
    )
    return tmp_path


@pytest.fixture
def spoiled(copied):
    """Sound files whose upper bound for F is about 2% too high."""
    with np.load(copied / "linear/surfaces.npz") as stored:
        arrays = dict(stored)
    arrays["ols.F.i1.coefficients"][:, 0, 0] += 0.06
    write_set(
        str(copied / "linear"), arrays, json.loads((copied / "linear/manifest.json").read_text())
    )
    return copied


def test_the_report_shows_each_level_and_bound():
    report = rsurf.verify("t", seed=1, **DESIGN)
    assert report.ok is True and len(report.table) == 8
    row = report.table.loc["t", 0.05, "i1"]
    draws = rsurf.simulate("t", seed=1, **DESIGN).i1
    assert row["surface"] == rsurf.critical_values("t", **DESIGN).i1
    assert row["size"] == np.mean(draws < row["surface"])
    assert row["lower"] < row["simulated"] == pytest.approx(np.quantile(draws, 0.05), abs=1e-3)
    assert row["simulated"] < row["upper"] < row["lower"] + 0.05


def test_an_unseeded_report_can_be_repeated():
    first = rsurf.verify("F", reps=2000, **DESIGN)
    assert rsurf.verify("F", reps=2000, seed=first.seed, **DESIGN).table.equals(first.table)


@pytest.mark.parametrize(
    "make, names",
    [
        (lambda: rsurf.verify("F", reps=200, seed=1, **DESIGN), ["table"]),
        (lambda: rsurf.sweep(1, reps=200, workers=1), ["table", "worst"]),
    ],
    ids=["verification", "sweep"],
)
def test_editing_a_table_leaves_its_result_alone(make, names):
    result = make()
    content = result.to_dict()
    for name in names:
        table = getattr(result, name)
        original = table.copy()
        table.iloc[0, -2] = -1.0
        del table[table.columns[0]]
        assert getattr(result, name).equals(original)
    assert result.to_dict() == content


def test_spoiled_coefficients_fail(spoiled, cli):
    report = rsurf.verify("F", seed=1, reps=200_000, surfaces=spoiled, **DESIGN)
    assert not report.ok and report.table.xs("i0", level="bound")["ok"].all()
    code, out, _ = cli("verify --case 3 --k 3 --nobs 52 --seed 1 --reps 200000 --surfaces", spoiled)
    assert code == 1 and "DISAGREEMENT" in out and spoiled.name in out.replace("\n  ", "")


def test_a_sweep_finds_spoiled_coefficients_and_measures_them(spoiled, cli, tmp_path):
    code, out, _ = cli(
        "verify --sweep 8 --reps 8000 --json --surfaces", spoiled, "--plot", tmp_path / "sweep.png"
    )
    rms = {(row["stat"], row["bound"]): row["rms_5%"] for row in json.loads(out)["by_statistic"]}
    assert rms["F", "i1"] == pytest.approx(0.0065, abs=0.0025) and rms["t", "i1"] < 0.003
    assert (tmp_path / "sweep.png").stat().st_size > 10_000
    assert cli("verify --sweep 2 --reps 100000 --surfaces", spoiled)[0] == 1


def test_other_errors_show_in_a_verification():
    assert not rsurf.verify("F", case=3, k=1, nobs=20, errors="t(2.1)", seed=1).ok


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


def edit(**changes):
    return lambda path: path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("surfaces.npz", flip_a_byte, "checksum"),
        ("surfaces.npz", lambda path: path.write_bytes(path.read_bytes()[:999]), "damaged"),
        ("surfaces.npz", lambda path: path.unlink(), "missing"),
        ("manifest.json", lambda path: path.write_text("{"), "not valid JSON"),
        ("manifest.json", lambda path: path.write_text("[]"), "damaged"),
        ("manifest.json", edit(domain=None), "damaged"),
        ("manifest.json", edit(format_version=2), "version 2.*upgrade rsurf"),
        (
            "manifest.json",
            lambda path: path.write_text(path.read_text().replace('"lags": 12', '"lags": 20')),
            "checksum",
        ),
    ],
)
def test_a_damaged_or_newer_set_is_an_error(copied, name, damage, message):
    assert rsurf.pvalue(4, "F", surfaces=copied, **DESIGN) == rsurf.pvalue(4, "F", **DESIGN)
    damage(copied / "linear" / name)
    with pytest.raises(rsurf.StorageError, match=message):
        rsurf.pvalue(4, "F", surfaces=copied, **DESIGN)


def test_a_set_without_the_family_is_not_replaced_by_the_shipped_one(copied):
    with pytest.raises(rsurf.StorageError, match="no fitted asymmetric surfaces"):
        rsurf.pvalue(4, "F", surfaces=copied, asymmetric=1, **DESIGN)
