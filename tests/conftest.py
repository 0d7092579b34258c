import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--selector", action="append", default=[], help="run the contract tests on this file too")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the `relest` command in an empty folder; returns its status, output and errors."""
    from relest.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run
