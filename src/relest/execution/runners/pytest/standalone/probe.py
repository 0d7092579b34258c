"""Prints, as JSON on the last line, where this interpreter finds each of the named modules. It imports none."""

from __future__ import annotations

import importlib.util
import json
import sys
import sysconfig


def location(name: str) -> str | None:
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return None
    return spec.origin if spec else None


if __name__ == "__main__":
    found = {
        "modules": {name: location(name) for name in sys.argv[1:]},
        "standard_library": sysconfig.get_path("stdlib"),
        "path": [entry for entry in sys.path[1:] if entry],
        "prefixes": [sys.prefix, sys.base_prefix],
        "version": list(sys.version_info[:3]),
    }
    print("\n" + json.dumps(found))
