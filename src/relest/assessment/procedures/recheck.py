"""Rerun some tests, outside the budget, to see whether outcomes repeat. Every interval takes it that they do."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from relest.assessment.procedures.callback import RunRound
from relest.assessment.result import Assessment, Recheck
from relest.errors import InputError
from relest.sampling.intervals import clopper_pearson
from relest.sampling.population import Population
from relest.seeds import stream


def check_recheck(count: int, varying: bool) -> None:
    if count and varying:
        raise InputError("A recheck looks for outcomes that vary, which this run already allows for. Leave it out.")
    if not isinstance(count, Integral) or count < 0:
        raise InputError(f"The number of tests to recheck is {count!r}. Give a whole number, or 0 for none.")


def estimate_and_recheck(
    estimate: Callable[[RunRound], Assessment], run_round: RunRound, population: Population, count: int
) -> Assessment:
    outcomes: dict[int, bool] = {}

    def remembering(positions: list[int]) -> Sequence[bool]:
        failed = run_round(positions)
        outcomes.update(zip(positions, failed, strict=True))
        return failed

    found = estimate(remembering)
    if not count:
        return found
    return with_recheck(found, rerun_some(population.tests, outcomes, count, run_round, found.seed), population)


def rerun_some(
    tests: Sequence[Any],
    outcomes: Mapping[int, bool],
    count: int,
    rerun: RunRound,
    seed: int,
    known_to_change: Collection[int] = (),
    on_the_way: Mapping[int, bool] | None = None,
) -> Recheck:
    """Rerun `count` of the tests at the positions in `outcomes`: failures and passes in halves, as far as they go.

    `rerun` may put the outcomes of other tests that it had to run into `on_the_way`. Those are compared too.
    """
    shuffled = stream(seed, "recheck").permutation(sorted(outcomes.keys() - known_to_change)).tolist()
    failures, passes = ([at for at in shuffled if outcomes[at] == failed] for failed in (True, False))
    failures = failures[: max((count + 1) // 2, count - len(passes))]
    chosen = sorted(failures + passes[: count - len(failures)])
    again = dict(zip(chosen, rerun(chosen) if chosen else [], strict=True))
    again |= {at: on_the_way[at] for at in shuffled if on_the_way and at in on_the_way}
    changed = [at for at, failed in again.items() if failed != outcomes[at]]
    changed = sorted([*changed, *known_to_change])
    first = [outcomes[at] for at in (*again, *known_to_change)]
    return Recheck(
        failures=sum(map(bool, first)),
        passes=sum(not failed for failed in first),
        failed_then_passed=tuple(tests[at] for at in changed if outcomes[at]),
        passed_then_failed=tuple(tests[at] for at in changed if not outcomes[at]),
    )


def with_recheck(found: Assessment, recheck: Recheck, population: Population) -> Assessment:
    """Where outcomes change, even a run of the whole pool is a sample, so the limits allow for that.

    They widen to Clopper and Pearson's for the profile's effective number of tests, 1 / Σp².
    """
    if not recheck.disagreements:
        return replace(found, recheck=recheck)
    size = min(found.tests_run, 1 / float(population.probability @ population.probability))
    risk = 1 - found.confidence
    two_sided, one_sided = (clopper_pearson(size * found.reliability, size, tail) for tail in (risk / 2, risk))
    bound = min(found.lower_bound, float(one_sided.lower))
    return replace(
        found,
        lower=min(found.lower, float(two_sided.lower)),
        upper=max(found.upper, float(two_sided.upper)),
        lower_bound=bound,
        guaranteed=False,
        stopped="outcomes change" if found.stopped == "demonstrated" else found.stopped,
        trace=((found.tests_run, bound),),
        recheck=recheck,
    )
