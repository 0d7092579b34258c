"""The leading apostrophe that keeps a spreadsheet from running a name as a formula."""

import re

_FORMULA = re.compile(r"[\s']*[-=+@]")
_NUMBER = re.compile(r"-\d+(\.\d+)?(e[-+]?\d+)?")


def guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
