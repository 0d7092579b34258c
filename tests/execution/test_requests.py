"""Requests that no process could be given."""

import pytest
from support.running import run_tests

from relest.errors import InputError
from relest.execution.model import Oracle, Program, TestCase


def test_a_compared_file_with_a_nul_in_its_name_gets_a_message(tmp_path):
    (tmp_path / "quiet").write_text("#!/bin/sh\n")
    with pytest.raises(InputError, match="holds a NUL character"):
        run_tests(Program("quiet", tmp_path, "quiet"), [TestCase()], oracle=Oracle(files=("a\0b",)))
