"""What the workflow's rules and scripts share."""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from relest.errors import RelestError

PACKAGE = Path(__file__).parent


@cache
def code_digest(*parts: str) -> str:
    """A digest of these files and folders of the package.

    Snakemake does not see changes to imported modules, so each rule has this among its params.
    """
    digest = hashlib.sha256()
    for part in parts:
        root = PACKAGE / part
        for path in sorted(root.rglob("*")) if root.is_dir() else [root]:
            if not path.is_dir() and "__pycache__" not in path.parts:
                digest.update(path.relative_to(PACKAGE).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Run a script's body; a user's error goes to the terminal and the log as one message."""
    log = Path(snakemake.log[0])
    log.write_text("")
    try:
        yield
    except RelestError as error:
        log.write_text(f"{error}\n", encoding="utf-8")
        print(f"\nrelest: {error}\n", file=sys.stderr, flush=True)
        os._exit(1)
