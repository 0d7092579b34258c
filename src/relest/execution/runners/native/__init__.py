"""An executable, or a script with its interpreter."""

import os

from relest.errors import InputError
from relest.execution.driver.launch import Launch, on_path
from relest.execution.driver.runner import DriverRunner
from relest.execution.driver.toolchain import FORK_SERVER, native_tools
from relest.execution.model import Program
from relest.execution.runner import Harness
from relest.files.trees import source_files

_THREAD_SYMBOLS = (b"pthread_create", b"thrd_create", b"_M_start_thread", b"GOMP_", b"sched_getaffinity")
# A reused process would give up on most tests of such a program, or show it other process numbers than forks do.
_PROCESS_SYMBOLS = (
    *(b"getpid\0", b"getppid\0", b"gettid\0", b"syscall\0", b"/proc/"),
    *(b"fork\0", b"system\0", b"popen\0", b"posix_spawn", b"signal\0", b"sigaction\0"),
)


class NativeRunner(DriverRunner):
    def __init__(self, program: Program, harness: Harness) -> None:
        super().__init__(program, harness)
        file = program.folder / (program.executable or "")
        if not file.is_file():
            raise InputError(
                f"{program.folder}: there is no program '{program.executable or ''}' here. "
                "Set `program.executable` to the file that the build makes."
            )
        self._content = b"" if program.interpreter else file.read_bytes()

    @property
    def runs_machine_code(self) -> bool:
        return not self.program.interpreter

    @property
    def may_load_copies(self) -> bool:
        """Not where the executable is the whole program."""
        has_parts = sum(path.is_file() for path in source_files(self.program.folder)) > 1
        return has_parts or super().may_load_copies

    @property
    def takes_shortcuts(self) -> bool:
        is_started = any(test.script is None for test in self.pool.tests)
        return self.harness.settings.fast and is_started and _can_fork(self._content)

    def launch(self, top: str) -> Launch:
        program, memory_mb = self.program, self.harness.limits.memory_mb
        seen_as = f"{top}/program/{program.executable}"
        mounts = {"program": program.folder.resolve()}
        if command := program.interpreter or _named_interpreter(self._content):
            is_own = "/" in command[0] and not command[0].startswith("/")
            found = None if is_own else on_path(command[0])
            executable = str(found or f"{top}/program/{command[0]}")
            return Launch(executable, (executable, *command[1:], seen_as), memory_mb, interpreter=found, mounts=mounts)
        forks = self.takes_shortcuts
        server = (program.name,) if forks else ()
        one_core = forks and not self._mentions(_THREAD_SYMBOLS)
        reusable = one_core and not self._mentions(_PROCESS_SYMBOLS)
        return Launch(seen_as, (program.name,), memory_mb, server, forks, one_core, reusable, mounts=mounts)

    def _mentions(self, symbols: tuple[bytes, ...]) -> bool:
        return any(symbol in self._content for symbol in symbols)


def _can_fork(content: bytes) -> bool:
    """Whether glibc's dynamic linker starts this program. The fork server checks the rest itself."""
    return (
        content.startswith(b"\x7fELF")
        and b"/ld-linux" in content[:4096]
        and b"__libc_start_main\0" in content
        and b"/proc/self/cmdline" not in content
        and (native_tools() / FORK_SERVER).exists()
    )


def _named_interpreter(content: bytes) -> tuple[str, ...]:
    """The command after `#!/usr/bin/env`, which the tests' fixed PATH might not hold."""
    words = os.fsdecode(content[:256].partition(b"\n")[0]).removeprefix("#!").split()
    if content.startswith(b"#!") and len(words) == 2 and words[0].endswith("/env"):
        return (words[1],)
    return ()


RUNNER = NativeRunner
