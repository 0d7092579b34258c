"""The checked config, and what all rules share."""

import sys
from contextlib import contextmanager
from pathlib import Path

from relest.config.schema import Config
from relest.errors import RelestError
from relest.files.settings import validate
from relest.jobs import code_digest

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")


@contextmanager
def plain_errors():
    """Stop with a user's error as one message; Snakemake would add a traceback."""
    try:
        yield
    except RelestError as error:
        print(f"relest: {error}", file=sys.stderr, flush=True)
        os._exit(2)


with plain_errors():
    SETTINGS = validate(Config, config, workflow.configfiles[-1])
