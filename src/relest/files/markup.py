"""XML from other tools. Entities are refused: a few lines of them can fill the memory, or quote other files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from relest.errors import InputError
from relest.files.compressed import MEGABYTE, read_chunks, read_content
from relest.files.text import decode

_LARGEST_ELEMENT = 32 * MEGABYTE
# XML forbids these, but runners copy them from tests' output, as in the codes for colours.
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(?:x([0-9a-fA-F]{1,8})|([0-9]{1,8}));")
_CUT_REFERENCE = re.compile(rb"&(?:#x?[0-9a-fA-F]{0,8})?\Z")
_LONGEST_REFERENCE = 12
_CONTROL_PICTURES = 0x2400


class Document(NamedTuple):
    root: Element
    lines: dict[Element, int]
    """The line on which each element opens."""


def read_xml(path: Path, limit: int) -> Document:
    """A document of at most `limit` bytes. Comments are kept, as elements with the tag `Comment`."""
    text = decode(read_content(path, limit), path)
    content = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(content))
    lines: dict[Element, int] = {}

    class Builder(TreeBuilder):
        def start(self, tag: str, attributes: dict[Any, Any], /) -> Element:
            element = super().start(tag, attributes)
            lines[element] = blank_lines + parser.parser.CurrentLineNumber
            return element

    with explaining_xml_errors(path):
        parser = DefusedXMLParser(target=Builder(insert_comments=True))
        parser.feed(_CONTROLS.sub(_allowed, content))
        return Document(parser.close(), lines)


def _allowed(found: re.Match[str]) -> str:
    """A control character becomes its picture, such as ␛, so that names which differ only in one stay apart."""
    code = int(found[1], 16) if found[1] else int(found[2]) if found[2] else ord(found[0])
    if code < ord(" ") and chr(code) not in "\t\n\r":
        return chr(_CONTROL_PICTURES + code)
    return "\ufffd" if 0xD800 <= code <= 0xDFFF or code in (0xFFFE, 0xFFFF) else found[0]


def _allowed_chunks(path: Path, limit: int) -> Iterator[bytes]:
    chunks = read_chunks(path, limit)
    first = next(chunks, b"")
    if b"\0" in first[:4]:  # UTF-16, whose bytes are not its characters.
        yield from chain([first], chunks)
        return
    held = b""
    for chunk in chain([first.lstrip()], chunks):
        content = held + chunk
        cut = _CUT_REFERENCE.search(content, max(0, len(content) - _LONGEST_REFERENCE))
        content, held = (content[: cut.start()], cut[0]) if cut else (content, b"")
        # Latin-1 gives every byte back as it was, whatever the encoding.
        yield _CONTROLS.sub(_allowed, content.decode("latin-1")).encode("latin-1", "xmlcharrefreplace")
    yield held


def stream_xml(path: Path, tag: str, limit: int) -> Iterator[Element]:
    """Each element with this tag, which is emptied once the next is asked for. The document may exceed the memory."""
    builder = _Collector(tag)
    parser = DefusedXMLParser(target=builder)
    unfinished = 0
    with explaining_xml_errors(path):
        for chunk in _allowed_chunks(path, limit):
            parser.feed(chunk)
            unfinished = 0 if builder.finished else unfinished + len(chunk)
            if unfinished > _LARGEST_ELEMENT:
                raise InputError(f"{path}: {unfinished // MEGABYTE} MB go by without a whole <{tag}>. Check the file.")
            yield from builder.take()
        parser.close()
        yield from builder.take()


class _Collector(TreeBuilder):
    def __init__(self, tag: str) -> None:
        super().__init__()
        self._tag = tag
        self.finished: list[Element] = []

    def end(self, tag: str) -> Element:
        element = super().end(tag)
        if tag == self._tag:
            self.finished.append(element)
        return element

    def take(self) -> Iterator[Element]:
        for element in self.finished:
            yield element
            element.clear()
        self.finished.clear()


@contextmanager
def explaining_xml_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except DefusedXmlException:
        raise InputError(f"{path} declares XML entities, which are not read. Remove its <!DOCTYPE …>.") from None
    except (LookupError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: its encoding cannot be read ({error}). Save it as UTF-8.") from None
    except ParseError as error:
        raise InputError(
            f"{path}, line {error.position[0]}: not well-formed XML ({str(error).split(':')[0]}). "
            "If the tool was stopped while it wrote the file, run it again."
        ) from None
