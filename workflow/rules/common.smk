"""The checked config, and what all rules share."""

import os
import sys
from contextlib import contextmanager
from pathlib import Path

from relest.config.schema import Config, with_plug_ins_found
from relest.errors import RelestError
from relest.files.settings import validate
from relest.jobs import code_digest

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")
CONFIG_FILES = [Path(file).absolute() for file in workflow.configfiles]
USERS_FILES = [file for file in CONFIG_FILES if file != ROOT / "config" / "config.yaml"]
# Where a relative path in the config is looked for, in order.
SEARCHED = [Path.cwd(), *(file.parent for file in USERS_FILES if file.parent != ROOT / "config"), ROOT]
CONFIG_SOURCE = " or ".join(
    [*map(str, dict.fromkeys(USERS_FILES or CONFIG_FILES)), *["--config"] * bool(workflow.config_settings.config)]
)


@contextmanager
def plain_errors():
    """Stop with a user's error as one message; Snakemake would add a traceback."""
    try:
        yield
    except RelestError as error:
        print(f"relest: {error}", file=sys.stderr, flush=True)
        os._exit(2)


with plain_errors():
    SETTINGS = validate(Config, with_plug_ins_found(config, SEARCHED), CONFIG_SOURCE)


def settings(*keys):
    """These keys of the checked config, as a rule's param."""
    return SETTINGS.model_dump(mode="json", include=set(keys))


def section_outputs(study, title):
    """A study's part of the report. `snakemake --report` shows its figures and tables under `title`."""
    return {
        "section": f"results/{study}/section.json",
        "figures": report(directory(f"results/{study}/figures"), patterns=["{name}.png"], category=title),
        "tables": report(directory(f"results/{study}/tables"), patterns=["{name}.csv"], category=title),
    }


SECTION_CODE = ("reporting", "files", "studies/published.py", "studies/published.yaml")
