"""Whether a faulty version fails the same tests when it runs again."""

from dataclasses import replace

import numpy as np

from relest.arrays import Integers
from relest.execution.driver.addresses import addresses_are_fixed
from relest.execution.model import Program
from relest.seeds import stream
from relest.subjects.pipeline.prepared import Prepared

FAILING_RERUN = 20
PASSING_SHARE = 0.1
PASSING_RERUN = (10, 100)
"""The least and the most."""
PASSING_RERUN_AT_MOVING_ADDRESSES = 2000


def rerun_sample(
    prepared: Prepared, name: str, program: Program, ran: Integers, failing: Integers
) -> tuple[int, list[int]]:
    """Run some of the tests in `ran` again. Returns how many, and the positions of those whose outcome changed.

    Raises TooManyTimeouts if they hang now.
    """
    harness, passing = prepared.harness, np.setdiff1d(ran, failing)
    wanted = int(np.clip(PASSING_SHARE * len(passing), *PASSING_RERUN))
    if harness.open(program).runs_machine_code and not addresses_are_fixed():
        # A fork server's tests all share one draw of the addresses, so each now gets a process of its own.
        harness = replace(harness, settings=harness.settings.model_copy(update={"fast": False}))
        wanted = PASSING_RERUN_AT_MOVING_ADDRESSES
    # This is also the audit of tests that shared a process.
    harness = replace(harness, may_reuse=False)
    rng = stream("rerun", prepared.subject.name, name)
    # A batch's first test has the full time limit, so it should not be one that hangs.
    sample = np.concatenate([rng.permutation(passing)[:wanted], rng.permutation(failing)[:FAILING_RERUN]])
    if not sample.size:
        return 0, []
    failed = harness.failures(program, sample.tolist(), [prepared.baseline.runs[position] for position in sample])
    return len(sample), sorted(sample[failed != np.isin(sample, failing)].tolist())
