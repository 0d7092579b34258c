"""Where the workflow's own files are, in a checkout and in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def workflow_root() -> Path:
    """The folder that holds the Snakefile, `workflow/`, `config/`, `profiles/` and `subjects/`."""
    bundle = PACKAGE / "bundle"
    return bundle if (bundle / "Snakefile").is_file() else PACKAGE.parents[1]
