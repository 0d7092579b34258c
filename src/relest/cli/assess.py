"""Estimate a program's reliability by running a sample of its tests.

Reliability is the probability that the program passes a test picked the way its users would pick one.
For a pytest suite, give --pytest FOLDER. Otherwise give a SUBJECT: a folder with a subject.yaml, a name
under subjects/, a SIR object, or a table of tests whose outcomes are looked up in its column `failed`.
Outcomes are saved as they arrive: run the same command again to resume.
To sign off a release, use `relest certify`, whose bound is guaranteed.

To test or judge by hand, give a list of ids or a file of rows. --next writes the drawn ones to a table.
Fill it in, and pass it back with --outcomes. With --batch all, one table holds the whole sample.

exit status: 0 done (and any target demonstrated), 1 target not demonstrated, 2 bad input or any other error,
3 waiting for outcomes

example: relest assess --pytest my-project --budget 500 --profile usage.csv
"""

import argparse
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from relest.cli._numerics import load_numerics
from relest.cli._options import add_shared_arguments
from relest.errors import InputError

if TYPE_CHECKING:
    from relest.assessment.session import Method
    from relest.cli._saving import Begun


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shared_arguments(parser, budget="how many tests to run", seed="1", needs_target=False)
    add = parser.add_argument_group("the method").add_argument
    add(
        "--technique",
        metavar="T",
        help="how tests are picked: a built-in name or your own file (default: learning, or guided with --features)",
    )
    add(
        "--interval",
        choices=("default", "normal"),
        default="default",
        help="`normal` is the estimate +/- 1.96 standard errors, which often misses the truth",
    )


def run(arguments: argparse.Namespace) -> int:
    load_numerics()
    from relest.assessment.procedures.estimate import assess_in_rounds, check_request, default_technique
    from relest.assessment.saved.batch_size import round_options
    from relest.assessment.saved.migrations import options_as_begun
    from relest.assessment.session import Method
    from relest.assessment.targets.features import features_for
    from relest.cli._assessing import run_assessment
    from relest.sampling.settings import GUIDED

    if arguments.features and not arguments.features.exists():  # Before anything is built.
        raise InputError(f"--features: there is no file {arguments.features}. Check the path.")
    if arguments.technique is None:
        arguments.technique = default_technique(bool(arguments.features), arguments.varying)
    technique = check_request(arguments.budget, arguments.technique, arguments.confidence, arguments.interval)
    seed = 1 if arguments.seed is None else arguments.seed
    request = {"technique": Path(arguments.technique).stem, "budget": arguments.budget, "seed": seed}

    def method(begun: "Begun") -> "Method":
        rounds = round_options(begun.journal, arguments.batch, arguments.budget, arguments.technique)
        options = {
            "technique": arguments.technique,
            "seed": begun.attempt.seed,
            "confidence": begun.confidence,
            "interval": arguments.interval,
            "options": rounds | (options_as_begun(begun.journal.header) if arguments.technique == GUIDED else {}),
            "varying": arguments.varying,
        }
        return Method(begun.request, partial(assess_in_rounds, begun.population, arguments.budget, **options))

    return run_assessment(
        arguments, lambda _: (request, seed), method, lambda target: features_for(target, technique, arguments.features)
    )
