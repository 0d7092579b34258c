"""JSON Lines: one object a line."""

import json
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.compressed import plain_name

SUFFIXES = (".jsonl", ".ndjson", ".jsonlines")
_decode = json.JSONDecoder().decode


def is_json_lines(path: Path) -> bool:
    return plain_name(path).suffix.lower() in SUFFIXES


def parse_line(text: str, path: Path, number: int) -> dict[str, Any]:
    try:
        row = _decode(text)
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
