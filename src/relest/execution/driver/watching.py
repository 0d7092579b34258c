"""Which files a test reads, as a preloaded library lists them. Static programs and `env -i` escape it."""

import os
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePosixPath

from relest.execution.driver.toolchain import WATCHER, native_tools
from relest.execution.model import TestCase
from relest.execution.result import Result
from relest.execution.sandbox import TOP, sandbox_works
from relest.execution.settings import ExecutionSettings

LIST_BYTES = 2**20
_LIST = "../../.opened"


def watched(test: TestCase, settings: ExecutionSettings) -> TestCase:
    """The same test, with the list as one more output. As it was, where the library does not compile."""
    library = native_tools() / WATCHER
    if not library.exists():
        return test
    path = f"{TOP}/runner/{WATCHER}" if settings.sandbox and sandbox_works() else _without_spaces(library)
    own = test.environment
    variables = {
        "LD_PRELOAD": f"{own.get('LD_PRELOAD', '')} {path}".strip(),
        # AddressSanitizer would otherwise insist on being the first library.
        "ASAN_OPTIONS": f"verify_asan_link_order=0:{own.get('ASAN_OPTIONS', '')}",
    }
    return replace(test, environment={**own, **variables}, outputs=(*test.outputs, _LIST))


def opened_files(run: Result) -> set[PurePosixPath]:
    """As the test saw them, with its scratch folder at TOP. Python's byte code stands for its source."""
    paths = map(PurePosixPath, os.fsdecode(run.files.get(_LIST) or b"").splitlines())
    return {
        path.parent.with_name(f"{path.name.partition('.')[0]}.py") if path.parent.name == "__pycache__" else path
        for path in paths
        if path.is_absolute()
    }


def without_list(run: Result) -> Result:
    return replace(run, files={name: content for name, content in run.files.items() if name != _LIST})


@cache
def _without_spaces(library: Path) -> str:
    """LD_PRELOAD splits at spaces and colons."""
    if not set(" :") & set(str(library)):
        return str(library)
    return f"/proc/{os.getpid()}/fd/{os.open(library, os.O_RDONLY)}"
