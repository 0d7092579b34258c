"""The lines that the answers of `assess`, `certify` and `compare` share."""

import argparse
from itertools import islice

from relest.assessment.saved.attempts import Attempt
from relest.assessment.targets.target import Target
from relest.assessment.trials import Trials
from relest.cli._counts import print_rows
from relest.sampling.population import Population
from relest.sampling.usage_log import UsageLog
from relest.wording import counted, percent

MOST_LISTED = 20


def describe_profile(arguments: argparse.Namespace, target: Target, population: Population) -> str:
    name = arguments.profile or ("the subject's own" if "probability" in target.described else "every test alike")
    if target.rows and not arguments.profile:
        if population.log:
            return "each row is one real use, so the figures speak of the use that the rows were drawn from"
        name = "the rows' own" if "probability" in target.described else "every row alike"
        return f"{name}; the figures speak of these rows alone. If each is one real use, pass --profile-is sample"
    if log := population.log:
        return f"{name}, a sample of {counted(log.size, 'event')}; the figures speak of the use that it was drawn from"
    unused = int((population.probability == 0).sum())
    gap = f"; it gives no use to {counted(unused, 'test')}, which the figures leave out" if unused else ""
    return f"{name}{gap}"


def assumptions(trials: Trials, population: Population, outcomes_change: bool = False) -> str:
    live, log = trials.target.live, population.log
    order = " (they were run out of order)" if live and not (live.runner.isolates_tests or trials.target.rows) else ""
    tests = "tests are taken to be repeatable and not to affect each other"
    if trials.varying:
        tests = "outcomes may vary; runs are taken to be independent"
    elif outcomes_change:
        tests = "outcomes are not repeatable; tests are taken not to affect each other"
    if not log:
        return f"{tests}{order}, and the profile to be exact"
    within = "" if log.is_by_test else ", with the tests of each class or domain used alike"
    return f"{tests}{order}, and the log's events to be independent and new to the program{within}"


def too_short(log: UsageLog, needed: int | None) -> str:
    if needed is None:
        return "the log is too short, and no log that relest can replay is long enough. Ask for less"
    met = f", of which earlier attempts met {len(log.met):,}" if len(log.met) else ""
    return (
        f"the log is too short. It has {counted(log.size, 'event')}{met}, and needs at least {needed:,}. "
        f"A program that has changed, or whose files relest cannot see, needs {needed - len(log.met):,} new ones"
    )


def describe_attempt(arguments: argparse.Namespace, attempt: Attempt) -> str:
    level = percent(arguments.confidence)
    if attempt.covers_all:
        return f"{attempt.number}; it takes a share of the risk, so that {level} holds for all attempts together"
    if attempt.spends_risk:
        return f"{attempt.number}; it takes a share of the risk, but an earlier run may have taken all of it"
    offer = "covers all attempts together" if attempt.number == 1 else "from the first attempt on covers them all"
    return f"{attempt.number}; {level} holds for each attempt alone, and --spend-risk {offer}"


def print_tests(title: str, tests: dict[str, str]) -> None:
    print(f"\n{title}:")
    print_rows(dict(islice(tests.items(), MOST_LISTED)), indent="  ")
    if len(tests) > MOST_LISTED:
        print(f"  and {len(tests) - MOST_LISTED:,} more; --json lists all.")
