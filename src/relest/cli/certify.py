"""Sign off a release: run tests until a reliability is demonstrated, with a bound that is guaranteed.

Reliability is the probability that the program passes a test picked the way its users would pick one.
A program below the target is certified with a probability of at most 5% (one minus --confidence).

It stops once the target is demonstrated, is out of reach, or the budget is spent. If it falls short,
run it again with a larger --budget: the tests so far are kept, and the guarantee covers both runs.
`relest assess --help` says more about SUBJECT, resuming and tests run by hand.

exit status: 0 demonstrated, 1 not demonstrated, 2 bad input or any other error, 3 waiting for outcomes

example: relest certify --pytest my-project --target 0.99 --budget 3000 --profile usage.csv
"""

import argparse
from typing import TYPE_CHECKING, Any

from relest.cli._numerics import load_numerics
from relest.cli._options import add_shared_arguments
from relest.errors import InputError

if TYPE_CHECKING:
    from relest.assessment.session import Method
    from relest.assessment.targets.target import Target
    from relest.cli._saving import Begun
    from relest.sampling.features import Features


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shared_arguments(
        parser,
        budget="the most tests that it may run",
        seed="computed from the program's files, or 1 if relest does not run it",
        needs_target=True,
    )
    # Known, so that a command line made for `assess` gets a reason.
    parser.add_argument("--technique", default="certify", help=argparse.SUPPRESS)
    parser.add_argument("--interval", default="default", help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    load_numerics()
    from relest.assessment.procedures.certification import CERTIFY, Certification
    from relest.assessment.procedures.estimate import check_budget
    from relest.assessment.saved.batch_size import settled_size
    from relest.assessment.session import Method
    from relest.assessment.targets.features import given_features
    from relest.cli._assessing import run_assessment
    from relest.progress import notice
    from relest.wording import counted

    for option, usual in (("technique", CERTIFY), ("interval", "default")):
        if getattr(arguments, option) != usual:
            raise InputError(f"certify's guarantee rests on its own method. Remove --{option}, or use `relest assess`.")
    if arguments.features and not arguments.features.exists():  # Before anything is built.
        raise InputError(f"--features: there is no file {arguments.features}. Check the path.")
    check_budget(arguments.budget)

    def request(target: "Target") -> tuple[dict[str, Any], int]:
        seed = target.own_seed if arguments.seed is None else arguments.seed
        named = {"technique": CERTIFY, "seed": "own" if arguments.seed is None and target.live else seed}
        # Steered draws depend on the target.
        return named | ({"target": arguments.target} if arguments.scores or arguments.features else {}), seed

    def method(begun: "Begun") -> "Method":
        options = {"varying": arguments.varying, "use_features": begun.population.features is not None}
        population, seed = begun.population, begun.attempt.seed
        stretch = settled_size(begun.journal, arguments.batch, arguments.budget)
        plan = Certification(
            population, arguments.budget, arguments.target, seed, begun.confidence, stretch=stretch, **options
        )
        if needed := plan.draws_needed():
            short = f" A budget of {arguments.budget:,} cannot demonstrate it." if needed > arguments.budget else ""
            what = counted(needed, "event" if population.log else "run" if arguments.varying else "test")
            notice(f"if none fails, it needs {what} to demonstrate {arguments.target:.10g}.{short}")
        return Method(begun.request, plan.run, plan.bound_so_far, plan.events_met, plan.look_ahead)

    def features(target: "Target") -> "Features | None":
        return arguments.features and given_features(target, arguments.features)

    return run_assessment(arguments, request, method, features)
