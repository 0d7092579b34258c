"""Compiling the inner loops with numba, and keeping the machine code between runs."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

from relest.digest import code_digest
from relest.progress import notice

Function = TypeVar("Function", bound=Callable[..., Any])
_unregistered: list[Callable[..., Any]] = []


def compilable(function: Function) -> Function:
    """Let compiled code call `function`. Called from Python, it stays plain Python."""
    _unregistered.append(function)
    if "numba" in sys.modules:
        _register()
    return function


def _register() -> None:
    """Loading numba takes longer than a small assessment, so it waits until something is compiled."""
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(error_model="numpy")(_unregistered.pop())


def compiled(function: Function, variant: str = "") -> Function:
    """Compile `function` on first use. Closures made from one definition each need their own `variant`."""
    from numba import njit

    _register()
    # numba's cache watches only the function's own file, so a changed callee would go unseen.
    held = [cell.cell_contents for cell in function.__closure__ or ()]
    modules = {str(getattr(part, "__module__", "")) for part in [function, *held]}
    code = code_digest(*sorted(module for module in modules if module.startswith("relest.")))
    function.__qualname__ = f"{function.__name__}_{variant}_{code}"
    try:
        return cast(Function, njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # numba can write neither beside the package nor in the user's home.
        _say_nothing_is_kept()
        return cast(Function, njit(error_model="numpy")(function))


@cache
def _say_nothing_is_kept() -> None:
    notice("the compiled samplers cannot be kept, so each run compiles them. Set NUMBA_CACHE_DIR to a folder of yours.")
