"""PIT's mutations.xml, written with fullMutationMatrix."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from relest.errors import InputError
from relest.files.compressed import MEGABYTE, read_start
from relest.files.markup import stream_xml
from relest.subjects.tables.kills import ReportedMutant, TestNumbers, mutation_reading
from relest.subjects.tables.reading import Reading, Site, check_size

# Its CSV is recognised only to be refused.
OPENINGS = {"xml": r"(?s)\A(?!.*<testsuite).*<mutations\b", "text": r"\A[^,\n]+,[^,\n]+,org\.pitest\."}
LARGEST_REPORT = 2048 * MEGABYTE
_RAN_IN_FULL = ("KILLED", "SURVIVED", "NO_COVERAGE")
_QUALIFIED = re.compile(r"[\w$]+(\.[\w$]+)*\.[\w$\[]")


def read(path: Path) -> Reading:
    if b"<mutations" not in read_start(path).replace(b"\0", b""):
        raise _first_kills(path)
    numbers, mutants = TestNumbers(), []
    for element in stream_xml(path, "mutation", LARGEST_REPORT):
        if element.find("killingTest") is not None or (
            element.get("status") == "KILLED" and element.find("killingTests") is None
        ):
            raise _first_kills(path)
        if element.get("status") == "KILLED" and element.get("numberOfTestsRun") == "0":
            raise InputError(
                f"{path} has a mutant that was killed though no test ran: PIT took it from its history, which lacks "
                "the tests that would kill it now. Run PIT without withHistory and historyInputFile."
            )
        for tag in ("succeedingTests", "coveringTests"):
            numbers.pack([test for test in _tests(element, tag) if test not in numbers])
        mutants.append(_mutant(element, numbers))
        check_size(path, len(mutants), len(numbers))
    # PIT lists tests in the order in which it ran them, which varies.
    tests = dict(sorted(numbers.items()))
    reading = mutation_reading(path, "PIT's full matrix", mutants, tests, [_test_class(test) for test in tests])
    reading.remarks.append("PIT does not list tests that cover no mutant.")
    return reading


def _first_kills(path: Path) -> InputError:
    return InputError(
        f"{path} names only the first test that killed each mutant, so it is no matrix. "
        "Run PIT with fullMutationMatrix=true and outputFormats=XML."
    )


def _mutant(element: Element, numbers: TestNumbers) -> ReportedMutant:
    def text(tag: str) -> str:
        return element.findtext(tag, "").strip()

    status, killers = element.get("status", "missing"), _tests(element, "killingTests")
    whole = status in _RAN_IN_FULL and bool(killers) == (status == "KILLED")
    operator = text("mutator").rpartition(".")[2].replace("Mutator", "")
    method = f"{text('mutatedClass')}.{text('mutatedMethod')}"
    change = f"{operator}:{'+'.join((index.text or '').strip() for index in element.iter('index'))}"
    return ReportedMutant(
        f"{method}:{change}",
        f"{method}{text('methodDescription')}:{change}",
        Site(operator, text("sourceFile"), int(line) if re.fullmatch(r"\d{1,9}", line := text("lineNumber")) else None),
        numbers.pack(killers),
        None if whole else f"its status is {status}, and PIT does not say which tests fail",
    )


def _tests(element: Element, tag: str) -> list[str]:
    """PIT joins names with a bar, and does not escape the bars in a test's parameters."""
    joined = element.findtext(tag, "").strip()
    pieces = joined.split("|") if joined else []
    if not re.search(r"\[[^\]|]*+\|", joined):
        return list(filter(None, pieces))
    names: list[str] = []
    for piece in pieces:
        still_open = bool(names) and names[-1].count("[") > names[-1].count("]")
        if still_open and (piece.count("]") > piece.count("[") or not _QUALIFIED.match(piece)):
            names[-1] += f"|{piece}"
        elif piece:
            names.append(piece)
    return names


def _test_class(test: str) -> str:
    """Of `a.BTest.[engine:junit-jupiter]/…` or `a.BTest.works(a.BTest)`."""
    return re.split(r"[\[(]", test, maxsplit=1)[0].rpartition(".")[0]
