"""The direction of imports, and the names that must keep resolving."""

import ast
import graphlib
import importlib
import sys
from collections import defaultdict

import pytest
from helpers import ROOT, TESTS

FILES = {
    path.relative_to(ROOT).with_suffix("").parts: path
    for package in ("pymoo_sns", "optuna_samplers")
    for path in (ROOT / package).rglob("*.py")
}


def imports(file):
    """The dotted names that a file imports anywhere, also in functions and for type checkers."""
    for node in ast.walk(ast.parse(FILES[file].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = file[: -node.level] if node.level else ()
            module = (*base, *node.module.split(".")) if node.module else base
            yield from ((*module, alias.name) for alias in node.names)


def our_imports(file):
    for name in imports(file):
        options = (name, (*name, "__init__"), name[:-1], (*name[:-1], "__init__"))
        if found := next((option for option in options if option in FILES), None):
            yield found


EDGES = {(file, target) for file in FILES for target in our_imports(file)}


def assert_no_circle(edges):
    graph = defaultdict(set)
    for source, target in edges:
        if source != target:
            graph[".".join(source)].add(".".join(target))
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > 5


def test_no_circle_among_files():
    assert_no_circle(EDGES)


def test_no_circle_among_the_entries_of_any_folder():
    """A subfolder counts as one entry, with all that is in it."""

    def where_they_part(source, target):
        depth = next(n for n, (a, b) in enumerate(zip(source, target, strict=False), 1) if a != b)
        return source[:depth], target[:depth]

    assert_no_circle(where_they_part(*edge) for edge in EDGES if edge[0] != edge[1])


def test_no_circle_among_folders():
    """Here a folder is the files that lie directly in it."""
    assert_no_circle((source[:-1], target[:-1]) for source, target in EDGES)


def test_the_mathematics_knows_neither_host():
    allowed = {*sys.stdlib_module_names, "numpy", "scipy", "moocore"}
    for file in FILES:
        if file[:2] == ("pymoo_sns", "search"):
            for name in imports(file):
                assert name[0] in allowed or name[:2] == file[:2], (file, name)


@pytest.mark.parametrize("name", (TESTS / "fixtures" / "names-1.txt").read_text("utf-8").split())
def test_a_released_name_resolves(name):
    """Those that the first release exported, imported in its docs, or wrote into pickles."""
    module, _, attribute = name.rpartition(".")
    assert hasattr(importlib.import_module(module), attribute)
