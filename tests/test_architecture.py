import ast
import doctest
import inspect
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from cases import ROOT

import glft_ref as glft
from glft_ref._result import KINDS

LAYERS = [
    {"_errors", "_version"},
    {"_columns", "_numerics", "_second_opinion"},
    {"_special", "_problem", "_engine"},
    {"_theory", "_options", "_result"},
    {"_molecules", "_saved"},
    {"_roots"},
    {"_sweeps"},
    {"_exploring", "_pseudopotential"},
    {"_checking", "_vibrations"},
    {"_files", "_plots"},
    {"_golden"},
    {"_loading"},
    {"_storage"},
    {"_cli"},
    {"__init__", "__main__"},
]
RANK = {name: i for i, layer in enumerate(LAYERS) for name in layer}


def imports():
    """For each module, the modules of the package that it imports, at any depth of its code."""
    graph = {}
    for path in (ROOT / "glft_ref").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        nodes = [
            x for x in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(x, ast.ImportFrom)
        ]
        names = {
            resolve_name("." * x.level + (x.module or ""), ".".join(parts[:-1])) for x in nodes
        }
        graph[".".join(parts)] = {name for name in names if name.startswith("glft_ref.")}
    return graph


def test_imports_run_one_way():
    graph = imports()
    assert len(list(TopologicalSorter(graph).static_order())) > 80
    for module, names in graph.items():
        own = module.split(".")[1]
        for other in (name.split(".")[1] for name in names):
            assert other == own or RANK[other] < RANK[own], f"{module} imports {other}"


def test_the_second_opinion_shares_no_code():
    used = {x for module, names in imports().items() if "_second_opinion" in module for x in names}
    assert used
    assert all("_second_opinion" in name for name in used)


def test_the_public_interface_is_declared_and_documented():
    for name in set(glft.__all__) - {"__version__"}:
        assert inspect.getdoc(getattr(glft, name))
    assert set(KINDS) < set(glft.__all__)


def test_the_examples_in_docstrings():
    examples = [
        doctest.DocTestFinder(recurse=False).find(x, globs={"roots": glft.roots})[0]
        for x in (glft, glft.roots)
    ]
    results = [doctest.DocTestRunner().run(example) for example in examples]
    assert all(result.attempted and not result.failed for result in results)
