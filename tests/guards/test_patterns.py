"""The quick looks that spare most outputs the guards' patterns must hide nothing that those would find."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relest.execution import symptoms, tracebacks
from relest.execution.result import Result, Status


@pytest.mark.parametrize("report", tracebacks._REPORTS, ids=range(len(tracebacks._REPORTS)))
@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.data())
def test_every_report_of_an_exception_is_found(report, data):
    assert tracebacks.last_uncaught(data.draw(st.from_regex(report))) is not None


@pytest.mark.parametrize(
    "line",
    [
        *("IOError 5", "Exception 5", "FATAL", "[critical] x", "Cannot go", "can't go", "could not go"),
        *("Unable to go", "failed to go", "x No module named y", "x: not found", "x: No such file"),
        *('{"err": "x"}', '{"exception": "x"}', '{"status": "error"}', '{"level": "fatal"}'),
    ],
)
def test_every_wording_of_an_error_is_found(line):
    assert len(symptoms.error_messages(Result(Status.PASSED, b"", stdout=f"fine\n{line}\n".encode()))) == 1
    assert symptoms.error_messages(Result(Status.PASSED, b"", stdout=b"fine\nno news\n")) == []
