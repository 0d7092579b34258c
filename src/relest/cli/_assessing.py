"""The course that `assess` and `certify` share: find the program, open the saved outcomes, run, and answer."""

import argparse
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from relest.assessment.procedures.certification import check_target
from relest.assessment.procedures.recheck import check_recheck
from relest.assessment.result import Assessment
from relest.assessment.saved.batches import write_batch
from relest.assessment.session import Method, Session
from relest.assessment.targets.target import Target
from relest.assessment.trials import Trials
from relest.cli._answer import ask, give_answer
from relest.cli._reports import check_report_paths
from relest.cli._saving import Begun, saving
from relest.cli._target import find_target, population_for, refuse_hidden_breakage
from relest.cli._terminal import on_a_terminal
from relest.errors import InputError
from relest.files.outcomes import NamedOutcome
from relest.planning.checks import check_fraction
from relest.sampling.features import Features


def run_assessment(
    arguments: argparse.Namespace,
    request_for: Callable[[Target], tuple[dict[str, Any], int]],
    method_for: Callable[[Begun], Method],
    features_of: Callable[[Target], Features | None] = lambda _: None,
) -> int:
    """`request_for` gives the settings that name the saved assessment, and the seed of a first attempt."""
    check_fraction("confidence", arguments.confidence, 0.95)
    check_report_paths(arguments)
    check_recheck(arguments.recheck, arguments.varying)
    if arguments.target is not None:
        check_target(arguments.target)
    named = NamedOutcome(arguments.failed_column, arguments.passed_column)
    by_hand = bool(arguments.next or arguments.outcomes)
    if arguments.batch and not by_hand:
        raise InputError("--batch is the size of the batch that --next writes. Add --next FILE, or remove it.")
    with tempfile.TemporaryDirectory(prefix="relest-") as scratch, ExitStack() as stack:
        target = find_target(arguments, Path(scratch), stack, by_hand)
        if arguments.target is not None:
            refuse_hidden_breakage(arguments, target)
        if arguments.recheck and (by_hand or not target.live):
            raise InputError("--recheck runs tests again, but here relest runs none itself. Remove it.")
        population = population_for(arguments, target, by_hand).with_features(features_of(target))
        with saving(arguments, target, population, *request_for(target), by_hand) as begun:
            journal = begun.journal
            trials = Trials(target, journal, varying=arguments.varying, by_hand=by_hand)
            session = Session(trials, begun.population, method_for(begun), begun.attempt)
            state = session.advance_by_hand(arguments.outcomes, named) if by_hand else _run(arguments, session)
            if not isinstance(state, list):
                if target.doubt and arguments.target is not None and state.demonstrates(arguments.target):
                    raise InputError(target.doubt)
                return give_answer(arguments, session, state)
            size = arguments.budget if arguments.batch == "all" else arguments.batch or journal.batch
            batch = session.batch_of(state, size)
            if arguments.next:
                write_batch(arguments.next, batch, target, journal)
            return ask(arguments, session, batch)


def _run(arguments: argparse.Namespace, session: Session) -> Assessment:
    if not (session.target.live and on_a_terminal()):
        return session.run_to_end(arguments.recheck)
    from relest.cli._terminal.assessment import assessment_bar

    with assessment_bar(session, arguments.budget, arguments.target):
        return session.run_to_end(arguments.recheck)
