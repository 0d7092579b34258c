"""The course that `assess` and `certify` share: find the program, open the saved outcomes, run, and answer."""

import argparse
import tempfile
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from relest.assessment.procedures.certification import check_target
from relest.assessment.procedures.recheck import check_recheck
from relest.assessment.result import Assessment
from relest.assessment.saved.attempts import Attempt, attempt_in, earlier_attempts, next_attempt
from relest.assessment.saved.batches import write_batch
from relest.assessment.saved.journal import Journal, open_journal
from relest.assessment.saved.migrations import identity_as_first_read
from relest.assessment.session import Method, Session
from relest.assessment.targets.target import Target
from relest.cli._answer import ask, commands_of, give_answer
from relest.cli._options import STATE_FOLDER
from relest.cli._reports import check_report_paths
from relest.cli._target import find_target
from relest.cli._terminal import on_a_terminal
from relest.errors import InputError
from relest.files.outcomes import NamedOutcome
from relest.planning.checks import check_fraction
from relest.progress import notice
from relest.sampling.features import Features
from relest.sampling.population import Population


def run_assessment(
    arguments: argparse.Namespace,
    request_for: Callable[[Target], tuple[dict[str, Any], int]],
    method_for: Callable[[Population, Mapping[str, Any], int, float, Mapping[str, Any]], Method],
    features_of: Callable[[Target], Features | None] = lambda _: None,
) -> int:
    """`request_for` gives the settings that name the saved assessment, and the seed of a first attempt.

    `method_for` is also given this attempt's seed and confidence, and the journal's header.
    """
    check_fraction("confidence", arguments.confidence, 0.95)
    check_report_paths(arguments)
    check_recheck(arguments.recheck)
    if arguments.target is not None:
        check_target(arguments.target)
    named = NamedOutcome(arguments.failed_column, arguments.passed_column)
    by_hand = bool(arguments.next or arguments.outcomes)
    with tempfile.TemporaryDirectory(prefix="relest-") as scratch, ExitStack() as stack:
        target = find_target(arguments, Path(scratch), stack, by_hand)
        if target.hides_breakage and arguments.target is not None and not arguments.allow_skips:
            raise InputError(
                f"{target.name}: no target can be demonstrated, since skips may hide a broken module. The pool lacks "
                f"{target.left_out}. Import that in Python to see why, and mend it or install what it needs. "
                "If it is not meant to work here, pass --allow-skips."
            )
        if arguments.recheck and (by_hand or not target.live):
            raise InputError("--recheck runs tests again, but here relest runs none itself. Remove it.")
        population = target.population(arguments.profile).with_features(features_of(target))
        request, seed = request_for(target)
        with _journal(arguments, target, population, request, seed, by_hand) as journal:
            attempt = attempt_in(journal.header, seed)
            attempt = replace(attempt, spends_risk=attempt.spends_risk or arguments.spend_risk)
            method = method_for(
                population, request, attempt.seed, attempt.confidence(arguments.confidence), journal.header
            )
            session = Session(target, population, method, journal, attempt)
            state = session.advance_by_hand(arguments.outcomes, named) if by_hand else _run(arguments, session)
            if not isinstance(state, list):
                if target.doubt and arguments.target is not None and state.demonstrates(arguments.target):
                    raise InputError(target.doubt)
                return give_answer(arguments, session, state)
            if arguments.next:
                write_batch(arguments.next, state, commands_of(target), journal)
            return ask(arguments, state, len(journal.outcomes))


def _run(arguments: argparse.Namespace, session: Session) -> Assessment:
    if not (session.target.live and on_a_terminal()):
        return session.run_to_end(arguments.recheck)
    from relest.cli._terminal.assessment import assessment_bar

    with assessment_bar(session, arguments.budget, arguments.target):
        return session.run_to_end(arguments.recheck)


def _journal(
    arguments: argparse.Namespace,
    target: Target,
    population: Population,
    request: Mapping[str, Any],
    seed: int,
    by_hand: bool,
) -> AbstractContextManager[Journal]:
    if not (target.live or by_hand or arguments.state):
        return nullcontext(Journal())
    path = arguments.state or STATE_FOLDER / f"{target.name}-{'-'.join(map(str, request.values()))}.jsonl"
    identity = {**target.identity(population), **request}
    family = None if arguments.state else f"{target.name}-{request['technique']}-"

    def new_attempt() -> Attempt:
        earlier, is_given = list(earlier_attempts(path, family, seed)), arguments.seed is not None
        attempt = next_attempt(
            earlier, seed, keeps_seed=is_given or target.sees_program, spends_risk=arguments.spend_risk
        )
        if request["seed"] != "own" and any(one.met_failures and one.attempt.seed == attempt.seed for one in earlier):
            notice(
                "warning: an earlier attempt met failures, and this seed draws the same tests. If you have mended "
                "those, give another --seed: a program looks too good on the tests that it was mended for."
            )
        return attempt

    return open_journal(
        path,
        identity,
        new_attempt=new_attempt,
        given_seed=arguments.seed,
        restart=arguments.restart,
        replace_finished=not arguments.state,
        circumstances=target.circumstances,
        setup=None if by_hand else target.setup,
        as_first_read=lambda: identity_as_first_read(target, arguments.profile),
    )
