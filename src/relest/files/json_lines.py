"""JSON Lines: one object a line."""

import json
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.compressed import plain_name

SUFFIXES = (".jsonl", ".ndjson", ".jsonlines")
_decoder = json.JSONDecoder()


def is_json_lines(path: Path) -> bool:
    return plain_name(path).suffix.lower() in SUFFIXES


def parse_line(text: str, path: Path, number: int) -> dict[str, Any]:
    try:
        # `decode` takes twice as long, for the blanks around the object.
        row, end = _decoder.raw_decode(text) if text.startswith("{") else (None, -1)
        if end != len(text):
            row = _decoder.decode(text)
    except (ValueError, RecursionError) as error:
        reason = (
            f"{error.msg}, at character {error.colno}" if isinstance(error, json.JSONDecodeError) else "it is too large"
        )
        raise InputError(
            f"{path}, line {number}: this is no JSON ({reason}). Write one whole object on each line."
        ) from None
    if not isinstance(row, dict):
        raise InputError(
            f'{path}, line {number}: this is no object. Write each row like {{"input": …}}, on a line of its own.'
        )
    return row
