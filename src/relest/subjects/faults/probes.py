"""Probes: additions to the source that mark a byte of the runner's trace file when they are passed."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from tree_sitter import Node

from relest.subjects.faults.directives import once
from relest.subjects.faults.languages import C
from relest.subjects.faults.syntax import SourceFile

TRACE_DESCRIPTOR = 198


class Event(Enum):
    """What a probe waits for. A probe on a condition is the text that goes before and after it."""

    RUN = None
    EVALUATED = ("({mark} && (", "))")
    TRUE = ("((", ") && {mark})")
    FALSE = ("((", ") || !{mark})")


@dataclass(frozen=True)
class Probe:
    """On a statement if its event is RUN, else on a condition."""

    node: Node
    event: Event = Event.RUN


def instrument(source: SourceFile, slots: Mapping[Probe, int], unit: int, trace_bytes: int) -> bytes:
    """The file with each probe marking its slot. `unit` tells this file's additions from another's."""
    language = source.language
    insertions: list[tuple[tuple[int, int, int, int], str]] = []
    for probe, slot in slots.items():
        mark = language.mark.format(unit=unit, slot=slot)
        before, after = _around(probe, source)
        start, end = probe.node.byte_range
        # At one offset: endings before beginnings, and an inner node's text nearest to that node.
        insertions.append(((start, 1, -end, slot), before.format(mark=mark)))
        insertions.append(((end, 0, -start, -slot), after.replace("{mark}", mark)))
    pieces, position = [], 0
    for (offset, *_), addition in sorted(insertions):
        pieces += [source.content[position:offset], addition.encode()]
        position = offset
    body = b"".join([*pieces, source.content[position:], b"\n"])

    details = {"unit": unit, "size": trace_bytes, "descriptor": TRACE_DESCRIPTOR}
    runtime = language.runtime.format(**details).encode()
    if language is not C:
        return body + runtime
    # `#line` keeps __LINE__, which assertions print.
    preamble = once(language.preamble.format(**details).encode(), f"TRACE{unit}") + b"#line 1\n"
    return preamble + body.removeprefix(codecs.BOM_UTF8) + once(runtime, f"ATTACH{unit}")


def _around(probe: Probe, source: SourceFile) -> tuple[str, str]:
    if probe.event.value is not None:
        return probe.event.value
    parent = probe.node.parent
    if parent is not None and parent.type in source.language.blocks:
        return "{mark}; ", ""
    return source.language.around_statement
