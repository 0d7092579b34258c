"""The bubblewrap command that a batch runs in: no network, and nothing writable but its scratch folder."""

import os
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from relest.progress import notice

TOP = "/relest"
"""Where tests see their scratch folder."""

_REPLACED = {"dev", "proc", "run", "tmp", TOP[1:]}
_DEVICES = ("null", "zero", "full", "random", "urandom")
_SCRATCH_BYTES = 2**31


def sandbox_works() -> bool:
    """Whether bubblewrap is installed and the system lets it make its namespaces."""
    return _working_command(shutil.which("bwrap")) is not None


def sandbox_command(mounts: Mapping[str, Path], needed: Iterable[Path]) -> list[str]:
    """Show each of `mounts` under TOP by its name, and each of `needed` at its own path."""
    command = list(_working_command(shutil.which("bwrap")) or ())
    for name, folder in mounts.items():
        command += ["--ro-bind", str(folder), f"{TOP}/{name}"]
    for part in sorted({path.parts[1:3] for path in needed if path.parts[1] in ("tmp", "run")}):
        source = "/" + "/".join(part)
        command += ["--ro-bind", source, TOP + source if part[0] == "tmp" else source]
    return [*command, "--remount-ro", "/"]


@cache
def _working_command(bubblewrap: str | None) -> tuple[str, ...] | None:
    if bubblewrap is None:
        return None
    # Releases before 0.7 cannot limit the size of a tmpfs.
    for size in (["--size", str(_SCRATCH_BYTES)], []):
        command = [bubblewrap, "--unshare-all", "--die-with-parent", "--cap-drop", "ALL", *_system()]
        command += [*size, "--tmpfs", TOP, "--chdir", "/"]
        probe = subprocess.run([*command, "/bin/sh", "-c", ":"], capture_output=True, check=False)
        if probe.returncode == 0:
            return tuple(command)
    reason = probe.stderr.decode(errors="replace").strip()
    notice(f"bubblewrap does not work here ({reason}), so tests run without it, with your rights.")
    return None


def _system() -> list[str]:
    options = ["--hostname", "relest", "--proc", "/proc"]
    for entry in sorted(Path("/").iterdir()):
        if entry.name in _REPLACED:
            continue
        if entry.is_symlink():
            options += ["--symlink", str(entry.readlink()), str(entry)]
        elif os.access(entry, os.X_OK) and entry.is_dir():
            options += ["--ro-bind-try", str(entry), str(entry)]
    for device in _DEVICES:
        options += ["--dev-bind-try", f"/dev/{device}", f"/dev/{device}"]
    links = {"/tmp": f"{TOP}/tmp", "/dev/shm": f"{TOP}/tmp", "/dev/fd": "/proc/self/fd"}
    links |= {f"/dev/std{name}": f"/proc/self/fd/{number}" for number, name in enumerate(("in", "out", "err"))}
    for link, target in links.items():
        options += ["--symlink", target, link]
    return options
