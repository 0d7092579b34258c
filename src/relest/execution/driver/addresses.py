"""Whether tests get the same memory addresses in every run, as the driver asks."""

import ctypes
from contextlib import suppress
from functools import cache
from pathlib import Path

from relest.progress import notice

_ASK_ONLY = 0xFFFFFFFF
_ADDR_NO_RANDOMIZE = 0x0040000


@cache
def addresses_are_fixed() -> bool:
    """Makes the driver's system call here, where the same filter holds, and undoes it."""
    with suppress(OSError):
        if Path("/proc/sys/kernel/randomize_va_space").read_text().strip() == "0":
            return True
    personality = ctypes.CDLL(None).personality
    personality.argtypes = [ctypes.c_ulong]
    before = personality(_ASK_ONLY)
    if before == -1 or personality(before | _ADDR_NO_RANDOMIZE) == -1:
        return False
    return bool(personality(before) & _ADDR_NO_RANDOMIZE)


@cache
def warn_of_moving_addresses() -> None:
    if not addresses_are_fixed():
        notice(
            "this system refuses to switch address randomisation off, so a fault that reads unset memory may fail "
            "other tests in each run. In Docker, allow personality(), as with --security-opt seccomp=unconfined."
        )
