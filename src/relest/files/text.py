"""Text files as people save them: any byte-order mark, any line ending."""

import codecs
import os
from pathlib import Path

from relest.errors import InputError
from relest.progress import notice

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Every byte gets a character of its own, so names in any other code page at least stay distinct.
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None


def read_text(path: Path) -> str:
    """The file's text, with line feeds for line ends."""
    return decode(read_bytes(path), path)


def decode(content: bytes, path: Path) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, and anything else in the code page of $RELEST_ENCODING."""
    declared = _declared_encoding(content)
    try:
        text = content.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            line = content[: error.start].decode(declared, "ignore").count("\n") + 1
            raise InputError(
                f"{path}, line {line}: not valid {declared.upper()}, though the file starts as such. "
                "Save it again as UTF-8."
            ) from None
        text = _from_code_page(content, path)
    # Ctrl-Z is the end-of-file mark that Windows' `copy` appends.
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(content: bytes, path: Path) -> str:
    """A file does not say which code page it is in, so the user is told of the guess."""
    if chosen := os.environ.get("RELEST_ENCODING"):
        try:
            return content.decode(chosen)
        except (LookupError, UnicodeDecodeError):
            raise InputError(f"{path} is neither UTF-8 nor {chosen}. Correct RELEST_ENCODING.") from None
    notice(f"{path} is not UTF-8, and is read as Windows-1252. If names look wrong, set RELEST_ENCODING (as cp1251).")
    return content.decode("latin-1").translate(_WINDOWS_1252)


def _declared_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every other byte.
    even, odd = content[0:200:2], content[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None
