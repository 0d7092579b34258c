"""SIR's `.frame` files: the frames of a TSL spec as its generator printed them, and as people then edited them."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from relest.errors import InputError
from relest.files.lines import read_lines

CASE = re.compile(r"Test Case\s*([0-9]+)")
KEY = re.compile(r"Key\s*=\s*([0-9.]+)")

_MARK = re.compile(r"<(single|error)>")
_TEST = re.compile(r"\s*UniverseLine\s*:\s*(.*?)\s*")
_CHOICE = re.compile(r"(?:>>)?\s*([^:#\s][^:]*?)\s*:\s+(.*?)\s*(?:<<)?\s*")


@dataclass
class ListedFrame:
    number: int
    mark: str | None = None
    """'single' or 'error'; None for a combination."""
    key: str | None = None
    choices: dict[str, str] = field(default_factory=dict)
    """By category. Both are cut at a fixed width."""
    tests: list[str] = field(default_factory=list)
    """Its lines of the universe, as far as the file gives them."""


def read_frame_file(path: Path) -> list[ListedFrame]:
    frames: list[ListedFrame] = []
    for line in read_lines(path):
        if case := CASE.match(line.lstrip()):
            mark, key = _MARK.search(line), KEY.search(line)
            frames.append(ListedFrame(int(case[1]), mark[1] if mark else None, key[1] if key else None))
        elif frames and (test := _TEST.fullmatch(line)):
            frames[-1].tests.append(test[1])
        elif frames and (choice := _CHOICE.fullmatch(line)):
            category, text = (part.encode(errors="replace").decode() for part in choice.groups())
            while category in frames[-1].choices:
                category += "'"
            frames[-1].choices[category] = text
    if not frames:
        raise InputError(f"{path}: there is no frame. Each opens with a line such as 'Test Case 1'.")
    return frames
