"""Which tests run again plainly, to audit a version's shortcuts and to see whether its outcomes repeat."""

import numpy as np

from relest.arrays import Integers
from relest.execution.driver.addresses import addresses_are_fixed
from relest.execution.runner import Runner
from relest.seeds import stream

FAILING_RERUN = 20
PASSING_SHARE = 0.1
PASSING_RERUN = (10, 100)
"""The least and the most."""
PASSING_RERUN_AT_MOVING_ADDRESSES = 2000


def audit_sample(runner: Runner, version: str, passing: Integers, failing: Integers) -> list[int]:
    passes, failures = int(np.clip(PASSING_SHARE * len(passing), *PASSING_RERUN)), FAILING_RERUN
    if runner.audited_tests:
        failures = min(len(failing), max(runner.audited_tests // 2, runner.audited_tests - len(passing)))
        passes = runner.audited_tests - failures
    elif runner.runs_machine_code and not addresses_are_fixed():
        passes = PASSING_RERUN_AT_MOVING_ADDRESSES  # A fork server's tests all share one draw of the addresses.
    rng = stream("rerun", runner.harness.name, version)
    return [*rng.permutation(passing)[:passes].tolist(), *rng.permutation(failing)[:failures].tolist()]
