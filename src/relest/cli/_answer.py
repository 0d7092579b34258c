"""What `assess` and `certify` print."""

import argparse
import json
import math
from collections import Counter
from dataclasses import asdict

from relest.assessment.procedures.certification import CERTIFY
from relest.assessment.result import Assessment, Recheck
from relest.assessment.saved.batch_size import ROUND_OPTIONS
from relest.assessment.saved.judgements import QUESTION
from relest.assessment.session import Session
from relest.assessment.targets.target import Target
from relest.cli._counts import print_rows
from relest.cli._reports import write_reports
from relest.cli._rows import assumptions, describe_attempt, describe_profile, print_tests, too_short
from relest.execution.result import Status, shortened
from relest.progress import notice
from relest.wording import counted, listed, lower_limit, number, percent, upper_limit

NOT_DEMONSTRATED, WAITING = 1, 3


def commands_of(target: Target) -> dict[str, str]:
    return dict(zip(target.tests, target.described.get("command", ()), strict=False))


def ask(arguments: argparse.Namespace, session: Session, tests: list[str]) -> int:
    known = len(session.journal.outcomes)
    if arguments.json:
        print(json.dumps({"waiting_for": tests, "outcomes_recorded": known}))
    elif arguments.next and session.target.rows:
        print(f"{known} outcomes are recorded. Judge the {counted(len(tests), 'row')} in {arguments.next}: answer")
        print(f"`{QUESTION}`, and run this command again with --outcomes {arguments.next}.")
    elif arguments.next:
        print(f"{known} outcomes are recorded. Run the {len(tests)} tests in {arguments.next}, fill in `failed`,")
        print(f"and run this command again with --outcomes {arguments.next}.")
    else:
        print(f"{known} outcomes are recorded, and {len(tests)} tests are next. Pass --next FILE to list them.")
    if not (arguments.json or known or session.journal.batch) and len(tests) < min(
        arguments.budget, len(session.target.tests)
    ):
        _offer_one_batch(session)
    return WAITING


def _offer_one_batch(session: Session) -> None:
    technique = session.method.request["technique"]
    if technique == CERTIFY:
        print("For fewer round trips, add --batch N or --batch all now. The guarantee holds, but you may judge")
        print("rows past the point at which it stops.")
    elif technique in ROUND_OPTIONS:
        print("For the whole sample in one batch, add --batch all now. The draws then cannot learn where failures")
        print("lie. With good scores, that made the error up to 30% larger in simulations.")


def give_answer(arguments: argparse.Namespace, session: Session, found: Assessment) -> int:
    _tell_of_the_run(arguments, session, found)
    demonstrated = None if arguments.target is None else found.demonstrates(arguments.target)
    rows = _rows(arguments, session, found)
    if arguments.summary or arguments.html:
        from relest.assessment.answer.findings import gather

        write_reports(arguments, gather(session, found, arguments.target, rows))
    if arguments.json:
        verdict = {
            "target": arguments.target,
            "demonstrated": demonstrated,
            "taken_to_be_repeatable": not (found.outcomes_change or arguments.varying),
            "profile_is": "sample" if session.population.log else "exact",
            "profile_tolerance": _tolerance(arguments, session, found),
            "unjudged": list(session.journal.remarks),
            "unused_outcomes": session.unused_outcomes,
            "statuses": _statuses(session, found),
            "assumptions": assumptions(session.trials, session.population, found.outcomes_change),
            "attempt": session.attempt.number,
            "left_out": session.target.left_out,
            "failures_from": session.target.failures_from,
        }
        print(json.dumps(asdict(found) | verdict))
    else:
        print_rows(rows)
        _print_failing(session, found)
        _print_suspects(found)
        _print_changing(found)
    return NOT_DEMONSTRATED if demonstrated is False else 0


def _tell_of_the_run(arguments: argparse.Namespace, session: Session, found: Assessment) -> None:
    if session.resumed:
        notice(f"{session.resumed:,} outcomes were saved by an earlier run; --restart would run them again.")
    if unused := session.unused_outcomes:
        failing = [test for test, failed in unused.items() if failed]
        notice(
            f"{counted(len(unused), 'saved outcome')} of tests that this run did not draw stay saved, but are not "
            f"in the estimate. {f'Among them are failures: {listed(failing)}.' if failing else 'None is a failure.'}"
        )
    if session.ran_whole_pool(found) and found.tests_run < arguments.budget and not found.outcomes_change:
        notice(f"the pool has only {counted(found.tests_run, 'test')} in use. All were run, so the answer is exact.")
    _tell_of_unjudged(session.journal.remarks)
    if flaky := [test for test, status in _statuses(session, found).items() if status is Status.FLAKY]:
        notice(f"passed only when rerun, so counted once and as failed: {listed(flaky, most=5)}.")
    if arguments.target is not None and not (found.guaranteed or found.outcomes_change):
        notice("this bound is not guaranteed. To sign off a release, use `relest certify`.")


def _tell_of_unjudged(remarks: dict[str, str]) -> None:
    for remark in dict.fromkeys(remarks.values()):
        tests = [test for test in remarks if remarks[test] == remark]
        if len(tests) == 1:
            notice(f"test {tests[0]} cannot be judged, and counts as a failure: {remark}. Mend it or take it out.")
        else:
            notice(
                f"tests {listed(tests, most=8)} cannot be judged, and count as failures: {remark}. "
                "Mend them or take them out."
            )


def _rows(arguments: argparse.Namespace, session: Session, found: Assessment) -> dict[str, str]:
    target, level = session.target, percent(found.confidence)
    repeats = f" ({found.distinct_tests:,} distinct)" if found.distinct_tests < found.tests_run else ""
    is_biased = found.technique == CERTIFY and not session.ran_whole_pool(found)
    # Rounding must not put the estimate outside its own interval.
    estimate = sorted((number(found.reliability), lower_limit(found.lower), upper_limit(found.upper)), key=float)[1]
    rows = {
        "Reliability": estimate + " (an estimate taken at an early stop is not unbiased)" * is_biased,
        **({"Exact": f"{number(found.exact)}, from every outcome in the input"} if found.exact is not None else {}),
        f"{level} interval": f"{lower_limit(found.lower)} to {upper_limit(found.upper)}",
        f"{level} lower bound": f"{lower_limit(found.lower_bound)} ({_standing(arguments, found)})",
        "Tests run": f"{found.tests_run:,}{repeats} of {len(target.tests):,}, by {found.technique}, seed {found.seed}",
        "Profile": describe_profile(arguments, target, session.population),
        "Failures": f"{found.failures:,}{_kinds_of_failure(session, found)}",
        **({"Read from": target.failures_from} if target.failures_from else {}),
        **({"Not in the pool": target.left_out} if target.left_out else {}),
        **({"Run again": _reruns(found.recheck)} if found.recheck else {}),
        "Assumptions": assumptions(session.trials, session.population, found.outcomes_change),
        **({"Attempt": describe_attempt(arguments, session.attempt)} if _counts_attempts(arguments, session) else {}),
    }
    if arguments.target is not None:
        rows[f"Target {arguments.target:.10g}"] = _verdict(arguments, session, found)
    if tolerance := _tolerance(arguments, session, found):
        factor = f"{math.floor(1000 * tolerance + 1e-9) / 1000:g}"
        rows["Wrong profile"] = (
            f"the verdict stands while no test is used over {factor} times as often as the profile says"
        )
    return rows


def _tolerance(arguments: argparse.Namespace, session: Session, found: Assessment) -> float | None:
    """If no test is used more than Γ times as often as stated, the failure probability is at most Γ times as large."""
    bound = min(found.lower_bound, found.ceiling)
    if arguments.target is None or session.population.log or not found.demonstrates(arguments.target) or bound == 1:
        return None
    return (1 - arguments.target) / (1 - bound)


def _statuses(session: Session, found: Assessment) -> dict[str, Status]:
    """What a test framework said of each failing test."""
    statuses = session.journal.statuses
    return {test: statuses[test] for test in found.failing_tests if test in statuses}


def _kinds_of_failure(session: Session, found: Assessment) -> str:
    counts = Counter(_statuses(session, found).values())
    if counts.keys() <= {Status.FAILED}:
        return ""
    kinds = ", ".join(f"{counts[status]:,} {status}" for status in Status if status in counts)
    return f" ({kinds}); whatever does not pass at once counts as a failure"


def _print_failing(session: Session, found: Assessment) -> None:
    if found.failing_tests:
        beside = {test: session.target.input_of(session.drawn[test]) for test in found.failing_tests}
        beside |= _statuses(session, found)
        beside |= {test: " ".join(shortened(note).split()) for test, note in session.journal.comments.items()}
        print_tests("Failing tests", {test: beside.get(test, "")[:100] for test in found.failing_tests})


def _print_suspects(found: Assessment) -> None:
    if found.suspects:
        print("\nFeatures that best explain the failures:")
    for suspect in found.suspects:
        alike = f"; {counted(suspect.alike, 'other feature')} would do as well" if suspect.alike else ""
        name = suspect.feature if suspect.feature.isprintable() else ascii(suspect.feature)
        print(f"  {name}  ({suspect.failures:,} of the {counted(suspect.tests, 'test')} run with it failed{alike})")


def _reruns(recheck: Recheck) -> str:
    reruns = f"{counted(recheck.failures, 'failure')} and {counted(recheck.passes, 'pass', 'passes')} run again"
    return (
        f"{'not repeatable: ' * bool(recheck.disagreements)}of {reruns}, {len(recheck.disagreements) or 'none'} changed"
    )


def _counts_attempts(arguments: argparse.Namespace, session: Session) -> bool:
    """A table's verdict cannot be won by trying again, since its exact figure decides."""
    return session.target.replayed is None and (arguments.target is not None or session.attempt.number > 1)


def _print_changing(found: Assessment) -> None:
    if found.recheck and (changing := found.recheck.disagreements):
        turns = dict.fromkeys(found.recheck.failed_then_passed, "failed, then passed")
        print_tests("Tests whose outcome changed", {test: turns.get(test, "passed, then failed") for test in changing})


def _standing(arguments: argparse.Namespace, found: Assessment) -> str:
    if found.outcomes_change:
        return "not guaranteed, as outcomes change"
    if found.guaranteed:
        return "guaranteed"
    if arguments.interval == "normal":
        return "not guaranteed; in simulations it is too often wrong"
    return "not guaranteed; its confidence is only measured in simulations"


def _verdict(arguments: argparse.Namespace, session: Session, found: Assessment) -> str:
    target = arguments.target
    if found.demonstrates(target):
        return "demonstrated"
    if (found.events_needed or found.stopped == "log too short") and (log := session.population.log):
        return f"not demonstrated: {too_short(log, found.events_needed)}"
    if found.outcomes_change:
        return "not demonstrated: outcomes change from run to run, or with the order; mend that, then pass --restart"
    if found.lower_bound >= target:
        if (most := found.ceiling) < target and (arguments.interval != "normal" or most == found.exact):
            return f"not demonstrated: the sample passes, but the input's failures leave {upper_limit(most)} at most"
        return f"not demonstrated: the normal bound reaches it, but relest's own is {lower_limit(found.ceiling)}"
    if found.technique != CERTIFY:
        return "not demonstrated"
    if found.stopped == "demonstrated":
        return "not demonstrated: the sample passes, but the failures found beyond it rule the target out"
    if found.upper < target:
        return "not demonstrated: out of reach, as the whole interval lies below it"
    reason = "out of reach within this budget" if found.stopped == "out of reach" else "the budget is spent"
    if (arguments.runner or arguments.each) and not arguments.state:
        return f"not demonstrated: {reason}; a larger --budget is a new attempt, as no --state was given"
    return f"not demonstrated: {reason}; a larger --budget goes on from here"
