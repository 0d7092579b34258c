"""Systems that are not ours, each imitated within a process or a mount namespace of the test's own."""

import json
import os
import platform
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.pipeline import measure
from support.places import ROOT
from support.programs import BELOW_5, CLAMP, write_subject
from support.running import run_tests
from support.study import rows

from relest.errors import InputError, UnavailableError
from relest.execution import sandbox
from relest.execution.driver.addresses import addresses_are_fixed
from relest.execution.driver.toolchain import native_tools
from relest.execution.model import Program, TestCase
from relest.execution.settings import ExecutionSettings
from relest.files.settings import validate

needs_namespaces = pytest.mark.skipif(not sandbox.sandbox_works(), reason="bubblewrap does not work here")


@pytest.fixture
def script(tmp_path):
    (tmp_path / "limits.sh").write_text("grep 'core file' /proc/self/limits")
    return Program("limits", tmp_path, "limits.sh", ("sh",))


@pytest.mark.skipif(resource.getrlimit(resource.RLIMIT_CORE)[1] == 0, reason="the hard limit is 0")
def test_the_core_limit_is_the_one_that_stops_a_dump_to_a_pipe(script):
    [run] = run_tests(script, [TestCase()], keep_output=True)
    assert run.stdout.split()[-3:] == [b"1", b"1", b"bytes"]


def test_a_blocked_sandbox_says_how_to_allow_it_and_stops_a_run_that_requires_it(script, tmp_path, monkeypatch, capsys):
    native_tools()
    (tmp_path / "bwrap").write_text("#!/bin/sh\necho 'setting up uid map: Permission denied' >&2; exit 1")
    (tmp_path / "bwrap").chmod(0o755)
    (tmp_path / "restriction").write_text("1\n")
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setattr(sandbox, "_UBUNTU_RESTRICTION", tmp_path / "restriction")
    assert run_tests(script, [TestCase()])[0].exit_status == 0
    assert "with your rights. Ubuntu allows it only with an AppArmor profile" in capsys.readouterr().err
    with pytest.raises(UnavailableError, match=r"required.*uid map.*AppArmor"):
        run_tests(script, [TestCase()], settings=ExecutionSettings(sandbox="required"))
    monkeypatch.setenv("RELEST_SANDBOX", "required")
    for setting in (True, False):
        with pytest.raises(UnavailableError, match="require"):
            run_tests(script, [TestCase()], settings=ExecutionSettings(sandbox=setting))


def test_the_sandboxs_setting_as_the_command_line_gives_it():
    assert ExecutionSettings(sandbox="false").sandbox is False
    with pytest.raises(InputError, match="at sandbox: it is true, false or required, not 'require'"):
        validate(ExecutionSettings, {"sandbox": "require"}, "config")


@pytest.mark.parametrize("options", [[], ["--no-sandbox"]])
def test_a_cache_and_a_temporary_folder_that_are_mounted_noexec(tmp_path, options):
    folder = tmp_path / "noexec"
    folder.mkdir()
    unshare = ["unshare", "--map-root-user", "--mount", "sh", "-ec", 'mount -t tmpfs -o noexec none "$0"; "$@"', folder]
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"], capture_output=True).returncode:
        pytest.skip("no mount namespace can be made here")
    files = {"faulty/a/clamp.c": BELOW_5, "source/configure": "#!/bin/sh\ncc -o clamp clamp.c"}
    keys = {"build": {"command": "chmod +x configure; ./configure"}, "program": {"executable": "clamp"}}
    subject = write_subject(tmp_path / "clamp", files, faults={"folders": "faulty"}, **keys)
    code = (
        "import sys, pathlib; from support.pipeline import measure; folder = pathlib.Path(sys.argv[1]);"
        f"print(measure({str(subject)!r}, folder, sandbox={not options}).failing)"
    )
    places = {"TMPDIR": str(folder), "XDG_CACHE_HOME": str(folder), "PYTHONPATH": str(ROOT / "tests")}
    done = subprocess.run(
        [*unshare, sys.executable, "-c", code, folder], env=os.environ | places, capture_output=True, text=True
    )
    assert done.stdout.strip() == "{'a': {1, 2, 3, 4}}", done.stderr


@needs_namespaces
def test_a_read_only_installation_without_a_home_still_compiles(tmp_path):
    code = "from relest.sampling.compiled import compiled; import twice; print(compiled(twice.twice)(21))"
    (tmp_path / "twice.py").write_text("def twice(number):\n    return 2 * number\n")
    read_only = ["bwrap", "--ro-bind", "/", "/", "--dev", "/dev", "--unsetenv", "NUMBA_CACHE_DIR"]
    done = subprocess.run([*read_only, sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "42\n" and "Set NUMBA_CACHE_DIR" in done.stderr, done.stderr


REFUSE_PERSONALITY = """
import ctypes, struct, sys
call = {"x86_64": 135, "aarch64": 92}[sys.argv[1]]
# As in Docker's default profile: personality() may be asked, but not told to fix addresses.
steps = [(0x20, 0, 0, 0), (0x15, 0, 3, call), (0x20, 0, 0, 16), (0x15, 1, 0, 2**32 - 1), (6, 0, 0, 0x50001)]
code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in [*steps, (6, 0, 0, 0x7FFF0000)]))
prctl, long = ctypes.CDLL(None).prctl, ctypes.c_ulong
assert prctl(38, long(1), long(0), long(0), long(0)) == 0
assert prctl(22, long(2), struct.pack("HP", 6, ctypes.addressof(code))) == 0
import pathlib
from support.pipeline import measure
measure(sys.argv[2], pathlib.Path(sys.argv[3]))
"""
BY_ADDRESS = CLAMP.replace("spare = 2;", "spare = 2 + ((unsigned long)malloc(1) >> 12 & 1);")
BY_CLOCK = "#include <time.h>\n" + CLAMP.replace(
    "spare = 2;", "{ struct timespec t; clock_gettime(CLOCK_MONOTONIC, &t); spare = 2 + t.tv_nsec / 1000 % 2; }"
)


def unstable_marks(folder):
    return {row["fault"]: row["unstable"] for row in rows(folder / "results/faults.csv")}


@pytest.mark.skipif(not addresses_are_fixed(), reason="this system refuses personality()")
def test_a_version_that_fails_by_chance_is_marked(tmp_path, capsys):
    files = {"faulty/address/clamp.c": BY_ADDRESS, "faulty/clock/clamp.c": BY_CLOCK, "faulty/low/clamp.c": BELOW_5}
    keys = {"faults": {"folders": "faulty"}, "assessed": {"faults": ["low"]}, "partition": {"patterns": {"all": ""}}}
    facts = measure(write_subject(tmp_path / "clamp", files, **keys), tmp_path).facts
    assert unstable_marks(tmp_path) == {"address": "0", "clock": "1", "low": "0"}
    assert (facts["fixed_addresses"], facts["unstable_versions"]) == (True, ["clock"])
    assert "version clock is unstable" in capsys.readouterr().err


@pytest.mark.skipif(platform.machine() not in ("x86_64", "aarch64"), reason="the system call's number is not known")
def test_refused_personality_is_told_and_recorded_and_its_effect_is_marked(tmp_path):
    if Path("/proc/sys/kernel/randomize_va_space").read_text().strip() != "2":
        pytest.skip("this system does not randomise the heap")
    files = {"faulty/address/clamp.c": BY_ADDRESS, "faulty/low/clamp.c": BELOW_5}
    keys = {"faults": {"folders": "faulty"}, "assessed": {"faults": ["low"]}, "partition": {"patterns": {"all": ""}}}
    command = [sys.executable, "-c", REFUSE_PERSONALITY, platform.machine()]
    command += [write_subject(tmp_path / "clamp", files, **keys), tmp_path]
    done = subprocess.run(command, cwd=ROOT / "tests", capture_output=True, text=True)
    assert done.returncode == 0 and "refuses to switch address randomisation off" in done.stderr, done.stderr
    assert unstable_marks(tmp_path) == {"address": "1", "low": "0"}
    assert json.loads((tmp_path / "results/subject.json").read_text())["fixed_addresses"] is False
