"""Imports run one way, and a checkout imports like an installation."""

import ast
import graphlib
import subprocess
import sys

import pytest
from helpers import ROOT

import rsurf

# A module may import from its own part of the package, and from any part that follows it.
PARTS = [
    "__main__",
    "_cli",
    "_models",
    "fitting",
    "_data",
    "_bounds",
    "_reports",
    "_kernels",
    "_core",
]
FILES = {
    path.relative_to(ROOT / "rsurf" if top == "rsurf" else ROOT).with_suffix("").parts: path
    for top in ("rsurf", "fitting")
    for path in (ROOT / top).rglob("*.py")
    if path != ROOT / "rsurf/__init__.py"
}


def imported_by(module):
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        parts = tuple(filter(None, (getattr(node, "module", None) or "").split(".")))
        if isinstance(node, ast.ImportFrom) and (node.level or parts[0] == "rsurf"):
            base = module[: -node.level] + parts if node.level else parts[1:]
            for alias in node.names:
                candidates = ((*base, alias.name), base, (*base, "__init__"))
                if found := [candidate for candidate in candidates if candidate in FILES]:
                    yield found[0]


GRAPH = {module: set(imported_by(module)) for module in FILES}


def test_imports_run_downward_with_no_cycle():
    assert ("_core", "design") in GRAPH["fitting", "plan"]
    assert ("_bounds", "surfaces", "store") in GRAPH["_bounds", "nulls"]
    for module, targets in GRAPH.items():
        for target in targets:
            assert PARTS.index(target[0]) >= PARTS.index(module[0]), (module, target)
    assert len(list(graphlib.TopologicalSorter(GRAPH).static_order())) == len(FILES)


def test_models_do_not_reach_into_the_simulators():
    for module, targets in GRAPH.items():
        if module[0] == "_models":
            assert ("_bounds", "simulation") not in {target[:2] for target in targets}, module


@pytest.mark.parametrize(
    "name, exists", [("fitting", True), ("coefficients", True), ("docs", False), ("tests", False)]
)
def test_a_checkout_lends_the_package_two_folders_only(name, exists):
    command = [sys.executable, "-c", f"import rsurf.{name}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode == 0) == exists
    assert ("ModuleNotFoundError" in done.stderr) != exists


def test_every_public_name_resolves_and_is_documented():
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    for name in rsurf.__all__:
        assert getattr(rsurf, name).__doc__ and name in manual
