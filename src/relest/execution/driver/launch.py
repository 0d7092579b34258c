"""How a program is started: its command, and the server that can stand in for starting it afresh."""

import os
import shutil
import subprocess
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from relest.errors import UnavailableError


@dataclass(frozen=True)
class Launch:
    executable: str
    arguments: tuple[str, ...]
    """From argv[0] up to a test's own arguments."""
    memory_mb: int
    server: tuple[str, ...] = ()
    """The arguments that start `executable` as a server; empty where there is none."""
    preload: bool = False
    """Whether the server is the fork server, which is preloaded into the program."""
    one_core: bool = False
    """Whether tests stay on the driver's core, which halves their cost. Never for a program with threads."""
    reusable: bool = False
    """Whether to try running many tests in one process."""
    interpreter: Path | None = None
    mounts: dict[str, Path] = field(default_factory=dict)
    """Folders that the commands expect at the top of the scratch folder, by name."""
    locale: str = "C"


def on_path(name: str) -> Path:
    """The interpreter of this name. Raises UnavailableError if there is none."""
    return _find(name, os.environ.get("PATH"))


@cache
def _find(name: str, search_path: str | None) -> Path:
    found = shutil.which(name, path=search_path)
    if found is None:
        raise UnavailableError(f"The program needs `{name}`, which is not on PATH. Install it.")
    interpreter = Path(found).absolute()
    with interpreter.open("rb") as file:
        is_wrapper = file.read(2) == b"#!"
    if is_wrapper and interpreter.name.startswith("python"):
        # A version manager's wrapper is slow, and chooses by the user's folder and environment.
        question = [found, "-c", "import sys; sys.stdout.write(sys.executable)"]
        if answer := subprocess.run(question, capture_output=True, check=False).stdout:
            return Path(os.fsdecode(answer))
    return interpreter
