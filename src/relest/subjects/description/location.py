"""Where a subject lies, and of which kind it is."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from relest.config.subjects import SubjectEntry

SPEC_FILE = "subject.yaml"

Kind = Literal["program", "sir", "table"]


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
        return self.path / SPEC_FILE if self.path.is_dir() else self.path

    @property
    def packed(self) -> bool:
        return self.kind == "sir" and not self.path.is_dir()
