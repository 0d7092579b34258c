"""Puts back the files of a user's project that its tests delete or rewrite, as many tools do after a partial run.

The tests run in the project itself, so that services, daemons and absolute paths see what they always see.
"""

import contextlib
import json
import os
import shutil
import stat
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from platformdirs import user_cache_path

from relest.errors import InputError
from relest.files.projects import LARGE_BYTES, own_files
from relest.guards import traces
from relest.progress import notice
from relest.wording import counted, listed

MOST_BYTES = 2**28
# Its input closes without a line if relest is killed. The pause lets the runner's own watchdog end the tests.
_WATCHDOG = ("/bin/sh", "-c", 'read line || { sleep 0.5; exec "$@"; }', "sh")


class Backup:
    """The folder holds `project.zip`, and, of the files that changed, the versions that the project no longer has."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.witness = folder, folder / "written"
        """A runner that knows which files its tests write adds their paths to `witness`, each ended by a zero byte."""
        index = json.loads((folder / "index.json").read_bytes())
        self.root, self._checkout = Path(index["root"]), index["checkout"]
        self._stamps: dict[str, list[int]] = index["stamps"]
        self._copied, self._began = frozenset(self._stamps), (folder / "index.json").stat().st_mtime_ns
        self._expectations = set(index["expectations"])
        self._restored: set[str] = set()
        self._new_suffixes: dict[Path, set[str]] = {}
        self._left: set[str] = set()
        self._removed: set[str] = set()

    @classmethod
    def take(cls, root: Path, names: Iterable[str], folder: Path) -> "Backup":
        stamps = {name: stamp for name in names if not traces.is_built(name) and (stamp := _stamp(root / name))}
        kept, room = {}, MOST_BYTES
        with zipfile.ZipFile(folder / "project.zip", "w") as archive:
            for name in sorted(stamps, key=lambda name: (not traces.is_kept_by_runners(name), stamps[name][0])):
                if stamps[name][0] <= min(room, LARGE_BYTES) and os.access(root / name, os.R_OK):
                    with contextlib.suppress(FileNotFoundError):
                        archive.writestr(_member(name), (root / name).read_bytes())
                        kept[name], room = stamps[name], room - stamps[name][0]
        if lacking := sorted(stamps.keys() - kept.keys()):
            notice(f"{listed(lacking, most=3)}: too large or unreadable, so not put back if the tests change them.")
        index = {"format": 1, "root": str(root), "stamps": kept, "checkout": _checkout(root)}
        (folder / "index.json").write_text(json.dumps(index | {"expectations": _stored_expectations(root)}))
        return cls(folder)

    def restore(self) -> list[str]:
        """Undo the tests' changes. Returns the files in which they had replaced an expected value."""
        changed = [name for name, stamp in self._stamps.items() if _stamp(self.root / name) != stamp]
        if not changed:
            return []
        written, replaced = self._written(), []
        self._new_suffixes.clear()
        with zipfile.ZipFile(self.folder / "project.zip") as archive:
            for name in changed:
                file, before = self.root / name, archive.read(_member(name))
                now = file.read_bytes() if _stamp(file) else None
                if now == before:
                    self._stamps[name] = _stamp(file)
                elif (now is None and _is_taken(file)) or not self._is_by_tests(name, before, now, written):
                    _write(self.folder / "before" / name, before)
                    self._left.add(name)
                    del self._stamps[name]  # What it holds now may be a person's work.
                else:
                    self._put_back(name, before, now)
                    if (
                        now is not None
                        and traces.replaces_expected_values(name, before, now)
                        and not self._is_scratch(name)
                    ):
                        replaced.append(name)
        return replaced

    def close(self) -> None:
        self.restore()
        # A snapshot that the tests stored unasked would make a later run pass.
        if _checkout(self.root) == self._checkout:
            for name in set(_stored_expectations(self.root)) - self._expectations:
                _write(self.folder / "after" / name, (self.root / name).read_bytes())
                (self.root / name).unlink()
                self._removed.add(name)
                with contextlib.suppress(OSError):
                    (self.root / name).parent.rmdir()
        for name in ("index.json", "project.zip", "written"):
            (self.folder / name).unlink(missing_ok=True)
        if not any(self.folder.iterdir()):
            self.folder.rmdir()
        self._tell()

    def _is_by_tests(self, name: str, before: bytes, now: bytes | None, written: set[str]) -> bool:
        journals = traces.with_journals(name)[1:]
        if traces.is_executable(before) or any(one in self._copied or _stamp(self.root / one) for one in journals):
            return False
        if os.path.realpath(self.root / name) in written:
            return True
        if _checkout(self.root) != self._checkout:
            return False
        if traces.is_kept_by_runners(name) or (now and traces.differ_in_inline_snapshots(before, now)):
            return True
        if traces.is_authored(name):
            return False
        if now is None:
            return not self._has_successor(self.root / name)
        return traces.is_report(now) or traces.is_part_of(now, before)

    def _has_successor(self, file: Path) -> bool:
        """A new file of its kind beside it means that it was renamed, rebuilt or compacted, and not pruned."""
        if file.parent not in self._new_suffixes:
            self._new_suffixes[file.parent] = {
                other.suffix
                for other in file.parent.glob("*")
                if str(other.relative_to(self.root)) not in self._copied
                and (stamp := _stamp(other))
                and stamp[2] >= self._began
            }
        return file.suffix in self._new_suffixes[file.parent]

    def _is_scratch(self, name: str) -> bool:
        """Tests make their own `expected.txt` at times. One that is meant to last is not hidden from git."""
        if traces.is_stored_expectation(name) or not (git := shutil.which("git")):
            return False
        command = [git, "check-ignore", "--quiet", "--", name]
        return subprocess.run(command, cwd=self.root, capture_output=True, check=False).returncode == 0

    def _put_back(self, name: str, before: bytes, now: bytes | None) -> None:
        file, (_, modified, _, mode) = self.root / name, self._stamps[name]
        if now is not None:
            kept = self.folder / "after" / name
            # The first may be a person's work after all, so a later one does not replace it.
            _write(kept.with_name(f"{kept.name}.last") if kept.exists() else kept, now)
        _write(file, before)
        file.chmod(mode)
        if not traces.is_authored(name):  # What was built from changed code must look out of date.
            os.utime(file, ns=(modified, modified))
        self._stamps[name] = _stamp(file)
        self._restored.add(name)

    def _written(self) -> set[str]:
        paths = self.witness.read_bytes().split(b"\0") if self.witness.exists() else []
        return {os.path.realpath(os.fsdecode(path)) for path in set(paths) if path}

    def _tell(self) -> None:
        after = f" What the tests wrote is in {self.folder / 'after'}." * (self.folder / "after").exists()
        before = f" The earlier versions are in {self.folder / 'before'}."
        for names, what, where in (
            (self._restored, "put back {} that the tests had deleted or rewritten", after),
            (self._removed, "took out {} in which the tests had stored new snapshots", after),
            (self._left, "left {} that changed during the run, as that may be your own edit", before),
        ):
            if names:
                notice(f"relest {what.format(counted(len(names), 'file'))}: {listed(sorted(names), most=4)}.{where}")


@contextlib.contextmanager
def backed_up(root: Path, names: Iterable[str]) -> Iterator[Backup]:
    folder = _new_folder()
    try:
        backup = Backup.take(root, names, folder)
    except BaseException as error:
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, OSError):
            raise InputError(
                f"{root} cannot be backed up in {folder.parent} ({error.strerror}), so no test was run. "
                "Make room there, or set XDG_CACHE_HOME to another folder."
            ) from None
        raise
    command = [*_WATCHDOG, sys.executable, "-P", "-m", __name__, str(folder)]
    null = subprocess.DEVNULL
    watchdog = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=null, stderr=null, start_new_session=True)
    try:
        yield backup
    finally:
        try:
            backup.close()
        except OSError as error:
            notice(f"{error.filename} cannot be put back ({error.strerror}). The project's files are kept in {folder}.")
        watchdog.communicate(b"\n")


def _new_folder() -> Path:
    try:
        (parent := user_cache_path("relest") / "backups").mkdir(parents=True, exist_ok=True)
        return Path(tempfile.mkdtemp(prefix="", dir=parent))
    except OSError:
        return Path(tempfile.mkdtemp(prefix="relest-backup-"))


def _stamp(file: Path) -> list[int]:
    """Empty for anything but a plain file."""
    try:
        status = file.lstat()
    except OSError:
        return []
    is_plain = stat.S_ISREG(status.st_mode)
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, stat.S_IMODE(status.st_mode)] * is_plain


def _checkout(root: Path) -> list[int]:
    """Changes when someone checks out, pulls or stashes, which rewrites files of every kind."""
    for folder in (root, *root.parents):
        git = folder / ".git"
        with contextlib.suppress(OSError):  # In a worktree or a submodule, it is a file that names the folder.
            git = folder / os.fsdecode(git.read_bytes()).removeprefix("gitdir:").strip()
        if stamp := _stamp(git / "logs/HEAD"):
            return stamp
    return []


def _is_taken(file: Path) -> bool:
    """Whether something of another kind now stands in its place, or in that of a folder above it."""
    return os.path.lexists(file) or not next(filter(os.path.lexists, file.parents)).is_dir()


def _stored_expectations(root: Path) -> list[str]:
    names = (str(file.relative_to(root)) for file in own_files(root))
    return [name for name in names if traces.is_stored_expectation(name) and not traces.is_built(name)]


def _member(name: str) -> str:
    return name.encode(errors="backslashreplace").decode()


def _write(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=file.parent, suffix=".tmp", delete=False) as partial:
        partial.write(content)
    Path(partial.name).replace(file)


if __name__ == "__main__":
    Backup(Path(sys.argv[1])).close()
