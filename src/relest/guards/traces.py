"""What tells a test runner's change to a file from a person's, since the file system does not."""

import json
import re
from pathlib import PurePath

_AUTHORED = re.compile(
    r"\.(pyi?|[cm]?[jt]sx?|vue|svelte|[ch](pp|c|h|xx)?|java|kts?|scala|go|rs|rb|php|cs|swift|sh|r|ipynb|sql|s?css"
    r"|md|rst|adoc|tex|toml|cfg|ini|lock|gradle|cmake)$"
    r"|(^|/)(makefile|dockerfile|cmakelists\.txt|package\.json|pom\.xml|\.[^/]*|(readme|notes|todo|requirements)[^/]*)$",
    re.IGNORECASE,
)
_EXPECTATION = re.compile(
    r"(^|/)(__\w*(snapshots?|goldens?)__|[^/]*[-.]snapshots)/|\.(snap|snapshot|ambr|golden)$|\.(approved|verified)\."
)
_LIKELY_EXPECTATION = re.compile(r"(^|[/_.-])(snapshots?|snaps|goldens?|expected|baselines?)([/_.-]|$)", re.IGNORECASE)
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
    return is_stored_expectation(name) or (
        bool(_LIKELY_EXPECTATION.search(name)) and not (is_authored(name) or _BY_PRODUCT.search(name))
    )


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
    """To add or drop entries changes no comparison."""
    if differ_in_inline_snapshots(before, now):
        pairs = zip(_INLINE.findall(before), _INLINE.findall(now), strict=False)
        return any(old and old.split() != new.split() for old, new in pairs)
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
