"""Imports run one way."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = (
    "_base", "_kernels", "_numerics", "_definition", "_engine", "_analysis", "_results", "_files", "_model",
    "_plots", "_report", "plot", "_sweep", "elements", "models", "benchmarks", "_cli", "__main__",
)  # fmt: skip
# Methods of the public classes may reach these when they are called.
CONVENIENCES = {"_files", "_plots", "_report", "plot"}


def layer_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts[1] if parts[0] == "tmm" else parts[0]


def imports(node, deferred=False):
    """Each imported name, and whether the import waits for a call or serves type hints alone."""
    if isinstance(node, ast.Import):
        yield from ((alias.name, deferred) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "imports are absolute"
        yield from ((f"{node.module}.{alias.name}", deferred) for alias in node.names)
    deferred |= isinstance(node, ast.FunctionDef) or (
        isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)
    )
    for child in ast.iter_child_nodes(node):
        yield from imports(child, deferred)


def faults(layer, source, closed_form=False):
    for name, deferred in imports(ast.parse(source)):
        package, target, *_ = [*name.split("."), ""]
        if layer == "_kernels" and package in ("scipy", "networkx", "matplotlib"):
            yield name
        if package != "tmm":
            continue
        target = target if target in LAYERS else "_model"  # the package's front gives the model and its results
        if closed_form:
            allowed = target == "_base" or name.startswith("tmm.benchmarks._closed_forms")
        elif layer == "_kernels":
            allowed = target == layer or name.startswith("tmm._base.arrays")
        else:
            convenient = deferred and layer in ("_results", "_model") and target in CONVENIENCES
            allowed = LAYERS.index(target) <= LAYERS.index(layer) or convenient
        if not allowed:
            yield name


def test_no_module_looks_upward():
    paths = [path for folder in ("tmm", "elements", "models", "benchmarks") for path in (ROOT / folder).rglob("*.py")]
    assert len(paths) > 100
    found = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in paths
        if layer_of(path) != "__init__"
        for name in faults(layer_of(path), path.read_text(encoding="utf-8"), "_closed_forms" in path.parts)
    ]
    assert not found


@pytest.mark.parametrize(
    ("layer", "source", "closed_form"),
    [
        ("_engine", "def f():\n    from tmm.elements import Beam", False),
        ("_analysis", "from tmm._plots import scene", False),
        ("_kernels", "from tmm._base.errors import ModelError", False),
        ("elements", "import tmm.models", False),
        ("benchmarks", "import tmm", True),
    ],
)
def test_the_check_sees_a_breach(layer, source, closed_form):
    assert list(faults(layer, source, closed_form))
