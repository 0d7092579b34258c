"""The state of a user's project, so that outcomes are never carried over to changed code or tests."""

import contextlib
import hashlib
import json
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from platformdirs import user_cache_path

from relest.errors import InputError
from relest.files.atomic import write_json
from relest.files.projects import CODE_SUFFIXES, fingerprint, own_files
from relest.guards.backup import Backup, backed_up

MOST_FILES = 200_000
LOG_SUFFIXES = (".log", ".pyc", ".swp", ".tmp", "~")

Stamp = list[int]


class CodeChanged(InputError):
    """The outcomes so far may be of the old code or of the new."""


class Snapshot:
    """Every file counts, but for caches, logs, relest's outputs, and what earlier runs made and nobody has touched."""

    def __init__(self, root: Path, outputs: Collection[Path]) -> None:
        self.root = root
        self.backup: Backup | None = None
        self._outputs = {path.resolve() for path in outputs}
        self._record = user_cache_path("relest") / "made" / f"{hashlib.sha256(bytes(root)).hexdigest()[:16]}.json"
        stamps, streams = self._stamps(), {Path(f"/proc/self/fd/{number}").resolve() for number in (1, 2)}
        made = self._made_earlier(stamps)
        self._files = {
            name: fingerprint(root / name) for name in stamps if name not in made and root / name not in streams
        }

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self._files).encode()).hexdigest()

    def refuse_changed_code(self) -> None:
        for name, content in self._files.items():
            if name.endswith(CODE_SUFFIXES) and fingerprint(self.root / name) != content:
                raise CodeChanged(
                    f"{self.root / name} changed while the tests ran, so their outcomes are of no one program. "
                    "Run again, which begins anew."
                )
        self.undo_changes()

    def undo_changes(self) -> None:
        """Call this while no test runs."""
        if self.backup and (replaced := self.backup.restore()):
            raise CodeChanged(
                f"{self.root / replaced[0]}: the tests replaced the expected values in it, so their passes show "
                "nothing. The file is put back. Switch off the option that updates snapshots, wherever the "
                "project's scripts or settings give it, and run again."
            )

    @contextlib.contextmanager
    def protecting(self) -> Iterator[None]:
        with self._noting_what_is_made(), backed_up(self.root, [*self._files, ".coverage"]) as self.backup:
            yield

    @contextlib.contextmanager
    def _noting_what_is_made(self) -> Iterator[None]:
        """Without the record, a later run would take the files that tests write for changes."""
        with contextlib.suppress(OSError):
            write_json(self._record, {"format": 1, "before": list(self._files)})
        try:
            yield
        finally:
            with contextlib.suppress(OSError, InputError):
                made = {name: stamp for name, stamp in self._stamps().items() if name not in self._files}
                if made:
                    write_json(self._record, {"format": 1, "made": made})
                else:
                    self._record.unlink()

    def _made_earlier(self, stamps: Mapping[str, Stamp]) -> set[str]:
        try:
            record = json.loads(self._record.read_bytes())
            if "before" in record:  # The run was killed before it could say what it made.
                made = stamps.keys() - record["before"]
            else:
                made = {name for name, stamp in record["made"].items() if stamps.get(name) == stamp}
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return set()
        return {name for name in made if not name.endswith(CODE_SUFFIXES)}

    def _stamps(self) -> dict[str, Stamp]:
        stamps = {}
        for number, file in enumerate(own_files(self.root)):
            if number == MOST_FILES:
                raise InputError(f"{self.root} holds over {MOST_FILES:,} files. Run from the project's own folder.")
            if not (_is_log(file) or self._is_output(file)):
                with contextlib.suppress(OSError):
                    status = file.stat()
                    stamps[str(file.relative_to(self.root))] = [status.st_size, status.st_mtime_ns]
        return stamps

    def _is_output(self, file: Path) -> bool:
        """A saved assessment has a lock and earlier copies beside it."""
        return any(
            file.parent == path.parent and file.name.removesuffix(".lock").rstrip("0123456789").strip(".") == name
            for path in self._outputs
            for name in [path.name.rstrip("0123456789").strip(".")]
        )


def _is_log(file: Path) -> bool:
    by_ctest = file.parts[-3:-1] == ("Testing", "Temporary")
    by_coverage = file.name == ".coverage" or file.name.startswith(".coverage.")
    return by_ctest or by_coverage or (file.name.endswith(LOG_SUFFIXES) and not _is_among_data(file))


def _is_among_data(file: Path) -> bool:
    """A log may be what a test reads."""
    return file.suffix == ".log" and not {"data", "fixtures", "testdata", "resources"}.isdisjoint(file.parts[-4:-1])
