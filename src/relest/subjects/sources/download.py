"""Get a subject's source archive by its checksum, through a cache."""

import os
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote, urlsplit, urlunsplit

from platformdirs import user_cache_path

from relest.config.subject_file import Archive, ArchiveFile, Extra
from relest.errors import InputError, UnavailableError
from relest.files.atomic import replacing
from relest.files.trees import file_digest
from relest.subjects.sources.apt_sources import APT_FOLDER, apt_mirrors

TIMEOUT_SECONDS = 5.0
# Long-term archives are slow to answer.
ALTERNATIVE_TIMEOUT_SECONDS = 20.0
MAX_DOWNLOAD_BYTES = 2**30
# Ubuntu keeps some of Debian's main packages under universe.
COMPONENTS = ("main", "universe")


def cache_folder(cache: Path | str | None = None) -> Path:
    """The `cache` setting, else $RELEST_CACHE, else the user's cache folder."""
    chosen = cache or os.environ.get("RELEST_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else user_cache_path("relest")


def cached(archive: Archive, cache: Path | str | None = None) -> Path | None:
    """The archive in the cache, if it is there. A file of that name with another checksum is an error."""
    return found_in(cache_folder(cache), archive, "Delete the file to download it again")


def found_in(folder: Path, archive: Archive, remedy: str) -> Path | None:
    for wanted in archive.files:
        if (path := folder / wanted.file).is_file():
            verify(path, wanted, str(path), remedy)
            return path
    return None


def verify(path: Path, archive: ArchiveFile, origin: str, remedy: str) -> None:
    if (actual := file_digest(path)) != archive.sha256:
        key = "extras" if isinstance(archive, Extra) else "archive"
        raise InputError(
            f"{origin} has the wrong checksum: its sha256 is {actual}, but source.{key}.sha256 in the "
            f"subject's description is {archive.sha256}. {remedy}, or correct the checksum."
        )


def fetch(
    archive: Archive,
    *,
    cache: Path | str | None = None,
    mirror: str | None = None,
    apt_folder: Path = APT_FOLDER,
    unreachable: set[str] | None = None,
) -> Path:
    """The archive, from the cache, the `mirror`, the machine's apt sources, its own site or its alternatives.

    Hosts that do not answer are added to `unreachable` and not asked again.
    """
    if found := cached(archive, cache):
        return found
    # These load ssl, which a run with nothing to download does not need.
    from http.client import HTTPException
    from urllib.error import HTTPError, URLError

    unreachable = set() if unreachable is None else unreachable
    folder = cache_folder(cache)
    _check_writable(folder)
    failures: dict[str, str] = {}
    sources: list[tuple[ArchiveFile, str]] = [(archive, address) for address in addresses(archive, mirror, apt_folder)]
    sources += [(other, address) for other in archive.alternatives for address in _own_addresses(other, mirror)]
    for wanted, address in sources:
        host = urlsplit(address).netloc.rpartition("@")[2]
        place = host or "the mirror folder"
        if host in unreachable:
            failures.setdefault(place, "no answer")
            continue
        try:
            with replacing(folder / wanted.file) as partial:
                _download(address, partial, TIMEOUT_SECONDS if wanted is archive else ALTERNATIVE_TIMEOUT_SECONDS)
                verify(partial, wanted, _shown(address), f"Put the right file in {folder}")
            return folder / wanted.file
        except InputError:
            if wanted is archive:
                raise
            # An old site may have changed hands, and answer every address with a page of its own.
            failures[place] = "another file is there"
        except HTTPError as error:
            failures[place] = f"HTTP {error.code}"
        except (OSError, HTTPException, ValueError) as error:
            reason = error.reason if isinstance(error, URLError) else error
            failures[place] = getattr(reason, "strerror", None) or str(reason)
            if host:
                unreachable.add(host)
    tried = "; ".join(f"{place}: {reason}" for place, reason in failures.items()) or "no mirror is known"
    where = f"a Debian mirror's pool/main/{archive.debian}/" if archive.debian else archive.url
    raise UnavailableError(
        f"{archive.file} could not be downloaded ({tried}). Get it{f' from {where}' if where else ''} "
        f"and put it in {folder}, or set `mirror`."
    )


def addresses(archive: Archive, mirror: str | None, apt_folder: Path = APT_FOLDER) -> Iterator[str]:
    """A mirror is a Debian mirror, or any address or folder that holds the file itself."""
    file = quote(archive.file)
    in_pool = [f"pool/{component}/{archive.debian}/{file}" for component in COMPONENTS if archive.debian]
    if mirror:
        yield from (f"{_base(mirror)}/{tail}" for tail in [*in_pool, file])
    if in_pool:
        yield from (f"{base}/{tail}" for base in apt_mirrors(apt_folder) for tail in in_pool)
    if archive.url:
        yield archive.url


def _own_addresses(archive: ArchiveFile, mirror: str | None) -> Iterator[str]:
    if mirror:
        yield f"{_base(mirror)}/{quote(archive.file)}"
    if archive.url:
        yield archive.url


def _base(mirror: str) -> str:
    return (mirror if urlsplit(mirror).scheme else Path(mirror).expanduser().absolute().as_uri()).rstrip("/")


def _download(address: str, target: Path, timeout: float) -> None:
    from urllib.request import urlopen

    with urlopen(_shown(address), timeout=timeout) as response, target.open("wb") as file:
        while block := response.read(2**16):
            file.write(block)
            if file.tell() > MAX_DOWNLOAD_BYTES:
                raise InputError(
                    f"{_shown(address)} is larger than {MAX_DOWNLOAD_BYTES // 2**20} MiB, the limit for a "
                    "download. Unpack it yourself and name the folder as source.folder."
                )
        if file.tell() < int(response.headers.get("Content-Length", 0)):
            raise OSError("the download was cut short")


def _shown(address: str) -> str:
    """The address without a user name or password, which must not reach a log or the results."""
    parts = urlsplit(address)
    return urlunsplit(parts._replace(netloc=parts.netloc.rpartition("@")[2]))


def _check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The cache {folder}: {error.strerror}. Set `cache` to another folder.") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"The cache {folder} cannot be written to. Set `cache` to another folder.")
