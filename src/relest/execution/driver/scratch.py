"""The folders that a test sees, as a list from which the driver builds and restores them."""

import os
import shlex
import stat
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from relest.errors import InputError
from relest.execution.driver.wire import Kind, blob, counted, word

MAX_BYTES = 2**30


@dataclass(frozen=True)
class PackedFolder:
    """What a folder holds, encoded once for all the batches that copy it."""

    entries: list[tuple[bytes, bytes]]
    """In order: each path from the slash after the folder's own, and all that the driver reads after the path."""
    size: int


class Scratch:
    """`top` holds program/, bin/, home/, tmp/ and, as in SIR, experiment/<name>/{inputs,outputs,testscripts}."""

    def __init__(self, top: str, name: str, working_folder: str = "inputs") -> None:
        self.top = top
        self.experiment_root = f"{top}/experiment"
        self.subject = f"{self.experiment_root}/{name}"
        self.working_folder = f"{self.subject}/{working_folder}"
        folders = [top, self.experiment_root, self.subject]
        folders += [f"{top}/{folder}" for folder in ("bin", "home", "tmp")]
        folders += [f"{self.subject}/{folder}" for folder in ("inputs", "outputs", "testscripts")]
        self._entries = dict.fromkeys(folders, (Kind.FOLDER, b""))
        self._times: dict[str, int] = {}
        self._left_out: set[str] = set()
        self._packed: list[tuple[bytes, bytes]] = []
        self._keeps_times = False
        self._bytes = 0

    def add_folder(self, path: str) -> None:
        while path not in self._entries:
            self._entries[path] = (Kind.FOLDER, b"")
            path = path.rpartition("/")[0]

    def add_executable(self, path: str, content: bytes) -> None:
        self._entries[path] = (Kind.EXECUTABLE_FILE, content)

    def leave_out(self, paths: Iterable[str]) -> None:
        """Let no copy hold these paths, as something is mounted there."""
        self._left_out.update(paths)

    def add_command(self, name: str, command: Sequence[str]) -> None:
        """Let scripts start `command` as `name`."""
        self.add_starter(f"{self.top}/bin/{name}", command)

    def add_starter(self, path: str, command: Sequence[str]) -> None:
        if len(command) == 1:
            entry = (Kind.LINK, os.fsencode(command[0]))
        else:
            entry = (Kind.EXECUTABLE_FILE, os.fsencode(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n'))
        self._entries[path] = entry

    def add_copy(self, source: Path, target: str, *, executable: bool = False, keep_times: bool = False) -> None:
        """Copy a folder. A link that leads out of it becomes a copy, so that nothing is written through it."""
        self._keeps_times = keep_times
        try:
            root = source.resolve()
            self._add_folder(str(root), target, (root,), executable)
        except OSError as error:
            raise InputError(
                f"{error.filename}: cannot be copied for the tests ({error.strerror}). "
                "Check the path and its permissions."
            ) from None

    @classmethod
    def pack(cls, source: Path) -> PackedFolder:
        scratch = cls("", "")
        scratch._entries.clear()
        scratch.add_copy(source, "")
        return PackedFolder(sorted(scratch._encoded())[1:], scratch._bytes)

    def add_packed(self, folder: PackedFolder, target: str) -> None:
        """As `add_copy`, into a folder that nothing else is added to."""
        self.add_folder(target)
        prefix = os.fsencode(target)
        self._packed += [(prefix + path, rest) for path, rest in folder.entries]
        self._bytes += folder.size

    def encode(self) -> bytes:
        return counted([blob(path) + rest for path, rest in sorted(self._encoded() + self._packed)])

    def _encoded(self) -> list[tuple[bytes, bytes]]:
        return [
            (os.fsencode(path), word(kind) + self._time(path) + blob(content))
            for path, (kind, content) in self._entries.items()
        ]

    def _time(self, path: str) -> bytes:
        """Seconds and nanoseconds. With 0 seconds, the driver gives its fixed time."""
        seconds, nanoseconds = divmod(self._times.get(path, 0), 10**9)
        return word(min(seconds, 2**32 - 1)) + word(nanoseconds)

    def _add_folder(self, source: str, target: str, roots: tuple[Path, ...], executable: bool) -> None:
        self._entries[target] = (Kind.FOLDER, b"")
        with os.scandir(source) as listing:
            entries = list(listing)
        for entry in entries:
            copy = f"{target}/{entry.name}"
            if copy in self._left_out:
                continue
            if entry.is_symlink():
                self._add_link(Path(entry.path), copy, roots, executable)
            elif entry.is_dir():
                self._add_folder(entry.path, copy, roots, executable)
            elif entry.is_file():
                self._add_file(entry.path, copy, executable)

    def _add_link(self, link: Path, copy: str, roots: tuple[Path, ...], executable: bool) -> None:
        real = Path(os.path.realpath(link))
        if real.is_relative_to(roots[-1]):
            self._entries[copy] = (Kind.LINK, os.fsencode(os.path.relpath(real, link.parent)))
        elif real.is_file():
            self._add_file(str(real), copy, executable)
        elif real.is_dir():
            if any(root.is_relative_to(real) for root in roots):
                raise InputError(f"{link}: this link leads to a folder that holds it. Remove the link.")
            self._add_folder(str(real), copy, (*roots, real), executable)

    def _add_file(self, source: str, copy: str, executable: bool) -> None:
        with open(source, "rb", buffering=0) as file:  # noqa: PTH123 (a Path doubles the cost of a small file)
            status = os.fstat(file.fileno())
            self._bytes += status.st_size
            if self._bytes > MAX_BYTES:
                raise InputError(
                    f"{source}: with this file, what is copied for the tests passes {MAX_BYTES >> 20} MB. "
                    "Keep large read-only files elsewhere and name them by their absolute paths."
                )
            content, runs = file.readall(), executable or status.st_mode & stat.S_IXUSR
            if self._keeps_times:
                self._times[copy] = max(status.st_mtime_ns, 10**9)
                runs = runs or content.startswith(b"#!")  # Copies of SIR's objects often lose the execute bits.
            self._entries[copy] = (Kind.EXECUTABLE_FILE if runs else Kind.PLAIN_FILE, content)
