"""Every example in the README, the docs, the docstrings and the command line's help runs."""

import doctest
import importlib
import os
import re
import shlex
import sys

import pytest
from helpers import ROOT

import rsurf
from rsurf._cli.main import build_parser

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
pytestmark = pytest.mark.filterwarnings(
    "ignore::rsurf.SimulationWarning", "ignore::rsurf.DataWarning"
)


def run_commands(text, cli):
    """Lines such as `pip install` are left to the installation tests. Returns the last output."""
    out = ""
    for line in text.replace("\\\n", " ").splitlines():
        if line.strip().startswith("rsurf "):
            code, out, err = cli("", *shlex.split(line, comments=True)[1:])
            assert code == 0, (line, err)
    return out


def run_session(text, name, variables):
    test = doctest.DocTestParser().get_doctest(text, variables, name, name, 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
    variables.update(test.globs)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.slow] * (page.stem == "refitting"), id=page.name)
        for page in PAGES
    ],
)
def test_a_pages_examples_and_links(page, cli, tmp_path, monkeypatch):
    """A `text` block is part of the output of the commands before it.

    A `toml` block names its file.
    """
    monkeypatch.chdir(tmp_path)
    text, variables, out = page.read_text(encoding="utf-8"), {}, ""
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        assert language in ("pycon", "sh", "text", "toml", "math")
        if language == "pycon":
            run_session(block, page.name, variables)
        elif language == "sh":
            out = run_commands(block, cli)
        elif language == "text":
            assert doctest.OutputChecker().check_output(f"...{block.strip()}...", out, FLAGS), out
        elif language == "toml":
            (tmp_path / block.splitlines()[0].removeprefix("# ")).write_text(block)
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_each_readme_command_makes_its_own_environment():
    """Debian's Python refuses to install anything outside one."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```sh\n(.*?)^```", readme, re.MULTILINE | re.DOTALL)
    assert len(blocks) == 2
    for block in blocks:
        assert block.startswith("python3 -m venv .venv && . .venv/bin/activate && pip install ")


@pytest.mark.parametrize(
    "module", sorted({getattr(rsurf, name).__module__ for name in rsurf.__all__})
)
def test_docstrings(module):
    assert doctest.testmod(importlib.import_module(module), optionflags=FLAGS).failed == 0


@pytest.mark.parametrize(
    "command",
    ["cv", "pvalue", "table", "test", "verify", pytest.param("refit", marks=pytest.mark.slow)],
)
def test_help_examples(command, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = cli(f"{command} --help")[1].split("examples:")[1]
    assert examples.count(f"rsurf {command}") >= 2
    run_commands(examples, cli)


def test_the_top_help_examples(cli):
    assert "examples:" in run_commands(build_parser().epilog, cli)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)
def test_notebooks(path, tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(path, 4)
    nbclient.NotebookClient(
        notebook, timeout=300, resources={"metadata": {"path": tmp_path}}
    ).execute()
    drawing = [cell for cell in notebook.cells if cell.source.endswith(";")]
    assert drawing
    for cell in drawing:
        assert any("image/png" in output.get("data", {}) for output in cell.outputs), cell.source
