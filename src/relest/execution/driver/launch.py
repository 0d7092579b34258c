"""How a program is started: its command, and the server that can stand in for starting it afresh."""

import os
import shutil
import subprocess
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from relest.errors import InputError, UnavailableError
from relest.execution.driver.toolchain import FORK_SERVER, java_server, native_tools
from relest.execution.model import Limits, Program

JVM_OVERHEAD_MB = 1024

_THREAD_SYMBOLS = (b"pthread_create", b"thrd_create", b"_M_start_thread", b"GOMP_", b"sched_getaffinity")
# A reused process would give up on most tests of such a program, or show it other process numbers than forks do.
_PROCESS_SYMBOLS = (
    *(b"getpid\0", b"getppid\0", b"gettid\0", b"syscall\0", b"/proc/"),
    *(b"fork\0", b"system\0", b"popen\0", b"posix_spawn", b"signal\0", b"sigaction\0"),
)
_JVM_OPTIONS = (
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-Xms16m",
    "-Dfile.encoding=UTF-8",
    # Without these, stack traces and identity hash codes depend on what the JVM has run before.
    "-XX:-OmitStackTraceInFastThrow",
    "-Dsun.reflect.inflationThreshold=2147483647",
    "-XX:+UnlockExperimentalVMOptions",
    "-XX:hashCode=2",
)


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


def plan_launch(program: Program, top: str, limits: Limits) -> Launch:
    if not program.name or program.name in (".", "..") or "/" in program.name or "\0" in program.name:
        raise InputError(f"The program's name, {program.name!r}, is no file name. Set `program.name` to one.")
    if program.main_class:
        return _plan_java(program, program.main_class, top, limits)
    if not program.executable or not (program.folder / program.executable).is_file():
        raise InputError(
            f"{program.folder}: there is no program '{program.executable or ''}' here. "
            "Set `program.executable` to the file that the build makes."
        )
    file = program.folder / program.executable
    seen_as = f"{top}/program/{program.executable}"
    mounts = {"program": program.folder.resolve()}
    content = b"" if program.interpreter else file.read_bytes()
    if command := program.interpreter or _named_interpreter(content):
        if "/" in command[0] and not command[0].startswith("/"):
            return Launch(
                executable := f"{top}/program/{command[0]}",
                (executable, *command[1:], seen_as),
                limits.memory_mb,
                mounts=mounts,
            )
        found = _find_interpreter(command[0], os.environ.get("PATH"))
        arguments = (str(found), *command[1:], seen_as)
        return Launch(str(found), arguments, limits.memory_mb, interpreter=found, mounts=mounts)
    forks = _can_fork(content)
    server = (program.name,) if forks else ()
    one_core = forks and not any(symbol in content for symbol in _THREAD_SYMBOLS)
    reusable = may_be_reused(program)
    return Launch(seen_as, (program.name,), limits.memory_mb, server, forks, one_core, reusable, mounts=mounts)


def may_be_reused(program: Program) -> bool:
    """Whether the fast path tries to run many of this program's tests in one process."""
    if program.main_class or program.interpreter or not (program.executable and program.may_reuse):
        return False
    content = (program.folder / program.executable).read_bytes()
    return _can_fork(content) and not any(symbol in content for symbol in _THREAD_SYMBOLS + _PROCESS_SYMBOLS)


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


@cache
def _find_interpreter(name: str, search_path: str | None) -> Path:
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


def _plan_java(program: Program, main_class: str, top: str, limits: Limits) -> Launch:
    java = _find_interpreter("java", os.environ.get("PATH")).resolve()
    classpath = ":".join(os.path.normpath(Path(top, "program", part)) for part in (program.classpath or ".").split(":"))
    jvm: tuple[str, ...] = (str(java), *_JVM_OPTIONS, f"-Xmx{limits.memory_mb}m")
    jvm += (f"-Djava.io.tmpdir={top}/tmp", f"-Duser.home={top}/home")
    arguments = (*jvm, "-cp", classpath, main_class)
    mounts = {"program": program.folder.resolve()}
    memory_mb = limits.memory_mb + JVM_OVERHEAD_MB
    server: tuple[str, ...] = ()
    if server_classes := java_server(java):
        mounts["java-server"] = server_classes
        # Classes may be defined anew for every test, and checking them again would double its cost.
        server = (*jvm, "-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote")
        server += ("-cp", f"{top}/java-server", "RelestServer", classpath, main_class, str(len(arguments)))
    return Launch(str(java), arguments, memory_mb, server, interpreter=java, mounts=mounts)
