"""Which runner wrote a report. Only those are told apart whose reports mean something else than they seem to."""

from enum import Enum, auto
from typing import cast
from xml.etree.ElementTree import Comment, Element

# Users can rename the suites, but not reorder their attributes.
_PYTEST_ATTRIBUTES = ("name", "errors", "failures", "skipped", "tests", "time", "timestamp", "hostname")
_JEST_ATTRIBUTES = ("name", "errors", "failures", "skipped", "timestamp", "time", "tests")


class Writer(Enum):
    PYTEST = auto()
    JEST = auto()
    MOCHA = auto()
    NODE = auto()
    OTHER = auto()


def comments(root: Element) -> list[str]:
    return [(node.text or "").strip() for node in root.iter() if cast(object, node.tag) is Comment]


def writer_of(suite: Element, around: Writer = Writer.OTHER) -> Writer:
    """Each suite is asked, since a report may have been merged from several."""
    name, attributes = suite.get("name"), tuple(suite.attrib)
    if around is not Writer.OTHER:
        return around
    if name in ("pytest", "pytest tests") or attributes == _PYTEST_ATTRIBUTES:
        return Writer.PYTEST
    if name == "jest tests" or attributes[: len(_JEST_ATTRIBUTES)] == _JEST_ATTRIBUTES:
        return Writer.JEST
    if name == "Mocha Tests":
        return Writer.MOCHA
    if suite.tag == "testsuites" and any(comment.startswith("duration_ms ") for comment in comments(suite)):
        return Writer.NODE
    return Writer.OTHER
