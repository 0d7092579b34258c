"""Which basic blocks of the correct version each test covers, for C and C++ of any age."""

import shutil
import tempfile
from pathlib import Path

from relest.execution.model import Program
from relest.execution.pool import Pool
from relest.execution.settings import ExecutionSettings
from relest.files.trees import touch_files, tree_digest
from relest.subjects.build.commands import BuildError, run_build_command
from relest.subjects.build.workspace import PLAIN_PATH, Workspace
from relest.subjects.coverage.lines import name_blocks
from relest.subjects.coverage.traces import Coverage, NoCoverage, run_traced

_RUNTIME = Path(__file__).with_name("blocks.c")
_SOURCE_SUFFIXES = (".c", ".cc", ".cpp", ".cxx")
_UNMARKED = "no test marked a block; the build command must compile the code with $RELEST_CFLAGS"
_CODE_BYTES_PER_BIT = 4
# Beyond 2 MB of code, blocks share bits. That blurs the distances between tests a little, and costs the names.
_MAX_TRACE_BYTES = 2**16


def can_compile_blocks(workspace: Workspace) -> bool:
    return bool(_sources(workspace.source) and shutil.which("cc"))


def measure_blocks(workspace: Workspace, pool: Pool, settings: ExecutionSettings) -> Coverage:
    program = _instrumented(workspace)
    if tree_digest(program.folder) == tree_digest(workspace.correct.folder):
        raise NoCoverage(_UNMARKED)
    program_bytes = sum(path.stat().st_size for path in program.folder.rglob("*") if path.is_file())
    trace_bytes = min(program_bytes // (8 * _CODE_BYTES_PER_BIT) + 1, _MAX_TRACE_BYTES)
    bits, rows, runs = run_traced(program, workspace.subject, pool, settings, trace_bytes)
    if not bits.size:
        raise NoCoverage(_UNMARKED)
    offsets = (bits * _CODE_BYTES_PER_BIT).tolist()
    return Coverage(rows, name_blocks(program, workspace.source, offsets, 8 * _CODE_BYTES_PER_BIT * trace_bytes), runs)


def _instrumented(workspace: Workspace) -> Program:
    # Build commands split $RELEST_CFLAGS at spaces, so the runtime needs a plain path.
    parent = tempfile.gettempdir() if PLAIN_PATH.fullmatch(tempfile.gettempdir()) else "/tmp"
    with tempfile.TemporaryDirectory(prefix="relest-blocks-", dir=parent) as folder:
        try:
            run_build_command(["cc", "-O2", "-fPIC", "-c", str(_RUNTIME), "-o", "blocks.o"], Path(folder))
            # In DWARF 5, addr2line 2.40 gives an included file's lines the name of the file that includes it.
            flags = f"-gdwarf-4 -g1 -fsanitize-coverage=trace-pc -Wl,{folder}/blocks.o"
            # A step that only compiles gets the same flags, and clang warns of the linker's. gcc ignores this one.
            flags += " -Wno-unused-command-line-argument"
            return workspace.build("basic blocks", lambda tree: touch_files(tree, _SOURCE_SUFFIXES), flags)
        except BuildError as error:
            raise NoCoverage(f"the build that measures it fails with: {error}") from None


def _sources(tree: Path) -> list[Path]:
    return [path for path in tree.rglob("*") if path.suffix in _SOURCE_SUFFIXES and path.is_file()]
