"""Work out how many tests in a row must pass to show that a failure rate is below a limit.

The tests must be drawn at random by the operational profile. Without --prior this is the classical
rule; with it, the Beta model of Zhao, Wang and Sun.

example: relest demonstrate --failure-rate 0.001 --confidence 0.99
"""

import argparse
import json

from relest.planning.demonstration import demonstration_tests


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--failure-rate", type=float, required=True, metavar="F", help="the limit to show, such as 0.001")
    add("--confidence", type=float, required=True, metavar="C", help="how sure to be, such as 0.99")
    add("--prior", type=float, nargs=2, metavar=("A", "B"), help="a Beta(A, B) prior on the failure rate")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    prior = arguments.prior
    tests = demonstration_tests(arguments.failure_rate, arguments.confidence, prior)
    if arguments.json:
        print(json.dumps({"tests": tests, "model": "beta" if prior else "classical"}))
    else:
        model = f"prior Beta({prior[0]:g}, {prior[1]:g})" if prior else "classical rule"
        print(
            f"{tests} {'test' if tests == 1 else 'tests'} in a row must pass to show a failure rate of at most "
            f"{arguments.failure_rate:g} at {100 * arguments.confidence:.10g}% confidence ({model})."
        )
    return 0
