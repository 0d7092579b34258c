from relest.execution.model import Limits, Oracle, TestCase
from relest.execution.pool import Pool
from relest.execution.runner import Harness


def run_tests(program, tests, *, oracle=None, limits=None, keep_output=False, expected=None, inputs=None, **options):
    pool = Pool([str(number) for number in range(len(tests))], list(tests), inputs=inputs)
    harness = Harness(pool=pool, compared=oracle or Oracle(), limits=limits or Limits(), **options)
    return harness.run(program, range(len(tests)), expected, excerpt_bytes=2**30 * keep_output)


def shares_processes(program):
    return Harness(pool=Pool(["1"], [TestCase()])).open(program).launch("/").reusable
