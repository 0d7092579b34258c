"""The papers that relest repeats. Each is a folder here, which docs/papers.md describes.

The Snakefile reads each folder's `__init__.py`, so that file imports none of the study's computations.
"""

from dataclasses import dataclass
from functools import cache

from relest.files.settings import Settings
from relest.plug_ins import load_plug_in
from relest.resources import PACKAGE

STUDIES_PACKAGE = "relest.studies"


@dataclass(frozen=True)
class Study:
    """What the workflow must know of a paper. Its folder's `__init__.py` has one, named `STUDY`."""

    place: int
    """In the report and the ledger."""
    title: str
    settings: type[Settings] | None = None
    """Of the config's key that has the folder's name."""
    keys: tuple[str, ...] = ()
    """The config's keys that it reads, besides its own, `seed` and `significance`."""
    uses_subjects: bool = True
    builds: tuple[str, ...] = ()
    """The bundled C subjects that it builds itself."""
    has_own_rules: bool = False


@cache
def studies() -> dict[str, Study]:
    names = sorted(file.parent.name for file in (PACKAGE / "studies").glob("*/published.yaml"))
    found = {name: load_plug_in(STUDIES_PACKAGE, name).STUDY for name in names}
    return dict(sorted(found.items(), key=lambda item: item[1].place))
