"""The course of `compare`: find the two releases, open the saved outcomes, run, and answer."""

import argparse
import json
import tempfile
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from relest.assessment.procedures.comparison import PairedTest, check_margin
from relest.assessment.procedures.estimate import check_budget
from relest.assessment.releases import Releases, places_in_old
from relest.assessment.result import Difference
from relest.assessment.saved.attempts import Attempt
from relest.assessment.targets.target import Target, digest_of
from relest.cli._answer import NOT_DEMONSTRATED
from relest.cli._counts import print_rows
from relest.cli._reports import check_report_paths, write_reports
from relest.cli._rows import assumptions, describe_attempt, describe_profile, print_tests, too_short
from relest.cli._saving import saving
from relest.cli._target import find_target, population_for, refuse_hidden_breakage
from relest.errors import InputError
from relest.planning.checks import check_fraction
from relest.progress import notice
from relest.wording import counted, percent, signed, signed_limits

COMMANDS = ("runner", "each")


def run_comparison(arguments: argparse.Namespace) -> int:
    check_margin(arguments.margin)
    check_budget(arguments.budget)
    check_fraction("confidence", arguments.confidence, 0.95)
    sides = _sides(arguments)
    for side in sides:
        check_report_paths(side)
    with tempfile.TemporaryDirectory(prefix="relest-") as scratch, ExitStack() as stack:
        old, new = (find_target(side, Path(scratch, str(at)), stack, False) for at, side in enumerate(sides))
        for target in (old, new):
            refuse_hidden_breakage(arguments, target)
        both = _as_one(old, new, has_profile=bool(arguments.profile))
        population = population_for(arguments, both if old.live and new.live else replace(both, live=None))
        seed = new.own_seed if arguments.seed is None else arguments.seed
        request = {"technique": "compare", "seed": "own" if arguments.seed is None and new.live else seed}
        with saving(arguments, both, population, request, seed) as begun:
            options = (arguments.budget, arguments.margin, begun.attempt.seed, begun.confidence)
            plan = PairedTest(begun.population, *options, varying=arguments.varying)
            if saved := len(begun.journal.of_every_run()):
                notice(f"{saved:,} outcomes were saved by an earlier run; --restart would run them again.")
            releases = Releases(old, new, begun.journal, plan)
            found = releases.run_to_end()
            if found.demonstrated and (doubt := new.doubt or old.doubt):
                raise InputError(doubt)
            _answer(arguments, releases, found, both, begun.attempt)
    return 0 if found.demonstrated else NOT_DEMONSTRATED


def _sides(arguments: argparse.Namespace) -> list[argparse.Namespace]:
    """The options of each release, as `certify` would have them."""
    subjects, pairs = arguments.subjects, {key: getattr(arguments, key) for key in ("pytest", *COMMANDS)}
    given = [key for key, pair in pairs.items() if pair]
    wanted = 2 if not given else int(given != ["pytest"])
    if len(given) > 1 or len(subjects) != wanted or any(len(pairs[key]) != 2 for key in given):
        raise InputError(
            "Give the old release and then the new one, in one of the forms that `relest compare --help` lists."
            + " Put each glob of reports in quotes." * (len(subjects) > 2)
        )
    pairs["subject"] = subjects * 2 if wanted == 1 else subjects
    return [
        argparse.Namespace(**vars(arguments) | {key: pair[at] if pair else None for key, pair in pairs.items()})
        for at in (0, 1)
    ]


def _as_one(old: Target, new: Target, *, has_profile: bool) -> Target:
    """The new release's pool, under an identity that changes when either release does."""
    places, described = places_in_old(old, new), new.described
    if "probability" in old.described and not has_profile:
        use = np.asarray(old.described["probability"])[places]
        now = np.asarray(described.get("probability", use))
        if not np.allclose(use / use.sum(), now / now.sum(), rtol=1e-6, atol=0):
            raise InputError(
                f"{old.name} and {new.name} have different profiles. Give the one to compare under as --profile."
            )
        if "probability" not in described:
            new = replace(new, described=described | {"probability": use}, as_read=None)
    return replace(
        new,
        program_digest=digest_of([old.program_digest, old.pool_digest, new.program_digest]),
        circumstances=old.circumstances + new.circumstances,
        live=new.live or old.live,
        sees_program=old.sees_program and new.sees_program,
    )


def _answer(
    arguments: argparse.Namespace, releases: Releases, found: Difference, pool: Target, attempt: Attempt
) -> None:
    population, level = releases.plan.population, percent(found.confidence)
    (lower, upper), bound = signed_limits(found.lower, found.upper), signed_limits(found.lower_bound, 0)[0]
    repeats = f" ({found.distinct_tests:,} distinct)" if found.distinct_tests < found.tests_run else ""
    fixes = counted(len(found.fixes), "fix", "fixes")
    targets = {"old": releases.old.target, "new": releases.new.target}
    rows = {
        "New − old": signed(found.difference),
        **({"Exact": f"{signed(found.exact)}, from every outcome in the input"} if found.exact is not None else {}),
        f"{level} interval": f"{lower} to {upper}",
        f"{level} lower bound": f"{bound} (guaranteed)",
        "Tests run": f"{found.tests_run:,}{repeats} of {len(pool.tests):,} on each, seed {found.seed}",
        "Profile": describe_profile(arguments, pool, population),
        "Changes met": f"{counted(len(found.regressions), 'regression')} and {fixes}",
        **{f"Read from, {name}": target.failures_from for name, target in targets.items() if target.failures_from},
        **({"Not in the pool": pool.left_out} if pool.left_out else {}),
        "Assumptions": assumptions(releases.new, population),
        **({"Attempt": describe_attempt(arguments, attempt)} if pool.live else {}),
        f"Margin {found.margin:.10g}": _verdict(releases, found),
    }
    if arguments.summary or arguments.html:
        from relest.assessment.answer.findings import gather_changes

        write_reports(arguments, gather_changes(releases, found, rows))
    if arguments.json:
        print(json.dumps(asdict(found) | {"attempt": attempt.number, "assumptions": rows["Assumptions"]}))
        return
    print_rows(rows)
    for title, tests in (("Regressions", found.regressions), ("Fixes", found.fixes)):
        if tests:
            print_tests(title, {test: pool.input_of(releases.new.drawn[test])[:100] for test in tests})


def _verdict(releases: Releases, found: Difference) -> str:
    if found.demonstrated:
        return "demonstrated"
    if found.stopped == "demonstrated":
        return "not demonstrated: the sample passes, but the input's outcomes refute it"
    if (found.events_needed or found.stopped == "log too short") and (log := releases.plan.population.log):
        return f"not demonstrated: {too_short(log, found.events_needed)}"
    if found.stopped == "out of reach":
        return "not demonstrated: the new release is shown to have lost that much or more"
    return "not demonstrated: the budget is spent; a larger --budget may settle it"
