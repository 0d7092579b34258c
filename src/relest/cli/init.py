"""Make a folder for a study, with a config to edit. `relest run` then runs the study there.

example: relest init my-study && cd my-study && relest run --cores 8
"""

import argparse
import json
from pathlib import Path

from relest.errors import InputError
from relest.files.atomic import write_text
from relest.resources import workflow_root

FILES = (
    "config/config.yaml",
    "config/quick.yaml",
    "config/README.md",
    "profiles/slurm/config.yaml",
    "subjects/sir/README.md",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="files that are there already are left as they are")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    folder: Path = arguments.folder
    new = [name for name in FILES if not (folder / name).exists()]
    try:
        for name in new:
            write_text(folder / name, (workflow_root() / name).read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"{folder} cannot be written to ({error.strerror}). Choose another folder.") from None
    if arguments.json:
        print(json.dumps({"folder": str(folder.absolute()), "written": new}))
    else:
        print(f"{folder} is ready. Edit config/config.yaml there, and run: relest run --cores 8")
        print("For a first try that downloads nothing, add: --configfile config/quick.yaml")
    return 0
