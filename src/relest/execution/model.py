"""What a runner is given: a test, a program, what to compare, and limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import Field

from relest.files.settings import Settings

TRACER = "_relest_lines.py"
"""At the top of a Python program whose lines are to be traced."""


@dataclass(frozen=True)
class TestCase:
    """One run of a program, in a working folder that holds the pool's inputs."""

    __test__ = False

    arguments: tuple[str, ...] = ()
    stdin: str | None = None
    """A file to read as standard input, relative to the working folder. Without one it is empty."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Files that exist for this test alone. Each is a minute newer than the one before it."""
    environment: Mapping[str, str] = field(default_factory=dict)
    script: str | None = None
    """A Bourne shell script to run in place of `arguments`; it finds the program on PATH by its name."""
    outputs: tuple[str, ...] = ()
    """Files that the oracle compares for this test, besides its own `files`."""


@dataclass(frozen=True)
class Program:
    """One built version. Tests see every version under the same name and at the same path."""

    name: str
    folder: Path
    """Holds all that the version needs at run time; the paths below are relative to it."""
    executable: str | None = None
    interpreter: tuple[str, ...] = ()
    """Runs `executable` where it is a script, such as ("python3",)."""
    classpath: str | None = None
    main_class: str | None = None
    runner: str = "native"
    """The module of `relest.execution.runners` that runs its tests."""
    suite: str = ""
    """The folder or file of its own test suite, or the command that runs one."""
    built_from: Path | None = None
    """The user's folder, if this is a version that relest built. Otherwise `folder` is the user's own."""


class Oracle(Settings):
    """What must agree with the correct version. A crash, a time-out or a flood never agrees."""

    stdout: bool = True
    stderr: bool = False
    exit_status: bool = True
    files: tuple[str, ...] = ()


class Limits(Settings):
    seconds: float = Field(
        default=2.0,
        gt=0,
        le=3600,
        description="How long a test may run or sleep. Time spent waiting for a core is not counted.",
    )
    memory_mb: int = Field(
        default=1024,
        gt=0,
        le=2**24,
        description="The memory that each process may allocate, or the size of Java's heap.",
    )
    output_mb: float = Field(
        default=8.0, gt=0, le=1024, description="The most that a test may write to each output stream and each file."
    )
    hang_seconds: float = Field(
        default=120.0, gt=0, description="A version is left out once its time-outs have taken this long in all."
    )
