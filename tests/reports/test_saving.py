"""Files are written whole or not at all, whatever becomes of the disk or the console."""

import errno
import os
import subprocess
import sys

import pytest

import rsurf

LOOK_UP = f"'{sys.executable}' -m rsurf cv --case 3 --k 2 --nobs 50"
needs_posix = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def shell(line, folder):
    return subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True)


@pytest.fixture(scope="module")
def report():
    return rsurf.critical_values_report("F", case=3, k=2, nobs=50)


@pytest.mark.parametrize("name", ["html", "latex", "markdown", "csv", "json"])
def test_a_method_writes_what_it_would_return(report, tmp_path, name):
    method = getattr(report, f"to_{name}")
    assert method(tmp_path / "file") is None
    assert (tmp_path / "file").read_text(encoding="utf-8") == method()


@pytest.mark.parametrize("ending", ["txt", "html", "tex", "csv", "docx", "xlsx"])
def test_a_failed_save_leaves_the_old_file(report, tmp_path, monkeypatch, ending):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / f"report.{ending}"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(rsurf.InputError, match="cannot write .*No space left"):
        report.save(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@needs_posix
def test_a_file_is_saved_though_standard_output_is_closed(tmp_path):
    done = shell(f"{LOOK_UP} --save report.md >&-", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "|" in (tmp_path / "report.md").read_text()


@needs_posix
@pytest.mark.parametrize("ending", ["> /dev/full", "--save full.txt"])
def test_a_full_disk_gives_no_traceback(tmp_path, ending):
    (tmp_path / "full.txt").symlink_to("/dev/full")
    done = shell(f"{LOOK_UP} {ending}", tmp_path)
    assert done.returncode == 2
    assert "No space left" in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_narrow_console_does_not_spoil_latex(report):
    caption = "β é 中"
    command = [
        sys.executable,
        "-m",
        "rsurf",
        "cv",
        "--case=3",
        "--k=2",
        "--nobs=50",
        "--format=latex",
    ]
    done = subprocess.run(
        [*command, "--caption", caption],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    expected = report.select_table(caption=caption).to_latex()
    assert done.stdout.decode("utf-8").splitlines() == expected.splitlines()
