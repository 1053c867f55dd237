"""The package's own modules import one way, even for type checking."""

import ast
import graphlib
from pathlib import Path

import debiaslp as dl


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == 1:
            yield from [node.module] if node.module else (alias.name for alias in node.names)


def test_no_modules_import_one_another_in_a_circle():
    graph = {path.stem: set(imported_by(path)) for path in Path(dl.__file__).parent.glob("_*.py")}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("_errors") < order.index("_arguments") < order.index("_fit")
