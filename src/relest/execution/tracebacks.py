"""Uncaught exceptions, as the runtimes of several languages report them."""

import re
from dataclasses import dataclass

_REPORTS = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        # Python, by its last frame, as an excerpt may lack the heading.
        rb'^  File ".*", line \d+.*\n(?:  .*\n)*(?P<name>[A-Za-z_][\w.<>]*)(?P<message>:.*|$)',
        rb"^  \+ Exception Group Traceback .*\n(?:  \|  .*\n)*  \| (?P<name>[\w.]+)(?P<message>.*)",
        rb'^Exception in thread "[^"\n]*" (?P<name>[\w.$]+)(?P<message>.*)',  # Java
        rb"^(?P<name>\w*(?:Error|Exception))\b(?P<message>.*)\n(?:.*\n){1,80}Node\.js v\d",
        rb"^\S+:\d+:in [`'].*?': (?P<message>.*) \((?P<name>[A-Z][\w:]*)\)$",  # Ruby
        rb"^(?:PHP )?Fatal error: +Uncaught (?P<name>[\w\\]+)(?P<message>.*)",
        rb"^Unhandled [Ee]xception[.:] (?P<name>[\w.]+)(?P<message>.*)",  # .NET
        rb"^terminate called after throwing an instance of '(?P<name>.*)'(?P<message>(?:\n +what.*)?)",  # C++
        rb"^thread '.*' (?:\(\d+\) )?(?P<name>panic)ked at (?P<message>.*\n?.*)",  # Rust
        rb"^(?P<name>panic): (?P<message>.*)\n(?:.*\n){1,5}goroutine \d+ ",  # Go
    )
]
# Every report holds one of these, which are far quicker to look for.
_MARKS = (b'File "', b"xception", b"Error", b":in ", b"Uncaught", b"terminate called", b"panic")
_OF_BAD_INPUT = re.compile(
    r"(?:^|[.:$\\])(?:ValueError|invalid_argument|(?:Illegal)?Argument(?:Exception|Error)|InputMismatchException"
    r"|(?:Bad|Invalid|Malformed)(?:Input|Argument|Value)\w*|\w*(?:Parse|Validation|Format|Usage)(?:Error|Exception))$"
)


@dataclass(frozen=True)
class Uncaught:
    name: str
    message: bytes

    @property
    def is_of_bad_input(self) -> bool:
        """Whether it is of a class that programs raise on purpose, to reject an input."""
        return bool(_OF_BAD_INPUT.search(self.name))


def last_uncaught(output: bytes) -> Uncaught | None:
    for report in _REPORTS if any(map(output.__contains__, _MARKS)) else ():
        if found := list(report.finditer(output)):
            return Uncaught(found[-1]["name"].decode("ascii", "replace")[:100], found[-1]["message"])
    return None
