"""What a subject's results record of its source and its toolchain."""

from relest.files.trees import source_files
from relest.subjects.build.workspace import Workspace
from relest.subjects.sources.toolchain import compiler_in
from relest.subjects.tables.results import Facts

LANGUAGES = {
    ".c": "C",
    ".h": "C",
    ".cc": "C++",
    ".cpp": "C++",
    ".hpp": "C++",
    ".java": "Java",
    ".py": "Python",
    ".pl": "Perl",
    ".rb": "Ruby",
    ".js": "JavaScript",
    ".sh": "Shell",
    ".go": "Go",
    ".rs": "Rust",
}


def describe_build(workspace: Workspace) -> Facts:
    subject, spec = workspace.subject, workspace.subject.spec
    if spec.faults.inject:
        files = [workspace.source / name for name in spec.faults.inject.files]
    else:
        files = workspace.own_files(path for path in source_files(workspace.source) if path.suffix in LANGUAGES)
    files = [path for path in files if path.is_file()]
    lines = sum(bool(line.strip()) for path in files for line in path.read_bytes().splitlines())
    languages = {LANGUAGES.get(path.suffix) for path in files}
    seeded = {
        "pool": spec.pool.tsl,
        "faults": spec.faults.inject,
        "assessed": spec.faults.given and spec.assessed,
    }
    return Facts(
        seeds={use: settings.seed for use, settings in seeded.items() if settings},
        **subject.provenance(),
        description=spec.description,
        language=spec.language or (languages.pop() if len(languages) == 1 else None),
        version=spec.version,
        stand_in_for=spec.stand_in_for,
        held_out=spec.held_out,
        source_lines=lines or None,
        compiler=compiler_in(workspace.toolchain),
        toolchain=workspace.toolchain,
        dialect=workspace.dialect,
        sha256=workspace.sha256,
    )
