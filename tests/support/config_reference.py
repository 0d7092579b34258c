"""The table of keys in config/README.md. `python tests/support/config_reference.py` prints it."""

import json
from typing import get_args

from pydantic import BaseModel

from relest.studies.config import Config


def key_rows(model=Config, prefix=""):
    for name, field in model.model_fields.items():
        kinds = [field.annotation, *get_args(field.annotation)]
        inner = next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), None)
        if field.description or not inner:
            plain = not field.is_required() and not inner
            default = f"`{json.dumps(field.default)}`" if plain else ""
            yield f"| `{prefix}{name}` | {default} | {field.description} |"
        if inner:
            yield from key_rows(inner, f"{prefix}{name}{'[]' if Ellipsis in kinds else ''}.")


if __name__ == "__main__":
    print("\n".join(key_rows()))
