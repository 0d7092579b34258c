"""Which tool wrote a table subject's file, told from how it opens. The Snakefile calls this: keep imports light."""

import re
from pathlib import Path
from types import ModuleType

from relest.files.compressed import read_start
from relest.files.records import holds_records
from relest.files.report_files import holds_reports, names_many, report_files
from relest.plug_ins import load_plug_in, plug_in_names

TOOLS = "relest.subjects.tables.tools"
_OPENING_BYTES = 1 << 14
_SYNTAXES = {"xml": r"<(?:[?!]|mutations\b|testsuites?\b)", "json": r'\{\s*["}]', "text": ""}


def tool_of(path: Path) -> ModuleType | None:
    """The module of `tools/` that reads the file, or None for a plain table."""
    if names_many(path):
        return load_plug_in(TOOLS, "junit") if holds_reports(path) else None
    if not path.is_file() or holds_records(path):  # A pipe can be read only once.
        return None
    # Enough of UTF-16 survives this to be recognised.
    opening = read_start(path)[:_OPENING_BYTES].replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    syntax = next(name for name, pattern in _SYNTAXES.items() if re.match(pattern, opening))
    tools = [load_plug_in(TOOLS, name) for name in plug_in_names(TOOLS)]
    matched = {
        tool: len(found[0])
        for tool in tools
        if syntax in tool.OPENINGS and (found := re.search(tool.OPENINGS[syntax], opening))
    }
    return max(matched, key=matched.__getitem__, default=None)


def files_of(path: Path) -> list[Path]:
    """Every file that is read for the table subject at `path`."""
    companions = getattr(tool_of(path), "companions", None)
    return [*report_files(path), *(companions(path) if companions else ())]
