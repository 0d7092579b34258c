"""The files under work/ in which one of a subject's jobs leaves its objects for the next."""

import pickle
from pathlib import Path
from typing import Any, TypeVar

from relest.errors import InputError
from relest.files.atomic import replacing
from relest.subjects.pipeline.prepared import Built, Prepared

Stage = TypeVar("Stage", Built, Prepared)


def hand_over(path: Path, content: object) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(pickle.dumps({"format": 2, "content": content}))


def unpickled(path: Path) -> Any:
    """It may load "relest.sir.subject" for the subject's class. That name here puts it in the jobs' digests."""
    return pickle.loads(path.read_bytes())["content"]


def take_over(path: Path, kind: type[Stage]) -> Stage:
    stage = unpickled(path)
    assert isinstance(stage, kind)
    if not stage.workspace.source.is_dir():
        raise InputError(f"The build in {path.parent} was moved or removed. Delete that folder, and run again.")
    return stage
