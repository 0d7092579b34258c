"""A copy of an object's testscripts that runs on this machine."""

import os
import re
import shutil
import tempfile
from collections.abc import Collection
from pathlib import Path

from relest.files.trees import lay_over, remove_tree, source_files
from relest.sir.build.porting import port_c
from relest.sir.pools.shells import is_csh
from relest.subjects.build.commands import BuildError

SYSTEM_PATH = "/usr/local/bin:/usr/bin:/bin"

_INTERPRETER = re.compile(r"#![ \t]*(\S+)(.*)")
# A filter that reads a little past its buffer would add bytes that vary from run to run, and so fail tests by chance.
_ROOMY_MALLOC = "#include <stdlib.h>\nvoid *__wrap_malloc(size_t size) { return calloc(1, size + 64); }\n"
_SUCCESSORS = {"csh": "tcsh", "ksh": "bash", "nawk": "awk", "gawk": "awk"}


def script_texts(folder: Path | None) -> dict[str, str]:
    """The scripts that are text, by their paths within the folder."""
    texts = {}
    for path in source_files(folder) if folder else ():
        if folder and path.is_file() and b"\0" not in (content := path.read_bytes()):
            texts[path.relative_to(folder).as_posix()] = os.fsdecode(content)
    return texts


def prepare_scripts(folder: Path, copy: Path, name: str, used: Collection[str], called: Collection[str]) -> list[str]:
    """Copy the scripts of the object `name`, and mend those that are `used`. Returns notes on what was done.

    The pool itself runs or sources those in `called`.
    """
    remove_tree(copy)
    lay_over(folder, copy, keep_times=True)
    notes = []
    for script, text in script_texts(copy).items():
        # The folder may also hold data, which must stay as it is.
        if script in called or (script in used and (text.startswith("#!") or script.endswith((".sh", ".csh")))):
            (copy / script).write_bytes(os.fsencode(_portable(text, name)))
    for source in sorted(copy.rglob("[!.]*.c")):
        for helper in (source.with_suffix(""), source.with_suffix(".exe")):
            is_script = helper.is_file() and b"\0" not in helper.read_bytes()
            if helper.name in used and not (is_script or helper.is_dir()):
                notes.append(_compile_helper(source, helper))
    return notes


def runs_in_csh(text: str) -> bool:
    first = _INTERPRETER.match(text)
    return bool(re.search(r"\bt?csh\b", first[0])) if first else is_csh(text)


def _interpreter(path: str) -> str:
    if shutil.which(path):
        return path
    name = Path(path).name
    return name if shutil.which(name) and name != "csh" else _SUCCESSORS.get(name, name)


def _portable(text: str, name: str) -> str:
    """Without Windows's line ends, and with this machine's paths for its interpreter and for the object."""
    text = text.replace("\r\n", "\n")
    elsewhere = rf"(?<![\w$}}./\"'])/(?:[\w.+-]+/)+{re.escape(name)}/(?=inputs|outputs|testplans\.alt|source|scripts)"
    text = re.sub(elsewhere, lambda _: f"${{experiment_root}}/{name}/", text)
    if not _INTERPRETER.match(text):
        text = f"#!/bin/{'csh -f' if is_csh(text) else 'sh'}\n{text}"
    return _INTERPRETER.sub(lambda first: f"#!{shutil.which(_interpreter(first[1])) or first[1]}{first[2]}", text, 1)


def _compile_helper(source: Path, helper: Path) -> str:
    with tempfile.TemporaryDirectory(prefix="relest-helper-", dir=helper.parent.parent) as scratch:
        for path in [source, *source.parent.glob("*.h")]:
            shutil.copy(path, scratch)
        Path(scratch, "relest-roomy.c").write_text(_ROOMY_MALLOC)
        try:
            port_c(Path(scratch), "relest-helper", "-Wl,--wrap=malloc")
        except BuildError as error:
            return f"The helper {helper.name} does not compile, so its tests may fail: {str(error).splitlines()[0]}"
        shutil.move(Path(scratch, "relest-helper"), helper)
    return f"The helper {helper.name} is compiled anew from {source.name}."
