"""The compilers and interpreters that a subject's outcomes depend on."""

import re
from collections.abc import Iterable, Mapping

from relest.execution.tool_versions import C_COMPILERS, tool_version
from relest.subjects.description.model import Subject
from relest.subjects.sources.availability import required_tools

COMPILERS = (*C_COMPILERS, "javac", "rustc", "cargo", "go", "gfortran")
# Their releases make no difference to what is built.
_PLUMBING = ("make", "patch", "sh", "sed")


def toolchain(subject: Subject) -> dict[str, str]:
    """Each tool's version, the likeliest compiler first. It is part of the key of every build."""
    build = subject.spec.build
    tools = required_tools(subject)
    if commands := " ".join(filter(None, (build.command, build.prepare))):
        tools += [word for word in re.findall(r"[\w+-]+", commands) if word in COMPILERS]
        if not set(tools) & set(COMPILERS):
            # A makefile or a script may call any of them.
            tools += subject.runner.compilers
    return versions_of(tool for tool in tools if tool not in _PLUMBING and not re.match(r"[^/]+/", tool))


def versions_of(tools: Iterable[str]) -> dict[str, str]:
    return {tool: version for tool in tools if (version := tool_version(tool))}


def compiler_in(tools: Mapping[str, str]) -> str | None:
    return next((version for tool, version in tools.items() if tool in COMPILERS), None)
