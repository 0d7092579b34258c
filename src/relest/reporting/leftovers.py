"""The folders that earlier runs left in results/, for subjects and papers that the study no longer has."""

import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from relest.files.trees import remove_tree
from relest.progress import notice
from relest.wording import listed


def set_aside(results: Path, papers: Iterable[str], needed: Iterable[Path], target: Path) -> None:
    """Move our folders that hold none of the `needed` files to `target`, in place of any older ones there."""
    kept = {folder for path in needed for folder in (path.resolve(), *path.resolve().parents)}
    found = [results / paper for paper in papers if (results / paper).is_dir()]
    found += sorted(path.parent for path in results.glob("subjects/*/subject.json"))
    stale = [folder for folder in found if folder.resolve() not in kept and not folder.is_symlink()]
    for folder in stale:
        place = target / folder.relative_to(results)
        remove_tree(place)
        place.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(folder, place)
    if (left_out := results / "subjects" / "left_out.csv").exists() and left_out.resolve() not in kept:
        left_out.unlink()
        with suppress(OSError):
            left_out.parent.rmdir()
    if stale:
        notice(f"This study does not have {listed(map(str, stale))}, which went to {target}.")
