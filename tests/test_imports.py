"""Imports run one way. Those inside functions, and those for types alone, count too."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest
from support import ROOT

# A part imports only from the lines below its own.
ROOMS = [
    "__main__",
    "cli",
    "batch budgets shifts explain validate",
    "prover",
    "encodings search",
    "result audit generate",
    "formats",
    "checker",
    "cluster",
    "runtime",
    "terminal",
    "crane",
    "plan",
    "bay",
]
LEVEL = {part: level for level, line in enumerate(ROOMS) for part in line.split()}
DEFINITIONS = {"terminal", "crane", "plan", "bay"}


def module_name(path):
    parts = path.relative_to(ROOT / "cpmpsat").with_suffix("").parts
    return parts[:-1] if parts[-1] == "__init__" else parts


FILES = {
    module_name(path): path
    for path in (ROOT / "cpmpsat").rglob("*.py*")
    if path.suffix in (".py", ".pyi")
}


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for top, *parts in (name.split(".") for name in names):
            if top == "cpmpsat":
                yield tuple(parts if tuple(parts) in FILES else parts[:-1])


# The package's own __init__ only offers the public names, which it loads on first use.
EDGES = {
    (module, other)
    for module, path in FILES.items()
    for other in imported(path.read_text())
    if module and other and other != module
}


def assert_no_cycle(edges):
    graph = defaultdict(set)
    for source, target in edges:
        graph[source].add(target)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail("a cycle: " + " <- ".join(".".join(module) for module in error.args[1]))


def test_the_imports_are_found():
    assert set(imported("def f():\n from cpmpsat.checker import check, claim")) == {
        ("checker",),
        ("checker", "claim"),
    }
    assert (("prover",), ("prover", "portfolio")) in EDGES
    assert {module[0] for module in FILES if module} == LEVEL.keys()


def test_each_room_imports_only_from_those_below():
    upwards = {(a, b) for a, b in EDGES if a[0] != b[0] and LEVEL[a[0]] >= LEVEL[b[0]]}
    assert not upwards


def test_the_checker_imports_only_the_definitions():
    assert {b[0] for a, b in EDGES if a[0] == "checker"} <= {"checker", *DEFINITIONS}


def test_no_modules_import_each_other():
    assert_no_cycle(EDGES)


def test_no_folders_import_each_other():
    def folder_of(module, depth):
        path = FILES[module].relative_to(ROOT / "cpmpsat")
        return module[:depth] if len(path.parts) > depth else None

    for depth in (2, 3, 4):
        pairs = {(folder_of(a, depth), folder_of(b, depth)) for a, b in EDGES}
        assert_no_cycle((a, b) for a, b in pairs if a and b and a != b)


def test_only_the_cluster_imports_dask():
    users = {
        name[0]
        for name, path in FILES.items()
        if "from distributed" in path.read_text() or "import distributed" in path.read_text()
    }
    assert users == {"cluster"}
