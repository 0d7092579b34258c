"""Compiles the runner's own C and Java parts, once, into the user's cache folder."""

import atexit
import hashlib
import os
import platform
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from relest.digest import files_in
from relest.errors import UnavailableError
from relest.execution.tool_versions import tool_version
from relest.files.places import allows_programs, temporary_for_programs

NATIVE = Path(__file__).with_name("c")
DRIVER = "driver"
DRIVER_PARTS = ("base", "descendants", "launch", "scratch", "driver")
"""Each calls only those before it."""
FORK_SERVER = "forkserver.so"
WRAPPER = "wrapper"
WATCHER = "watcher.so"

_compiling = threading.Lock()


@cache
def native_tools() -> Path:
    """The folder of the driver, the wrapper and, where they compile, the fork server and the watcher."""
    compiler = next(filter(None, map(shutil.which, ("cc", "gcc", "clang"))), None)
    if compiler is None:
        raise UnavailableError(
            "Running tests needs a C compiler, and there is no `cc` on PATH. "
            "Install one (on Debian or Ubuntu: apt install gcc libc6-dev)."
        )
    toolchain = f"{platform.machine()} {platform.libc_ver()} {tool_version(compiler)}"
    return built_once(NATIVE, toolchain, lambda folder: _compile_native(compiler, folder))


def _compile_native(compiler: str, folder: Path) -> None:
    common = [compiler, "-std=gnu11", "-O2"]
    parts = [NATIVE / f"{name}.c" for name in DRIVER_PARTS]
    compile_with([*common, "-o", folder / DRIVER, *parts])
    compile_with([*common, "-o", folder / WRAPPER, NATIVE / f"{WRAPPER}.c"])
    # Stack probes would write to the stretch of stack that the fork server steps over.
    shared = ["-shared", "-fPIC", "-fno-stack-protector", "-fno-stack-clash-protection"]
    for name, sources in {FORK_SERVER: ("forkserver.c", "reuse.c"), WATCHER: ("watcher.c",)}.items():
        library = [*common, *shared, "-o", str(folder / name), *(str(NATIVE / source) for source in sources), "-ldl"]
        subprocess.run(library, capture_output=True, check=False)


def compile_with(command: list[str | Path]) -> None:
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode:
        raise UnavailableError(
            f"{command[0]} could not compile the test runner, which needs Linux and a complete "
            f"toolchain (on Debian or Ubuntu: gcc, libc6-dev, default-jdk-headless):\n{result.stderr[-2000:]}"
        )


def built_once(sources: Path, toolchain: str, compile_into: Callable[[Path], None]) -> Path:
    digest = hashlib.sha256(toolchain.encode())
    for source in [Path(__file__), *files_in(sources)]:
        digest.update(source.read_bytes())
    name = f"{sources.name}-{digest.hexdigest()[:16]}"
    with _compiling:
        folder = user_cache_path("relest") / "runner" / name
        usable = allows_programs(folder)
        if usable and os.path.isdir(folder):  # noqa: PTH112 (false where the home cannot be entered)
            return folder
        partial = _folder_beside(folder) if usable else None
        if partial is None:
            # No cache to write to or to start programs from, as on some compute nodes: compile for this process.
            folder = Path(tempfile.mkdtemp(prefix="relest-tools-", dir=temporary_for_programs()))
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
            compile_into(folder)
            return folder
        try:
            compile_into(partial)
            partial.rename(folder)
        except OSError:
            if not folder.is_dir():  # Otherwise another job got there first.
                raise
        finally:
            shutil.rmtree(partial, ignore_errors=True)
        return folder


def _folder_beside(folder: Path) -> Path | None:
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        return Path(tempfile.mkdtemp(prefix=".partial-", dir=folder.parent))
    except OSError:
        return None
