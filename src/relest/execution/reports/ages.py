"""Which reports of a folder an earlier run left behind: those before a time in which nothing ran."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from xml.etree.ElementTree import Element

from relest.execution.reports.model import Report, Span

# One machine writes its classes' reports back to back, whereas shards wait in queues.
_PAUSE_BETWEEN_CLASSES, _PAUSE_BETWEEN_SHARDS = 15 * 60, 2 * 3600


def span_of(path: Path, root: Element) -> Span:
    suites = [root, *root.iter("testsuite")]
    seconds = max(_seconds(root), sum(map(_seconds, root.findall("testsuite"))))
    host = next(filter(None, (suite.get("hostname") for suite in suites)), "")
    if starts := [start for suite in suites if (start := _start(suite))]:
        return Span(min(starts), max(*starts, min(starts) + seconds), host, is_stated=True)
    written = path.stat().st_mtime
    return Span(written - seconds, written, host, is_stated=False)


def _seconds(suite: Element) -> float:
    try:
        seconds = float(suite.get("time", "").replace(",", ""))  # Surefire groups thousands.
    except ValueError:
        return 0
    return max(seconds, 0) if math.isfinite(seconds) else 0


def _start(suite: Element) -> float | None:
    try:
        stated = datetime.fromisoformat(suite.get("timestamp", ""))
    except ValueError:
        return None
    # A suite that never started may bear the year 1970.
    return stated.replace(tzinfo=stated.tzinfo or UTC).timestamp() if stated.year > 2000 else None


def stale_files(reports: Mapping[Path, Report]) -> list[Path]:
    # A download gives files new times, so these are never held against a time that a report states.
    stated = {file: report.span for file, report in reports.items() if report.span.is_stated}
    stale = _before_a_pause(stated, _PAUSE_BETWEEN_SHARDS)
    written = {
        file: report.span._replace(start=(end := file.stat().st_mtime) - report.span.end + report.span.start, end=end)
        for file, report in reports.items()
    }
    stale |= _before_a_pause(written, _PAUSE_BETWEEN_SHARDS) - stated.keys()
    classes: dict[tuple[Path, str, bool], dict[Path, Span]] = {}
    for file, report in reports.items():
        if report.is_of_one_class:
            classes.setdefault((file.parent, report.span.host, report.span.is_stated), {})[file] = report.span
    for spans in classes.values():
        stale |= _before_a_pause(spans, _PAUSE_BETWEEN_CLASSES)
    return sorted(stale)


def _before_a_pause(spans: Mapping[Path, Span], pause: float) -> set[Path]:
    newest_first = sorted(spans, key=lambda file: -spans[file].end)
    began = math.inf
    for place, file in enumerate(newest_first):
        if place and began - spans[file].end > pause:
            return set(newest_first[place:])
        began = min(began, spans[file].start)
    return set()
