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
CLI_MODULES = sorted(module for module in FILES if module[0] == "_cli")


def nodes_of(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported_by(module):
    for node in nodes_of(FILES[module]):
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


def absolute_imports(path):
    """Yield the dotted name of everything that a file imports by a full path."""
    for node in nodes_of(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("module", CLI_MODULES, ids=".".join)
def test_the_command_line_imports_only_public_names(module):
    public_names = {f"rsurf.{name}" for name in dir(rsurf)}
    allowed = public_names | {
        "rsurf._core.errors.import_extra",
        "rsurf._core.options.options_as_flags",
        "rsurf._core.storage.save_file",
    }
    for name in absolute_imports(FILES[module]):
        if name.startswith("rsurf.") and name not in allowed:
            assert name.startswith(("rsurf._cli.", "rsurf._core.choices."))

    # The graph covers relative imports too.
    for target in GRAPH[module]:
        assert target[0] == "_cli" or target[-1] in ("choices", "errors", "options", "storage")


@pytest.mark.parametrize("module", CLI_MODULES, ids=".".join)
def test_the_command_line_touches_only_public_attributes(module):
    for node in nodes_of(FILES[module]):
        if not isinstance(node, ast.Attribute):
            continue

        owner = ast.unparse(node.value)
        if owner == "rsurf":
            assert node.attr in rsurf.__all__
        elif owner != "self" and node.attr not in ("__init__", "__call__"):
            assert not node.attr.startswith("_"), ast.unparse(node)


def test_type_checkers_see_the_public_names_where_python_finds_them():
    imported = {}
    for node in nodes_of(ROOT / "rsurf/__init__.py"):
        if isinstance(node, ast.ImportFrom) and node.level == 1:
            imported |= {alias.name: f".{node.module}" for alias in node.names}

    assert imported.keys() >= set(rsurf.__all__)
    assert imported.items() >= rsurf._LAZY.items()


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
