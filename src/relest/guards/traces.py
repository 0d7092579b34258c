"""What tells a test runner's change to a file from a person's, since the file system does not."""

import json
import re
from pathlib import PurePath

_AUTHORED = re.compile(
    r"\.(pyi?|[cm]?[jt]sx?|vue|svelte|[ch](pp|c|h|xx)?|java|kts?|scala|go|rs|rb|php|cs|swift|sh|r|ipynb|sql|s?css"
    r"|lua|p[lm]|dart|exs?|erl|hs|mli?|jl|clj[cs]?|groovy|zig|nim|f90|fs|mm?|cu|pyx|proto|tf|bats|bash|ps1|feature|mk"
    r"|md|rst|adoc|tex|toml|cfg|ini|lock|gradle|cmake|properties)$"
    r"|(^|/)(\.github|templates)/"
    r"|(^|/)(makefile|dockerfile|cmakelists\.txt|package\.json|pom\.xml|\.[^/]*|(readme|notes|todo|requirements)[^/]*)$",
    re.IGNORECASE,
)
_EXPECTATION = re.compile(
    r"(^|/)(__\w*(snapshots?|goldens?)__|[^/]*\.(\w+-)?snapshots)/"
    r"|\.(snap|[cm]?[jt]sx?\.snapshot|ambr|golden)$|\.(approved|verified)\."
)
_LIKELY_EXPECTATION = re.compile(r"(^|[/_.-])(goldens?|expected)([/_.-]|$)", re.IGNORECASE)
# Away from tests, these words name versions, benchmarks and a program's saved state.
_EXPECTATION_AMONG_TESTS = re.compile(r"(^|[/_.-])(snapshots?|snaps|baselines?)([/_.-]|$)", re.IGNORECASE)
_AMONG_TESTS = re.compile(r"(^|[/_.-])(tests?|testdata|specs?|fixtures|e2e|cypress)([/_.-]|$)", re.IGNORECASE)
_BUILD_FOLDER = re.compile(
    r"(^|/)([._]?build|(cmake-)?build-[^/]*|dist|target|out|obj|CMakeFiles|\.gradle|\.next|\.cache)/"
)
_COMPILED = re.compile(r"\.(o|obj|a|d|so|dll|exe|class|[jw]ar|beam|gc(da|no)|pid)$")
_JOURNALS = ("-wal", "-shm", "-journal", ".wal")
_ONE_OUTPUT = re.compile(r"(^|[/_.-])(goldens?|expected|approved|verified)([/_.-]|$)", re.IGNORECASE)
_MANY_ENTRIES = (".json", ".jsonl", ".yaml", ".yml", ".csv", ".tsv", ".snap", ".ambr")
_BY_PRODUCT = re.compile(r"[._-](obtained|received|actual|diff)([._-]|$)|/__(diff|received)_output__/")
_RECORD = re.compile(
    r"(^|/)(cassettes|__recordings__|coverage|test-results|test-reports|surefire-reports)/"
    r"|(^|/)(\.coverage|\.testmondata|\.test_durations|lcov\.info|(coverage|junit|TEST-|report)[^/]*\.(xml|json|html))$"
)
_BETWEEN_ENTRIES = re.compile(rb"\n(?:# ---\n|---\n|\n+(?=exports\[|snapshots\[|\[))")
_INLINE = re.compile(
    rb"(?<=InlineSnapshot\()\s*(`(?:[^`\\]|\\.)*`|\"(?:[^\"\\]|\\.)*\"|'(?:[^'\\]|\\.)*')?,?\s*(?=\))", re.S
)


def is_authored(name: str) -> bool:
    """Code, prose and settings, which people edit."""
    return bool(_AUTHORED.search(name)) and not is_stored_expectation(name)


def is_stored_expectation(name: str) -> bool:
    """By the conventions of snapshot tools."""
    return bool(_EXPECTATION.search(name)) and not _BY_PRODUCT.search(name)


def is_expectation(name: str) -> bool:
    is_likely = _LIKELY_EXPECTATION.search(name) or (
        _EXPECTATION_AMONG_TESTS.search(name) and _AMONG_TESTS.search(name)
    )
    return is_stored_expectation(name) or (bool(is_likely) and not (is_authored(name) or _BY_PRODUCT.search(name)))


def is_built(name: str) -> bool:
    """To put such a file back would undo a build. Among tests, a folder `build` or `out` may hold expected values."""
    if folder := _BUILD_FOLDER.search(name):
        is_among_tests = _AMONG_TESTS.search(name[: folder.start()])
        return not ("/__snapshots__/" in name or (is_among_tests and (is_expectation(name) or folder[2] == "out")))
    return bool(_COMPILED.search(name)) and not is_stored_expectation(name)


def is_executable(content: bytes) -> bool:
    return content.startswith(b"\x7fELF")


def with_journals(name: str) -> list[str]:
    """A database and its journals, given any of them. An old one beside a new one loses or corrupts data."""
    database = next((name.removesuffix(ending) for ending in _JOURNALS if name.endswith(ending)), name)
    return [database, *(database + ending for ending in _JOURNALS)]


def is_kept_by_runners(name: str) -> bool:
    is_report = _RECORD.search(name) and (PurePath(name).name.startswith(".") or not is_authored(name))
    return is_expectation(name) or bool(is_report)


def is_report(content: bytes) -> bool:
    return content.lstrip().startswith(b"<") and b"<testsuite" in content[:1000]


def differ_in_inline_snapshots(before: bytes, now: bytes) -> bool:
    """And in nothing else but the layout, which the tools' formatters change."""
    if not _INLINE.search(before) or _INLINE.findall(before) == _INLINE.findall(now):
        return False
    one, other = (re.sub(rb"[\s,;'\"]", b"", _INLINE.sub(b"", code)) for code in (before, now))
    return one == other


def replaces_expected_values(name: str, before: bytes, now: bytes) -> bool:
    """To add or drop entries changes no comparison, but a golden file's lines are one value."""
    if differ_in_inline_snapshots(before, now):
        pairs = zip(_INLINE.findall(before), _INLINE.findall(now), strict=False)
        return any(old and old.split() != new.split() for old, new in pairs)
    if _ONE_OUTPUT.search(name) and not (name.endswith(_MANY_ENTRIES) or _BETWEEN_ENTRIES.search(before)):
        return is_expectation(name) and before.split() != now.split()
    return is_expectation(name) and not (is_part_of(now, before) or is_part_of(before, now))


def is_part_of(part: bytes, whole: bytes) -> bool:
    """Whether `part` has only entries that `whole` has too: members of JSON, a snapshot file's blocks, or lines."""
    try:
        return _holds(json.loads(whole), json.loads(part))
    except (ValueError, RecursionError):
        between = _BETWEEN_ENTRIES if _BETWEEN_ENTRIES.search(whole) else re.compile(rb"\n")
        few, many = ({entry.strip() for entry in between.split(content)} for content in (part, whole))
        return few - {b""} <= many


def _holds(whole: object, part: object) -> bool:
    if isinstance(whole, dict) and isinstance(part, dict):
        return all(key in whole and whole[key] == value for key, value in part.items())
    if isinstance(whole, list) and isinstance(part, list):
        return set(map(json.dumps, part)) <= set(map(json.dumps, whole))
    return whole == part
