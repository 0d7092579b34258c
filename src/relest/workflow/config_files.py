"""Config files as people save them. Snakemake reads them before any code of ours runs, and only as UTF-8."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

import yaml

from relest.errors import InputError
from relest.files.atomic import write_text
from relest.files.settings import check_document, parse_yaml
from relest.files.text import decode, read_bytes, read_text

_COPIES = Path(".snakemake", "relest-configs")
_ORIGIN = ".origin"


def readable_copy(path: Path, study: Path) -> Path:
    """The file itself where Snakemake can read it, or else a copy in UTF-8 within the study's folder."""
    content = read_bytes(path)
    text = decode(content, path)
    try:
        given = json.loads(text)
    except (ValueError, RecursionError):
        given = parse_yaml(text, path)
    if not isinstance(given, dict | None):
        raise InputError(f"{path}: a config is made of lines such as `seed: 1`. Check the path and the indentation.")
    if given and path.is_file() and content.replace(b"\r\n", b"\n") == text.encode():
        return path
    origin = os.fsencode(path.absolute())
    copy = study.absolute() / _COPIES / f"{hashlib.sha256(origin).hexdigest()[:16]}.yaml"
    try:
        write_text(copy, text if given else "{}\n")
        write_text(copy.with_suffix(_ORIGIN), json.dumps(os.fsdecode(origin)))
    except OSError as error:
        raise InputError(f"{study} cannot be written to ({error.strerror}). Pass another --directory.") from None
    return copy


def original(path: Path) -> Path:
    """The user's own file, which messages name and from which relative paths start."""
    if path.parent.parts[-2:] == _COPIES.parts:
        return Path(json.loads(path.with_suffix(_ORIGIN).read_bytes()))
    return path.absolute()


def check_keys(path: Path) -> None:
    """Refuse a repeated key, or too many aliases, in a file that Snakemake has read."""
    if path.is_file():
        with suppress(yaml.YAMLError):  # It may be JSON that is no YAML.
            check_document(yaml.compose(read_text(path).expandtabs(1), yaml.SafeLoader), original(path))
