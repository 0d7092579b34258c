"""Marks the lines that a test runs. It is copied to the top of a Python program, and runs in that interpreter.

The .json file beside it gives each file's first bit and its number of lines. As a script, this runs the program's own
script and writes the bits to the runner's trace file.
"""


# pathlib would add to the start of every test.
# ruff: noqa: PTH100, PTH118, PTH120, PTH122, PTH123

from __future__ import annotations

import atexit
import json
import os
import runpy
import sys
import threading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

TRACE_DESCRIPTOR = 198


class Tracer:
    def __init__(self, own_file: str) -> None:
        self.root = os.path.dirname(os.path.abspath(own_file))
        with open(os.path.splitext(own_file)[0] + ".json", encoding="utf-8") as file:
            self.plan = json.load(file)
        self.spans = {os.path.realpath(os.path.join(self.root, name)): at for name, at in self.plan["spans"].items()}
        self.markers: dict[str, Any] = {}
        self.marked: set[int] = set()

    def start(self) -> None:
        self.marked.clear()
        threading.settrace(self.enter)
        sys.settrace(self.enter)

    def stop(self) -> bytes:
        sys.settrace(None)
        threading.settrace(None)
        bits = bytearray(self.plan["bytes"])
        for bit in list(self.marked):
            bits[bit // 8] |= 1 << bit % 8
        return bytes(bits)

    def enter(self, frame: FrameType, *_: Any) -> Any:
        file = frame.f_code.co_filename
        if file not in self.markers:
            span = self.spans.get(os.path.realpath(file))
            self.markers[file] = span and self.marker(*span)
        return self.markers[file]

    def marker(self, first: int, lines: int) -> Any:
        add = self.marked.add

        def mark(frame: FrameType, event: str, _: Any) -> Any:
            if event == "line" and 0 < (frame.f_lineno or 0) <= lines:
                add(first + frame.f_lineno - 1)
            return mark

        return mark


def main() -> None:
    tracer = Tracer(__file__)
    script = os.path.join(tracer.root, tracer.plan["script"])
    if os.path.realpath(sys.path[0]) == os.path.realpath(tracer.root):
        sys.path[0] = os.path.dirname(os.path.realpath(script))
    atexit.register(lambda: os.pwrite(TRACE_DESCRIPTOR, tracer.stop(), 0))
    tracer.start()
    runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    main()
