"""A plain list of test ids, one a line."""

import re
from collections import Counter
from pathlib import Path

from relest.errors import InputError
from relest.files.compressed import plain_name, read_content, read_start
from relest.files.headings import TEST_HEADINGS
from relest.files.outcomes import sense_of
from relest.files.records import holds_records
from relest.files.sheets import LARGEST_TABLE, PADDING, column_key
from relest.files.text import decode

# What `pytest --collect-only -q` prints after the ids.
_PYTEST_TRAILER = re.compile(r"\d+(/\d+)? tests? collected\b.* in [\d.]+s.*|=+ warnings summary =+")


def is_id_list(path: Path) -> bool:
    """Whether the file is text without a header. In a .csv file, an id must then hold no separator."""
    if not path.is_file() or (start := read_start(path)).startswith((b"PK\x03\x04", b"\xd0\xcf", b"%PDF-")):
        return False
    if holds_records(path):
        return False
    lines = start.replace(b"\0", b"").decode("ascii", "ignore").strip().splitlines()[:100]
    rows = [[cell.strip('"') for cell in re.split(r"[,;\t|]", line[:10_000])] for line in lines]
    if plain_name(path).suffix.lower() in (".csv", ".tsv"):
        return bool(rows) and all(len(row) == 1 and column_key(row[0]) not in TEST_HEADINGS for row in rows)
    for above, line, row in zip(["", *lines], lines, rows, strict=False):
        # An id may be the word `name`, or hold such words among its parameters.
        could_head = not above.strip() if len(row) == 1 else not re.search(r"::|\[", line)
        if could_head and (any(column_key(cell) in TEST_HEADINGS for cell in row) or any(map(sense_of, row[1:]))):
            return False
    return bool(rows)


def read_id_list(path: Path) -> list[str]:
    """The ids as typed. Blank lines and lines that open with # are passed over."""
    text = decode(read_content(path, LARGEST_TABLE), path)
    if "\0" in text:
        raise InputError(f"{path}: this is neither text nor an .xlsx workbook. Save it as text.")
    lines: list[tuple[int, str]] = []
    for number, padded in enumerate(text.split("\n"), 1):
        if _PYTEST_TRAILER.fullmatch(line := padded.strip(PADDING)):
            break
        if line and not line.startswith("#"):
            lines.append((number, line))
    if not lines:
        raise InputError(f"{path} lists no tests. Give each test's id on a line of its own.")
    tests = [test for _, test in lines]
    test, count = Counter(tests).most_common(1)[0]
    if count > 1:
        first, second, *_ = (number for number, other in lines if other == test)
        raise InputError(f"{path}, line {second}: '{test}' repeats line {first}. Remove one of them.")
    return tests
