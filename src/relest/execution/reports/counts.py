"""A suite's entries, held against the counts that it gives of them."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from relest.execution.reports.model import Cause, Gap
from relest.execution.reports.writers import Writer, comments
from relest.wording import counted

_NODE_TOTAL = re.compile(r"(tests|fail|cancelled) (\d{1,18})")


@dataclass(frozen=True)
class Tally:
    """What is found in a suite, at any depth."""

    cases: int = 0
    reruns: int = 0
    skips: int = 0
    failures: int = 0
    """Each failed attempt and each failed subtest is one, since some runners count them so."""
    failing_suites: int = 0
    suites: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*map(sum, zip(vars(self).values(), vars(other).values(), strict=True)))


def declared(suite: Element, *attributes: str) -> int:
    counts = (suite.get(attribute, "").strip() for attribute in attributes)
    return sum(int(count) for count in counts if count.isdecimal() and len(count) < 19)


def unlisted_skips(suite: Element, found: Tally) -> int:
    """mocha-junit-reporter counts its pending tests, at the root alone, and gives them no entries."""
    return max(0, declared(suite, "skipped", "disabled") - found.skips)


def gaps_in_counts(suite: Element, found: Tally, writer: Writer, pending: int) -> list[Gap]:
    """`pending` tests of the whole report are known to have no entry. Fewer counted than listed hides nothing."""
    who = f"the suite '{suite.get('name', '')}'" if suite.tag == "testsuite" else "it"
    tests, failures = declared(suite, "tests"), declared(suite, "failures", "errors")
    gaps = []
    # pytest counts only what ran, and counts subtests and errors in tear-down as tests.
    if writer is not Writer.PYTEST and tests > found.cases + found.reruns + max(pending, unlisted_skips(suite, found)):
        gaps.append(Gap(Cause.CUT_SHORT, f"{who} counts {counted(tests, 'test')} but lists {found.cases:,}"))
    if failures > found.failures + found.failing_suites * (writer is Writer.NODE):
        gaps.append(_unnamed_failures(who, failures, found))
    return gaps


def gaps_in_nodes_totals(root: Element, found: Tally) -> list[Gap]:
    """Node writes a test that has subtests as a suite, without its own outcome. Only the totals show its failure."""
    totals = {total[1]: int(total[2]) for comment in comments(root) if (total := _NODE_TOTAL.fullmatch(comment))}
    tests, failures = totals.get("tests", 0), totals.get("fail", 0) + totals.get("cancelled", 0)
    if failures > found.failures + found.failing_suites:
        return [_unnamed_failures("it", failures, found)]
    if tests > found.cases + found.suites:
        return [Gap(Cause.CUT_SHORT, f"it counts {counted(tests, 'test')} but lists {found.cases:,}")]
    return []


def _unnamed_failures(who: str, failures: int, found: Tally) -> Gap:
    shown = f"shows only {found.failures:,}" if found.failures else "names no test that had one"
    return Gap(Cause.OUTSIDE_TESTS, f"{who} counts {counted(failures, 'failure')} but {shown}")
