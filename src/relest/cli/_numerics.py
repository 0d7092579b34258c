"""Loading NumPy and SciPy for a command that multiplies no large matrices."""

import os

_THREADS = "OPENBLAS_NUM_THREADS"


def load_numerics() -> None:
    """OpenBLAS's idle threads would spin for a quarter of the command's time. Tests must not inherit the setting."""
    if _THREADS in os.environ:
        return
    os.environ[_THREADS] = "1"
    try:
        import scipy.special  # noqa: F401
    finally:
        del os.environ[_THREADS]
