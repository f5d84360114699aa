"""Imports run one way: client → loader → schema, and sqlfuncs stands alone."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = ("loader", "schema", "migrations", "sqlfuncs")
MAY_IMPORT = {
    "loader": {"loader", "schema", "sqlfuncs"},
    "schema": {"schema", "sqlfuncs"},
    "migrations": {"migrations", "schema"},
    "sqlfuncs": {"sqlfuncs"},
}


def imported_modules(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", FOLDERS)
def test_imports_run_one_way(folder):
    ours = [
        f"{module}.".split(".")[1] for module in imported_modules(folder) if module.split(".")[0] == "wadati"
    ]
    assert {name if name in FOLDERS else "client" for name in ours} <= MAY_IMPORT[folder]


def test_the_server_needs_only_numpy_and_scipy():
    packages = {module.split(".")[0] for module in imported_modules("sqlfuncs")}
    assert packages - sys.stdlib_module_names <= {"wadati", "numpy", "scipy", "plpy"}
