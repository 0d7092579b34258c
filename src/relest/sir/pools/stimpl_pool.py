"""An STImpL pool, with all that its tests expect around them."""

import glob
import os
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from relest.errors import UnavailableError
from relest.execution.driver.surroundings import SCRIPTS, WORD, Surroundings
from relest.execution.pool import Pool
from relest.files.sir_matrix import is_fault_matrix
from relest.files.trees import stamps
from relest.sir.description.java_layout import JavaLayout
from relest.sir.description.layouts import spare_folders
from relest.sir.description.pool_choice import frame_files
from relest.sir.formats.stimpl import SCRIPT_FLAGS, Line, read_stimpl_lines
from relest.sir.pools import testscripts
from relest.sir.pools.frame_labels import label_by_frames
from relest.sir.pools.java_mains import with_main_classes
from relest.sir.pools.scripted import TestWriter
from relest.subjects.description.model import Subject
from relest.wording import counted

LARGE_INPUTS_BYTES = 2**25
LARGE_PART_BYTES = 2**18
MAX_LARGE_PARTS = 200

_KEEPS_TIMES = re.compile(r"\bcp(?: -\w+)* -\w*p")


def load_stimpl_pool(subject: Subject, folder: Path, java: JavaLayout | None = None) -> Pool:
    """The scripts' copy for this machine goes in `folder`."""
    spec, name = subject.spec.pool, subject.program_name
    path = subject.folder / str(spec.stimpl)
    inputs, scripts = (subject.folder / part if part else None for part in (spec.inputs, spec.scripts))
    lines = read_stimpl_lines(path)
    texts = testscripts.script_texts(scripts)
    mentions = {script: set(WORD.findall(text)) for script, text in texts.items()}
    called = {script for line in lines for script in line.names(SCRIPT_FLAGS)}
    used = _reached(called.union(*(WORD.findall(line.text) for line in lines)), mentions)
    notes = [_choice_note(subject, path, len(lines))] if subject.is_archived else []
    copies = {"inputs": inputs} if inputs else {}
    if subject.is_archived:
        copies |= {spare.name: spare for spare in spare_folders(subject.folder, used)}
    if scripts:
        copies[SCRIPTS] = folder / "testscripts"
        notes += testscripts.prepare_scripts(scripts, copies[SCRIPTS], name, used, called)
    if inputs and any(_KEEPS_TIMES.search(texts[script]) for script in used & texts.keys()) and _is_fresh_copy(inputs):
        notes.append(
            "The scripts keep the inputs' time stamps, but this copy seems to have lost them: all lie within an "
            "hour. Tests that depend on them may differ from SIR's; copy the object with `cp -p`."
        )
    working_folder = _working_folder(subject, java, lines, texts, inputs)
    if java and working_folder.startswith("source"):
        copies["source"] = java.release
    tcsh = shutil.which("tcsh")
    seen_as = "../" * len(Path(working_folder).parts) + "inputs/" if working_folder != "inputs" else ""
    writer = TestWriter(name, texts, inputs, seen_as, subject.spec.oracle.stderr, has_csh=bool(tcsh))
    runnable = with_main_classes(subject, java, lines, notes) if java else list[Line | str](lines)
    tests = [writer.never_run(line) if isinstance(line, str) else writer.test(line) for line in runnable]
    if not tcsh:
        notes += _without_csh(subject, writer, lines, texts)
    surroundings = Surroundings(
        working_folder,
        copies,
        _large_parts(copies, mentions),
        {"tcsh": Path(tcsh), "csh": Path(tcsh)} if tcsh else {},
        # The scripts of SIR's grep or sed want the system's tool of that name.
        program_on_path=not subject.is_archived or not shutil.which(name, path=testscripts.SYSTEM_PATH),
    )
    pool = Pool(
        [str(line.number) for line in lines],
        tests,
        commands=[line.text if test.script else "" for line, test in zip(lines, tests, strict=True)],
        surroundings=surroundings,
        notes=notes,
    )
    return _with_frames(pool, subject, path, lines) if subject.is_archived else pool


def _choice_note(subject: Subject, path: Path, size: int) -> str:
    if is_fault_matrix(path):
        return f"The pool is the copy of {counted(size, 'test')} that opens {subject.spec.pool.stimpl}."
    matrix = subject.spec.published_matrix
    compared = f"Its published matrix is {matrix}." if matrix else "It has no published matrix."
    return f"The pool is {subject.spec.pool.stimpl}. {compared}"


def _is_fresh_copy(inputs: Path) -> bool:
    times = [modified for modified, _ in stamps(inputs).values()]
    return len(times) > 1 and max(times) - min(times) < 3600 * 10**9


def _reached(words: set[str], mentions: Mapping[str, set[str]]) -> set[str]:
    """These words, with those of the scripts that they name, and so on."""
    reached, new = set[str](), words
    while new:
        reached |= new
        new = set().union(*(mentions.get(word, ()) for word in new)) - reached
    return reached


def _working_folder(
    subject: Subject, java: JavaLayout | None, lines: Sequence[Line], texts: Mapping[str, str], inputs: Path | None
) -> str:
    """SIR's tests run in scripts/, or in a Java release's own folder. Those that name inputs bare run among them."""
    told = [" ".join([line.arguments, *(texts.get(name, "") for name in line.names("Ss"))]) for line in lines]
    if java and (project := java.project) and not any("../inputs" in text for text in told):
        return Path("source", project.relative_to(java.release)).as_posix()
    if not subject.is_archived or all(TestWriter("", inputs=inputs).plain(line) for line in lines):
        return "inputs"
    bare = sum(_names_an_input(line, inputs) for line in lines) if inputs else 0
    return "scripts" if sum("inputs/" in text for text in told) > bare else "inputs"


def _names_an_input(line: Line, inputs: Path) -> bool:
    words = (word for word in line.arguments.split() if re.fullmatch(r"[\w*][\w.*/+-]*", word))
    return any(next(glob.iglob(word, root_dir=inputs), None) for word in words)  # noqa: PTH207 (it takes any pattern)


def _without_csh(subject: Subject, writer: TestWriter, lines: Sequence[Line], scripts: Mapping[str, str]) -> list[str]:
    remedy = "Install it (on Debian or Ubuntu: apt install tcsh)"
    for line in lines:
        helpers = (scripts.get(name, "") for name in line.names("SX"))
        if not writer.plain(line) and (writer.needs_csh(line) or any(map(testscripts.runs_in_csh, helpers))):
            raise UnavailableError(
                f"{subject.name}: test {line.number} was written for csh, and there is no `tcsh` on PATH. {remedy}."
            )
    count = sum(writer.prefers_csh(line) and not writer.plain(line) for line in lines)
    return [f"There is no `tcsh`, so sh runs {counted(count, 'test')} written for csh. {remedy}."] * bool(count)


def _large_parts(copies: Mapping[str, Path], mentions: Mapping[str, set[str]]) -> dict[str, frozenset[str]]:
    sizes = {
        f"{place}/{entry.name}": _size(entry.path)
        for place, folder in copies.items()
        if place not in (SCRIPTS, "source")
        for entry in os.scandir(folder)
        if not entry.is_symlink() and WORD.fullmatch(entry.name)
    }
    if sum(sizes.values()) < LARGE_INPUTS_BYTES:
        return {}
    reach = {script: _reached({script}, mentions) for script in mentions}
    largest = sorted(sizes, key=lambda place: (-sizes[place], place))[:MAX_LARGE_PARTS]
    return {
        place: frozenset({name, *(script for script, words in reach.items() if name in words)})
        for place in largest
        for name in [Path(place).name]
        if sizes[place] >= LARGE_PART_BYTES
    }


def _size(path: str) -> int:
    """What it takes in a scratch folder, where a file takes at least a page."""
    files: Iterable[str] = (f"{folder}/{name}" for folder, _, names in os.walk(path) for name in names)
    return sum(max(os.lstat(file).st_size, 4096) for file in [path, *files])


def _with_frames(pool: Pool, subject: Subject, path: Path, lines: Sequence[Line]) -> Pool:
    spec = subject.spec
    files = frame_files(subject.folder, str(spec.version), str(spec.pool.stimpl))
    labels, note = label_by_frames(path, files, lines, spec.partition)
    return replace(pool, labels=labels, notes=[*pool.notes, *filter(None, [note])])
