import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
# Hypothesis also draws the constants of whichever of our modules are imported, so even its derandomized examples
# would depend on the tests that a worker happened to run before. It has no public setting for this.
assert callable(providers._get_local_constants)
providers._get_local_constants = lambda: providers._local_constants

# The slowest folders start first, so that the workers end together.
FIRST = ("workflow", "sampling", "subjects", "sir", "suites", "execution", "features", "assessment")
USERS_VARIABLES = (
    *("RELEST_CACHE", "RELEST_ENCODING", "RELEST_SANDBOX", "SNAKEMAKE_PROFILE", "COVERAGE_FILE"),
    *("PYTEST_ADDOPTS", "PYTEST_PLUGINS", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"),
)


def pytest_addoption(parser):
    parser.addoption("--selector", action="append", default=[], help="run the contract tests on this file too")


def pytest_configure():
    # The workers fill the cores already, and OpenBLAS's idle threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # No test may lean on the user's downloads, or ask a proxy for a server of its own.
    os.environ["XDG_CACHE_HOME"] = str(Path(__file__).parents[1] / ".pytest_cache" / "home")
    os.environ["no_proxy"] = "*"


def pytest_collection_modifyitems(items):
    rank = {folder: number for number, folder in enumerate(FIRST)}
    items.sort(key=lambda item: rank.get(item.path.parent.name, len(FIRST)))
    gc.freeze()  # Or the collector walks through all that is imported, again and again.


@pytest.fixture(scope="session", autouse=True)
def plain_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in USERS_VARIABLES:
            patch.delenv(name, raising=False)
        # The suites under test start sooner without the plug-ins of ours.
        patch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
        # These records go by a project's path, which a later session may use again.
        patch.setattr("relest.guards.snapshot.user_cache_path", lambda name: tmp_path_factory.getbasetemp() / name)
        yield


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the `relest` command in an empty folder; returns its status, output and errors."""
    from relest.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def install_cc(tmp_path, monkeypatch):
    """Puts a `cc` first on PATH that calls itself by the given release, and defines RELEASE as that."""
    from relest.execution.driver.toolchain import native_tools

    native_tools()
    real, wrapper = shutil.which("cc"), tmp_path / "bin" / "cc"
    wrapper.parent.mkdir()
    monkeypatch.setenv("PATH", f"{wrapper.parent}:{os.environ['PATH']}")

    def install(release):
        compile_it = f'exec {real} -DRELEASE={release} "$@"'
        wrapper.write_text(f'#!/bin/sh\n[ "$1" = --version ] && echo "cc {release}" || {compile_it}\n')
        wrapper.chmod(0o755)

    return install
