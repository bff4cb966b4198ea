"""The disk cache notices every change to a kernel's sources, and survives damage."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

from rsurf._kernels.cache import KERNEL_SOURCES

PACKAGE = ROOT / "rsurf"
DECORATORS = {"kernel", "step", "reduction"}
DRAW = (
    "from rsurf._kernels import seeds, streams\n"
    "print(streams.innovations(seeds.stream_key(1), 0, 1, 1)[0, 0])"
)


def is_compiled(node):
    decorators = getattr(node, "decorator_list", [])
    return any(getattr(each, "id", None) in DECORATORS for each in decorators)


def imported_files(path, tree):
    """The file that each name comes from, for imports from within rsurf."""
    files = {}
    for node in tree.body:
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("rsurf")):
            stem = (path.parent if node.level else ROOT).joinpath(*(node.module or "").split("."))
            source = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
            files |= {alias.asname or alias.name: source for alias in node.names}
    return files


def test_the_checksum_covers_all_that_compiled_code_uses():
    covered = {path for pattern in KERNEL_SOURCES for path in PACKAGE.glob(pattern)}
    used = set()
    for path in PACKAGE.rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        imports = imported_files(path, tree)
        for function in filter(is_compiled, tree.body):
            nodes = [node for statement in function.body for node in ast.walk(statement)]
            names = {node.id for node in nodes if isinstance(node, ast.Name)}
            used |= {path, *(imports[name] for name in names & set(imports))}
    assert len(used) > 15
    assert used <= covered


@pytest.mark.slow
def test_a_kernel_is_compiled_again_when_and_only_when_it_must_be(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "rsurf", ignore=shutil.ignore_patterns("__pycache__"))
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}

    def draw():
        run = subprocess.run(
            [sys.executable, "-c", DRAW], cwd=tmp_path, env=environment, capture_output=True
        )
        assert run.returncode == 0, run.stderr
        return float(run.stdout), b"compiling" in run.stderr

    value, _ = draw()
    assert draw() == (value, False)

    for pattern in ("*.nbc", "*.nbi"):
        (stored,) = Path(tmp_path).rglob(pattern)
        content = bytearray(stored.read_bytes())
        content[len(content) // 2 :] = bytes(len(content) // 2)
        stored.write_bytes(content)
        assert draw() == (value, True)
        assert draw() == (value, False)

    # The kernel is in streams.py, and only calls what this file defines.
    callee = tmp_path / "rsurf/_kernels/lanes.py"
    callee.write_text(callee.read_text().replace('math_function("sqrt")', 'math_function("fabs")'))
    changed, was_compiled = draw()
    assert was_compiled and changed != value
