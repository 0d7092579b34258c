"""A pool's input files, read once for all its batches. Reading thousands takes as long as running their tests."""

import threading
import weakref
from pathlib import Path

from relest.execution.driver.scratch import PackedFolder, Scratch
from relest.execution.pool import Pool

_lock = threading.Lock()
_latest: dict[int, PackedFolder] = {}
"""By the pool's identity. Only one is kept, and only while its pool lives, as it may be large."""


def packed_inputs(pool: Pool, folder: Path) -> PackedFolder:
    with _lock:
        if id(pool) not in _latest:
            _latest.clear()
            _latest[id(pool)] = Scratch.pack(folder)
            weakref.finalize(pool, _latest.pop, id(pool), None)
        return _latest[id(pool)]
