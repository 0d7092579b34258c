"""A Java program, by its class path and main class."""

import os
from functools import cache
from pathlib import Path

from relest.execution.driver.launch import Launch, on_path
from relest.execution.driver.runner import DriverRunner
from relest.execution.driver.toolchain import built_once, compile_with
from relest.execution.tool_versions import JDK, tool_version

_SOURCES = Path(__file__).with_name("server")
# Only the shared JVM gets these. Whatever ends it sends the test to a plain `java`.
_SERVER_OPTIONS = (
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-Xms16m",
    "-XX:-OmitStackTraceInFastThrow",
    # Whether a test runs out of stack or heap depends on what the JVM has compiled and kept before.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:AbortVMOnException=java.lang.StackOverflowError",
    "-XX:+SuppressFatalErrorMessage",
    "-XX:+ExitOnOutOfMemoryError",
)


class JavaRunner(DriverRunner):
    tools = ("java",)
    compilers = JDK
    overhead_mb = 1024
    audited_tests = 30

    @property
    def takes_shortcuts(self) -> bool:
        return self.harness.settings.fast and any(test.script is None for test in self.pool.tests)

    def launch(self, top: str) -> Launch:
        program, heap_mb, java = self.program, self.harness.limits.memory_mb, on_path("java").resolve()
        parts, main_class = (program.classpath or ".").split(":"), str(program.main_class)
        classpath = ":".join(os.path.normpath(Path(top, "program", part)) for part in parts)
        # The limit and the fixed environment, which a JVM does not take from its variables.
        jvm = (str(java), f"-Xmx{heap_mb}m", f"-Djava.io.tmpdir={top}/tmp", f"-Duser.home={top}/home")
        arguments = (*jvm, "-cp", classpath, main_class)
        mounts = {"program": program.folder.resolve()}
        server: tuple[str, ...] = ()
        if self.takes_shortcuts and (server_classes := _server_classes(java)):
            mounts["java-server"] = server_classes
            server = (*jvm, *_SERVER_OPTIONS, "-cp", f"{top}/java-server", "RelestServer", classpath, main_class)
            server += (str(len(arguments)), str(self.harness.compared.stderr or bool(self.pool.surroundings)))
        memory_mb = heap_mb + self.overhead_mb
        # In the C locale a JVM cannot read an argument or open a file with an accent.
        return Launch(
            str(java), arguments, memory_mb, server, reusable=True, interpreter=java, mounts=mounts, locale="C.UTF-8"
        )


@cache
def _server_classes(java: Path) -> Path | None:
    """The class path of the Java server, or None where `java` comes without a compiler."""
    javac = java.with_name("javac")
    if not javac.exists():
        return None

    def compile_java(folder: Path) -> None:
        compile_with([javac, "-J-XX:TieredStopAtLevel=1", "-nowarn", "-d", folder, *_SOURCES.glob("*.java")])

    return built_once(_SOURCES, f"{javac} {javac.stat().st_mtime_ns} {tool_version(str(javac))}", compile_java)


RUNNER = JavaRunner
