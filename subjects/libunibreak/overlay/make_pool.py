"""Unicode's tests of line and word breaks as a table. Domains and classes come from a test's characters alone."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

SPACE, MARK = "0020", "0308"
# Most tests are a pair of characters, with one of these between them.
BETWEEN = {(): "pair", (SPACE,): "spaced pair", (MARK,): "marked pair", (MARK, SPACE): "marked spaced pair"}


def rows(kind: str) -> Iterator[list[str]]:
    lines = Path("suite", f"{kind.title()}BreakTest.txt").read_text(encoding="utf-8").split("\n")
    for number, line in enumerate(lines, 1):
        case, _, comment = line.partition("#")
        if words := case.split():
            points, marks = words[1::2], words[2::2]
            shape = BETWEEN.get(tuple(points[1:-1]), "text")
            if kind == "word" and shape != "text":
                shape = "pair"
            # The comment gives each character's break property, as in `NUMBER SIGN (AL)`.
            first = re.findall(r"\((\w+)\) [\u00d7\u00f7]", comment)[0]
            expected = "".join("/" if mark == "\u00f7" else "x" for mark in marks)
            domain = f"{kind} {shape}"
            yield [f"{kind}-{number}", " ".join([kind, *points]), domain, f"{domain} from {first}", expected]


with Path("tests.csv").open("w", newline="", encoding="utf-8") as file:
    csv.writer(file).writerows([["test", "command", "domain", "class", "expected"], *rows("line"), *rows("word")])
