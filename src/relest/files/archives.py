"""Unpack archives so that they write only inside their folder, and only up to a stated size."""

import lzma
import os
import shutil
import stat
import tarfile
import tempfile
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from relest.errors import InputError
from relest.files.atomic import write_text
from relest.files.trees import file_digest, remove_tree

MAX_UNPACKED_BYTES = 2 * 2**30
MAX_MEMBERS = 500_000
_DEBIAN_PACKAGE = b"!<arch>\n"
DAMAGED = (tarfile.TarError, zipfile.BadZipFile, EOFError, zlib.error, lzma.LZMAError, RuntimeError)


@dataclass(frozen=True)
class Member:
    name: str
    kind: Literal["file", "folder", "symlink", "hardlink", "special"]
    size: int
    executable: bool
    modified: float
    link: str
    open: Callable[[], IO[bytes] | None]


def unpack(archive: Path, target: Path, *, max_bytes: int = MAX_UNPACKED_BYTES) -> None:
    """Make `target` hold the archive's files, without their top folder if they all share one."""
    target.parent.mkdir(parents=True, exist_ok=True)
    staging = Path(tempfile.mkdtemp(prefix=".partial-", dir=target.parent)).resolve()
    try:
        root = staging / "files"
        root.mkdir()
        links = _extract(archive, root, max_bytes)
        # macOS adds "._name" and __MACOSX beside the top folder.
        tops = [path for path in root.iterdir() if not path.name.startswith(("._", "__MACOSX", ".DS_Store"))]
        top = tops[0] if len(tops) == 1 and tops[0].is_dir() else root
        _make_links(links, top)
        remove_tree(target)
        top.rename(target)
    except (*DAMAGED, OSError) as error:
        reason = str(error).splitlines()[0].rstrip(":")
        raise InputError(
            f"{archive} cannot be unpacked ({reason}). Check that it is a whole tar, zip or .deb archive."
        ) from None
    finally:
        remove_tree(staging)


def unpack_once(archive: Path, target: Path) -> Path:
    """Unpack into `target`, unless it already holds this very archive."""
    stamp, digest = target.with_name(f"{target.name}.sha256"), file_digest(archive)
    if not (target.is_dir() and stamp.is_file() and stamp.read_text() == digest):
        stamp.unlink(missing_ok=True)
        unpack(archive, target)
        write_text(stamp, digest)
    return target.absolute()


def _extract(archive: Path, root: Path, max_bytes: int) -> dict[Path, str]:
    """Write files and folders. Symbolic links are only returned, so nothing is written through one."""
    links: dict[Path, str] = {}
    total = 0
    for count, member in enumerate(_members(archive), 1):
        path = _inside(archive, root, member.name)
        original = _inside(archive, root, member.link) if member.kind == "hardlink" else None
        total += original.stat().st_size if original else member.size
        if total > max_bytes or count > MAX_MEMBERS:
            raise InputError(
                f"{archive} unpacks to more than {max_bytes / 2**20:,.0f} MiB or {MAX_MEMBERS:,} files, the "
                "limit for an archive. If you trust it, unpack it yourself and name the folder."
            )
        (path if member.kind == "folder" else path.parent).mkdir(parents=True, exist_ok=True)
        if member.kind == "symlink":
            links[path] = member.link
        elif original and original != path:
            shutil.copy2(original, path)
        elif member.kind == "file" and (content := member.open()):
            with content, path.open("wb") as file:
                shutil.copyfileobj(content, file)
            path.chmod(0o755 if member.executable else 0o644)
            os.utime(path, (member.modified, member.modified))
    return links


def _inside(archive: Path, root: Path, name: str) -> Path:
    relative = PurePosixPath(name)
    if relative.is_absolute() or ".." in relative.parts:
        raise InputError(
            f"{archive}: its entry '{name}' lies outside the archive's folder. Pack it again with relative paths."
        )
    return root / relative


def _make_links(links: dict[Path, str], top: Path) -> None:
    """Keep the links that stay inside `top`. Source archives often hold stray ones to /usr/share."""
    # Every link's parent is a real folder by now, and a path that exists is not replaced.
    made = [path for path in links if not path.exists()]
    for path in made:
        path.symlink_to(links[path])
    for path in [path for path in made if not Path(os.path.realpath(path)).is_relative_to(top)]:
        path.unlink()


def _members(archive: Path) -> Iterator[Member]:
    with archive.open("rb") as file:
        if file.read(len(_DEBIAN_PACKAGE)) == _DEBIAN_PACKAGE:
            _seek_data(file)
            yield from _tar_members(file, "r|*")
        elif tarfile.is_tarfile(archive):
            file.seek(0)
            yield from _tar_members(file, "r:*")
        else:
            yield from _zip_members(archive)


def _seek_data(package: IO[bytes]) -> None:
    """A Debian package is an ar archive, whose member data.tar holds the files to install."""
    while not (header := package.read(60)).startswith(b"data.tar"):
        if not (size := header[48:58].strip()).isdigit():
            raise EOFError("the package has no data.tar")
        package.seek(int(size) + int(size) % 2, os.SEEK_CUR)


def _tar_members(file: IO[bytes], mode: Literal["r:*", "r|*"]) -> Iterator[Member]:
    with tarfile.open(fileobj=file, mode=mode) as tar:
        for info in tar:
            yield Member(
                name=info.name,
                kind=_tar_kind(info),
                size=info.size,
                executable=bool(info.mode & stat.S_IXUSR),
                modified=min(max(info.mtime, 0), 2**32),
                link=info.linkname,
                open=partial(tar.extractfile, info),
            )


def _tar_kind(info: tarfile.TarInfo) -> Literal["file", "folder", "symlink", "hardlink", "special"]:
    if info.isfile():
        return "file"
    if info.isdir():
        return "folder"
    if info.issym():
        return "symlink"
    return "hardlink" if info.islnk() else "special"


def _zip_members(archive: Path) -> Iterator[Member]:
    with zipfile.ZipFile(archive) as bundle:
        for info in bundle.infolist():
            mode = info.external_attr >> 16
            is_link = stat.S_ISLNK(mode) and info.file_size < 4096
            yield Member(
                name=info.filename,
                kind="folder" if info.is_dir() else "symlink" if is_link else "file",
                size=info.file_size,
                executable=bool(mode & stat.S_IXUSR),
                modified=time.mktime((*info.date_time, 0, 0, -1)),
                link=os.fsdecode(bundle.read(info)) if is_link else "",
                open=partial(bundle.open, info),
            )
