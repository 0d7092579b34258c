"""Where a subject lies, and of which kind it is."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from relest.config.subjects import SubjectEntry

SPEC_FILE = "subject.yaml"

Kind = Literal["program", "sir", "table"]


def spec_file_in(folder: Path) -> Path:
    """Its subject.yaml, whose suffix may be in any case."""
    usual = folder / SPEC_FILE
    return usual if usual.exists() else min(folder.glob("subject.[yY][aA][mM][lL]"), default=usual)


@dataclass(frozen=True)
class SubjectLocation:
    name: str
    path: Path
    """A subject's YAML file or its folder, a SIR object, or a table."""
    kind: Kind
    entry: SubjectEntry

    @property
    def key(self) -> str:
        """Its folder under results/. Snakemake gives braces and angle brackets in paths a meaning."""
        return re.sub("[<>{}/]", lambda found: f"%{ord(found[0]):X}", self.name)

    @property
    def spec_file(self) -> Path:
        return spec_file_in(self.path) if self.path.is_dir() else self.path

    @property
    def packed(self) -> bool:
        return self.kind == "sir" and not self.path.is_dir()
