"""Random streams named by what they are for, so that no result depends on its position in a run."""

import hashlib
import json

import numpy as np


def stream(*key: str | int | float) -> np.random.Generator:
    """The generator for a key such as (seed, subject, profile, level, technique, budget)."""
    digest = hashlib.sha256(json.dumps([str(part) for part in key]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest, "big"))
