"""Domains and classes for a suite's tests, from the user's table."""

import re
from pathlib import Path

from relest.execution.pool import Label, Pool
from relest.files.tables import read_table


def labels_from_partition(path: Path, pool: Pool) -> list[Label]:
    """A row names a test, a function, a class, a file or a folder. The narrowest counts; without one, the default."""
    table = read_table(path, required=["test", "domain"], optional=["class"])
    names, domains = [name.rstrip("/") for name in table.identifiers("test")], table.text("domain")
    classes = table.text("class") if "class" in table else [""] * len(table)
    rows, known = {name: row for row, name in enumerate(names)}, set[str]()
    labels = []
    for test, label in zip(pool.names, pool.labels or (), strict=True):
        widening = [test, *(test[: cut.start()] for cut in reversed(list(re.finditer(r"/|::|\[", test))))]
        known.update(widening)
        row = next((rows[name] for name in widening if name in rows), None)
        labels.append(label if row is None else Label(domains[row], classes[row] or label.test_class))
    for row, name in enumerate(names):
        if name not in known:
            raise table.error(row, "test", f"the pool has no '{name}'. Name tests as pytest does: {pool.names[0]}")
        if not domains[row]:
            raise table.error(row, "domain", "the cell is empty. Name the domain")
    return labels
