"""A process namespace for scripts that run outside the sandbox: some of SIR's kill processes by name."""

import shutil
import subprocess
from functools import cache

from relest.progress import notice

_UNSHARE = ("--pid", "--fork", "--kill-child", "--mount-proc")
_WAYS = (
    ("bwrap", "--dev-bind", "/", "/", "--unshare-pid", "--proc", "/proc", "--die-with-parent"),
    ("unshare", *_UNSHARE),
    ("unshare", "--user", "--map-current-user", *_UNSHARE),
)


@cache
def own_processes() -> tuple[str, ...]:
    """What to put before a command so that it sees no other process. Empty, after a warning, if nothing works."""
    for name, *options in _WAYS:
        if tool := shutil.which(name):
            probe = subprocess.run([tool, *options, "/bin/sh", "-c", ":"], capture_output=True, check=False)
            if probe.returncode == 0:
                return (tool, *options)
    notice(
        "warning: this pool has scripts, and this system gives them no process namespace of their own. They run "
        "with your rights, and some of SIR's remove folders and kill processes by name. To be safe, stop now, "
        "and install bubblewrap or use a container."
    )
    return ()
