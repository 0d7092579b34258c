"""Turns a test into the driver's request: command, fixed environment, files, and how to start it."""

from collections.abc import Mapping
from functools import cached_property, lru_cache

from relest.execution.driver.launch import Launch
from relest.execution.driver.scratch import Scratch
from relest.execution.driver.wire import Mode, blob, counted, text, texts, word
from relest.execution.model import Oracle, TestCase

_SYSTEM_PATH = ("/usr/local/bin", "/usr/bin", "/bin")
# Read by the dynamic linker or the C library before the fork server gets its turn.
_START_UP_VARIABLES = ("LD_", "MALLOC_", "GLIBC")
_NO_INPUT, _EMPTY_LIST = text("/dev/null"), counted([])
# Every version gets the same tests, and encoding their arguments takes a fifth as long as running a short one.
_arguments, _input = lru_cache(maxsize=2**14)(texts), lru_cache(maxsize=2**14)(text)


class RequestEncoder:
    def __init__(self, launch: Launch, scratch: Scratch, oracle: Oracle) -> None:
        self._launch, self._oracle, self._folder = launch, oracle, scratch.working_folder
        path = [f"{scratch.top}/bin", *_SYSTEM_PATH]
        if launch.interpreter and str(launch.interpreter.parent) not in path:
            path.insert(1, str(launch.interpreter.parent))
        self._variables = {
            "PATH": ":".join(path),
            "HOME": f"{scratch.top}/home",
            "TMPDIR": f"{scratch.top}/tmp",
            "LANG": launch.locale,
            "TZ": "UTC",
            "PYTHONHASHSEED": "0",
            "PYTHONDONTWRITEBYTECODE": "1",
            "experiment_root": scratch.experiment_root,
        }
        self._environment = self._encode_environment({})
        self._executable = text(launch.executable)
        self._mode = Mode.REUSED if launch.reusable else Mode.SERVED

    def encode(self, test: TestCase) -> bytes:
        """Raises ValueError for a test that no process could be given."""
        if test.script is None:
            command = self._executable + _arguments((*self._launch.arguments, *test.arguments))
        else:
            command = text("/bin/sh") + texts(("sh", "-c", test.script))
        parts = (
            word(self._mode_of(test)),
            command,
            self._encode_environment(test.environment) if test.environment else self._environment,
            _input(self._path(test.stdin)) if test.stdin else _NO_INPUT,
            self._encode_files(test.files) if test.files else _EMPTY_LIST,
            texts(map(self._path, (*self._oracle.files, *test.outputs))) if test.outputs else self._compared,
        )
        return b"".join(parts)

    @cached_property
    def _compared(self) -> bytes:
        """Made within `encode`, whose caller turns a bad name into a message."""
        return texts(map(self._path, self._oracle.files))

    def _mode_of(self, test: TestCase) -> Mode:
        if test.script is not None or not self._launch.server:
            return Mode.DIRECT
        if not test.environment:
            return self._mode
        if not self._launch.preload:
            return Mode.DIRECT  # A JVM cannot change its environment.
        return Mode.DIRECT if any(name.startswith(_START_UP_VARIABLES) for name in test.environment) else self._mode

    def _encode_environment(self, own: Mapping[str, str]) -> bytes:
        for name in own:
            if not name or "=" in name:
                raise ValueError(f"{name!r} cannot be the name of an environment variable")
        return texts(f"{name}={value}" for name, value in {**self._variables, **own}.items())

    def _encode_files(self, files: Mapping[str, bytes]) -> bytes:
        return counted([text(self._own_file(name)) + blob(content) for name, content in files.items()])

    def _path(self, name: str) -> str:
        return name if name.startswith("/") else f"{self._folder}/{name}"

    def _own_file(self, name: str) -> str:
        parts = name.split("/")
        if ".." in parts or not parts[0] or parts[-1] in ("", "."):
            raise ValueError(f"its file {name!r} must have a relative name inside the working folder")
        return f"{self._folder}/{name}"
