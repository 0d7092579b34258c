"""A reader who meets a class's name should not have to ask which of two it is."""

import ast
from collections import defaultdict

from relest.resources import PACKAGE


def test_each_class_name_is_used_once():
    homes = defaultdict(list)
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(path.relative_to(PACKAGE).as_posix())
    assert "Population" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
