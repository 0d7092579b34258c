"""provenance.json: what a run was made from. It has no times, so that equal runs write equal files."""

import json
import platform
import re
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from relest.files.trees import file_digest

FORMAT = 1
LIBRARIES = ("snakemake", "numpy", "scipy", "pandas", "numba", "matplotlib")
# These say where downloads are kept and found, which changes no result.
_PRIVATE_KEYS = ("cache", "mirror")
_ADDRESS = re.compile(r"\b[a-z][a-z0-9+.-]{0,20}://\S+", re.IGNORECASE)
_SECRET_NAME = r"[\w-]{0,40}(?:password|passwd|secret|token|api[_-]?key)"
_SECRET_IN_A_COMMAND = re.compile(rf"""(?i)(\b{_SECRET_NAME}=|--{_SECRET_NAME} +)(?:"[^"]*"|'[^']*'|\S+)""")


def software() -> dict[str, Any]:
    return {
        "version": version("relest"),
        "machine": f"{platform.system()} {platform.machine()}",
        "tools": {"Python": platform.python_version()} | {name: version(name) for name in LIBRARIES},
    }


def shareable(config: Mapping[str, Any], roots: Sequence[Path] = ()) -> dict[str, Any]:
    """The config without addresses or passwords, and with the paths below `roots` relative, as they were given."""
    return {key: _shared(value, roots) for key, value in config.items() if key not in _PRIVATE_KEYS}


def provenance(
    made_by: Mapping[str, Any], config: Mapping[str, Any], facts: Sequence[Path], inputs: Mapping[str, str]
) -> dict[str, Any]:
    """`facts` are the subjects' subject.json, and `inputs` has a digest of each one's files by its folder's name."""
    subjects = {}
    for path in facts:
        known = json.loads(path.read_bytes())
        subjects[path.parent.name] = {
            "inputs_sha256": inputs[path.parent.name],
            "archive_sha256": known.get("sha256"),
            "matrix_sha256": file_digest(path.with_name("fault_matrix.csv")),
            "tools": known.get("toolchain") or {},
        }
    return {"format": FORMAT, **made_by, "config": config, "subjects": subjects}


def _shared(value: Any, roots: Sequence[Path], key: str = "") -> Any:
    if isinstance(value, Mapping):
        return {name: _shared(item, roots, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_shared(item, roots, key) for item in value]
    if not isinstance(value, str):
        return value
    if re.fullmatch(_SECRET_NAME, key, re.IGNORECASE):
        return "SECRET"
    for root in roots:
        if value.startswith(f"{root}/"):
            return value.removeprefix(f"{root}/")
    return _SECRET_IN_A_COMMAND.sub(r"\1SECRET", _ADDRESS.sub("ADDRESS", value))
