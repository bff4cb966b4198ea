"""Imports run one way, and the public names stay as released."""

import ast
import graphlib

from helpers import ROOT

import rsurf

# A module may import from its own part of the package, and from any lower layer.
LAYERS = [
    {"_errors"},
    {"_cases", "_checks", "_progress", "_storage"},
    {"_design"},
    {"_families"},
    {"_surfaces", "_simulation"},
    {"_nulls"},
    {"_lookup"},
    {"_simulate"},
    {"_verification"},
    {"_models"},
    {"fitting", "_data", "_reports"},
    {"_results"},
    {"_cli"},
    {"__main__"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}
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
                yield from [
                    found
                    for found in ((*base, alias.name), base, (*base, "__init__"))
                    if found in FILES
                ][:1]


def test_imports_run_downward_with_no_cycle():
    graph = {module: set(imported_by(module)) for module in FILES}
    assert ("_design",) in graph["fitting", "plan"] and ("_surfaces", "store") in graph["_nulls",]
    for module, targets in graph.items():
        assert all(
            target[0] == module[0] or RANK[target[0]] < RANK[module[0]] for target in targets
        ), module
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(FILES)


def test_every_public_name_resolves_and_is_documented():
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    for name in rsurf.__all__:
        assert getattr(rsurf, name).__doc__ and name in manual
